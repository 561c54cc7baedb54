package fields

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/freshet-hydro/freshet"
)

// The most that a file may ask Load for. A network of 10,000 sub-basins of the
// recommended model takes 45 MB.
const (
	mostBytes = 128 << 20
	mostParts = 500_000
	mostDepth = 100  // of parts within parts
	mostPath  = 2000 // bytes
)

// A Catalogue is what Load may build a model from.
type Catalogue struct {
	Library []freshet.Store // a zero value of each of the library's types
	Own     []freshet.Store // the caller's: a part of such a type starts as a clone

	// Arrange puts in order a list whose order the file does not give. names are
	// those of its elements, which are in the order of their names and hold their values.
	Arrange func(path string, list reflect.Value, names []string) error
}

// Load rebuilds a store from its snapshot.
func Load(data []byte, catalogue Catalogue) (freshet.Store, error) {
	if len(data) > mostBytes {
		return nil, fmt.Errorf("the snapshot has %d bytes, and the most is %d; build the model and use Restore", len(data), mostBytes)
	}
	saved, err := parseSnapshot(data)
	if err != nil {
		return nil, err
	}
	if err := noKeyTwice(AsWritten(data), true); err != nil {
		return nil, err
	}
	index, err := newIndex(saved)
	if err != nil {
		return nil, err
	}
	b := &builder{index: index, library: map[string]reflect.Value{}, own: map[string]reflect.Value{},
		built: map[address]bool{}, pointers: map[string][]reflect.Value{}}
	for _, store := range catalogue.Library {
		b.library[heldName(reflect.ValueOf(store))] = reflect.ValueOf(store)
	}
	var store freshet.Store
	for _, own := range catalogue.Own {
		if err := b.learn(own); err != nil {
			return nil, err
		}
		// A whole model of the same structure also gives what no file holds: maps, functions, the order.
		if store == nil && (len(saved.Parts) > 1 || len(catalogue.Own) == 1) && saved.matchStructure(own) == nil {
			store = Clone(own)
		}
	}
	if err := b.build(reflect.ValueOf(&store).Elem(), "", owner{}); err != nil {
		return nil, err
	}
	if store == nil {
		return nil, errors.New(`the snapshot's parts lack the type of the whole model, whose path is ""`)
	}
	if err := cmp.Or(b.link(), Distinct(store)); err != nil {
		return nil, err
	}
	if err := saved.matchBuilt(store); err != nil {
		return nil, err
	}
	if err := cmp.Or(saved.apply(&store), saved.applyInputs(&store)); err != nil {
		return nil, err
	}
	for _, list := range b.unordered {
		if err := catalogue.Arrange(list.path, list.value, list.names); err != nil {
			return nil, err
		}
	}
	return store, nil
}

// noKeyTwice refuses an object, or one among its members, that has a key twice: the
// last would win in silence. The data are valid JSON.
func noKeyTwice(data []byte, andMembers bool) error {
	if data = bytes.TrimSpace(data); data[0] != '{' {
		return nil
	}
	decoder, seen := json.NewDecoder(bytes.NewReader(data)), map[json.Token]bool{}
	_, err := decoder.Token()
	for err == nil && decoder.More() {
		var member json.RawMessage
		key, errKey := decoder.Token()
		if seen[key] {
			return fmt.Errorf("the snapshot has %q twice", key)
		}
		seen[key] = true
		if err = cmp.Or(errKey, decoder.Decode(&member)); err == nil && andMembers {
			err = noKeyTwice(member, false)
		}
	}
	return err
}

// learn takes note of a store of the caller's, and of the types inside it.
func (b *builder) learn(own freshet.Store) error {
	var clash error
	err := Walk(&own, Visitor{NoPaths: true, part: func(path string, held reflect.Value) {
		name := heldName(held)
		inner := unwrap(held)
		if library, ok := b.library[name]; !inner.IsValid() || ok && unwrap(library).Type() == inner.Type() {
			return
		}
		if known, ok := b.own[name]; !ok {
			b.own[name] = held
		} else if unwrap(known).Type() != inner.Type() {
			clash = fmt.Errorf("%v and %v have one name, so a snapshot cannot tell them apart; use Restore", known.Type(), held.Type())
		}
	}})
	return at("own", cmp.Or(err, clash))
}

// heldName names the type of what an interface holds, as a snapshot's parts do.
func heldName(held reflect.Value) string {
	if held.Kind() == reflect.Pointer {
		return typeName(held.Type().Elem())
	}
	return typeName(held.Type())
}

// matchBuilt finds what the file says in vain, as an edit can leave it.
func (s *snapshot) matchBuilt(store freshet.Store) error {
	built := newSnapshot()
	if err := Walk(&store, Visitor{part: built.addPart, list: built.addList}); err != nil {
		return err
	}
	for _, path := range slices.Sorted(maps.Keys(s.Order)) {
		if names, ok := built.Order[path]; !ok {
			return fmt.Errorf("the snapshot gives an order %s, where the model has no list", place(path))
		} else if !slices.Equal(names, s.Order[path]) {
			return fmt.Errorf("the parts %s must be called %q, not %q: a part is named by its type, and several of one type are numbered from the top, as in Linear#1",
				place(path), names, s.Order[path])
		}
	}
	for _, path := range slices.Sorted(maps.Keys(s.Parts)) {
		if built.Parts[path] != s.Parts[path] {
			return fmt.Errorf("the %s %s has no place in the model: its path must be a field's, or stand in the order of a list", s.Parts[path], place(path))
		}
	}
	return nil
}

func (s *snapshot) applyInputs(store *freshet.Store) error {
	return Walk(store, Visitor{input: func(f Field) error {
		raw, listed := s.Inputs[f.Path]
		if listed && f.input {
			f.Value.SetZero()
			return at(f.Path, decode(raw, f.Value))
		}
		if f.Value.IsZero() && (listed || f.input) {
			return fmt.Errorf("the snapshot does not hold %s; build the model as it was, and pass it to Load as well", f.Path)
		}
		return nil
	}})
}
