package model

import (
	"errors"
	"slices"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/parts"
)

// Stack is stores in vertical series, top first. Each takes what the one above
// it drains, and the stack drains what the last one does.
type Stack []freshet.Process

// Step implements [freshet.Process].
func (s Stack) Step(water float64, w *freshet.Weather, out *freshet.Flux) (drained float64) {
	for _, process := range s {
		water = process.Step(water, w, out)
	}
	return water
}

// Stored returns the water in all the stores, in mm.
func (s Stack) Stored() float64 { return parts.Stored(s) }

// Validate implements [freshet.Store].
func (s Stack) Validate(step time.Duration) error {
	if len(s) == 0 {
		return errors.New("model.Stack: it is empty; it needs at least one process")
	}
	if endless(s, 0) {
		return errors.New("model.Stack: it contains itself")
	}
	return parts.ValidateEach("model.Stack", s, step)
}

// endless reports whether compositions nest deeper than any but one that contains itself.
func endless(process freshet.Process, depth int) bool {
	if depth++; depth > 10_000 {
		return true
	}
	switch p := process.(type) {
	case Stack:
		return slices.ContainsFunc(p, func(part freshet.Process) bool { return endless(part, depth) })
	case *Stack:
		return p != nil && endless(*p, depth)
	case Mosaic:
		for i := range p {
			if endless(p[i].Process, depth) {
				return true
			}
		}
	case *Bands:
		return p != nil && endless(p.Zones, depth)
	case *Routed:
		return p != nil && endless(p.Process, depth)
	}
	return false
}

// Err returns the first failure that one of the stores keeps.
func (s Stack) Err() error { return parts.FirstErr(s...) }
