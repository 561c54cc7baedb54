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
	Store   func(path string, store freshet.Store) // a process, a router or a network, before what it holds
	Write   bool                                   // Field sets values, so structs held by value are copied back
	Live    bool                                   // the visitor keeps what it is given, so structs in maps, which are copies, are left out
	NoPaths bool                                   // leave paths empty, which is several times faster

	part   func(path string, held reflect.Value)                 // a value held in an interface
	list   func(path string, list reflect.Value, names []string) // a slice or an array, and the names of its elements
	link   func(path, first string)                              // a pointer to what has been visited already
	input  func(Field) error                                     // an exported field that clones share
	opaque func(path string, o opaque) error                     // a struct that saves itself
	twice  func(firstPath, second string) error                  // one Store in two places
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
	w := walker{Visitor: visitor, seen: map[address]string{}, stores: map[address]string{}}
	return w.walk(root, "")
}

type walker struct {
	Visitor
	seen   map[address]string // the path of each pointer
	stores map[address]string
	open   []reflect.Value // the slices and maps that lead here
}

// sameList reports whether two slices, or two maps, are one.
func sameList(a, b reflect.Value) bool { return addressOf(a) == addressOf(b) && a.Len() == b.Len() }

var storeType = reflect.TypeFor[freshet.Store]()

func (w *walker) walk(v reflect.Value, path string) error {
	switch v.Kind() {
	case reflect.Pointer:
		if v.IsNil() {
			return nil
		}
		if first, seen := w.seen[addressOf(v)]; seen {
			if w.link != nil && first != path && v.Type().Elem().Size() > 0 {
				w.link(path, first)
			}
			return nil
		}
		w.seen[addressOf(v)] = path
		w.visitStore(v, path)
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
	case reflect.Array:
		return w.walkList(v, path)
	case reflect.Slice, reflect.Map:
		if slices.ContainsFunc(w.open, func(outer reflect.Value) bool { return sameList(outer, v) }) {
			return fmt.Errorf("a %v contains itself, %s", v.Type(), place(path))
		}
		w.open = append(w.open, v)
		defer func() { w.open = w.open[:len(w.open)-1] }()
		if v.Kind() == reflect.Map {
			return w.walkMap(v, path)
		}
		return w.walkList(v, path)
	}
	return nil
}

func (w *walker) visitStore(v reflect.Value, path string) {
	if w.Store != nil {
		if store, ok := reflect.TypeAssert[freshet.Store](v); ok {
			w.Store(path, store)
		}
	}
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
	names := w.elementNames(v)
	if w.list != nil {
		w.list(path, v, names)
	}
	for i, name := range names {
		if err := w.walk(v.Index(i), w.join(path, name)); err != nil {
			return err
		}
	}
	return nil
}

func (w *walker) walkInterface(v reflect.Value, path string) error {
	if v.IsNil() || v.Type() == errorType {
		return nil
	}
	held := v.Elem()
	if w.part != nil {
		w.part(path, held)
	}
	if held.Kind() != reflect.Pointer {
		w.visitStore(held, path)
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
		if f.share && f.exported && w.input != nil {
			if err := w.input(Field{f.Tags, w.join(path, f.name), v.Field(f.index)}); err != nil {
				return err
			}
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
		if w.Live && v.Type().Elem().Kind() == reflect.Struct {
			break
		}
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
