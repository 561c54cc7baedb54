package calibrate

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// A survey is an even part of the draws, which shows where they lie without another trial.
type survey struct {
	draws   []state
	weights []float64 // of each axis in a distance: 1 over its variance
	worth   float64   // of each draw, in independent ones
}

// newSurvey takes draws that are worth ess independent ones.
func newSurvey(draws []state, chains int, ess float64) *survey {
	const most = 5000
	v := new(survey)
	for row := 0; row < len(draws); row += (1 + len(draws)/most) * chains {
		v.draws = append(v.draws, draws[row:row+chains]...)
	}
	v.worth = min(1, ess/float64(len(v.draws)))
	values := make([]float64, len(v.draws))
	for k := range draws[0].u {
		for i, d := range v.draws {
			values[i] = d.u[k]
		}
		v.weights = append(v.weights, 1/(stat.Variance(values, nil)+1e-100))
	}
	return v
}

// distance is squared.
func (v *survey) distance(a, b []float64) (sum float64) {
	for k, weight := range v.weights {
		sum += weight * (a[k] - b[k]) * (a[k] - b[k])
	}
	return sum
}

func (v *survey) nearest(u []float64, among []state) (index int, distance float64) {
	distance = math.Inf(1)
	for i := range among {
		if d := v.distance(u, among[i].u); d < distance {
			index, distance = i, d
		}
	}
	return index, distance
}

// vacant reports whether the draws avoid a place. The ball that reaches from it to the nearest draw is
// empty, which is no chance if a ball half as wide about that draw holds many. This needs no scale.
// Draws that are denser than the place's loss allows count for less; with a loss of −Inf, none does.
func (v *survey) vacant(u []float64, loss float64) bool {
	const many = 20
	i, gap := v.nearest(u, v.draws)
	var held float64
	for _, d := range v.draws {
		if v.distance(d.u, v.draws[i].u) < gap/4 {
			held += v.worth * math.Exp(min(0, d.loss-loss))
		}
	}
	return held >= many
}

// centres returns one of the states for each mode of the draws. Modes have a vacant place between them.
func (v *survey) centres(states []state) (centres []state) {
	for _, s := range states {
		apart := centres == nil
		if !apart {
			i, _ := v.nearest(s.u, centres)
			apart = slices.ContainsFunc([]float64{0.5, 0.3}, func(along float64) bool { // a third mode may lie midway
				return v.vacant(between(s.u, centres[i].u, along), math.Inf(-1))
			})
		}
		if apart {
			centres = append(centres, s)
		}
	}
	return centres
}

func between(a, b []float64, along float64) []float64 {
	u := floats.ScaleTo(make([]float64, len(a)), 1-along, a)
	floats.AddScaled(u, along, b)
	return u
}

// crossings returns the least effective size of any mode's share of the draws, or +Inf with one mode. Chains
// that move freely among most modes can hide a few that they seldom enter or leave from each parameter's own size.
func (v *survey) crossings(draws []state, chains int, ends []state) float64 {
	states := slices.Concat(ends, evenly(draws[len(draws)-chains:], min(chains, usualChains)))
	slices.SortStableFunc(states, lesserLoss)
	centres, least := v.centres(states), math.Inf(1)
	if len(centres) < 2 {
		return least
	}
	modes, inside := make([]int, len(draws)), make([]float64, len(draws))
	for i, d := range draws {
		modes[i], _ = v.nearest(d.u, centres)
	}
	for mode := range centres {
		for i := range inside {
			if inside[i] = 0; modes[i] == mode {
				inside[i] = 1
			}
		}
		halves := splitChains(inside, chains)
		if within, total := chainVariances(halves); total > 0 {
			least = min(least, effectiveSize(halves, within, total))
		}
	}
	return least
}

// modeDoubts looks for a mode that a search found and the draws lack, and for slow movement between
// those that they have. It lowers the effective sizes of the result to what that movement allows.
func (s *sampler) modeDoubts(r *Samples, draws []state, sorted []float64) (doubts []string) {
	v := newSurvey(draws, r.Chains, slices.Min(r.ESS))
	good := max(sorted[len(sorted)/2], sorted[0]+3) // as dense as most draws, or a twentieth as dense as any
	var held []state
	for _, end := range append([]state{stateAt(s.toUnit(s.best.z), s.best.loss)}, s.ends...) {
		if end.loss > sorted[len(sorted)-1] {
			continue
		}
		if !v.vacant(end.u, end.loss) {
			held = append(held, end)
		} else if end.loss <= good && doubts == nil {
			doubts = []string{fmt.Sprintf("they leave out a mode at %.4g, which a search found to be as good as the draws", s.values(s.fromUnit(end.u)))}
		}
	}
	ess := v.crossings(draws, r.Chains, held)
	if ess < leastESS {
		doubts = append(doubts, fmt.Sprintf("they seldom move between modes, whose shares have %.0f effective draws, of the %d needed", math.Floor(ess), leastESS))
	}
	for _, a := range s.axes {
		r.ESS[a.param] = min(r.ESS[a.param], ess)
	}
	return append(doubts, s.startDoubts(v)...)
}
