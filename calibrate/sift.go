package calibrate

import (
	"cmp"
	"math"
	"slices"
)

// longestIdle ends a method that asks for so many points in a row, none of which
// can be run. They cost nothing from the budget, so it might never end otherwise.
const longestIdle = 10_000

// sift is tryAll for a problem with integers or constraints. It runs the points
// that are allowed and new, each once.
func (s *search) sift(points [][]float64) []sample {
	samples := make([]sample, len(points))
	var fresh [][]float64
	answers := map[int]int{}   // for a point, the place in fresh that has its loss
	places := map[string]int{} // in fresh, by key
	for i, z := range points {
		samples[i] = sample{z, math.Inf(1)}
		x := s.values(z)
		k := key(x)
		if loss, ok := s.seen[k]; ok {
			samples[i].loss = loss
		} else if place, ok := places[k]; ok {
			answers[i] = place
		} else if excess, err := s.problem.excesses(x); err != nil {
			s.err = cmp.Or(s.err, err)
		} else if slices.ContainsFunc(excess, breaks) {
			s.refused++
		} else {
			answers[i], places[k], fresh = len(fresh), len(fresh), append(fresh, z)
		}
	}
	if len(fresh) == 0 {
		s.idle += len(points)
		s.err = cmp.Or(s.err, s.ctx.Err())
		return samples
	}
	if !s.done() {
		s.idle = 0
	}
	ran := s.runAll(fresh)
	for i, place := range answers {
		samples[i].loss = ran[place].loss
	}
	return samples
}

// worthGuessing reports whether sift would let x through, were it asked for after the batch.
func (s *search) worthGuessing(x []float64, batch [][]float64) bool {
	if s.seen != nil {
		_, seen := s.seen[key(x)]
		_, foreseen := s.foresaw(x)
		if seen || foreseen || slices.ContainsFunc(batch, func(other []float64) bool { return slices.Equal(x, other) }) {
			return false
		}
	}
	return s.problem.breach(x) == nil
}
