package fields

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/freshet-hydro/freshet"
)

// Distinct reports a process or a router that sits in two places of a model,
// where it would be stepped twice, or inside itself.
func Distinct(store freshet.Store) error {
	return Walk(&store, Visitor{twice: func(first, second string) error {
		return fmt.Errorf("%s and %s are one and the same value; give each place a clone of its own", cmp.Or(first, "the model"), second)
	}})
}

// Separate is Distinct for a store that is about to be stepped as it is, with
// no clone to part its slices: it also reports two states in the same memory.
//
// The store's parts all lie in the list. Separate walks each element on its own
// and without paths, so that its maps stay small, and walks the store with paths
// only to confirm and to word what looks wrong. It shows each part to visit, which
// may be nil, to spare its caller a second walk.
func Separate[E any](store freshet.Store, list []E, visit func(path string, part freshet.Store)) error {
	var held spans
	errTwice := errors.New("twice")
	w := walker{
		Visitor: Visitor{NoPaths: true, Store: visit, Field: held.addState, twice: func(_, _ string) error { return errTwice }},
		seen:    map[address]string{}, stores: map[address]string{},
	}
	suspect := IsNil(store)
	for i := 0; i < len(list) && !suspect; i++ {
		suspect = w.walk(reflect.ValueOf(&list[i]).Elem(), "") != nil
		for place := range w.stores {
			held = append(held, span{from: uintptr(place.at), to: uintptr(place.at) + 1})
		}
		clear(w.seen)
		clear(w.stores)
	}
	if !suspect && held.overlap() == nil {
		return nil
	}
	held = nil
	return cmp.Or(Distinct(store), Walk(&store, Visitor{Field: held.addState}), held.overlap())
}

// A span is the memory of a state or of a part.
type span struct {
	from, to uintptr
	path     string
}

type spans []span

func (s *spans) addState(f Field) error {
	if v := f.Value; f.State && v.Kind() == reflect.Slice && v.Len() > 0 {
		*s = append(*s, span{v.Pointer(), v.Pointer() + uintptr(v.Len())*v.Type().Elem().Size(), f.Path})
	}
	return nil
}

func (s *spans) overlap() error {
	all := *s
	slices.SortFunc(all, func(a, b span) int { return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(a.path, b.path)) })
	for i := 1; i < len(all); i++ {
		if all[i].from < all[i-1].to {
			return fmt.Errorf("%s and %s are the same slice, so each part would overwrite the other's water; copy a part with model.Clone, not by value",
				all[i-1].path, all[i].path)
		}
	}
	return nil
}
