package metrics

import (
	"errors"
	"fmt"
	"math"

	"golang.org/x/exp/constraints"

	"github.com/freshet-hydro/freshet/internal/check"
)

var (
	errNoObservations = errors.New("there are no observations to score")
	errConstant       = errors.New("the observations never vary, so the score is undefined")
	errZeroTotal      = errors.New("the observations sum to zero, so the score is undefined")
	errOverflow       = errors.New("the values are too large or too small to score")
)

// fail and result give every score one form of error.
func fail(score string, err error) (float64, error) {
	return math.NaN(), fmt.Errorf("metrics.%s: %w", score, err)
}

func result(score string, v float64) (float64, error) {
	if !check.IsFinite(v) {
		return fail(score, errOverflow)
	}
	return v, nil
}

// checkPairs names the first thing that keeps two series from being scored.
func checkPairs[T constraints.Float](obs, sim []T) error {
	if len(obs) != len(sim) {
		return fmt.Errorf("there are %d observed and %d simulated values; the lengths must match", len(obs), len(sim))
	}
	err := errNoObservations
	for i, o := range obs {
		switch {
		case o != o:
			continue
		case !check.IsFinite(float64(o)):
			return fmt.Errorf("obs[%d] is %g; it must be finite, or NaN if missing", i, float64(o))
		case !check.IsFinite(float64(sim[i])):
			return fmt.Errorf("sim[%d] is %g; it must be finite", i, float64(sim[i]))
		}
		err = nil
	}
	return err
}

// pairs returns copies of the two series without the missing steps.
func pairs[T constraints.Float](obs, sim []T) (o, s []float64, err error) {
	if err := checkPairs(obs, sim); err != nil {
		return nil, nil, err
	}
	o, s = make([]float64, 0, len(obs)), make([]float64, 0, len(obs))
	for i, v := range obs {
		if v == v {
			o, s = append(o, float64(v)), append(s, float64(sim[i]))
		}
	}
	return o, s, nil
}

// firstObserved returns the index of the first observation, or -1 if there is
// none or the lengths differ.
func firstObserved[T constraints.Float](obs, sim []T) int {
	if len(obs) == len(sim) {
		for i, o := range obs {
			if o == o {
				return i
			}
		}
	}
	return -1
}

// diagnose explains why a sum over the pairs was not finite. The hot loops test
// only their sums, which any NaN or infinity spoils, and come here afterwards.
func diagnose[T constraints.Float](obs, sim []T) error {
	if err := checkPairs(obs, sim); err != nil {
		return err
	}
	return errOverflow
}

// squares returns the number of pairs, Σ(s − o)² and Σ(o − ō)² in one pass.
// Measuring from the first observation keeps a large common offset from
// cancelling the digits of the variance.
func squares[T constraints.Float](obs, sim []T) (n, errorSq, obsSq float64, err error) {
	first := firstObserved(obs, sim)
	if first < 0 {
		return 0, 0, 0, diagnose(obs, sim)
	}
	origin, count, sum := float64(obs[first]), 0, 0.0
	sim = sim[:len(obs)]
	for i, v := range obs {
		if v != v {
			continue
		}
		miss, departure := float64(sim[i])-float64(v), float64(v)-origin
		errorSq += miss * miss
		obsSq += departure * departure
		sum += departure
		count++
	}
	if !check.IsFinite(errorSq + obsSq) {
		return 0, 0, 0, diagnose(obs, sim)
	}
	n = float64(count)
	return n, errorSq, max(0, obsSq-sum*(sum/n)), nil
}

// moments are the means of the pairs and their sums of squares and products
// about the means.
type moments struct {
	n, obsMean, simMean     float64
	obsSq, simSq, crossProd float64
}

func momentsOf[T constraints.Float](obs, sim []T) (moments, error) {
	first := firstObserved(obs, sim)
	if first < 0 {
		return moments{}, diagnose(obs, sim)
	}
	obsOrigin, simOrigin := float64(obs[first]), float64(sim[first])
	var obsSum, simSum, obsSq, simSq, crossProd float64
	count := 0
	sim = sim[:len(obs)]
	for i, v := range obs {
		if v != v {
			continue
		}
		o, s := float64(v)-obsOrigin, float64(sim[i])-simOrigin
		obsSum += o
		simSum += s
		obsSq += o * o
		simSq += s * s
		crossProd += o * s
		count++
	}
	if !check.IsFinite(obsSq + simSq) {
		return moments{}, diagnose(obs, sim)
	}
	n := float64(count)
	return moments{
		n:         n,
		obsMean:   obsOrigin + obsSum/n,
		simMean:   simOrigin + simSum/n,
		obsSq:     max(0, obsSq-obsSum*(obsSum/n)),
		simSq:     max(0, simSq-simSum*(simSum/n)),
		crossProd: crossProd - obsSum*(simSum/n),
	}, nil
}

// varyingMoments is momentsOf for scores that divide by the observed variance.
func varyingMoments[T constraints.Float](obs, sim []T) (moments, error) {
	m, err := momentsOf(obs, sim)
	if err == nil && m.obsSq == 0 {
		err = errConstant
	}
	return m, err
}

// correlation is Pearson's r, taken as 0 for a simulation that never varies.
func (m moments) correlation() float64 {
	if m.simSq == 0 {
		return 0
	}
	return max(-1, min(1, m.crossProd/m.obsSq/math.Sqrt(m.simSq/m.obsSq)))
}

// totals returns the number of pairs, Σo, Σ(s − o) and Σ|s − o|.
func totals[T constraints.Float](obs, sim []T) (n, observed, excess, distance float64, err error) {
	if firstObserved(obs, sim) < 0 {
		return 0, 0, 0, 0, diagnose(obs, sim)
	}
	for i, o := range obs {
		if o == o {
			miss := float64(sim[i]) - float64(o)
			n++
			observed += float64(o)
			excess += miss
			distance += math.Abs(miss)
		}
	}
	if !check.IsFinite(observed + distance) {
		err = diagnose(obs, sim)
	}
	return n, observed, excess, distance, err
}
