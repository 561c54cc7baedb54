package calibrate

import (
	"context"
	"fmt"
	"slices"
)

// startDoubts is for a density that few random points found. Searches that began
// at the same point or two have not been independent, and their agreement shows nothing.
func (s *sampler) startDoubts(v *survey) []string {
	const enough = 20 // random points, which miss a fifth of a region once in 90 times
	if s.started < enough && s.refused > 0 {
		for _, z := range s.scatter(enough, s.rng) {
			if x := s.allowedFrom(z); x != nil && !s.joined(s.toUnit(s.locate(x)), v) {
				return []string{fmt.Sprintf("the constraints seem to allow separate regions, and the one at %.4g has no draws; sample each within its own ranges", x)}
			}
		}
	}
	if s.started < 2 && s.failedStarts > 0 {
		return []string{"the function worked at hardly any random point, so the searches were not independent and may have missed another region where it works"}
	}
	return nil
}

// allowedFrom descends from z to a point that meets the constraints, or returns nil. It makes no trials.
func (s *sampler) allowedFrom(z []float64) []float64 {
	found, _ := Minimize(context.WithoutCancel(s.ctx), Problem{Params: s.params, Start: s.values(z), Func: func(x []float64) (sum float64, _ error) {
		excess, err := s.problem.excesses(x)
		for _, e := range excess {
			sum += max(0, e)
		}
		return sum, err
	}}, Settings{Method: QuasiNewton{}, Budget: 200 * len(s.axes), Workers: 1})
	if found == nil || found.Loss > 0 {
		return nil
	}
	return found.X
}

// joined reports whether the constraints allow the straight way from u to the nearest draw, or to one of some others.
func (s *sampler) joined(u []float64, v *survey) bool {
	const steps = 32
	nearest, _ := v.nearest(u, v.draws)
	return slices.ContainsFunc(append(evenly(v.draws, 32), v.draws[nearest]), func(d state) bool {
		for i := 1.0; i < steps; i++ {
			if s.problem.breach(s.values(s.fromUnit(between(u, d.u, i/steps)))) != nil {
				return false
			}
		}
		return true
	})
}
