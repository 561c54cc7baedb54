package uncertainty

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// discount returns how many steps tell as much as one would if the noise were the whole truth: the
// autocorrelation time of the innovations, summed after Geyer (1992). Real errors last for
// seasons, and a likelihood that is not divided by this takes each of their days for news.
func (r *record) discount(sim []float64, n noise) float64 {
	var innovations []float64
	last, before := math.Inf(-1), 0.0
	for i, q := range r.flow {
		if q > 0 {
			e, kept := n.transform(q)-n.transform(sim[i]), math.Pow(n.phi, float64(i)-last)
			innovations = append(innovations, (e-kept*before)/math.Sqrt(1-kept*kept))
			last, before = float64(i), e
		}
	}
	floats.AddConst(-stat.Mean(innovations, nil), innovations)
	covariance := func(lag int) float64 { return floats.Dot(innovations[lag:], innovations[:len(innovations)-lag]) }
	variance := covariance(0)
	time, pair := -1.0, 2.0
	for lag := 0; lag+1 < len(innovations) && pair > 0 && variance > 0; lag += 2 {
		pair = max(0, min(pair, (covariance(lag)+covariance(lag+1))/variance))
		time += 2 * pair
	}
	return max(1, time)
}

// errorQuantiles returns the transformed errors at the middle of each of count equal shares of
// probability, from the greatest down. A flow of 0 only bounds its error from above, so as in
// Kaplan and Meier's estimate, it hands its share on to the errors below.
func (r *record) errorQuantiles(sim []float64, n noise, count int) (quantiles []float64) {
	type residual struct {
		value float64
		exact bool
	}
	var residuals []residual
	for i, q := range r.flow {
		if q >= 0 {
			residuals = append(residuals, residual{n.transform(q) - n.transform(sim[i]), q > 0})
		}
	}
	slices.SortStableFunc(residuals, func(a, b residual) int { return cmp.Compare(b.value, a.value) })
	below := 1.0
	for i, e := range residuals {
		if left := len(residuals) - i; e.exact || left == 1 {
			below *= 1 - 1/float64(left)
		}
		for len(quantiles) < count && below <= 1-(float64(len(quantiles))+0.5)/float64(count) {
			quantiles = append(quantiles, e.value)
		}
	}
	return quantiles
}
