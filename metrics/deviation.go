package metrics

import (
	"errors"
	"math"

	"golang.org/x/exp/constraints"
)

// RMSE returns the root mean square error, √(Σ(s − o)²/n), in the unit of the
// series. It does not allocate.
func RMSE[T constraints.Float](obs, sim []T) (float64, error) {
	n, errorSq, _, err := squares(obs, sim)
	if err != nil {
		return fail("RMSE", err)
	}
	return math.Sqrt(errorSq / n), nil
}

// MAE returns the mean absolute error, Σ|s − o|/n, in the unit of the series.
func MAE[T constraints.Float](obs, sim []T) (float64, error) {
	n, _, _, distance, err := totals(obs, sim)
	if err != nil {
		return fail("MAE", err)
	}
	return distance / n, nil
}

// MeanDeviation returns Σ(o − s)/n, in the unit of the series. As in Oogathoo
// (2006) it is positive when the simulation is too low: the opposite sign to
// [PercentBias].
func MeanDeviation[T constraints.Float](obs, sim []T) (float64, error) {
	n, _, excess, _, err := totals(obs, sim)
	if err != nil {
		return fail("MeanDeviation", err)
	}
	return 0 - excess/n, nil
}

// PercentBias returns the volume error, 100 Σ(s − o)/Σo, in percent. It is
// positive when the simulation is too high, as in hydroGOF; hydroeval uses the
// other sign.
func PercentBias[T constraints.Float](obs, sim []T) (float64, error) {
	_, observed, excess, _, err := totals(obs, sim)
	if err == nil && observed == 0 {
		err = errZeroTotal
	}
	if err != nil {
		return fail("PercentBias", err)
	}
	return result("PercentBias", 100*excess/math.Abs(observed))
}

// PeakError returns 100 (max s − max o)/max o, in percent. The two peaks need
// not fall on the same step. [PercentBias] is the matching error of volume.
func PeakError[T constraints.Float](obs, sim []T) (float64, error) {
	obsAt, simAt, err := peaks(obs, sim)
	if err == nil && obs[obsAt] == 0 {
		err = errors.New("the observed peak is zero, so the score is undefined")
	}
	if err != nil {
		return fail("PeakError", err)
	}
	o, s := float64(obs[obsAt]), float64(sim[simAt])
	return result("PeakError", 100*(s-o)/math.Abs(o))
}

// TimeToPeakError returns the simulated time to peak less the observed one, in
// steps. It is positive when the simulation is late. Of equal peaks, the first
// counts.
func TimeToPeakError[T constraints.Float](obs, sim []T) (float64, error) {
	obsAt, simAt, err := peaks(obs, sim)
	if err != nil {
		return fail("TimeToPeakError", err)
	}
	return float64(simAt - obsAt), nil
}

// peaks returns the step at which each series is highest, among the observed steps.
func peaks[T constraints.Float](obs, sim []T) (obsAt, simAt int, err error) {
	if err := checkPairs(obs, sim); err != nil {
		return 0, 0, err
	}
	obsAt = firstObserved(obs, sim)
	simAt = obsAt
	for i, o := range obs {
		if o > obs[obsAt] {
			obsAt = i
		}
		if o == o && sim[i] > sim[simAt] {
			simAt = i
		}
	}
	return obsAt, simAt, nil
}
