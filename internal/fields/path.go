package fields

import (
	"reflect"
	"strconv"
	"strings"
)

func (w *walker) join(path, name string) string {
	if w.NoPaths {
		return path
	}
	return join(path, name)
}

func join(path, name string) string {
	switch {
	case name == "":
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
