package uncertainty

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// discount returns how many steps tell as much as one would if the noise were the whole truth: the
// autocorrelation time of the innovations. Real errors last for seasons,
// and a likelihood that is not divided by this takes each of their days for news.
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
	return autocorrelationTime(innovations)
}

// autocorrelationTime returns how many of the values tell as much as one independent value would, summed after Geyer (1992).
func autocorrelationTime(values []float64) float64 {
	offsets := slices.Clone(values)
	floats.AddConst(-stat.Mean(values, nil), offsets)
	covariance := func(lag int) float64 { return floats.Dot(offsets[lag:], offsets[:len(offsets)-lag]) }
	variance := covariance(0)
	time, pair := -1.0, 2.0
	for lag := 0; lag+1 < len(offsets) && pair > 0 && variance > 0; lag += 2 {
		pair = max(0, min(pair, (covariance(lag)+covariance(lag+1))/variance))
		time += 2 * pair
	}
	return max(1, time)
}

// An errorTable has the errors to expect at low, middle and high simulated flow, all transformed.
// No one transform evens them out: a model that follows a recession well may still miss the floods.
type errorTable [3]struct {
	flow      float64   // the median of a third of the simulated flows
	quantiles []float64 // of their errors, from the greatest down: one for each member of a band
}

// A residual is a step's observed flow less its simulated one, both transformed.
type residual struct {
	step       int
	sim, value float64
	exact      bool // false for a flow of 0, which only bounds its error from above
}

// errorTable takes the simulated flow as transformed.
func (r *record) errorTable(sim []float64, n noise) (table errorTable) {
	var all []residual
	for i, q := range r.flow {
		if q >= 0 {
			all = append(all, residual{i, sim[i], n.transform(q) - sim[i], q > 0})
		}
	}
	slices.SortStableFunc(all, func(a, b residual) int { return cmp.Compare(a.sim, b.sim) })
	for k := range table {
		third := all[k*len(all)/len(table) : (k+1)*len(all)/len(table)]
		table[k].flow = third[len(third)/2].sim
		slices.SortFunc(third, func(a, b residual) int { return cmp.Compare(a.step, b.step) })
		values := make([]float64, len(third))
		for i, e := range third {
			values[i] = e.value
		}
		table[k].quantiles = errorQuantiles(third, members)
		widen(table[k].quantiles, float64(len(values))/autocorrelationTime(values))
	}
	return table
}

// at returns one quantile of the error at a transformed flow. It is linear between the thirds, and level beyond them.
func (t *errorTable) at(flow float64, rank int) float64 {
	low, high := &t[0], &t[1]
	if flow > high.flow {
		low, high = high, &t[2]
	}
	switch {
	case flow <= low.flow:
		return low.quantiles[rank]
	case flow >= high.flow:
		return high.quantiles[rank]
	}
	return low.quantiles[rank] + (flow-low.flow)/(high.flow-low.flow)*(high.quantiles[rank]-low.quantiles[rank])
}

// widen turns the quantiles of past errors into those of the next one. Errors last for weeks, so years of
// them are worth only some number m of independent ones, whose centre and spread are themselves unsure.
// As in the prediction interval of a normal sample, each quantile moves out from the median by
// √(1 + 1/m) times Student's t with m − 1 degrees of freedom over the normal's quantile.
func widen(quantiles []float64, m float64) {
	m = max(3, m) // below which t has no mean
	student, count := distuv.StudentsT{Sigma: 1, Nu: m - 1}, len(quantiles)
	median := (quantiles[count/2-1] + quantiles[count/2]) / 2
	for i, q := range quantiles {
		p := (float64(i) + 0.5) / float64(count) // never a half, since count is even
		quantiles[i] = median + (q-median)*math.Sqrt(1+1/m)*student.Quantile(p)/distuv.UnitNormal.Quantile(p)
	}
}

// errorQuantiles sorts the residuals, and returns those at the middle of each of count equal shares of
// probability, from the greatest down. As in Kaplan and Meier's estimate, one that is not exact hands
// its share on to those below.
func errorQuantiles(residuals []residual, count int) (quantiles []float64) {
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
