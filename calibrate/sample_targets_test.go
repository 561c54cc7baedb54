package calibrate_test

import (
	"math"
	"slices"

	"github.com/freshet-hydro/freshet/calibrate"
)

// A density has known means and standard deviations.
type density struct {
	name     string
	problem  calibrate.Problem
	mean, sd []float64
}

func cube(n int, lo, hi float64) []calibrate.Param {
	return slices.Repeat([]calibrate.Param{{Min: lo, Max: hi}}, n)
}

// correlatedNormal has the means i/4, the variances i + 1, and the correlations ρ^|i−j|.
func correlatedNormal(n int, rho float64) density {
	d := density{name: "normal"}
	for i := range n {
		d.mean, d.sd = append(d.mean, float64(i)/4), append(d.sd, math.Sqrt(float64(i+1)))
	}
	d.problem = calibrate.Problem{Params: cube(n, -50, 50), Func: func(x []float64) (loss float64, _ error) {
		before, variance := 0.0, 1.0
		for i := range x {
			z := (x[i] - d.mean[i]) / d.sd[i]
			loss += (z - rho*before) * (z - rho*before) / variance / 2
			before, variance = z, 1-rho*rho
		}
		return loss, nil
	}}
	return d
}

// banana is the strongly twisted normal of Haario and others (1999): x₁ + 0.1·(x₀² − 100) is normal.
func banana() density {
	return density{"banana", calibrate.Problem{
		Params: []calibrate.Param{{Min: -60, Max: 60}, {Min: -400, Max: 50}},
		Func: func(x []float64) (float64, error) {
			bent := x[1] + 0.1*(x[0]*x[0]-100)
			return x[0]*x[0]/200 + bent*bent/2, nil
		},
	}, []float64{0, 0}, []float64{10, math.Sqrt(201)}}
}

// twoModes has a quarter of its mass about −5, with the given spread, and the rest about 5 with a spread of 1.
func twoModes(n int, spread float64) density {
	return density{"two modes", calibrate.Problem{Params: cube(n, -20, 20), Func: func(x []float64) (float64, error) {
		a, b := math.Log(0.25)-float64(n)*math.Log(spread), math.Log(0.75)
		for _, v := range x {
			a -= (v + 5) * (v + 5) / (2 * spread * spread)
			b -= (v - 5) * (v - 5) / 2
		}
		return -max(a, b) - math.Log1p(math.Exp(-math.Abs(a-b))), nil
	}}, slices.Repeat([]float64{2.5}, n), slices.Repeat([]float64{math.Sqrt(18.75 + 0.75 + 0.25*spread*spread)}, n)}
}
