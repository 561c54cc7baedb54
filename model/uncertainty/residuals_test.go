package uncertainty

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

// Tables of Student's t give 2.132 for 95% with 4 degrees of freedom, and 2.920 with 2.
func TestWidenGivesTheNormalPredictionInterval(t *testing.T) {
	for m, want := range map[float64]float64{5: 2.132 * math.Sqrt(1.2), 0.5: 2.920 * math.Sqrt(4.0/3), 1e6: 1.645} {
		quantiles := make([]float64, 10)
		for i := range quantiles {
			quantiles[i] = 7 + distuv.UnitNormal.Quantile(0.95-float64(i)/10)
		}
		if widen(quantiles, m); math.Abs(quantiles[0]-7-want) > 0.001 || math.Abs(7-quantiles[9]-want) > 0.001 {
			t.Errorf("with %g errors the quantiles are %.3f, want 7 ± %.3f at the ends", m, quantiles, want)
		}
	}
}

// The errors are normal, with a mean and a spread that grow with the flow. Each lasts for some steps.
func TestErrorTableFollowsTheFlowAndCountsLastingErrorsOnce(t *testing.T) {
	n := noise{scale: scale{1, 1}, lambda: 1} // which leaves a flow as it is
	table := func(count, lasting int) errorTable {
		rng := rand.New(rand.NewPCG(1, 2))
		var sim, obs []float64
		for range count {
			z := rng.NormFloat64()
			for range lasting {
				for _, q := range []float64{30, 10, 20} {
					sim, obs = append(sim, q), append(obs, q*(1.1+0.1*z))
				}
			}
		}
		return newRecord(obs).errorTable(sim, n)
	}
	const rank = 12
	z, many := distuv.UnitNormal.Quantile(1-(rank+0.5)/members), table(5000, 1)
	for flow, like := range map[float64]float64{0: 10, 10: 10, 14: 14, 20: 20, 27: 27, 99: 30} {
		if got, want := many.at(flow, rank), like*0.1*(1+z); math.Abs(got/want-1) > 0.03 {
			t.Errorf("at a flow of %g the error is %.3f, want %.3f", flow, got, want)
		}
	}
	if brief, lasting := table(12, 1), table(12, 50); lasting.at(20, rank) < 0.98*brief.at(20, rank) {
		t.Errorf("repeating the errors narrows the band from %.3f to %.3f", brief.at(20, rank), lasting.at(20, rank))
	}
}
