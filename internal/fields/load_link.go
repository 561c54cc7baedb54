package fields

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// A pendingLink is a pointer, or an interface, that leads to a part elsewhere in the model.
type pendingLink struct {
	from       reflect.Value
	path, name string // its own path, and the name of the part's type
}

// isUnwrittenLink recognises a link in a file that lists none: a part with no
// values, in a field that does not step it, as a soil's Vegetation is.
func (b *builder) isUnwrittenLink(v, part reflect.Value, path string) bool {
	return !v.Type().Implements(storeType) && part.Kind() == reflect.Pointer && hasFields(part.Type().Elem()) && !b.holds(path) &&
		(v.IsNil() || !b.built[addressOf(part)])
}

func hasFields(t reflect.Type) bool {
	return slices.ContainsFunc(infoOf(t).fields, func(f fieldInfo) bool { return f.exported && !f.share && isScalar(t.Field(f.index).Type.Kind()) })
}

// link aims the pointers that waited for the whole model to be built.
func (b *builder) link() error {
	for _, l := range b.links {
		targets := b.targets(l, []string{b.Links[l.path]})
		if _, written := b.Links[l.path]; !written {
			targets = b.nearest(l)
		}
		if len(targets) != 1 {
			return fmt.Errorf(`%s leads to a %s elsewhere in the model, and %d could be meant; give its path in the snapshot, as "links": {%q: "PATH"}`,
				l.path, l.name, len(targets), l.path)
		}
		l.from.Set(targets[0])
	}
	for _, held := range b.copies {
		held[0].Set(held[1])
	}
	return nil
}

// nearest returns the candidates within the smallest part around the link that has any.
func (b *builder) nearest(l pendingLink) (targets []reflect.Value) {
	for around := l.path; around != "" && len(targets) == 0 && b.searched < mostSearched; {
		around = around[:max(strings.LastIndexByte(around, '.'), 0)]
		b.searched += len(b.below(around))
		targets = b.targets(l, b.below(around))
	}
	return targets
}

// mostSearched keeps a file with many links to nowhere from taking quadratic time.
const mostSearched = 100 * mostParts

func (b *builder) targets(l pendingLink, paths []string) (targets []reflect.Value) {
	for _, path := range paths {
		i := slices.IndexFunc(b.pointers[path], func(p reflect.Value) bool { return heldName(p) == l.name && p.Type().AssignableTo(l.from.Type()) })
		if i >= 0 {
			targets = append(targets, b.pointers[path][i])
		}
	}
	return targets
}
