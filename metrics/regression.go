package metrics

import (
	"fmt"
	"math"

	"golang.org/x/exp/constraints"
	"gonum.org/v1/gonum/mathext"

	"github.com/freshet-hydro/freshet/internal/check"
)

// Correlation returns Pearson's r, from −1 to 1 at best. It is taken as 0 for a
// simulation that never varies.
func Correlation[T constraints.Float](obs, sim []T) (float64, error) {
	m, err := varyingMoments(obs, sim)
	if err != nil {
		return fail("Correlation", err)
	}
	return result("Correlation", m.correlation())
}

// R2 returns the coefficient of determination, the square of the [Correlation].
// Unlike [NSE] it is blind to bias and scale.
func R2[T constraints.Float](obs, sim []T) (float64, error) {
	m, err := varyingMoments(obs, sim)
	if err != nil {
		return fail("R2", err)
	}
	r := m.correlation()
	return result("R2", r*r)
}

// Regression is the least-squares line sim = Intercept + Slope × obs.
type Regression struct {
	Pairs     int      // steps that were scored
	Slope     Estimate // no unit; tested against 1
	Intercept Estimate // in the unit of the series; tested against 0
}

// Estimate is a fitted coefficient with a t-test against its ideal value. The
// test takes the errors as independent, so on a daily hydrograph, whose errors
// persist, it finds significance too readily.
type Estimate struct {
	Value  float64 // in the coefficient's unit
	StdErr float64 // standard error, in the same unit
	T      float64 // (Value − ideal)/StdErr; infinite for an exact line that is not the ideal one
	P      float64 // two-sided probability of so large a T, with Pairs − 2 degrees of freedom
}

// Regress fits a line to the simulated values as a function of the observed
// ones, and tests it against the line of perfect fit. It needs three pairs.
func Regress[T constraints.Float](obs, sim []T) (Regression, error) {
	m, err := varyingMoments(obs, sim)
	if err == nil && m.n < 3 {
		err = fmt.Errorf("there are %g pairs; the t-tests need at least 3", m.n)
	}
	if err != nil {
		return Regression{}, fmt.Errorf("metrics.Regress: %w", err)
	}
	slope, freedom := m.crossProd/m.obsSq, m.n-2
	variance := 0.0
	for i, o := range obs {
		if o == o {
			residual := float64(sim[i]) - m.simMean - slope*(float64(o)-m.obsMean)
			variance += residual * residual / freedom
		}
	}
	interceptVariance := variance * (1/m.n + m.obsMean*m.obsMean/m.obsSq)
	if !check.IsFinite(slope + interceptVariance) {
		return Regression{}, fmt.Errorf("metrics.Regress: %w", errOverflow)
	}
	return Regression{
		Pairs:     int(m.n),
		Slope:     tTest(slope, 1, variance/m.obsSq, freedom),
		Intercept: tTest(m.simMean-slope*m.obsMean, 0, interceptVariance, freedom),
	}, nil
}

func tTest(value, ideal, variance, freedom float64) Estimate {
	e := Estimate{Value: value, StdErr: math.Sqrt(variance), P: 1}
	if value != ideal {
		e.T = (value - ideal) / e.StdErr
		// Both tails of Student's t at once, which keeps the digits of a tiny P.
		e.P = mathext.RegIncBeta(freedom/2, 0.5, freedom/(freedom+e.T*e.T))
	}
	return e
}
