package calibrate

import (
	"cmp"
	"math"
	"slices"

	"github.com/freshet-hydro/freshet/internal/check"
)

// SCE is Duan, Sorooshian and Gupta's shuffled complex evolution (SCE-UA), a
// global method. It deals a population into complexes of 2n + 1 points for n
// parameters, improves each by simplex steps, and shuffles them together again.
// The complexes advance in parallel.
//
// A reflection that leaves the bounds stops on them, where the published method
// draws a random point, so an optimum on a bound is found sooner.
type SCE struct {
	// Complexes is the number of complexes; 0 means 4. More are slower to
	// converge, harder to trap, and keep more workers busy.
	Complexes int

	// Tolerance ends the search once the population's extent, as a geometric
	// mean of fractions of the ranges, is below it, or the best loss has fallen
	// by less than this fraction in ten shuffles; 0 means 1e-6.
	Tolerance float64
}

func (m SCE) validate(int) error {
	return check.All("SCE", check.Range("Complexes", float64(m.Complexes), 0, 1e4), fraction("Tolerance", m.Tolerance))
}

func (m SCE) minimize(s *search) bool {
	const patience = 10 // shuffles
	count, size, tolerance := cmp.Or(m.Complexes, 4), 2*len(s.axes)+1, cmp.Or(m.Tolerance, 1e-6)
	known := s.best
	population := s.tryAll(s.scatter(count*size, s.rng))
	slices.SortStableFunc(population, byLoss)
	if known.z != nil {
		population[len(population)-1] = known
		slices.SortStableFunc(population, byLoss)
	}
	var bests []float64
	for !s.done() {
		complexes := make([]evolution, count)
		for i, member := range population {
			complexes[i%count].members = append(complexes[i%count].members, member)
		}
		evolve(s, complexes, size*count)
		population = population[:0]
		for _, c := range complexes {
			population = append(population, c.members...)
		}
		slices.SortStableFunc(population, byLoss)

		best := population[0].loss
		bests = append(bests, best)
		stalled := len(bests) > patience && bests[len(bests)-1-patience]-best <= tolerance*math.Abs(best) &&
			population[len(population)/2].loss-best <= math.Sqrt(tolerance)*math.Abs(best)
		if stalled || extent(s, population) < tolerance {
			return true
		}
	}
	return false
}

// evolve advances the complexes in step, one trial each at a time so that no
// worker is left idle, until they have bred the given number of offspring.
func evolve(s *search, complexes []evolution, offspring int) {
	for offspring > 0 && !s.done() {
		batch := make([][]float64, len(complexes))
		for i := range complexes {
			batch[i] = complexes[i].propose(s)
		}
		for i, trial := range s.tryAll(batch) {
			if complexes[i].accept(trial) {
				offspring--
			}
		}
	}
}

// extent is the geometric mean, over the axes, of the fraction of the range that
// the population spans. Axes on which it has collapsed onto a bound do not count.
func extent(s *search, population []sample) float64 {
	var logSum, open float64
	for k, a := range s.axes {
		if lo, hi := span(population, k); hi > lo {
			logSum += math.Log((hi - lo) / a.width)
			open++
		}
	}
	if open == 0 {
		return 0
	}
	return math.Exp(logSum / open)
}

func span(samples []sample, k int) (lo, hi float64) {
	lo, hi = math.Inf(1), math.Inf(-1)
	for _, member := range samples {
		lo, hi = min(lo, member.z[k]), max(hi, member.z[k])
	}
	return lo, hi
}

// An evolution is one complex, part way through replacing the worst point of a
// simplex: by its reflection, else by a contraction, else by a random point.
type evolution struct {
	members  []sample // best first
	stage    int
	worst    int       // index in members
	centroid []float64 // of the simplex without its worst point
}

const (
	reflecting = iota
	contracting
	mutating
)

func (e *evolution) propose(s *search) []float64 {
	if e.stage == reflecting {
		e.chooseSimplex(s)
	}
	worst := e.members[e.worst].z
	return s.point(func(k int, a axis) float64 {
		switch e.stage {
		case reflecting:
			return a.clamp(e.centroid[k] + (e.centroid[k] - worst[k]))
		case contracting:
			return a.clamp(worst[k] + (e.centroid[k]-worst[k])/2)
		}
		lo, hi := span(e.members, k)
		if !check.IsFinite(e.members[0].loss) {
			lo, hi = a.lo, a.hi // nothing has worked yet, so look everywhere
		}
		return lo + (hi-lo)*s.rng.Float64()
	})
}

// accept takes the outcome of the last proposal and reports whether it joined the complex.
func (e *evolution) accept(trial sample) bool {
	if e.stage != mutating && trial.loss >= e.members[e.worst].loss {
		e.stage++
		return false
	}
	e.members[e.worst], e.stage = trial, reflecting
	slices.SortStableFunc(e.members, byLoss)
	return true
}

// chooseSimplex draws n + 1 members, with chances that fall linearly with rank.
func (e *evolution) chooseSimplex(s *search) {
	size := float64(len(e.members))
	chosen := make([]int, 0, len(s.axes)+1)
	for len(chosen) < cap(chosen) {
		rank := int(size + 0.5 - math.Sqrt((size+0.5)*(size+0.5)-size*(size+1)*s.rng.Float64()))
		if rank < len(e.members) && !slices.Contains(chosen, rank) {
			chosen = append(chosen, rank)
		}
	}
	e.worst = slices.Max(chosen)
	e.centroid = make([]float64, len(s.axes))
	for _, rank := range chosen {
		if rank != e.worst {
			for k, z := range e.members[rank].z {
				e.centroid[k] += z / float64(len(s.axes))
			}
		}
	}
}
