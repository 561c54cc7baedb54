package fields

import (
	"errors"
	"reflect"
	"slices"

	"github.com/freshet-hydro/freshet"
)

// DistinctList is Distinct for a store whose parts all lie in one long list. It
// walks each element on its own and without paths, so that its maps stay small,
// and leaves it to Distinct to confirm and to word anything that looks wrong.
func DistinctList[E any](store freshet.Store, list []E) error {
	errTwice := errors.New("twice")
	w := walker{
		Visitor: Visitor{NoPaths: true, twice: func(_, _ string) error { return errTwice }},
		seen:    map[address]bool{}, stores: map[address]string{},
	}
	var places []uintptr
	for i := range list {
		if w.walk(reflect.ValueOf(&list[i]).Elem(), "") != nil {
			return Distinct(store)
		}
		for place := range w.stores {
			places = append(places, uintptr(place.at))
		}
		clear(w.seen)
		clear(w.stores)
	}
	slices.Sort(places)
	if count := len(places); len(slices.Compact(places)) < count {
		return Distinct(store)
	}
	return nil
}
