package routing

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/freshet-hydro/freshet/internal/check"
)

// A Correction adjusts a [PipesQuick] forecast for the way that one gauge was
// moving at the time of issue. When the gauges rise, so does the ungauged water
// between them, which the plain formula takes as steady.
//
// The forecast is multiplied by e^(Last·r₀ + Before·r₁). Here r₀ is the gauge's
// rise over the last step and r₁ over the one before, each as a share of the mean
// of its two flows. [PipesQuick.Fit] finds the weights by least squares.
type Correction struct {
	Lead         int     // of the forecast that it adjusts, steps
	Gauge        string  // any gauge of the river
	Last, Before float64 // weights, no unit
}

// trend returns the relative rises into step j and into the step before it.
func trend(flow []float64, j int) (last, before float64) {
	return rise(flow[j-1], flow[j]), rise(flow[j-2], flow[j-1])
}

// rise is close to ln(to/from), but stays within ±2 in a river that runs dry.
func rise(from, to float64) float64 {
	if from == to {
		return 0
	}
	return 2 * (to - from) / (to + from)
}

func checkCorrections(corrections []Correction, gauges []string) error {
	for i, c := range corrections {
		err := cmp.Or(checkLead(c.Lead), check.Finite("Last", c.Last), check.Finite("Before", c.Before))
		if !slices.Contains(gauges, c.Gauge) {
			err = fmt.Errorf("%q is not a gauge of the river", c.Gauge)
		}
		if err != nil {
			return fmt.Errorf("correction %d: %w", i, err)
		}
	}
	return nil
}

// fitCorrections adds corrections to reaches that have none.
func (p PipesQuick) fitCorrections(flow map[string][]float64, settings PipesQuickSettings) error {
	plain, err := p.Hindcast(flow, settings.Headwaters, settings.CorrectedLead)
	if err != nil {
		return err
	}
	gauges := p.gauges()
	for i := range p {
		reach := &p[i]
		for h, forecast := range plain[reach.To] {
			lead := h + 1
			trends, misses := samples(flow, gauges, flow[reach.To], forecast, lead, settings.Season)
			weights, err := leastSquares(trends, misses, 2*len(gauges))
			if err != nil {
				return fmt.Errorf("routing.PipesQuick: the correction at %q, %d steps ahead: %w", reach.To, lead, err)
			}
			for k, gauge := range gauges {
				reach.Corrections = append(reach.Corrections, Correction{lead, gauge, weights[2*k], weights[2*k+1]})
			}
		}
	}
	return nil
}

// samples returns, for each forecast that lies wholly in season, a row of the
// gauges' trends at its issue and the logarithm of observed over forecast flow.
func samples(flow map[string][]float64, gauges []string, obs, forecast []float64, lead int, season []bool) (trends, misses []float64) {
	row := make([]float64, 2*len(gauges))
	for issue := memory - 1; issue+lead < len(obs); issue++ {
		due := issue + lead
		if !(obs[due] > 0 && forecast[due] > 0) || season != nil && slices.Contains(season[issue+1-memory:due+1], false) {
			continue
		}
		for k, gauge := range gauges {
			row[2*k], row[2*k+1] = trend(flow[gauge], issue)
		}
		if !slices.ContainsFunc(row, math.IsNaN) {
			trends, misses = append(trends, row...), append(misses, math.Log(obs[due]/forecast[due]))
		}
	}
	return trends, misses
}

func leastSquares(rows, targets []float64, width int) ([]float64, error) {
	const (
		samplesPerWeight = 5    // with fewer, the weights mostly fit noise
		ridge            = 1e-8 // for each sample; gives a gauge that never moves no weight
	)
	if len(targets) < samplesPerWeight*width {
		return nil, fmt.Errorf("there are %d forecasts in season to fit %d weights; it needs %d", len(targets), width, samplesPerWeight*width)
	}
	transposed := mat.NewDense(len(targets), width, rows).T()
	var normal mat.SymDense
	normal.SymOuterK(1, transposed)
	for k := range width {
		normal.SetSym(k, k, normal.At(k, k)+ridge*float64(len(targets)))
	}
	var moments, weights mat.VecDense
	moments.MulVec(transposed, mat.NewVecDense(len(targets), targets))
	var factors mat.Cholesky
	if !factors.Factorize(&normal) {
		return nil, errors.New("the gauges' trends do not determine the weights")
	}
	err := factors.SolveVecTo(&weights, &moments)
	return weights.RawVector().Data, err
}
