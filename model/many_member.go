package model

import (
	"reflect"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/fields"
)

// A member is one of many runs, with a copy of the model of its own.
type member struct {
	index   int
	process freshet.Process
	weather []freshet.Weather

	// A copy costs as much as years of steps on lanes. So one whose parts all have
	// kernels, and thus no state without a tag, is set back and used again.
	parts  []freshet.Store    // nil for one that is not
	floats []*float64         // as a binding counts them
	starts []float64          // of those
	states [][2]reflect.Value // that are not one float64, each with its start
}

// member returns the model at x, or as it was given if x is nil.
func (s *Space[M]) member(x []float64, reuse bool) *member {
	if !reuse && x == nil {
		return &member{process: freshet.Store(Clone(s.base)).(freshet.Process)}
	} else if !reuse {
		return &member{process: freshet.Store(s.At(x)).(freshet.Process)}
	}
	m, _ := s.idle.Get().(*member)
	if m == nil {
		m = reusable(freshet.Store(Clone(s.base)).(freshet.Process))
	}
	for i, field := range m.floats {
		*field = m.starts[i]
	}
	for _, state := range m.states {
		setState(state[0], state[1])
	}
	for i := 0; x != nil && i < len(s.bindings); i++ {
		b := s.bindings[i]
		*m.floats[b.field] = b.apply(*m.floats[b.field], x)
	}
	return m
}

func reusable(process freshet.Process) *member {
	m := &member{process: process}
	// The structure has been checked, so the walk cannot fail.
	_ = fields.Walk(&process, fields.Visitor{
		NoPaths: true, Live: true,
		Store: func(_ string, part freshet.Store) { m.parts = append(m.parts, part) },
		Field: func(f fields.Field) error {
			if f.Value.Kind() == reflect.Float64 {
				m.floats, m.starts = append(m.floats, (*float64)(f.Value.Addr().UnsafePointer())), append(m.starts, f.Value.Float())
			} else if f.State {
				start := reflect.New(f.Value.Type()).Elem()
				setState(start, f.Value)
				m.states = append(m.states, [2]reflect.Value{f.Value, start})
			}
			return nil
		},
	})
	return m
}

// setState copies a state, a slice by its elements.
func setState(to, from reflect.Value) {
	if to.Kind() == reflect.Slice {
		to.SetLen(0)
		from = reflect.AppendSlice(to, from)
	}
	to.Set(from)
}

// queued returns the length of the slices among the states, or 0 for a member that is not used again.
func (m *member) queued() (length int) {
	for _, state := range m.states {
		if state[0].Kind() == reflect.Slice {
			length += state[0].Len()
		}
	}
	return length
}

func (m *member) needs() (n needs) {
	if m.parts == nil {
		return needsOf(m.process)
	}
	for _, part := range m.parts {
		n.add("", part)
	}
	return n
}
