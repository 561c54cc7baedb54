package main

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/freshet-hydro/freshet/metrics"
	"github.com/freshet-hydro/freshet/model"
)

// analysis is a row of the paper's Table III.
type analysis struct {
	gauge                           string
	year                            int
	peak                            [2]float64 // measured, then simulated, m³/s
	efficiency, determination, mass float64    // equations 32 to 34
}

var tableIII = []analysis{
	{"Grand Forks", 1996, [2]float64{1628.80, 1678.60}, 0.95, 0.96, 0.95},
	{"Grand Forks", 1997, [2]float64{3596.24, 3355.88}, 0.88, 0.92, 0.88},
	{"Emerson", 1996, [2]float64{1869.12, 1936.00}, 0.96, 0.97, 0.96},
	{"Emerson", 1997, [2]float64{3766.56, 3773.25}, 0.94, 0.96, 0.94},
	{"Ste Agathe", 1996, [2]float64{2113.30, 2166.55}, 0.96, 0.96, 0.96},
	{"Ste Agathe", 1997, [2]float64{3230.00, 3345.35}, 0.97, 0.97, 0.97},
}

func (a analysis) peakError() float64 { return 100 * (a.peak[1]/a.peak[0] - 1) }

// analyse gives a row's peaks and three coefficients, over the days with a measured flow.
func analyse(gauge string, year int, obs, sim []float64) (analysis, error) {
	a := analysis{gauge: gauge, year: year}
	for i := range obs {
		if !math.IsNaN(obs[i]) {
			a.peak = [2]float64{max(a.peak[0], obs[i]), max(a.peak[1], sim[i])}
		}
	}
	var errs [3]error
	a.efficiency, errs[0] = metrics.NSE(obs, sim)
	a.determination, errs[1] = metrics.R2(obs, sim)
	a.mass, errs[2] = metrics.ResidualMass(obs, sim)
	return a, cmp.Or(errs[:]...)
}

// showCrests gives the greatest flow at each gauge, from one day up to another.
func (n *notebook) showCrests(result *model.NetworkResult, from, to int) {
	for _, gauge := range gaugeNames {
		flow := result.Flow[gauge][from:to]
		n.Printf("%-12s crests at %4.0f m³/s on %s\n", gauge, slices.Max(flow), result.Time[from+crest(flow)].Format(time.DateOnly))
	}
	n.Printf("\n")
}

func crest(flow []float64) int { return slices.Index(flow, slices.Max(flow)) }

func (n *notebook) showAnalyses(rows []analysis) {
	n.Printf("%-24s %4s %6s %6s %6s  %s\n", "", "year", "R²E", "R²D", "R²R", "peak measured, simulated (m³/s)")
	for _, a := range rows {
		n.Printf("%-24s %4d %6.2f %6.2f %6.2f  %6.0f %6.0f %+6.1f%%\n", a.gauge, a.year, a.efficiency, a.determination, a.mass, a.peak[0], a.peak[1], a.peakError())
	}
	n.Printf("\n")
}
