package calibrate

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/freshet-hydro/freshet/internal/check"
)

// fewValues is the most values that count as a few. Of a small sample, a few is one in 32.
const fewValues = 32

// A spread keeps enough of a function's values to tell whether their variance can be trusted.
type spread struct {
	origin   float64   // a value, taken from all, lest a large mean drown the variance in rounding
	extremes []float64 // the lowest and the highest few, in order
	bits     uint64    // every bit that is set in any
}

// add notes the two values of a sample, less the origin, unless a run failed.
func (s *spread) add(a, b float64) {
	if !check.IsFinite(a + b) {
		return
	}
	for _, value := range [...]float64{a, b} {
		s.bits |= math.Float64bits(value)
		at, _ := slices.BinarySearch(s.extremes, value)
		if s.extremes = slices.Insert(s.extremes, at, value); len(s.extremes) > 2*fewValues {
			s.extremes = slices.Delete(s.extremes, fewValues, fewValues+1)
		}
	}
}

// doubt returns a warning if the variance is only rounding, or rests on a few values.
func (s spread) doubt(all sobolSums, params []Param) string {
	mean, variance := all.moments()
	if deviation := math.Sqrt(variance); deviation <= s.rounding(params) {
		return fmt.Sprintf("The indices may mean nothing: the function varies by only %.2g about %.6g, as rounding alone would make it.", deviation, s.origin+mean)
	}
	shares := make([]float64, len(s.extremes))
	for i, value := range s.extremes {
		shares[i] = (value - mean) * (value - mean) / variance / (2 * all.count)
	}
	slices.Sort(shares)
	few := min(fewValues, int(2*all.count)/fewValues)
	if share := floats.Sum(shares[len(shares)-few:]); share > 0.5 {
		return fmt.Sprintf("The indices may be less sure than their intervals say: %d of %.0f values hold %.0f%% of the variance. "+
			"Narrow the ranges, study a bounded quantity or a logarithm, or take more Samples.", few, 2*all.count, 100*min(1, share))
	}
	return ""
}

// rounding returns the standard deviation that rounding could give the values: some
// fifty units in their last place. What is left when large terms cancel may be near 0, but
// has few significant bits; the parameters' size is then the only guide to that of the terms.
func (s spread) rounding(params []Param) float64 {
	const lastBits = 1<<40 - 1 // of the 52
	size := math.Abs(s.origin)
	if s.bits&lastBits == 0 {
		for _, p := range params {
			size = max(size, 100*math.Abs(p.Min), 100*math.Abs(p.Max))
		}
	}
	return 1e-14 * size
}
