package fields

import (
	"cmp"
	"reflect"
	"slices"

	"github.com/freshet-hydro/freshet"
)

// Apart reports whether each of some parts of a model shares no memory with
// another, or with the rest of the model, by any pointer or slice that [Clone] follows.
func Apart(model freshet.Store, parts []freshet.Store) bool {
	type reach struct {
		from, to uintptr
		set      int
	}
	var all []reach
	rest := map[address]reflect.Value{} // a cloner stops at a pointer that it has met
	for i, part := range append(slices.Clone(parts), model) {
		c, v := cloner{copies: map[address]reflect.Value{}}, reflect.ValueOf(part)
		if i == len(parts) {
			c.copies = rest
		} else if v.Kind() == reflect.Pointer {
			rest[addressOf(v)] = v
		}
		c.copyOf(v)
		for _, b := range c.blocks {
			all = append(all, reach{uintptr(b.at), uintptr(b.at) + b.size, i})
		}
	}
	slices.SortFunc(all, func(a, b reach) int { return cmp.Compare(a.from, b.from) })
	var farthest reach
	for _, r := range all {
		if r.from < farthest.to && r.set != farthest.set {
			return false
		}
		if r.to > farthest.to {
			farthest = r
		}
	}
	return true
}
