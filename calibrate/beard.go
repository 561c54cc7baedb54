package calibrate

import (
	"cmp"
	"math"
	"slices"

	"github.com/freshet-hydro/freshet/internal/check"
)

// Beard is Beard's univariate method, a local one. For each parameter in turn it
// fits a parabola through two small decrements and takes Newton's step, backing
// off if the loss rises; then it repeats the cycle. It is quick when parameters
// act separately, and slow along a diagonal valley.
//
// Steps are fractions of the range rather than of the value, so that a parameter
// can leave zero.
type Beard struct {
	// MaxStep limits Newton's step, as a fraction of the range; 0 means 0.25.
	MaxStep float64

	// Tolerance ends the search once the decrements, which start at 0.01 of the
	// range and shrink as the moves do, are below this fraction; 0 means 1e-7.
	Tolerance float64
}

func (m Beard) validate(int) error {
	return check.All("Beard", check.Range("MaxStep", m.MaxStep, 0, 1), fraction("Tolerance", m.Tolerance))
}

func (m Beard) minimize(s *search) bool {
	at, decrement := s.origin(), 0.01
	for !s.done() {
		longest := 0.0
		for k, a := range s.axes {
			next := m.adjust(s, at, k, decrement*a.width)
			longest = max(longest, math.Abs(next.z[k]-at.z[k])/a.width)
			at = next
		}
		if longest < decrement {
			if decrement /= 4; decrement < cmp.Or(m.Tolerance, 1e-7) {
				return true
			}
		}
	}
	return false
}

// adjust returns the best point that one Newton step along axis k turns up.
func (m Beard) adjust(s *search, at sample, k int, decrement float64) sample {
	a := s.axes[k]
	moved := func(by float64) []float64 {
		z := slices.Clone(at.z)
		z[k] = a.clamp(z[k] + by)
		return z
	}
	h := -decrement
	if at.z[k]+2*h < a.lo {
		h = decrement
	}
	probes := s.tryAll([][]float64{moved(h), moved(2 * h)})
	best := at.orBetter(probes)

	slope := (4*probes[0].loss - 3*at.loss - probes[1].loss) / (2 * h)
	curvature := (at.loss - 2*probes[0].loss + probes[1].loss) / (h * h)
	limit := cmp.Or(m.MaxStep, 0.25) * a.width
	var step float64
	switch {
	case !check.IsFinite(slope) || !check.IsFinite(curvature):
		step = -math.Copysign(limit, h) // away from the probe that failed
	case slope == 0:
		return best
	case curvature > 0:
		step = max(-limit, min(limit, -slope/curvature))
	default:
		step = -math.Copysign(limit, slope)
	}
	step = a.clamp(at.z[k]+step) - at.z[k]
	for backOffs := 0; step != 0 && (backOffs < 3 || math.Abs(step) > decrement/2); backOffs++ {
		z := moved(step)
		if loss := s.try(z); loss < at.loss {
			return best.orBetter([]sample{{z, loss}})
		}
		step *= 0.3
	}
	return best
}
