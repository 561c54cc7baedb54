package signature

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/metrics/internal/record"
)

// With fewer values than this, the highest 2% are less than one.
const fewestValues = 50

// DurationSlope returns the slope of the flow-duration curve,
// (ln Q33 − ln Q66)/0.33, where Q33 is the flow exceeded on 33% of the days
// (Sawicz et al. 2011). It is larger for a more variable river, and undefined for
// one that is dry a third of the time. It needs 50 days with a flow.
func (r Record) DurationSlope() (float64, error) {
	return r.measure("DurationSlope", func(d daily) (float64, error) {
		sorted := slices.DeleteFunc(slices.Clone(d.flow), math.IsNaN)
		if len(sorted) < fewestValues {
			return 0, fmt.Errorf("the flow is known on %s; a flow-duration curve needs %d", check.Count(len(sorted), "day"), fewestValues)
		}
		slices.Sort(sorted)
		fall, err := logFall("the flow", sorted, 0.33, 0.66)
		return fall / 0.33, err
	})
}

// HighFlowBias returns the error in the volume of the highest 2% of the flows,
// 100 (Σs − Σo)/Σo, in percent: %BiasFHV of Yilmaz et al. (2008). Each series is
// ranked alone, over the steps that have an observation, of which there must be 50.
func HighFlowBias(obs, sim []float64) (float64, error) {
	return segmentBias("HighFlowBias", obs, sim, 1, func(_ string, sorted []float64) (float64, error) {
		return floats.Sum(sorted[len(sorted)-share(sorted, 0.02):]), nil
	})
}

// MidSlopeBias returns the error in ln Q20 − ln Q70, the fall of the middle of
// the flow-duration curve, in percent: %BiasFMS of Yilmaz et al. (2008). It is
// positive when the simulation varies too much. It needs 50 observations, and
// both Q70 above zero.
func MidSlopeBias(obs, sim []float64) (float64, error) {
	return segmentBias("MidSlopeBias", obs, sim, 1, func(name string, sorted []float64) (float64, error) {
		return logFall(name, sorted, 0.2, 0.7)
	})
}

// LowFlowBias returns −100 (Ls − Lo)/Lo, where L = Σ(ln q − ln q_min) over the
// lowest 30% of the flows: %BiasFLV of Yilmaz et al. (2008). It is positive when
// the simulated low flows are too even, and blind to their level. It leans
// heavily on the one lowest flow, which must be above zero in both series. It
// needs 50 observations.
func LowFlowBias(obs, sim []float64) (float64, error) {
	return segmentBias("LowFlowBias", obs, sim, -1, func(name string, sorted []float64) (volume float64, err error) {
		if sorted[0] == 0 {
			return 0, fmt.Errorf("%s falls to zero, which has no logarithm", name)
		}
		lowest := math.Log(sorted[0])
		for _, q := range sorted[:share(sorted, 0.3)] {
			volume += math.Log(q) - lowest
		}
		return volume, nil
	})
}

// segmentBias compares a measure of the two flow-duration curves.
func segmentBias(name string, obs, sim []float64, sign float64, measure func(series string, sorted []float64) (float64, error)) (float64, error) {
	o, s, err := sortedPairs(obs, sim)
	if err != nil {
		return fail(name, err)
	}
	observed, obsErr := measure("the observed flow", o)
	simulated, simErr := measure("the simulated flow", s)
	if err := cmp.Or(obsErr, simErr); err != nil {
		return fail(name, err)
	}
	bias := 100 * (sign*simulated - sign*observed) / observed
	if math.IsNaN(bias) || math.IsInf(bias, 0) {
		return fail(name, errors.New("that part of the observed flow-duration curve is flat, so the bias is undefined"))
	}
	return bias, nil
}

// sortedPairs returns each series in rising order, without the steps that have no observation.
func sortedPairs(obs, sim []float64) (o, s []float64, err error) {
	if len(obs) != len(sim) {
		return nil, nil, fmt.Errorf("there are %d observed and %d simulated values; the lengths must match", len(obs), len(sim))
	}
	if err := record.CheckValues("obs", obs); err != nil {
		return nil, nil, err
	}
	for i, v := range obs {
		if math.IsNaN(v) {
			continue
		}
		if !(sim[i] >= 0) || math.IsInf(sim[i], 0) {
			return nil, nil, fmt.Errorf("sim[%d] is %g; it must be finite, and 0 or more", i, sim[i])
		}
		o, s = append(o, v), append(s, sim[i])
	}
	if len(o) < fewestValues {
		return nil, nil, fmt.Errorf("the record has %s; a flow-duration curve needs %d", check.Count(len(o), "observation"), fewestValues)
	}
	slices.Sort(o)
	slices.Sort(s)
	return o, s, nil
}

func share(values []float64, fraction float64) int {
	return int(math.Round(fraction * float64(len(values))))
}

// exceeded returns the value that a fraction of the sorted values exceed, interpolated as R and NumPy do by default.
func exceeded(sorted []float64, fraction float64) float64 {
	whole, part := math.Modf((1 - fraction) * float64(len(sorted)-1))
	i := int(whole)
	return sorted[i] + part*(sorted[i+1]-sorted[i])
}

// logFall returns how far the logarithm of the flow falls between two fractions of the time.
func logFall(series string, sorted []float64, from, to float64) (float64, error) {
	low := exceeded(sorted, to)
	if low == 0 {
		return 0, fmt.Errorf("%s is zero at least %.0f%% of the time, and zero has no logarithm", series, 100*(1-to))
	}
	return math.Log(exceeded(sorted, from)) - math.Log(low), nil
}
