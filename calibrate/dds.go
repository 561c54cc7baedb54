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
type DDS struct {
	// Radius is the standard deviation of a perturbation, as a fraction of the
	// range; 0 means 0.2.
	Radius float64

	// Batch is the number of trials drawn around the same point, which can run
	// in parallel; 0 means 1, the published method.
	Batch int
}

func (m DDS) validate(int) error {
	return check.All("DDS", check.Range("Radius", m.Radius, 0, 1), check.NonNegative("Batch", float64(m.Batch)))
}

func (m DDS) minimize(s *search) bool {
	s.tryAll(s.scatter(max(5, min(s.left()/200, 1000)), s.rng))
	best := s.origin()
	total := s.left()
	for !s.done() {
		batch := make([][]float64, min(max(1, m.Batch), s.left()))
		for i := range batch {
			count := total - s.left() + i + 1
			batch[i] = m.perturb(s, best.z, 1-math.Log(float64(count))/math.Log(float64(total+1)))
		}
		// Accepting a tie lets the search drift across a plateau.
		if found := slices.MinFunc(s.tryAll(batch), byLoss); found.loss <= best.loss {
			best = found
		}
	}
	return false
}

// perturb moves each coordinate with the given probability, and at least one.
func (m DDS) perturb(s *search, from []float64, probability float64) []float64 {
	z := slices.Clone(from)
	for k := range z {
		if s.rng.Float64() < probability {
			z[k] = m.nudge(s, z[k], s.axes[k])
		}
	}
	for attempt := 0; attempt < 20 && slices.Equal(z, from); attempt++ {
		k := s.rng.IntN(len(z))
		z[k] = m.nudge(s, z[k], s.axes[k])
	}
	return z
}

// nudge adds a normal step. Of the steps that cross a bound, half are mirrored
// and half stop on it, since the best value often lies there.
func (m DDS) nudge(s *search, z float64, a axis) float64 {
	z += cmp.Or(m.Radius, 0.2) * a.width * s.rng.NormFloat64()
	bound := a.clamp(z)
	if bound == z || s.rng.IntN(2) == 0 {
		return bound
	}
	return a.clamp(bound + (bound - z))
}
