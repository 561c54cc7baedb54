package calibrate

import (
	"cmp"
	"slices"

	"github.com/freshet-hydro/freshet/internal/check"
)

// EVOP is Box's evolutionary operation, a local method, as Pipes, Quick and
// Russell used it on the Fraser River. Each step tries a low and a high value of
// two parameters, the others held, and moves to the best of the four corners if
// it beats the centre. The steps go through every pair, and halve when no pair
// gains. It is slow, but shows how parameters interact.
type EVOP struct {
	// Step is the first distance from the centre to the low and the high value,
	// as a fraction of the range; 0 means 0.1.
	Step float64

	// Tolerance ends the search once the step is below this fraction of the
	// range; 0 means 1e-7.
	Tolerance float64

	// Observe, if not nil, is given each step whose four trials all succeeded.
	// With only one parameter to vary there are no pairs, and it is not called.
	Observe func(Factorial)
}

// Factorial is one 2×2 step of [EVOP]. Losses and effects are in the unit of the loss.
type Factorial struct {
	Params    [2]int        // the pair, as indices in Problem.Params
	Low, High [2]float64    // the levels of each, in its own unit
	Loss      [2][2]float64 // by the level of the first, then of the second; 0 is low

	// Effects holds, for each of the pair, the mean loss at its high level less
	// the mean loss at its low level.
	Effects [2]float64

	// Interaction is half the change in one parameter's effect when the other
	// goes from low to high. It is 0 if the two act separately.
	Interaction float64
}

func (m EVOP) validate(int) error {
	return check.All("EVOP", fraction("Step", m.Step), fraction("Tolerance", m.Tolerance))
}

func (m EVOP) minimize(s *search) bool {
	centre, step := s.origin(), cmp.Or(m.Step, 0.1)
	for !s.done() {
		before := centre.loss
		for i := range s.axes {
			for j := i + 1; j < len(s.axes) && !s.done(); j++ {
				corners := s.tryAll(levels(s, levels(s, [][]float64{centre.z}, i, step), j, step))
				m.report(s, i, j, corners)
				centre = centre.orBetter(corners)
			}
		}
		// Corners move two parameters at once, so a parameter that is already
		// right can hide the gain in another. Try each alone before halving.
		if centre.loss == before {
			for k := range s.axes {
				sides := s.tryAll(levels(s, [][]float64{centre.z}, k, step))
				centre = centre.orBetter(sides)
			}
		}
		if centre.loss == before {
			if step /= 2; step < cmp.Or(m.Tolerance, 1e-7) {
				return true
			}
		}
	}
	return false
}

// levels returns each point twice: lowered along axis k, then raised.
func levels(s *search, points [][]float64, k int, step float64) [][]float64 {
	var both [][]float64
	for _, from := range points {
		for _, by := range []float64{-step, step} {
			z := slices.Clone(from)
			z[k] = s.axes[k].clamp(z[k] + by*s.axes[k].width)
			both = append(both, z)
		}
	}
	return both
}

func (m EVOP) report(s *search, i, j int, corners []sample) {
	lowLow, lowHigh, highLow, highHigh := corners[0].loss, corners[1].loss, corners[2].loss, corners[3].loss
	if m.Observe == nil || !check.IsFinite(lowLow+lowHigh+highLow+highHigh) {
		return
	}
	first, second := s.axes[i].param, s.axes[j].param
	low, high := s.values(corners[0].z), s.values(corners[3].z)
	m.Observe(Factorial{
		Params:      [2]int{first, second},
		Low:         [2]float64{low[first], low[second]},
		High:        [2]float64{high[first], high[second]},
		Loss:        [2][2]float64{{lowLow, lowHigh}, {highLow, highHigh}},
		Effects:     [2]float64{(highLow + highHigh - lowLow - lowHigh) / 2, (lowHigh + highHigh - lowLow - highLow) / 2},
		Interaction: (lowLow + highHigh - lowHigh - highLow) / 2,
	})
}
