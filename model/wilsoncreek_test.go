package model_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/freshettest"
	"github.com/freshet-hydro/freshet/model"
)

func TestWilsonCreekConforms(t *testing.T) {
	for _, process := range []freshet.Process{model.WilsonCreekA(), model.WilsonCreek()} {
		if err := freshettest.Check(process, freshettest.Settings{}); err != nil {
			t.Error(err)
		}
	}
}

func TestWilsonCreekSpringFlowIsTheTwoReservoirResponse(t *testing.T) {
	const excess, k1, perHour = 30.0, 10.0, 60
	dry := slices.Repeat([]freshet.Weather{{Step: time.Hour / perHour}}, 100*perHour)
	for k2, response := range map[float64]func(t float64) float64{
		40: func(t float64) float64 { return (math.Exp(-t/k1) - math.Exp(-t/40)) / (k1 - 40) },
		k1: func(t float64) float64 { return t * math.Exp(-t/k1) / (k1 * k1) },
	} {
		space, err := model.NewSpace(model.WilsonCreek(), []model.Free{{Path: "Threshold.K"}, {Path: "PercolationK"}, {Path: "Linear.K"}})
		if err != nil {
			t.Fatal(err)
		}
		// Two outlets of 2·k1 empty the field store with k1, and half goes to the springs.
		r := mustRunStorms(t, space.At([]float64{2 * k1, 2 * k1, k2}), model.Storm{Weather: dry, Deficit: -excess})[0]
		for i, depth := range r.Run.Baseflow {
			if got, want := depth*perHour, excess/2*response((float64(i)+0.5)/perHour); math.Abs(got-want) > 1e-6 {
				t.Fatalf("K2 = %g, minute %d: %g mm/h, want %g", k2, i, got, want)
			}
		}
	}
}
