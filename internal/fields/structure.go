package fields

import (
	"fmt"
	"iter"
	"maps"
	"slices"

	"github.com/freshet-hydro/freshet"
)

// matchStructure names the first difference between the saved model and the store.
func (s *snapshot) matchStructure(store freshet.Store) error {
	model := snapshot{Parts: map[string]string{}}
	var fields []string
	var lists [][]string
	err := Walk(&store, Visitor{
		part:  model.addPart,
		list:  func(elements []string) { lists = append(lists, elements) },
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
	return nil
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
