package calibrate

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/freshet-hydro/freshet/internal/check"
)

// HookeJeeves is Hooke and Jeeves's pattern search, a local method. It probes
// each parameter in turn, repeats a move that paid for as long as it pays, and
// shortens its steps when nothing does. It makes one trial at a time.
type HookeJeeves struct {
	// Steps holds the first step of each parameter, in the parameter's unit, or
	// in its natural logarithm if it is searched on that scale. Nil means a
	// tenth of each range.
	Steps []float64

	// Shrink multiplies the steps after a failure; 0 means 0.5.
	Shrink float64

	// Tolerance ends the search once the steps have shrunk to this fraction of
	// the first ones; 0 means 1e-6.
	Tolerance float64
}

func (m HookeJeeves) validate(params int) error {
	errs := []error{fraction("Shrink", m.Shrink), fraction("Tolerance", m.Tolerance)}
	if len(m.Steps) > 0 && len(m.Steps) != params {
		errs = append(errs, fmt.Errorf("there are %d Steps for %d parameters", len(m.Steps), params))
	}
	for i, step := range m.Steps {
		errs = append(errs, check.Positive(fmt.Sprintf("Steps[%d]", i), step))
	}
	return check.All("HookeJeeves", errs...)
}

// fraction checks a setting that lies between 0 and 1, where 0 asks for the default.
func fraction(field string, v float64) error {
	if !(v >= 0 && v < 1) {
		return fmt.Errorf("%s is %g; it must be at least 0 and below 1", field, v)
	}
	return nil
}

func (m HookeJeeves) minimize(s *search) bool {
	shrink, tolerance := cmp.Or(m.Shrink, 0.5), cmp.Or(m.Tolerance, 1e-6)
	steps := s.point(func(_ int, a axis) float64 {
		if len(m.Steps) > 0 {
			return m.Steps[a.param]
		}
		return a.width / 10
	})
	base := s.origin()
	for scale := 1.0; scale > tolerance; {
		if s.done() {
			return false
		}
		var stalled bool
		if base, stalled = followPattern(s, base, steps); stalled {
			scale *= shrink
			for k := range steps {
				steps[k] *= shrink
			}
		}
	}
	return true
}

// followPattern explores around base and then strides on in the direction that
// paid. It returns the new base, and whether the steps should shrink.
func followPattern(s *search, base sample, steps []float64) (_ sample, stalled bool) {
	found := explore(s, slices.Clone(base.z), base.loss, steps)
	for found.loss < base.loss {
		ahead := s.point(func(k int, a axis) float64 { return a.clamp(found.z[k] + found.z[k] - base.z[k]) })
		for k := range steps {
			if steps[k] = math.Abs(steps[k]); found.z[k] <= base.z[k] {
				steps[k] = -steps[k]
			}
		}
		base = found
		found = explore(s, ahead, lossToBeat(s, base, ahead), steps)

		// A gain from less than half a step is rounding, or a bound: stop striding.
		moved := false
		for k, step := range steps {
			moved = moved || math.Abs(found.z[k]-base.z[k]) > math.Abs(step)/2
		}
		if found.loss < base.loss && !moved {
			return base, false
		}
	}
	return base, true
}

// lossToBeat is the base's loss. The point ahead is not itself tried, unless the
// stride has just reached a bound, which probes to either side would never land on.
func lossToBeat(s *search, base sample, ahead []float64) float64 {
	for k, a := range s.axes {
		if ahead[k] != base.z[k] && (ahead[k] == a.lo || ahead[k] == a.hi) {
			return min(base.loss, s.try(ahead))
		}
	}
	return base.loss
}

// explore moves each coordinate of z by its step, or else against it, wherever
// that beats the loss so far. A step that was reversed stays reversed.
func explore(s *search, z []float64, loss float64, steps []float64) sample {
	for k, a := range s.axes {
		from := z[k]
		for attempt := range 2 {
			if attempt == 1 {
				steps[k] = -steps[k]
			}
			if z[k] = a.clamp(from + steps[k]); z[k] == from {
				continue
			}
			if trial := s.try(z); trial < loss {
				loss = trial
				break
			}
			z[k] = from
		}
	}
	return sample{z, loss}
}
