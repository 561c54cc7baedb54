package fields

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"

	"github.com/freshet-hydro/freshet"
)

// Field is an exported field that holds a plain value.
type Field struct {
	Tags
	Path  string
	Value reflect.Value
}

// Visitor says what a walk does. Any of its functions may be nil.
type Visitor struct {
	Field   func(Field) error
	Write   bool // Field sets values, so structs held by value are copied back
	NoPaths bool // leave paths empty, which is several times faster

	part   func(path string, t reflect.Type)    // a value held in an interface
	list   func(elements []string)              // the paths of the elements of a slice or an array
	opaque func(path string, o opaque) error    // a struct that saves itself
	twice  func(firstPath, second string) error // one Store in two places
}

// Walk visits the fields of *store in a fixed order, each of them once.
//
// A path joins with dots the names of the fields that lead to a value. An
// element of a slice is named by its Name field, or else by its type if it is
// held in an interface, or else by its index; elements that would share a name
// get "#1", "#2" and so on. An inline field is named by its type, or not at
// all if it holds a slice or a concrete struct.
func Walk[S freshet.Store](store *S, visitor Visitor) error {
	root := reflect.ValueOf(store).Elem()
	if held := unwrap(root); !held.IsValid() {
		return fmt.Errorf("the model is nil")
	}
	w := walker{Visitor: visitor, seen: map[address]bool{}, stores: map[address]string{}}
	return w.walk(root, "")
}

// Distinct reports a process or a router that sits in two places of a model,
// where it would be stepped twice.
func Distinct(store freshet.Store) error {
	return Walk(&store, Visitor{twice: func(first, second string) error {
		return fmt.Errorf("%s and %s are one and the same value; give each place a clone of its own", cmp.Or(first, "the model"), second)
	}})
}

type walker struct {
	Visitor
	seen   map[address]bool
	stores map[address]string
}

var storeType = reflect.TypeFor[freshet.Store]()

func (w *walker) walk(v reflect.Value, path string) error {
	switch v.Kind() {
	case reflect.Pointer:
		if v.IsNil() || w.seen[addressOf(v)] {
			return nil
		}
		w.seen[addressOf(v)] = true
		if v.Elem().Kind() == reflect.Struct && v.Elem().Type() != timeType {
			return w.walkStruct(v.Elem(), path)
		}
		return w.walkHeld(v.Elem(), path)
	case reflect.Interface:
		return w.walkInterface(v, path)
	case reflect.Struct:
		if infoOf(v.Type()).store && v.CanAddr() { // a pointer elsewhere in the model may lead here too
			return w.walk(v.Addr(), path)
		}
		return w.walkStruct(v, path)
	case reflect.Slice, reflect.Array:
		return w.walkList(v, path)
	case reflect.Map:
		return w.walkMap(v, path)
	}
	return nil
}

// walkHeld is walk for what a pointer, an interface or a map holds, where a
// plain value is a field in its own right.
func (w *walker) walkHeld(v reflect.Value, path string) error {
	if v.Kind() == reflect.Struct && v.Type() != timeType || !infoOf(v.Type()).data {
		return w.walk(v, path)
	}
	if w.Field == nil {
		return nil
	}
	return w.Field(Field{Path: path, Value: v})
}

func (w *walker) walkList(v reflect.Value, path string) error {
	paths := w.elementNames(v)
	for i, name := range paths {
		paths[i] = w.join(path, name)
		if err := w.walk(v.Index(i), paths[i]); err != nil {
			return err
		}
	}
	if w.list != nil {
		w.list(paths)
	}
	return nil
}

func (w *walker) walkInterface(v reflect.Value, path string) error {
	if v.IsNil() || v.Type() == errorType {
		return nil
	}
	held := v.Elem()
	if w.part != nil {
		w.part(path, held.Type())
	}
	if held.Kind() != reflect.Pointer {
		held = addressable(held)
		err := w.walkHeld(held, path)
		if w.Write {
			v.Set(held)
		}
		return err
	}
	if w.twice != nil && v.Type().Implements(storeType) && !held.IsNil() && held.Type().Elem().Size() > 0 {
		if first, ok := w.stores[addressOf(held)]; ok {
			return w.twice(first, path)
		}
		w.stores[addressOf(held)] = path
	}
	return w.walk(held, path)
}

func (w *walker) walkStruct(v reflect.Value, path string) error {
	info := infoOf(v.Type())
	for i := range info.fields {
		f := &info.fields[i]
		if f.err != nil {
			return f.err
		}
		if !f.exported || f.share {
			continue
		}
		if err := w.walkField(settable(v.Field(f.index)), f, path); err != nil {
			return err
		}
	}
	if info.opaque && w.opaque != nil {
		return w.opaque(path, v.Addr().Interface().(opaque))
	}
	return nil
}

func (w *walker) walkField(v reflect.Value, f *fieldInfo, path string) error {
	if isScalar(v.Kind()) || infoOf(v.Type()).data {
		if w.Field == nil {
			return nil
		}
		return w.Field(Field{f.Tags, w.join(path, f.name), v})
	}
	name := f.name
	if f.inline {
		name = ""
		if held := unwrap(v); v.Kind() == reflect.Interface && held.Kind() == reflect.Struct {
			name = typeName(held.Type())
		}
	}
	return w.walk(v, w.join(path, name))
}

func (w *walker) walkMap(v reflect.Value, path string) error {
	keys := v.MapKeys()
	slices.SortFunc(keys, func(a, b reflect.Value) int { return cmp.Compare(fmt.Sprint(a), fmt.Sprint(b)) })
	for _, key := range keys {
		element := addressable(v.MapIndex(key))
		if err := w.walkHeld(element, w.join(path, fmt.Sprint(key))); err != nil {
			return err
		}
		if w.Write {
			v.SetMapIndex(key, element)
		}
	}
	return nil
}

// IsNil reports whether a store is missing, or is a nil pointer.
func IsNil(store freshet.Store) bool { return !unwrap(reflect.ValueOf(store)).IsValid() }
