package updating

import (
	"math"
	"slices"
)

// Samples is the number of equally likely flows that stand for a distribution.
const Samples = 200

// Predict returns, for each coming step, evenly spaced quantiles of the flow in
// mm. members holds equally likely simulations of those steps, of one length.
// It leaves the corrector as it is.
func (c *Corrector) Predict(members [][]float64) [][]float64 {
	from := c.latest()
	last, travel := make([]float64, len(members)), make([]float64, len(members))
	for m := range members {
		last[m], travel[m] = c.Simulated, c.Travel
	}
	quantiles := make([][]float64, len(members[0]))
	misses, pool := make([]float64, Samples), make([]float64, 0, Samples*len(members))
	for i := range quantiles {
		lead := c.Steps + i + 1 - from.Step
		lower, upper, share := c.between(lead)
		clear(misses)
		lower.addQuantiles(misses, 1-share)
		if share > 0 {
			upper.addQuantiles(misses, share)
		}

		pool = pool[:0]
		for m, flows := range members {
			simulated := root(flows[i])
			travel[m] += math.Abs(simulated - last[m])
			last[m] = simulated
			centre := max(simulated+c.correction(lead, from.predictors(simulated)), 0)
			scale := from.scale(lead, centre, travel[m], c.reach())
			for _, miss := range misses {
				flow := max(centre+scale*miss, 0)
				pool = append(pool, flow*flow)
			}
		}
		slices.Sort(pool)
		quantiles[i] = make([]float64, Samples)
		for k := range Samples {
			quantiles[i][k] = pool[k*len(members)+len(members)/2]
		}
	}
	return quantiles
}
