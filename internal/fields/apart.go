package fields

import (
	"cmp"
	"reflect"
	"slices"

	"github.com/freshet-hydro/freshet"
)

// Apart reports whether no two sets of parts reach the same memory, by any
// pointer or slice that [Clone] follows.
func Apart(sets [][]freshet.Store) bool {
	type reach struct {
		from, to uintptr
		set      int
	}
	var all []reach
	for i, set := range sets {
		c := cloner{copies: map[address]reflect.Value{}}
		c.copyOf(reflect.ValueOf(set))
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
