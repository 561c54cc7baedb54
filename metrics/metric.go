package metrics

import (
	"fmt"
	"math"
	"strings"

	"github.com/freshet-hydro/freshet/internal/check"
)

// A Metric is a score that knows which way is better. The zero Metric is NSE.
// The By functions and [Named] return the built-in ones, and a literal makes
// any other.
type Metric struct {
	Name  string                                    // for tables, flags and errors
	Score func(obs, sim []float64) (float64, error) // must be safe for concurrent use
	Ideal float64                                   // the score of a perfect fit
}

// Loss returns how far the score lies from Ideal, on either side. It is what a
// calibration minimises: 1 − NSE, the RMSE, the size of a bias.
func (m Metric) Loss(obs, sim []float64) (float64, error) {
	if m.Score == nil {
		if m.Name != "" || m.Ideal != 0 {
			return math.NaN(), fmt.Errorf("metrics: Metric %q has no Score; Named returns a built-in one by name", m.Name)
		}
		m = ByNSE()
	}
	score, err := m.Score(obs, sim)
	if err != nil {
		return math.NaN(), err
	}
	loss := math.Abs(score - m.Ideal)
	if !check.IsFinite(loss) {
		return math.NaN(), fmt.Errorf("metrics: %s is %g and its Ideal %g; both must be finite", m, score, m.Ideal)
	}
	return loss, nil
}

// String returns the Name, which is "nse" for the zero Metric.
func (m Metric) String() string {
	switch {
	case m.Name != "":
		return m.Name
	case m.Score == nil:
		return "nse"
	}
	return "unnamed metric"
}

// ByNSE judges a fit by [NSE].
func ByNSE() Metric { return Metric{"nse", NSE[float64], 1} }

// ByLogNSE judges a fit by [LogNSE].
func ByLogNSE() Metric { return Metric{"lognse", LogNSE[float64], 1} }

// ByShiftedLogNSE judges a fit by [ShiftedLogNSE].
func ByShiftedLogNSE() Metric { return Metric{"shiftedlognse", ShiftedLogNSE[float64], 1} }

// ByKGE judges a fit by [KGE].
func ByKGE() Metric { return Metric{"kge", KGE[float64], 1} }

// ByKGE2012 judges a fit by [KGE2012].
func ByKGE2012() Metric { return Metric{"kge2012", KGE2012[float64], 1} }

// ByNonParametricKGE judges a fit by [NonParametricKGE].
func ByNonParametricKGE() Metric { return Metric{"nonparametrickge", NonParametricKGE[float64], 1} }

// ByRMSE judges a fit by [RMSE].
func ByRMSE() Metric { return Metric{"rmse", RMSE[float64], 0} }

// ByMAE judges a fit by [MAE].
func ByMAE() Metric { return Metric{"mae", MAE[float64], 0} }

// All returns every built-in score of one series against another. Each is named
// after its function, in lower case.
func All() []Metric {
	return []Metric{
		ByNSE(), ByLogNSE(), ByShiftedLogNSE(), ByKGE(), ByKGE2012(), ByNonParametricKGE(), ByRMSE(), ByMAE(),
		{"percentbias", PercentBias[float64], 0},
		{"meandeviation", MeanDeviation[float64], 0},
		{"peakerror", PeakError[float64], 0},
		{"timetopeakerror", TimeToPeakError[float64], 0},
		{"correlation", Correlation[float64], 1},
		{"r2", R2[float64], 1},
		{"spreadratio", SpreadRatio[float64], 1},
		{"residualmass", ResidualMass[float64], 1},
		{"agreement", Agreement[float64], 1},
		{"volumetricefficiency", VolumetricEfficiency[float64], 1},
	}
}

// Named returns the member of [All] with the given name, in any letter case.
func Named(name string) (Metric, error) {
	var known []string
	for _, m := range All() {
		if strings.EqualFold(m.Name, name) {
			return m, nil
		}
		known = append(known, m.Name)
	}
	return Metric{}, fmt.Errorf("metrics: no metric is named %q; choose from %s", name, strings.Join(known, ", "))
}
