package calibrate

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/freshet-hydro/freshet/internal/check"
)

// Race is a global method that starts many [QuasiNewton] descents at random
// points and drops the worse half of them after each round. Every round has the
// same share of the budget, so the survivors go ever deeper. Each round opens with
// attempts to jump to a better valley, by borrowing values from the other runners and
// by large moves in a few parameters. The runners advance in parallel.
type Race struct {
	// Runners is the number of descents to start; 0 means one for every
	// n × min(n + 5, 20) trials of the budget, for n parameters.
	Runners int
}

func (m Race) validate(int) error {
	return check.All("Race", check.Range("Runners", float64(m.Runners), 0, 1e4))
}

func (m Race) minimize(s *search) bool {
	const jumpShare = 0.4 // of each round
	n := len(s.axes)
	field := lineUp(s, cmp.Or(m.Runners, max(1, min(1000, s.left()/(n*min(20, n+5))))))
	runners := slices.Clone(field)
	for rounds := bits.Len(uint(len(field)-1)) + 1; rounds > 0; rounds-- {
		share := s.left() / rounds
		end := len(s.history) + share
		lenders := field
		if len(runners) == len(field) {
			lenders = nil // none has learnt anything yet, and they should stay apart
		}
		jump(s, runners, lenders, int(jumpShare*float64(share)))
		for !s.done() && len(s.history) < end {
			moving := slices.DeleteFunc(slices.Clone(runners), (*descent).settled)
			if len(moving) == 0 {
				break
			}
			descend(s, moving)
		}
		slices.SortStableFunc(runners, func(a, b *descent) int { return byLoss(a.at, b.at) })
		runners = runners[:(len(runners)+1)/2]
	}
	if s.best.z == nil {
		return QuasiNewton{}.minimize(s) // which looks on for a point that works
	}
	return runners[0].settled()
}

// settled reports whether a runner is near enough its minimum to be ranked, or has nowhere to begin.
func (d *descent) settled() bool { return d.probe < firstProbe/100 || !check.IsFinite(d.at.loss) }

// lineUp starts each runner at the best of a few random points, and the first at
// the best point so far if that is better.
func lineUp(s *search, count int) []*descent {
	known := s.best
	drawn := tryEach(s, count, func(int) [][]float64 { return s.scatter(max(5, len(s.axes)/2), s.rng) })
	runners := make([]*descent, count)
	for i := range runners {
		runners[i] = &descent{at: slices.MinFunc(drawn[i], byLoss), probe: firstProbe}
	}
	runners[0].at = runners[0].at.orBetter([]sample{known})
	return runners
}

// jump spends trials on long moves. A runner that gains by one starts its descent afresh.
func jump(s *search, runners, lenders []*descent, trials int) {
	leaps := func(i int) [][]float64 {
		from := runners[i].at.z
		shifted := perturb(s, from, 1/float64(len(from)), jumpRadius)
		borrowed := from
		if len(lenders) > 0 {
			borrowed = borrow(s, from, lenders[s.rng.IntN(len(lenders))].at.z)
		}
		if slices.Equal(borrowed, from) {
			borrowed = perturb(s, from, 1/float64(len(from)), jumpRadius)
		}
		return [][]float64{shifted, borrowed}
	}
	// Most leaps gain nothing, and then the next ones start from the same places.
	later := func(room int) (points [][]float64) {
		for i := 0; len(points) < min(room, trials-2*len(runners)); i++ {
			points = append(points, leaps(i%len(runners))...)
		}
		return points
	}
	for ; trials > 0 && !s.done(); trials -= 2 * len(runners) {
		var tried [][]sample
		s.guessing(later, func() { tried = tryEach(s, len(runners), leaps) })
		for i, d := range runners {
			if found := d.at.orBetter(tried[i]); found.loss < d.at.loss {
				*d = descent{at: found, probe: firstProbe}
			}
		}
	}
}

// borrow returns z with up to about half of its coordinates taken from another point.
func borrow(s *search, z, other []float64) []float64 {
	chance := s.rng.Float64() / 2
	return s.point(func(k int, _ axis) float64 {
		if s.rng.Float64() < chance {
			return other[k]
		}
		return z[k]
	})
}
