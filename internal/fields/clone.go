package fields

import (
	"reflect"
	"unsafe"

	"github.com/freshet-hydro/freshet"
)

// Clone returns a deep copy, unexported fields included, so that no cache or
// buffer is shared. Two pointers to one value stay two pointers to one copy,
// and a pointer to a field or an element leads to that of the copy.
// Functions, channels, errors and fields tagged clone:"share" are not copied.
func Clone[S freshet.Store](store S) S {
	return *cloneValue(reflect.ValueOf(&store).Elem()).Addr().Interface().(*S)
}

// cloneValue returns a deep copy that can be set.
func cloneValue(v reflect.Value) reflect.Value {
	c := cloner{copies: map[address]reflect.Value{}, blocks: make([]block, 0, 16)}
	copied := c.copyOf(v)
	if again := c.interior(); again != nil {
		return again.copyOf(v)
	}
	return copied
}

// address identifies a value; a struct and its first field differ only by type.
type address struct {
	at unsafe.Pointer
	of reflect.Type
}

func addressOf(pointer reflect.Value) address {
	return address{pointer.UnsafePointer(), pointer.Type()}
}

type cloner struct {
	copies   map[address]reflect.Value // of the pointers met so far
	blocks   []block                   // all that has been copied
	reserved map[address]reflect.Value // where to put the blocks that other pointers lead into
	open     [][2]reflect.Value        // the slices that lead here, each with its copy
}

// detach replaces all that the settable shallow copy v refers to with copies.
func (c *cloner) detach(v reflect.Value) {
	info := infoOf(v.Type())
	if info.flat {
		return
	}
	switch v.Kind() {
	case reflect.Struct:
		for _, f := range info.fields {
			if field := v.Field(f.index); !f.share && !isScalar(field.Kind()) {
				c.detach(settable(field))
			}
		}
		return
	case reflect.Array:
		c.detachElements(v)
		return
	}
	if v.IsNil() {
		return
	}
	switch v.Kind() {
	case reflect.Pointer:
		v.Set(c.pointer(v))
	case reflect.Interface:
		v.Set(c.copyOf(v.Elem()))
	case reflect.Slice:
		v.Set(c.slice(v))
	case reflect.Map:
		copied := reflect.MakeMapWithSize(v.Type(), v.Len())
		for entry := v.MapRange(); entry.Next(); {
			copied.SetMapIndex(entry.Key(), c.copyOf(entry.Value()))
		}
		v.Set(copied)
	}
}

func (c *cloner) pointer(v reflect.Value) reflect.Value {
	copied, seen := c.copies[addressOf(v)]
	if seen {
		return copied
	}
	if copied = c.reserved[addressOf(v)]; !copied.IsValid() {
		copied = reflect.New(v.Type().Elem())
	}
	copied.Elem().Set(v.Elem())
	c.copies[addressOf(v)] = copied
	c.note(v, copied, 1)
	c.detach(copied.Elem())
	return copied
}

func (c *cloner) slice(v reflect.Value) reflect.Value {
	for _, outer := range c.open {
		if sameList(outer[0], v) { // it contains itself, and so does the copy
			return outer[1]
		}
	}
	copied := c.reserved[addressOf(v)]
	if !copied.IsValid() || copied.Len() != v.Len() {
		// The spare capacity is kept, so that a clone does not allocate where its original would not.
		copied = reflect.MakeSlice(v.Type(), v.Len(), v.Cap())
	}
	reflect.Copy(copied, v)
	c.note(v, copied, v.Len())
	if !infoOf(v.Type().Elem()).flat {
		c.open = append(c.open, [2]reflect.Value{v, copied})
		c.detachElements(copied)
		c.open = c.open[:len(c.open)-1]
	}
	return copied
}

func (c *cloner) detachElements(v reflect.Value) {
	if infoOf(v.Type().Elem()).flat {
		return
	}
	for i := range v.Len() {
		c.detach(v.Index(i))
	}
}

func (c *cloner) copyOf(v reflect.Value) reflect.Value {
	copied := addressable(v)
	c.detach(copied)
	return copied
}

// addressable returns a shallow copy that can be set.
func addressable(v reflect.Value) reflect.Value {
	copied := reflect.New(v.Type()).Elem()
	copied.Set(v)
	return copied
}

// settable lifts the ban on using an unexported field of an addressable struct.
func settable(field reflect.Value) reflect.Value {
	if field.CanSet() {
		return field
	}
	return reflect.NewAt(field.Type(), field.Addr().UnsafePointer()).Elem()
}
