package main

import (
	"cmp"
	"math"

	"github.com/freshet-hydro/freshet/metrics"
)

// analysis is a row of the paper's Table III. Each pair is measured, then simulated, in m³/s.
type analysis struct {
	gauge                           string
	year                            int
	mean, deviation, peak           [2]float64
	efficiency, determination, mass float64 // equations 32 to 34
}

var tableIII = []analysis{
	{"Assiniboine", 1995, [2]float64{43.69, 46.12}, [2]float64{102.20, 108.86}, [2]float64{661.00, 637.49}, 0.93, 0.94, 0.93},
	{"Assiniboine", 1979, [2]float64{19.89, 22.62}, [2]float64{47.62, 50.34}, [2]float64{248.60, 239.61}, 0.95, 0.96, 0.96},
	{"Grand Forks", 1996, [2]float64{187.36, 184.07}, [2]float64{281.75, 307.18}, [2]float64{1628.80, 1678.60}, 0.95, 0.96, 0.95},
	{"Grand Forks", 1997, [2]float64{291.09, 284.62}, [2]float64{540.60, 624.30}, [2]float64{3596.24, 3355.88}, 0.88, 0.92, 0.88},
	{"Emerson", 1996, [2]float64{257.25, 258.04}, [2]float64{411.07, 418.95}, [2]float64{1869.12, 1936.00}, 0.96, 0.97, 0.96},
	{"Emerson", 1997, [2]float64{371.83, 361.62}, [2]float64{670.65, 738.29}, [2]float64{3766.56, 3773.25}, 0.94, 0.96, 0.94},
	{"Ste Agathe", 1996, [2]float64{310.32, 332.33}, [2]float64{515.49, 512.44}, [2]float64{2113.30, 2166.55}, 0.96, 0.96, 0.96},
	{"Ste Agathe", 1997, [2]float64{413.19, 420.49}, [2]float64{717.76, 748.57}, [2]float64{3230.00, 3345.35}, 0.97, 0.97, 0.97},
}

// standIns returns two series that have the row's means,
// deviations and correlation. Those alone fix the efficiency.
func (a analysis) standIns() (obs, sim []float64) {
	const days = 365
	for i := range days {
		// Over a whole turn, a sine and a cosine have mean 0, variance ½ and no correlation.
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / days)
		shared := math.Sqrt(a.determination)*sin + math.Sqrt(1-a.determination)*cos
		obs = append(obs, a.mean[0]+a.deviation[0]*math.Sqrt2*sin)
		sim = append(sim, a.mean[1]+a.deviation[1]*math.Sqrt2*shared)
	}
	return obs, sim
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

func (n notebook) showTableIII() error {
	n.Printf("REPRODUCED: Table III's efficiency, from its means, deviations and R²D\n\n")
	n.Printf("%-12s %4s %7s %7s %11s\n", "gauge", "year", "paper", "ours", "peak error")
	for _, row := range tableIII {
		efficiency, err := metrics.NSE(row.standIns())
		if err != nil {
			return err
		}
		n.Printf("%-12s %4d %7.2f %7.3f %+10.1f%%\n", row.gauge, row.year, row.efficiency, efficiency, row.peakError())
	}
	n.Printf("The paper puts the peak errors under 4%%, and at 6.7%% for Grand Forks in 1997.\n\n")
	return nil
}

func (n notebook) showAnalyses(rows []analysis) {
	n.Printf("%-24s %4s %6s %6s %6s  %s\n", "", "year", "R²E", "R²D", "R²R", "peak measured, simulated (m³/s)")
	for _, a := range rows {
		n.Printf("%-24s %4d %6.2f %6.2f %6.2f  %6.0f %6.0f %+6.1f%%\n", a.gauge, a.year, a.efficiency, a.determination, a.mass, a.peak[0], a.peak[1], a.peakError())
	}
	n.Printf("\n")
}
