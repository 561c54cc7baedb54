package calibrate

import (
	"cmp"
	"math"
	"slices"

	"github.com/freshet-hydro/freshet/internal/check"
)

// DDS is Tolson and Shoemaker's dynamically dimensioned search, a global method
// for a tight budget. It perturbs the best point so far, in every parameter at
// first and in fewer as the budget runs out, all of which it spends.
//
// With up to ten parameters, two additions save runs: a perturbation that fails
// is followed by a short step the opposite way, and the radius is drawn from a
// range that reaches down to a tenth of Radius by the end. With more, the runs
// are better spent on exploring.
type DDS struct {
	// Radius is the standard deviation of a perturbation, as a fraction of the
	// range; 0 means 0.2.
	Radius float64

	// Batch is the number of trials drawn around the same point, which can run
	// in parallel; 0 means 1.
	Batch int

	// Textbook leaves out the two additions.
	Textbook bool
}

func (m DDS) validate(int) error {
	return check.All("DDS", check.Range("Radius", m.Radius, 0, 1), notNegative("Batch", m.Batch))
}

func (m DDS) minimize(s *search) bool {
	s.tryAll(s.scatter(max(5, min(s.left()/200, 1000)), s.rng))
	best := s.origin()
	total := float64(s.left())
	refine := !m.Textbook && len(s.axes) <= 10
	for !s.done() {
		batch := make([][]float64, min(max(1, m.Batch), s.left()))
		for i := range batch {
			count, radius := total-float64(s.left()-i-1), cmp.Or(m.Radius, jumpRadius)
			if refine {
				radius *= math.Pow(0.1, s.rng.Float64()*count/total)
			}
			batch[i] = perturb(s, best.z, 1-math.Log(count)/math.Log(total+1), radius)
		}
		// Accepting a tie lets the search drift across a plateau.
		if found := slices.MinFunc(s.tryAll(batch), byLoss); found.loss <= best.loss {
			best = found
		} else if refine {
			best = best.orBetter(s.tryAll(backSteps(s, best.z, batch)))
		}
	}
	return false
}

// jumpRadius is the usual size of a perturbation, as a fraction of the range.
const jumpRadius = 0.2

// backSteps returns a short step from z directly away from each point that was worse.
func backSteps(s *search, z []float64, worse [][]float64) (points [][]float64) {
	for _, uphill := range worse {
		back := s.point(func(k int, a axis) float64 { return a.clamp(z[k] - 0.3*(uphill[k]-z[k])) })
		if !slices.Equal(back, z) {
			points = append(points, back)
		}
	}
	return points
}

// perturb moves each coordinate with the given probability, and at least one.
func perturb(s *search, from []float64, probability, radius float64) []float64 {
	z := slices.Clone(from)
	for k := range z {
		if s.rng.Float64() < probability {
			z[k] = nudge(s, z[k], s.axes[k], radius)
		}
	}
	for attempt := 0; attempt < 20 && slices.Equal(z, from); attempt++ {
		k := s.rng.IntN(len(z))
		z[k] = nudge(s, z[k], s.axes[k], radius)
	}
	return z
}

// nudge adds a normal step. Of the steps that cross a bound, half are mirrored
// and half stop on it, since the best value often lies there.
func nudge(s *search, z float64, a axis, radius float64) float64 {
	z += radius * a.width * s.rng.NormFloat64()
	bound := a.clamp(z)
	if bound == z || s.rng.IntN(2) == 0 {
		return bound
	}
	return a.clamp(bound + (bound - z))
}
