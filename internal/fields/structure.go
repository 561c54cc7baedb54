package fields

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"reflect"
	"slices"

	"github.com/freshet-hydro/freshet"
)

// Matches reports whether a snapshot is of a model with the store's structure.
func Matches(store freshet.Store, data []byte) bool {
	saved, err := parseSnapshot(data)
	return err == nil && saved.matchStructure(store) == nil
}

// matchStructure names the first difference between the saved model and the store.
func (s *snapshot) matchStructure(store freshet.Store) error {
	model := newSnapshot()
	var fields []string
	var lists [][]string
	var disorder error
	err := Walk(&store, Visitor{
		part: model.addPart,
		list: func(path string, list reflect.Value, names []string) {
			elements := make([]string, len(names))
			for i, name := range names {
				elements[i] = join(path, name)
			}
			lists = append(lists, elements)
			// Zones and nodes may come in any order, but stores in series may not.
			if saved := s.Order[path]; list.Type().Elem().Kind() == reflect.Interface && len(saved) == len(names) && !slices.Equal(saved, names) {
				disorder = cmp.Or(disorder, fmt.Errorf("the snapshot is of another model: %s it has the order %q where this model has %q", place(path), saved, names))
			}
		},
		Field: func(f Field) error { fields = append(fields, f.Path); return nil },
	})
	if err != nil {
		return err
	}
	paths := slices.AppendSeq(slices.Collect(maps.Keys(s.Parts)), maps.Keys(model.Parts))
	slices.Sort(paths)
	for _, path := range paths {
		if s.Parts[path] != model.Parts[path] {
			return fmt.Errorf("the snapshot is of another model: %s it has %s where this model has %s",
				place(path), partName(s.Parts[path]), partName(model.Parts[path]))
		}
	}

	// Structs in a list are not parts. One that the snapshot lacks, though it has
	// others of that list, would keep its own state.
	saved, wanted := ancestors(maps.Keys(s.Values), maps.Keys(s.Parts)), ancestors(slices.Values(fields))
	for _, elements := range lists {
		lacking := slices.IndexFunc(elements, func(path string) bool { return wanted[path] && !saved[path] })
		if lacking >= 0 && slices.ContainsFunc(elements, func(path string) bool { return saved[path] }) {
			return fmt.Errorf("the snapshot is of another model: it has nothing %s", place(elements[lacking]))
		}
	}
	return disorder
}

// ancestors returns the paths, and all that lead to them: "a.b" gives "a" too.
func ancestors(paths ...iter.Seq[string]) map[string]bool {
	all := map[string]bool{}
	for _, some := range paths {
		for path := range some {
			all[path] = true
			for i := range len(path) {
				if path[i] == '.' {
					all[path[:i]] = true
				}
			}
		}
	}
	return all
}

func partName(name string) string {
	if name == "" {
		return "nothing"
	}
	return "a " + name
}
