package metrics

import (
	"fmt"
	"math"
	"slices"

	"golang.org/x/exp/constraints"

	"github.com/freshet-hydro/freshet/internal/check"
)

// CRPS returns the mean continuous ranked probability score of an ensemble
// forecast, in the unit of the series. members[i] holds the equally likely
// values forecast for obs[i], in any order and any number; evenly spaced
// quantiles serve as well. For each step the score is
//
//	mean|x − o| − ½ mean|x − x′|
//
// over all members x and x′. It is 0 at best, and the [MAE] for one member.
func CRPS[T constraints.Float](obs []T, members [][]T) (float64, error) {
	if len(obs) != len(members) {
		return fail("CRPS", fmt.Errorf("there are %d observations and %d forecasts; members[i] must be the ensemble for obs[i]",
			len(obs), len(members)))
	}
	if err := checkPairs(obs, obs); err != nil {
		return fail("CRPS", err)
	}
	var sorted []T
	var total, steps float64
	for i, o := range obs {
		if o != o {
			continue
		}
		if len(members[i]) == 0 {
			return fail("CRPS", fmt.Errorf("members[%d] is empty", i))
		}
		if j := slices.IndexFunc(members[i], func(v T) bool { return !check.IsFinite(float64(v)) }); j >= 0 {
			return fail("CRPS", fmt.Errorf("members[%d][%d] is %g; it must be finite", i, j, float64(members[i][j])))
		}
		sorted = append(sorted[:0], members[i]...)
		slices.Sort(sorted)
		// Once sorted, the double sum collapses to each member's quantile loss.
		size := float64(len(sorted))
		for rank, member := range sorted {
			miss, weight := float64(member)-float64(o), (float64(rank)+0.5)/size
			if miss > 0 {
				weight = 1 - weight
			}
			total += 2 * weight * math.Abs(miss) / size
		}
		steps++
	}
	return result("CRPS", total/steps)
}

// Coverage returns the fraction of the observations, from 0 to 1, that lie in
// their forecast interval, ends included. A reliable 90% interval gives 0.9.
// An infinite end leaves the interval open on that side.
func Coverage[T constraints.Float](obs, lower, upper []T) (float64, error) {
	if len(lower) != len(obs) || len(upper) != len(obs) {
		return fail("Coverage", fmt.Errorf("there are %d observations, %d lower and %d upper ends; the lengths must match",
			len(obs), len(lower), len(upper)))
	}
	if err := checkPairs(obs, obs); err != nil {
		return fail("Coverage", err)
	}
	var inside, steps float64
	for i, o := range obs {
		if o != o {
			continue
		}
		if !(lower[i] <= upper[i]) {
			return fail("Coverage", fmt.Errorf("interval %d runs from %g to %g; its ends must be numbers in rising order",
				i, float64(lower[i]), float64(upper[i])))
		}
		if lower[i] <= o && o <= upper[i] {
			inside++
		}
		steps++
	}
	return inside / steps, nil
}
