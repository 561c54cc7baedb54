package fields

import (
	"cmp"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"
)

// A builder gives a value the structure that a snapshot describes, keeping what
// fits of what is there. It is the reverse of a walk, and leaves the plain
// values to apply.
type builder struct {
	index
	library, own map[string]reflect.Value // by the name of the type

	built     map[address]bool
	pointers  map[string][]reflect.Value // by path, for the links
	links     []pendingLink
	copies    [][2]reflect.Value // interfaces, each with the struct that it must copy again once that has its links
	unordered []builtList
	parts     int // built so far
	searched  int // paths looked at for unwritten links
}

type builtList struct {
	path  string
	value reflect.Value
	names []string
}

// An owner is the struct whose inline field is being built, and so shares its path.
type owner struct {
	fields []fieldInfo // nil if the value has a path of its own
	isPart bool        // the part that the snapshot has at this path is the owner
	depth  int
}

func (o owner) has(name string) bool {
	return slices.ContainsFunc(o.fields, func(f fieldInfo) bool { return f.name == name && f.exported && !f.inline })
}

func (o owner) deeper() owner { return owner{depth: o.depth + 1} }

func (b *builder) build(v reflect.Value, path string, of owner) error {
	if of.depth > mostDepth || len(path) > mostPath {
		return fmt.Errorf("the parts at %.60s… are nested more than %d deep", path, mostDepth)
	}
	switch v.Kind() {
	case reflect.Interface:
		return b.buildPart(v, path, of)
	case reflect.Pointer:
		return b.buildPointer(v, path, of)
	case reflect.Struct:
		return b.buildStruct(v, path, of)
	case reflect.Slice, reflect.Array:
		if !infoOf(v.Type()).data {
			return b.buildList(v, path, of)
		}
	}
	return nil
}

func (b *builder) count(parts int) error {
	if b.parts += parts; b.parts > mostParts {
		return fmt.Errorf("the snapshot asks for more than %d parts", mostParts)
	}
	return nil
}

// buildPart fills an interface.
func (b *builder) buildPart(v reflect.Value, path string, of owner) error {
	if v.Type() == errorType {
		return nil
	}
	name, inner := b.Parts[path], of.deeper()
	if of.fields != nil {
		ownersPath := path
		if name, path = b.inlinePart(path, of); path != ownersPath {
			of.fields = nil
		}
	}
	if name == "" {
		v.SetZero()
		return nil
	}
	if _, linked := b.Links[path]; linked && of.fields == nil {
		b.links = append(b.links, pendingLink{v, path, name})
		return nil
	}
	part, err := b.partFor(v, path, name)
	if err = cmp.Or(err, b.count(1)); err != nil {
		return err
	}
	if b.isUnwrittenLink(v, part, path) {
		b.links = append(b.links, pendingLink{v, path, name})
		return nil
	}
	inner.fields, inner.isPart = of.fields, true
	links := len(b.links)
	if err := b.build(part, path, inner); err != nil {
		return err
	}
	v.Set(part)
	if part.Kind() == reflect.Struct && len(b.links) > links {
		b.copies = append(b.copies, [2]reflect.Value{v, part})
	}
	return nil
}

// inlinePart finds what an inline interface holds: a list, which shares its
// owner's path, or a struct, which adds the name of its type.
func (b *builder) inlinePart(path string, of owner) (name, at string) {
	if name = b.Parts[path]; of.isPart {
		name = b.Inline[path]
	}
	if name != "" {
		return name, path
	}
	_, isList := b.Order[path]
	children := b.children(path, of)
	isZone := func(child string) bool {
		child = join(path, child)
		return b.Values[join(child, "Area")] != nil && b.Values[join(child, "Name")] != nil && (b.Parts[child] == "" || b.isList(b.Parts[child]))
	}
	switch {
	case len(children) == 0:
		return "", path
	case isZone(children[0]):
		return "Mosaic", path
	case len(children) == 1 && !isList && b.Parts[join(path, children[0])] == children[0] && !b.isList(children[0]):
		return children[0], join(path, children[0])
	}
	return "Stack", path
}

func (b *builder) isList(name string) bool {
	return unwrap(cmp.Or(b.own[name], b.library[name])).Kind() == reflect.Slice
}

// partFor returns a settable value of the named type: the one that v holds, or a new one.
func (b *builder) partFor(v reflect.Value, path, name string) (reflect.Value, error) {
	fullName, _, _ := strings.Cut(b.Own[path], "[")
	isOwn := strings.HasSuffix(fullName, "."+name)
	if held := unwrap(v); held.IsValid() && typeName(held.Type()) == name && !(isOwn && isLibrary(held.Type())) {
		return addressable(v.Elem()), nil
	}
	like := cmp.Or(b.own[name], b.library[name])
	if isOwn {
		like = b.own[name]
	} else if len(b.Own) > 0 {
		like = cmp.Or(b.library[name], like)
	}
	switch {
	case !like.IsValid() && isOwn:
		return like, fmt.Errorf("the part %s is a %s, which is not the library's; pass one to Load", place(path), b.Own[path])
	case !like.IsValid():
		return like, fmt.Errorf("the part %s is a %q; unless one is passed to Load, it must be one of %s", place(path), name,
			strings.Join(slices.DeleteFunc(slices.Sorted(maps.Keys(b.library)), func(name string) bool { return name[0] > 'Z' }), ", "))
	case !like.Type().AssignableTo(v.Type()):
		return like, fmt.Errorf("the part %s is a %s, where a %v is needed", place(path), name, v.Type())
	}
	return cloneValue(like), nil
}

func (b *builder) buildPointer(v reflect.Value, path string, of owner) error {
	if _, linked := b.Links[path]; linked && !of.isPart {
		b.links = append(b.links, pendingLink{v, path, typeName(v.Type().Elem())})
		return nil
	}
	if v.IsNil() {
		if !b.holds(path) {
			return nil
		}
		v.Set(reflect.New(v.Type().Elem()))
	} else if !of.isPart && !b.holds(path) && !b.built[addressOf(v)] && v.Type().Implements(storeType) && hasFields(v.Type().Elem()) {
		b.links = append(b.links, pendingLink{v, path, typeName(v.Type().Elem())})
		return nil
	}
	b.pointers[path] = append(b.pointers[path], v.Elem().Addr())
	return b.build(v.Elem(), path, of)
}

func (b *builder) buildStruct(v reflect.Value, path string, of owner) error {
	b.pointers[path] = append(b.pointers[path], v.Addr())
	if b.built[addressOf(v.Addr())] {
		return nil
	}
	b.built[addressOf(v.Addr())] = true
	info := infoOf(v.Type())
	for _, f := range info.fields {
		if !f.exported || f.share || infoOf(v.Field(f.index).Type()).data {
			continue
		}
		at, inner := join(path, f.name), owner{depth: of.depth}
		if v.Field(f.index).Kind() == reflect.Pointer {
			inner.depth++
		}
		if f.inline {
			at, inner.fields, inner.isPart = path, slices.Concat(of.fields, info.fields), of.isPart
		}
		if err := b.build(settable(v.Field(f.index)), at, inner); err != nil {
			return err
		}
	}
	return nil
}

func (b *builder) buildList(v reflect.Value, path string, of owner) error {
	had := new(walker).elementNames(v)
	names, ordered := b.Order[path]
	if !ordered {
		names = b.children(path, of)
	}
	same := slices.Equal(slices.Sorted(slices.Values(had)), slices.Sorted(slices.Values(names)))
	if same && !ordered {
		names, ordered = had, true
	}
	if err := b.count(len(names)); err != nil {
		return err
	}
	if !slices.Equal(names, had) && v.Kind() == reflect.Slice {
		list, was := reflect.MakeSlice(v.Type(), len(names), len(names)), map[string]int{}
		for i, name := range had {
			was[name] = i
		}
		for i, name := range names {
			if j, ok := was[name]; ok {
				list.Index(i).Set(v.Index(j))
			}
		}
		v.Set(list)
	}
	if len(names) != v.Len() {
		return fmt.Errorf("there are %d parts %s, where %d are needed", len(names), place(path), v.Len())
	}
	used := map[string]bool{"": true}
	for i, name := range names {
		if used[name] {
			return fmt.Errorf("the order %s has %q twice, or an empty name", place(path), name)
		}
		used[name] = true
		element, at := v.Index(i), join(path, name)
		if err := b.build(element, at, of.deeper()); err != nil {
			return err
		}
		if _, linked := b.Links[at]; !linked && b.Parts[at] == "" && !b.holds(at) && element.Kind() == reflect.Interface && name != strconv.Itoa(i) {
			return fmt.Errorf("the order %s names %q, which is not among the parts", place(path), name)
		}
		b.name(element, at, name, i)
	}
	if !ordered && len(names) > 1 {
		b.unordered = append(b.unordered, builtList{path, addressable(v), names})
	}
	return nil
}

// name gives an element the Name field that its path depends on.
func (b *builder) name(element reflect.Value, path, name string, i int) {
	held := unwrap(element)
	if held.Kind() != reflect.Struct {
		return
	}
	if f, ok := held.Type().FieldByName("Name"); !ok || len(f.Index) > 1 || f.Type.Kind() != reflect.String {
		return
	}
	given, ok := b.givenName(path, name)
	if base, _ := numbered(name); !ok && name != strconv.Itoa(i) && (element.Kind() != reflect.Interface || base != typeName(held.Type())) {
		given = base
	} else if !ok {
		given = ""
	}
	if held.CanSet() {
		held.FieldByName("Name").SetString(given)
		return
	}
	held = addressable(held)
	held.FieldByName("Name").SetString(given)
	element.Set(held)
}
