package fields

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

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
		return w.walk(v.Elem(), path)
	case reflect.Interface:
		return w.walkInterface(v, path)
	case reflect.Struct:
		return w.walkStruct(v, path)
	case reflect.Slice, reflect.Array:
		names := w.elementNames(v)
		for i := range v.Len() {
			if err := w.walk(v.Index(i), w.join(path, names[i])); err != nil {
				return err
			}
		}
	case reflect.Map:
		return w.walkMap(v, path)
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
		err := w.walk(held, path)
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
		if err := w.walk(element, w.join(path, fmt.Sprint(key))); err != nil {
			return err
		}
		if w.Write {
			v.SetMapIndex(key, element)
		}
	}
	return nil
}

func (w *walker) join(path, name string) string {
	switch {
	case w.NoPaths || name == "":
		return path
	case path == "":
		return name
	}
	return path + "." + name
}

func (w *walker) elementNames(v reflect.Value) []string {
	names := make([]string, v.Len())
	if w.NoPaths {
		return names
	}
	uses := map[string]int{}
	for i := range names {
		names[i] = elementName(v.Index(i), i)
		uses[names[i]]++
	}
	nth := map[string]int{}
	for i, name := range names {
		if uses[name] > 1 {
			nth[name]++
			names[i] += "#" + strconv.Itoa(nth[name])
		}
	}
	return names
}

func elementName(element reflect.Value, index int) string {
	held := unwrap(element)
	if held.Kind() == reflect.Struct {
		for _, f := range infoOf(held.Type()).fields {
			if name := held.Field(f.index); f.name == "Name" && name.Kind() == reflect.String && name.String() != "" {
				return name.String()
			}
		}
	}
	if element.Kind() == reflect.Interface && held.IsValid() && typeName(held.Type()) != "" {
		return typeName(held.Type())
	}
	return strconv.Itoa(index)
}

// unwrap follows interfaces and pointers; it returns the zero Value for nil.
func unwrap(v reflect.Value) reflect.Value {
	for v.Kind() == reflect.Interface || v.Kind() == reflect.Pointer {
		v = v.Elem()
	}
	return v
}

// typeName leaves out the package and any type arguments.
func typeName(t reflect.Type) string {
	name, _, _ := strings.Cut(t.Name(), "[")
	return name
}

// IsNil reports whether a store is missing, or is a nil pointer.
func IsNil(store freshet.Store) bool { return !unwrap(reflect.ValueOf(store)).IsValid() }

// Params lists the fields that carry a param tag, in the order of a walk.
func Params(store freshet.Store) ([]Field, error) {
	var params []Field
	err := Walk(&store, Visitor{Field: func(f Field) error {
		if f.Param {
			params = append(params, f)
		}
		return nil
	}})
	return params, err
}

// SetParams sets the fields that Params lists to values.
func SetParams[S freshet.Store](store *S, values []float64) error {
	next := 0
	return Walk(store, Visitor{Write: true, NoPaths: true, Field: func(f Field) error {
		if f.Param {
			f.Value.SetFloat(values[next])
			next++
		}
		return nil
	}})
}
