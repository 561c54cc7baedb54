package record

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// SerialCorrelation returns the rank correlation of each value with the next, and
// whether it is more than three standard errors above zero. None may be missing.
func SerialCorrelation(values []float64) (r float64, significant bool) {
	n := len(values)
	sorted, ranks := slices.Sorted(slices.Values(values)), make([]float64, n)
	for i, v := range values {
		below, _ := slices.BinarySearch(sorted, v)
		through, _ := slices.BinarySearch(sorted, math.Nextafter(v, math.Inf(1)))
		ranks[i] = float64(below + through) // ties share their mean rank
	}
	r = stat.Correlation(ranks[:n-1], ranks[1:], nil)
	return r, r > 3/math.Sqrt(float64(n))
}
