package metrics

import (
	"fmt"
	"math"

	"golang.org/x/exp/constraints"
)

// NSE returns the Nash–Sutcliffe efficiency, 1 − Σ(s − o)²/Σ(o − ō)². It is 1
// for a perfect fit and 0 for one no better than the observed mean. It does not
// allocate.
func NSE[T constraints.Float](obs, sim []T) (float64, error) { return efficiency("NSE", obs, sim) }

func efficiency[T constraints.Float](score string, obs, sim []T) (float64, error) {
	_, errorSq, obsSq, err := squares(obs, sim)
	if err != nil {
		return fail(score, err)
	}
	if obsSq == 0 {
		return fail(score, errConstant)
	}
	return result(score, 1-errorSq/obsSq)
}

// LogNSE returns the [NSE] of ln o and ln s, which stresses low flows. Every
// value must be above zero; for a river that runs dry, use [ShiftedLogNSE].
func LogNSE[T constraints.Float](obs, sim []T) (float64, error) {
	return logEfficiency("LogNSE", obs, sim, 0)
}

// ShiftedLogNSE is [LogNSE] after adding a hundredth of the observed mean to
// both series, so that zeros can be scored.
func ShiftedLogNSE[T constraints.Float](obs, sim []T) (float64, error) {
	n, observed, _, _, err := totals(obs, sim)
	if err != nil {
		return fail("ShiftedLogNSE", err)
	}
	return logEfficiency("ShiftedLogNSE", obs, sim, 0.01*observed/n)
}

func logEfficiency[T constraints.Float](score string, obs, sim []T, shift float64) (float64, error) {
	o, s, err := pairs(obs, sim)
	if err != nil {
		return fail(score, err)
	}
	for i, v := range obs {
		if v == v && min(float64(v), float64(sim[i]))+shift <= 0 {
			return fail(score, fmt.Errorf("obs[%d] is %g and sim[%d] is %g; both must be above %g to have a logarithm",
				i, float64(v), i, float64(sim[i]), 0-shift))
		}
	}
	for i := range o {
		o[i], s[i] = math.Log(o[i]+shift), math.Log(s[i]+shift)
	}
	return efficiency(score, o, s)
}

// ResidualMass returns Aitken's residual mass curve coefficient: the [NSE] of
// the two residual mass curves, each the running sum of a series' departures
// from its own mean. It is 1 at best, and falls when errors of one sign persist.
func ResidualMass[T constraints.Float](obs, sim []T) (float64, error) {
	m, err := varyingMoments(obs, sim)
	if err != nil {
		return fail("ResidualMass", err)
	}
	o, s, _ := pairs(obs, sim)
	var obsMass, simMass float64
	for i := range o {
		obsMass += o[i] - m.obsMean
		simMass += s[i] - m.simMean
		o[i], s[i] = obsMass, simMass
	}
	return efficiency("ResidualMass", o, s)
}

// Agreement returns Willmott's index of agreement,
// 1 − Σ(s − o)²/Σ(|s − ō| + |o − ō|)², from 0 to 1 at best.
func Agreement[T constraints.Float](obs, sim []T) (float64, error) {
	m, err := varyingMoments(obs, sim)
	if err != nil {
		return fail("Agreement", err)
	}
	var errorSq, potential float64
	for i, v := range obs {
		if o, s := float64(v), float64(sim[i]); o == o {
			reach := math.Abs(s-m.obsMean) + math.Abs(o-m.obsMean)
			errorSq += (s - o) * (s - o)
			potential += reach * reach
		}
	}
	return result("Agreement", 1-errorSq/potential)
}

// VolumetricEfficiency returns 1 − Σ|s − o|/Σo, the fraction of the water that
// arrives at the right time. It is 1 at best.
func VolumetricEfficiency[T constraints.Float](obs, sim []T) (float64, error) {
	_, observed, _, distance, err := totals(obs, sim)
	if err == nil && observed == 0 {
		err = errZeroTotal
	}
	if err != nil {
		return fail("VolumetricEfficiency", err)
	}
	return result("VolumetricEfficiency", 1-distance/math.Abs(observed))
}
