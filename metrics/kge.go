package metrics

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"golang.org/x/exp/constraints"
)

var errZeroSimulated = errors.New("the simulated values sum to zero, so the score is undefined")

// KGE returns the Kling–Gupta efficiency in its 2009 form,
//
//	1 − √((r − 1)² + (α − 1)² + (β − 1)²)
//
// where r is the [Correlation], α the [SpreadRatio] and β the ratio of the
// simulated to the observed mean. It is 1 at best, and 1 − √2 for the observed
// mean. It does not allocate.
func KGE[T constraints.Float](obs, sim []T) (float64, error) {
	r, alpha, beta, err := kgeTerms(obs, sim)
	if err != nil {
		return fail("KGE", err)
	}
	return result("KGE", nearness(r, alpha, beta))
}

// KGE2012 is [KGE] with α replaced by the ratio of the coefficients of
// variation, α/β, so that a bias is not counted twice.
func KGE2012[T constraints.Float](obs, sim []T) (float64, error) {
	r, alpha, beta, err := kgeTerms(obs, sim)
	if err == nil && beta == 0 {
		err = errZeroSimulated
	}
	if err != nil {
		return fail("KGE2012", err)
	}
	return result("KGE2012", nearness(r, alpha/beta, beta))
}

// NonParametricKGE is [KGE] with Spearman's rank correlation for r, tied values
// sharing their mean rank, and with α comparing the flow duration curves:
// 1 − ½ Σ|sorted s/Σs − sorted o/Σo|.
func NonParametricKGE[T constraints.Float](obs, sim []T) (float64, error) {
	_, _, beta, err := kgeTerms(obs, sim)
	if err == nil && beta == 0 {
		err = errZeroSimulated
	}
	if err != nil {
		return fail("NonParametricKGE", err)
	}
	o, s, _ := pairs(obs, sim)
	r, alpha := rankTerms(o, s)
	return result("NonParametricKGE", nearness(r, alpha, beta))
}

// SpreadRatio returns the simulated standard deviation over the observed one.
// It is 1 at best, and less when the simulation is too smooth.
func SpreadRatio[T constraints.Float](obs, sim []T) (float64, error) {
	m, err := varyingMoments(obs, sim)
	if err != nil {
		return fail("SpreadRatio", err)
	}
	return result("SpreadRatio", math.Sqrt(m.simSq/m.obsSq))
}

func kgeTerms[T constraints.Float](obs, sim []T) (r, alpha, beta float64, err error) {
	m, err := varyingMoments(obs, sim)
	if err == nil && m.obsMean == 0 {
		err = errZeroTotal
	}
	if err != nil {
		return 0, 0, 0, err
	}
	return m.correlation(), math.Sqrt(m.simSq / m.obsSq), m.simMean / m.obsMean, nil
}

// nearness is 1 less the distance of three terms from (1, 1, 1).
func nearness(a, b, c float64) float64 {
	return 1 - math.Sqrt((a-1)*(a-1)+(b-1)*(b-1)+(c-1)*(c-1))
}

// rankTerms returns r and α of the non-parametric KGE for complete, finite
// series. It sorts them in place.
func rankTerms(obs, sim []float64) (r, alpha float64) {
	ranked, _ := momentsOf(ranks(obs), ranks(sim))
	slices.Sort(obs)
	slices.Sort(sim)
	_, observed, excess, _, _ := totals(obs, sim)
	distance := 0.0
	for i := range obs {
		distance += math.Abs(sim[i]/(observed+excess) - obs[i]/observed)
	}
	return ranked.correlation(), 1 - distance/2
}

// ranks numbers the values from the least, giving ties their mean rank.
func ranks(values []float64) []float64 {
	order := make([]int, len(values))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(values[a], values[b]) })
	rank := make([]float64, len(values))
	for from, to := 0, 0; from < len(order); from = to {
		for to < len(order) && values[order[to]] == values[order[from]] {
			to++
		}
		for _, i := range order[from:to] {
			rank[i] = float64(from+to+1) / 2
		}
	}
	return rank
}
