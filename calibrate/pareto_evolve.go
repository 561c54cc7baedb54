package calibrate

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/freshet-hydro/freshet/internal/check"
)

const (
	populationSize = 32
	broodSize      = 64 // trials in a generation
	neighbourhood  = 12 // the members nearest in their losses, from which half the mates come
)

// A member is a successful trial in the population.
type member struct {
	z, losses []float64
}

// evolve spends the rest of the budget on spreading and advancing the front.
func (f *frontSearch) evolve() {
	var population []member
	for brood := f.scatter(broodSize, f.rng); !f.done() && !f.exhausted(); brood = f.breed(population) {
		for _, child := range f.tryAll(brood) {
			if check.IsFinite(child.loss) {
				population = append(population, member{child.z, f.losses[key(f.values(child.z))]})
			}
		}
		population = survivors(append(population, f.recruits()...))
	}
}

// exhausted reports whether several generations of whole numbers have held nothing new, for all their walking.
func (f *frontSearch) exhausted() bool {
	return f.integers() == len(f.axes) && f.idle >= 8*broodSize
}

// recruits returns the ends of the front and a random few between, which keep the
// population from falling behind points that it has dropped.
func (f *frontSearch) recruits() []member {
	members := f.ends()
	for range min(len(f.front), populationSize/2) {
		c := f.front[f.rng.IntN(len(f.front))]
		members = append(members, member{f.locate(c.X), c.Losses})
	}
	return members
}

// breed returns a generation. Each child is a member moved in one of four ways, which suit different functions.
func (f *frontSearch) breed(population []member) [][]float64 {
	if len(population) == 0 {
		return f.scatter(broodSize, f.rng)
	}
	apart, brood := distances(population), make([][]float64, broodSize)
	for i := range brood {
		parent := f.rng.IntN(len(population))
		mates := f.rng.Perm(len(population))
		if f.rng.IntN(2) == 0 {
			slices.SortStableFunc(mates, func(a, b int) int { return cmp.Compare(apart[parent][a], apart[parent][b]) })
			mates = mates[:min(neighbourhood, len(mates))]
		}
		z, a, b := population[parent].z, population[mates[f.rng.IntN(len(mates))]].z, population[mates[f.rng.IntN(len(mates))]].z
		switch scale := 0.1 + 0.7*f.rng.Float64(); f.rng.IntN(4) {
		case 0: // by the difference of two others, which follows a slanting valley
			brood[i] = f.point(func(k int, axis axis) float64 { return axis.clamp(z[k] + scale*(a[k]-b[k])) })
		case 1: // along the line to another, which fills a gap
			brood[i] = f.point(func(k int, axis axis) float64 { return axis.clamp(z[k] + (2*scale-0.7)*(a[k]-z[k])) })
		case 2:
			brood[i] = borrow(f.search, z, a)
		}
		if brood[i] == nil || slices.Equal(brood[i], z) || slices.Equal(brood[i], a) {
			brood[i] = perturb(f.search, z, 1/float64(len(z)), jumpRadius*math.Pow(0.03, f.rng.Float64()))
		}
		if f.integers() == len(f.axes) {
			brood[i] = f.untried(brood[i])
		}
	}
	return brood
}

// untried walks from z, among whole numbers, to a point that can be run, unless none turns
// up soon. Nearly every child would otherwise be one that has been tried.
func (f *frontSearch) untried(z []float64) []float64 {
	for range 4 * len(z) {
		x := f.values(z)
		if _, seen := f.seen[key(x)]; !seen && f.search.problem.breach(x) == nil {
			break
		}
		z = shifted(f.search, z, f.rng.IntN(len(z)), float64(2*f.rng.IntN(2)-1))
	}
	return z
}

// survivors keeps the members that none beats, then those that only they beat, and so
// on, as NSGA-II does. It thins the layer that does not fit.
func survivors(members []member) (kept []member) {
	slices.SortStableFunc(members, func(a, b member) int { return slices.Compare(a.losses, b.losses) })
	members = slices.CompactFunc(members, func(a, b member) bool { return slices.Equal(a.losses, b.losses) })
	for len(members) > 0 && len(kept) < populationSize {
		var layer, beaten []member
		for _, m := range members { // in this order, none is beaten by a later one
			if slices.ContainsFunc(layer, func(other member) bool { return asGood(other.losses, m.losses) }) {
				beaten = append(beaten, m)
			} else {
				layer = append(layer, m)
			}
		}
		kept, members = append(kept, thin(layer, populationSize-len(kept))...), beaten
	}
	return kept
}

// thin picks so many members: the best by each loss, and then whichever is farthest from those picked.
func thin(layer []member, count int) (picked []member) {
	if len(layer) <= count {
		return layer
	}
	apart, gaps := distances(layer), slices.Repeat([]float64{math.Inf(1)}, len(layer))
	pick := func(i int) {
		if gaps[i] >= 0 && len(picked) < count {
			picked, gaps[i] = append(picked, layer[i]), -1
			for j := range gaps {
				gaps[j] = min(gaps[j], apart[i][j])
			}
		}
	}
	for objective := range layer[0].losses {
		pick(floats.MinIdx(column(layer, objective)))
	}
	for len(picked) < count {
		pick(floats.MaxIdx(gaps))
	}
	return picked
}

func column(members []member, objective int) []float64 {
	losses := make([]float64, len(members))
	for i, m := range members {
		losses[i] = m.losses[objective]
	}
	return losses
}

// distances returns the squared distance between each two members, with each loss as a fraction of its span.
func distances(members []member) [][]float64 {
	apart := make([][]float64, len(members))
	for i := range apart {
		apart[i] = make([]float64, len(members))
	}
	for objective := range members[0].losses {
		losses := column(members, objective)
		floats.Scale(0.5, losses) // so that no difference overflows
		span := cmp.Or(slices.Max(losses)-slices.Min(losses), 1)
		for i := range apart {
			for j := range apart {
				d := (losses[i] - losses[j]) / span
				apart[i][j] += d * d
			}
		}
	}
	return apart
}
