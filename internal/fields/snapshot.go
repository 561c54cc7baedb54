package fields

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/freshet-hydro/freshet"
)

const (
	snapshotFormat  = "freshet-snapshot"
	snapshotVersion = 1
)

// snapshot is the stored form. Every map is keyed by path.
type snapshot struct {
	Format  string                     `json:"format"`
	Version int                        `json:"version"`
	Parts   map[string]string          `json:"parts"`            // the type of each part
	Values  map[string]json.RawMessage `json:"values"`           // exported fields
	Opaque  map[string][]byte          `json:"opaque,omitempty"` // from MarshalBinary

	// The rest is for rebuilding the model. A file may lack any of it.

	Order  section[[]string]        `json:"order"`  // the names of each list's elements
	Inline section[string]          `json:"inline"` // the type of an inline list, where Parts has that of its owner
	Links  section[string]          `json:"links"`  // the path that a second pointer to one value leads to
	Own    section[string]          `json:"own"`    // the full name of a type that is not the library's
	Inputs section[json.RawMessage] `json:"inputs"` // shared fields, which Restore leaves alone
}

// A section is a member that a file need not have. A user's note may stand
// under the same name, so anything but an object is passed over.
type section[V string | []string | json.RawMessage] map[string]V

func (s *section[V]) UnmarshalJSON(data []byte) error {
	if data[0] != '{' {
		return nil
	}
	return json.Unmarshal(data, (*map[string]V)(s))
}

func newSnapshot() *snapshot {
	return &snapshot{
		Format: snapshotFormat, Version: snapshotVersion, Parts: map[string]string{}, Values: map[string]json.RawMessage{}, Opaque: map[string][]byte{},
		Order: section[[]string]{}, Inline: section[string]{}, Links: section[string]{}, Own: section[string]{}, Inputs: section[json.RawMessage]{},
	}
}

// Snapshot saves every exported field of a store, and its structure.
func Snapshot(store freshet.Store) ([]byte, error) {
	saved := newSnapshot()
	err := Walk(&store, Visitor{
		part: saved.addPart,
		list: func(path string, list reflect.Value, names []string) {
			if len(names) != 1 || list.Type().Elem().Kind() != reflect.Interface { // one part has no order to lose
				saved.addList(path, list, names)
			}
		},
		link: func(path, first string) { saved.Links[path] = first },
		input: func(f Field) (err error) {
			if f.input {
				saved.Inputs[f.Path], err = encode(f.Value)
			} else if !f.Value.IsZero() {
				saved.Inputs[f.Path] = json.RawMessage(`"not saved"`) // so that Load asks for it
			}
			return at(f.Path, err)
		},
		Field: func(f Field) (err error) {
			if _, taken := saved.Values[f.Path]; taken {
				return fmt.Errorf("two fields have the path %s; rename a part", f.Path)
			}
			saved.Values[f.Path], err = encode(f.Value)
			return at(f.Path, err)
		},
		opaque: func(path string, o opaque) (err error) {
			saved.Opaque[path], err = o.MarshalBinary()
			return at(path, err)
		},
	})
	if err != nil {
		return nil, err
	}
	return saved.text()
}

// text puts one field on a line, so that a file is easy to read and compare.
func (s *snapshot) text() ([]byte, error) {
	var b bytes.Buffer
	fmt.Fprintf(&b, "{\n \"format\": %q,\n \"version\": %d", s.Format, s.Version)
	err := errors.Join(writeSection(&b, "parts", s.Parts), writeSection(&b, "order", s.Order), writeSection(&b, "inline", s.Inline),
		writeSection(&b, "links", s.Links), writeSection(&b, "own", s.Own),
		writeSection(&b, "values", s.Values), writeSection(&b, "inputs", s.Inputs), writeSection(&b, "opaque", s.Opaque))
	b.WriteString("\n}\n")
	return b.Bytes(), err
}

func writeSection[V string | []string | json.RawMessage | []byte](b *bytes.Buffer, name string, section map[string]V) error {
	if len(section) == 0 {
		return nil
	}
	fmt.Fprintf(b, ",\n %q: {", name)
	for i, path := range slices.Sorted(maps.Keys(section)) {
		key, keyErr := json.Marshal(path)
		value, valueErr := json.Marshal(section[path])
		if err := errors.Join(keyErr, valueErr); err != nil {
			return at(path, err)
		}
		if i > 0 {
			b.WriteByte(',')
		}
		fmt.Fprintf(b, "\n  %s: %s", key, value)
	}
	b.WriteString("\n }")
	return nil
}

// addPart keeps the outermost type at a path. The package is left out, so a
// caller may move a type of their own.
func (s *snapshot) addPart(path string, held reflect.Value) {
	t := held.Type()
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if _, ok := s.Parts[path]; !ok {
		s.Parts[path] = typeName(t)
	} else {
		s.Inline[path] = typeName(t)
	}
	if !isLibrary(t) && s.Own[path] == "" {
		s.Own[path] = t.String()
	}
}

func (s *snapshot) addList(path string, _ reflect.Value, names []string) {
	s.Order[path] = append(append([]string{}, s.Order[path]...), names...)
}

// isLibrary tells the library's types from those of a caller, an example or a test.
func isLibrary(t reflect.Type) bool {
	rest, inModule := strings.CutPrefix(t.PkgPath(), storeType.PkgPath()+"/")
	return inModule && !strings.HasPrefix(rest, "examples/") && !strings.HasSuffix(rest, "_test")
}

// Restore loads a snapshot into a store of the same structure. On an error
// the store is left as it was.
func Restore(store freshet.Store, data []byte) error {
	if reflect.ValueOf(store).Kind() == reflect.Struct {
		return fmt.Errorf("a %T cannot be changed; pass a pointer to it", store)
	}
	return RestoreVariable(&store, data)
}

// RestoreVariable is Restore for a store that may be a struct held by value.
func RestoreVariable(store *freshet.Store, data []byte) error {
	saved, err := parseSnapshot(data)
	if err != nil {
		return err
	}
	if err := saved.matchStructure(*store); err != nil {
		return err
	}
	rehearsal := Clone(*store)
	if err := saved.apply(&rehearsal); err != nil {
		return err
	}
	return saved.apply(store)
}

// AsWritten undoes what an editor may have done in saving a file: a byte-order mark, or UTF-16.
func AsWritten(data []byte) []byte {
	if text, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), data); err == nil {
		return text
	}
	return data
}

func parseSnapshot(data []byte) (*snapshot, error) {
	data = AsWritten(data)
	var saved snapshot
	err := json.Unmarshal(data, &saved)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		err = fmt.Errorf("line %d: %w", 1+bytes.Count(data[:min(int(syntax.Offset), len(data))], []byte("\n")), err)
	}
	switch {
	case saved.Format == snapshotFormat && saved.Version > snapshotVersion:
		return nil, fmt.Errorf("the snapshot has format version %d; this release reads up to %d", saved.Version, snapshotVersion)
	case saved.Format == "freshet-forecaster":
		return nil, errors.New("not a snapshot, but a saved forecaster, which LoadForecaster opens")
	case err != nil:
		return nil, fmt.Errorf("not a whole snapshot: %w", err)
	case saved.Format != snapshotFormat || saved.Version < 1 || saved.Parts == nil:
		return nil, fmt.Errorf("not a snapshot: it needs the format %q, a version and a list of parts", snapshotFormat)
	case saved.Values == nil:
		// Notes may be added beside the values, but in their place is a misspelling, and nothing would be restored.
		strict := json.NewDecoder(bytes.NewReader(data))
		strict.DisallowUnknownFields()
		if err := strict.Decode(new(snapshot)); err != nil {
			return nil, fmt.Errorf("the snapshot has no values: %w", err)
		}
	}
	return &saved, nil
}

// apply leaves alone a field that the snapshot lacks, because a later release
// may add fields. It refuses a saved value that has nowhere to go.
func (s *snapshot) apply(store *freshet.Store) error {
	values, blobs := maps.Clone(s.Values), maps.Clone(s.Opaque)
	err := Walk(store, Visitor{
		Write: true,
		Field: func(f Field) error {
			raw, ok := values[f.Path]
			if !ok {
				return nil
			}
			delete(values, f.Path)
			return at(f.Path, decode(raw, f.Value))
		},
		opaque: func(path string, o opaque) error {
			blob, ok := blobs[path]
			if !ok {
				return fmt.Errorf("the snapshot holds no state %s", place(path))
			}
			delete(blobs, path)
			return at(path, o.UnmarshalBinary(blob))
		},
	})
	if left := slices.AppendSeq(slices.Collect(maps.Keys(values)), maps.Keys(blobs)); err == nil && len(left) > 0 {
		return fmt.Errorf("the snapshot holds %s, which this model lacks%s", slices.Min(left), siblings(store, slices.Min(left)))
	}
	return err
}

// siblings lists the fields that a misspelt path may have meant.
func siblings(store *freshet.Store, path string) (list string) {
	owner, lead := path[:strings.LastIndexByte(path, '.')+1], "; beside it are "
	_ = Walk(store, Visitor{Field: func(f Field) error { // the store has been walked before
		if name, ok := strings.CutPrefix(f.Path, owner); ok && !strings.Contains(name, ".") {
			list, lead = list+lead+f.Path, ", "
		}
		return nil
	}})
	return list
}

func place(path string) string {
	if path == "" {
		return "at the top"
	}
	return "at " + path
}

func at(path string, err error) error {
	if err != nil {
		return fmt.Errorf("%s: %w", place(path), err)
	}
	return nil
}
