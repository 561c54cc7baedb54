package fields

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// An index answers what a snapshot holds below a path.
type index struct {
	*snapshot
	paths []string // of all parts and values, sorted
}

func newIndex(s *snapshot) (index, error) {
	if len(s.Parts) > mostParts {
		return index{}, fmt.Errorf("the snapshot has %d parts, and the most is %d", len(s.Parts), mostParts)
	}
	paths := slices.AppendSeq(slices.AppendSeq(slices.Collect(maps.Keys(s.Parts)), maps.Keys(s.Values)), maps.Keys(s.Opaque))
	for _, path := range paths {
		if len(path) > mostPath {
			return index{}, fmt.Errorf("the path %.40s… has %d bytes, and the most is %d", path, len(path), mostPath)
		}
	}
	slices.Sort(paths)
	return index{s, paths}, nil
}

// below returns the paths that lie strictly below one.
func (x index) below(path string) []string {
	if path == "" {
		from, _ := slices.BinarySearch(x.paths, "\x00")
		return x.paths[from:]
	}
	from, _ := slices.BinarySearch(x.paths, path+".")
	to, _ := slices.BinarySearch(x.paths, path+"/") // the byte after the dot
	return x.paths[from:to]
}

// holds reports whether any value was saved at or below a path.
func (x index) holds(path string) bool {
	return x.Values[path] != nil || x.Opaque[path] != nil || len(x.below(path)) > 0
}

// givenName returns the Name field of the list's element at a path, if it agrees with the element's name.
func (x index) givenName(path, name string) (given string, ok bool) {
	_ = json.Unmarshal(x.Values[join(path, "Name")], &given) // anything but text is no name
	base, _ := numbered(name)
	return given, given != "" && (given == name || given == base)
}

// children returns the names directly below a path, but for the owner's fields, sorted.
func (x index) children(path string, of owner) (names []string) {
	for _, rest := range x.below(path) {
		if path != "" {
			rest = rest[len(path)+1:]
		}
		name, _, _ := strings.Cut(rest, ".")
		// A Name may have dots of its own.
		for end := range len(rest) {
			if rest[end] != '.' {
				continue
			}
			if _, ok := x.givenName(join(path, rest[:end]), rest[:end]); ok {
				name = rest[:end]
				break
			}
		}
		if !of.has(name) && (len(names) == 0 || names[len(names)-1] != name) {
			names = append(names, name)
		}
	}
	slices.SortFunc(names, func(a, b string) int {
		baseA, nthA := numbered(a)
		baseB, nthB := numbered(b)
		return cmp.Or(cmp.Compare(baseA, baseB), nthA-nthB, cmp.Compare(a, b))
	})
	return atTheirIndices(slices.Compact(names))
}

// numbered splits "Linear#2".
func numbered(name string) (base string, nth int) {
	if i := strings.LastIndexByte(name, '#'); i >= 0 {
		if nth, err := strconv.Atoi(name[i+1:]); err == nil && nth > 0 {
			return name[:i], nth
		}
	}
	return name, 0
}

// atTheirIndices moves each name that is an index to that place.
func atTheirIndices(names []string) []string {
	placed := make([]string, len(names))
	others := slices.DeleteFunc(names, func(name string) bool {
		i, err := strconv.Atoi(name)
		if err != nil || i < 0 || i >= len(placed) || strconv.Itoa(i) != name {
			return false
		}
		placed[i] = name
		return true
	})
	for i := range placed {
		if placed[i] == "" && len(others) > 0 {
			placed[i], others = others[0], others[1:]
		}
	}
	return placed
}
