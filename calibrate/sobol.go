package calibrate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/freshet-hydro/freshet/internal/check"
)

// SobolSettings control [Sobol].
type SobolSettings struct {
	// Samples is the number of base points, each of which takes n + 2 runs for n
	// parameters that are not fixed. A power of two is best. It must be from 64
	// to ten million, and is rounded up to a multiple of 16; 0 means 8192.
	Samples int

	Level    float64        // of confidence, from 0.5 to 0.99; 0 means 0.95
	Seed     uint64         // picks the points
	Workers  int            // the most runs at once; 0 means all cores
	Progress func(Progress) // if not nil, called after each run
	Journal  string         // as in [Settings]
}

// SobolIndex is one parameter's share of a function's variance. These are
// estimates, and may fall a little outside 0 to 1.
type SobolIndex struct {
	Name string // the parameter's

	// First is the share that the parameter causes alone: what knowing it would remove.
	First, FirstLower, FirstUpper float64

	// Total adds all that it causes together with others: what would remain if they were known.
	Total, TotalLower, TotalUpper float64

	Samples int    // base points used: all, less those lost to failed runs; 0 if fixed
	Warning string // why the indices or their intervals may be wrong, or empty
}

const (
	blocks   = 16   // stretches of the sequence, whose spread gives the intervals
	mostLost = 0.05 // of a parameter's samples
)

// Sobol divides the variance of a function among its parameters, each being
// uniform over its range, on its own scale, and independent of the others. The
// results are in the order of the parameters, with a confidence interval from
// Lower to Upper. Its memory does not grow with the runs, unless it remembers
// integers or resumes from a journal.
//
// For two points A and B, and C equal to A but for one parameter taken from B,
//
//	First = mean of (f(B) − mean f)·(f(C) − f(A)) / variance of f
//	Total = mean of (f(C) − f(A))² / 2 / variance of f
//
// The problem's Func may return any quantity, not only a loss. Its Start is not
// used, and Constraints are refused, since they make parameters depend on each other.
//
// A sample with a failed run is left out, which biases the indices if runs fail
// for their parameters' sake. So an index that has lost any has a Warning, and it
// is an error to lose more than one in twenty. There is also a Warning if a few
// samples hold most of the variance, or if it is no more than rounding would give.
func Sobol(ctx context.Context, problem Problem, settings SobolSettings) ([]SobolIndex, error) {
	const owner = "calibrate.Sobol"
	samples, level := cmp.Or(settings.Samples, 8192), cmp.Or(settings.Level, 0.95)
	problem.Start = nil
	if err := check.All(owner,
		problem.validate(),
		check.Range("Samples", float64(samples), 4*blocks, 1e7),
		check.Range("Level", level, 0.5, 0.99),
		notNegative("Workers", settings.Workers),
	); err != nil {
		return nil, err
	}
	if len(problem.Constraints) > 0 {
		return nil, fmt.Errorf("%s: the indices need independent parameters, so there must be no Constraints; vary a ratio or a difference instead", owner)
	}
	samples = (samples + blocks - 1) / blocks * blocks
	budget := samples * (len(newBox(problem.Params, nil).axes) + 2)
	s := newSearch(ctx, problem, Settings{Budget: budget, Seed: settings.Seed, Workers: settings.Workers, Progress: settings.Progress, Journal: settings.Journal})
	defer s.crew.dismiss()
	var sums [][blocks]sobolSums
	var values spread
	if err := s.journalled(func() { sums, values = sumSobol(s, samples) }); err != nil || s.err != nil {
		return nil, check.All(owner, err, s.err)
	}
	if s.broken || tooManyLost(sums, samples) {
		return nil, fmt.Errorf("%s: too many runs failed for the rest to stand for the whole ranges: %w", owner, s.failure())
	}

	indices := make([]SobolIndex, len(problem.Params))
	for i, p := range problem.Params {
		indices[i].Name = p.Name
	}
	for k, a := range s.axes {
		index := &indices[a.param]
		if err := index.estimate(sums[k], level); err != nil {
			return nil, check.All(owner, err)
		}
		if index.Warning = values.doubt(pool(sums[k][:]), s.params); index.Samples < samples {
			index.Warning = strings.TrimSpace(fmt.Sprintf("The indices may be biased: %d of %d samples were left out, which the intervals do not allow for; %v. %s",
				samples-index.Samples, samples, s.failure(), index.Warning))
		}
	}
	return indices, nil
}

// sumSobol makes the runs, and returns the sums by axis and by block, and the values' spread.
// It stops once too many are lost.
func sumSobol(s *search, samples int) ([][blocks]sobolSums, spread) {
	const together = 64 // samples, so that every batch but the last is a multiple of any likely Width
	n := len(s.axes)
	sequence := newSequence(samples, 2*n, s.rng)
	design := func(i int) [][]float64 {
		a := s.point(func(k int, a axis) float64 { return a.at(sequence[k].at(i)) })
		b := s.point(func(k int, a axis) float64 { return a.at(sequence[n+k].at(i)) })
		all := append(make([][]float64, 0, n+2), a, b)
		for k := range n {
			all = append(all, slices.Clone(a))
			all[k+2][k] = b[k]
		}
		return all
	}
	sums := make([][blocks]sobolSums, n)
	values := spread{origin: math.Inf(1)}
	for from := 0; from < samples && s.err == nil && !s.broken && !tooManyLost(sums, samples); from += together {
		for i, runs := range tryEach(s, min(together, samples-from), func(i int) [][]float64 { return design(from + i) }) {
			if !check.IsFinite(values.origin) {
				values.origin = runs[0].loss
			}
			a, b := runs[0].loss-values.origin, runs[1].loss-values.origin
			values.add(a, b)
			for k := range sums {
				sums[k][(from+i)/(samples/blocks)].add(a, b, runs[k+2].loss-values.origin)
			}
		}
		s.forget()
		s.idle = 0 // the samples are counted, so known points cannot keep it going for ever
	}
	return sums, values
}

func tooManyLost(sums [][blocks]sobolSums, samples int) bool {
	return slices.ContainsFunc(sums, func(axis [blocks]sobolSums) bool { return pool(axis[:]).lost > mostLost*float64(samples) })
}

// sobolSums are sums over samples of a = f(A), b = f(B) and d = f(C) − f(A).
type sobolSums struct {
	count, lost     float64
	values, squares float64 // of a and b both
	d, bd, dd       float64
}

func (t *sobolSums) add(a, b, c float64) {
	if d := c - a; check.IsFinite(d) && check.IsFinite(b) {
		*t = pool([]sobolSums{*t, {1, 0, a + b, a*a + b*b, d, b * d, d * d}})
	} else {
		t.lost++
	}
}

func pool(parts []sobolSums) (t sobolSums) {
	for _, p := range parts {
		t = sobolSums{t.count + p.count, t.lost + p.lost, t.values + p.values, t.squares + p.squares, t.d + p.d, t.bd + p.bd, t.dd + p.dd}
	}
	return t
}

func (t sobolSums) moments() (mean, variance float64) {
	mean = t.values / (2 * t.count)
	return mean, t.squares/(2*t.count) - mean*mean
}

func (t sobolSums) indices() (first, total, variance float64) {
	mean, variance := t.moments()
	return (t.bd - mean*t.d) / t.count / variance, t.dd / (2 * t.count) / variance, variance
}

// estimate fills in the indices from all the blocks, and their intervals by
// the jackknife: from how they move as each block in turn is left out. The blocks'
// errors tend to cancel, so for a smooth function the intervals are on the wide side.
func (index *SobolIndex) estimate(sums [blocks]sobolSums, level float64) error {
	all := pool(sums[:])
	first, total, variance := all.indices()
	if variance == 0 {
		return errors.New("the function has the same value at every sample, so there is no variance to divide")
	}
	var firsts, totals [blocks]float64
	for r := range sums {
		firsts[r], totals[r], _ = pool(slices.Concat(sums[:r], sums[r+1:])).indices()
	}
	reach := distuv.StudentsT{Sigma: 1, Nu: blocks - 1}.Quantile((1+level)/2) * (blocks - 1) / math.Sqrt(blocks)
	byFirst, byTotal := reach*stat.StdDev(firsts[:], nil), reach*stat.StdDev(totals[:], nil)
	if !check.IsFinite(variance + first + total + byFirst + byTotal) {
		return errors.New("the function's values are too large, or differ at too few samples, to give a variance")
	}
	index.First, index.FirstLower, index.FirstUpper = first, first-byFirst, first+byFirst
	index.Total, index.TotalLower, index.TotalUpper = total, total-byTotal, total+byTotal
	index.Samples = int(all.count)
	return nil
}
