package fields

import (
	"reflect"

	"github.com/freshet-hydro/freshet"
)

// Clone returns a deep copy, unexported fields included, so that no cache or
// buffer is shared. Two pointers to one value stay two pointers to one copy.
// Functions, channels, errors and fields tagged clone:"share" are not copied.
func Clone[S freshet.Store](store S) S {
	cloner{}.detach(reflect.ValueOf(&store).Elem())
	return store
}

// address identifies a value; a struct and its first field differ only by type.
type address struct {
	at uintptr
	of reflect.Type
}

func addressOf(pointer reflect.Value) address { return address{pointer.Pointer(), pointer.Type()} }

// cloner maps each pointer met so far to its copy.
type cloner map[address]reflect.Value

// detach replaces all that the settable shallow copy v refers to with copies.
func (c cloner) detach(v reflect.Value) {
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
		copied, seen := c[addressOf(v)]
		if !seen {
			copied = addressable(v.Elem()).Addr()
			c[addressOf(v)] = copied
			c.detach(copied.Elem())
		}
		v.Set(copied)
	case reflect.Interface:
		v.Set(c.copyOf(v.Elem()))
	case reflect.Slice:
		// The spare capacity is kept, so that a clone does not allocate where its original would not.
		copied := reflect.MakeSlice(v.Type(), v.Len(), v.Cap())
		reflect.Copy(copied, v)
		c.detachElements(copied)
		v.Set(copied)
	case reflect.Map:
		copied := reflect.MakeMapWithSize(v.Type(), v.Len())
		for entry := v.MapRange(); entry.Next(); {
			copied.SetMapIndex(entry.Key(), c.copyOf(entry.Value()))
		}
		v.Set(copied)
	}
}

func (c cloner) detachElements(v reflect.Value) {
	if infoOf(v.Type().Elem()).flat {
		return
	}
	for i := range v.Len() {
		c.detach(v.Index(i))
	}
}

func (c cloner) copyOf(v reflect.Value) reflect.Value {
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
