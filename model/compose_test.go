package model_test

import (
	"math"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/evaporation"
	"github.com/freshet-hydro/freshet/freshettest"
	"github.com/freshet-hydro/freshet/internal/property"
	"github.com/freshet-hydro/freshet/internal/synthetic"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/reservoir"
	"github.com/freshet-hydro/freshet/routing"
	"github.com/freshet-hydro/freshet/snow"
)

// valley uses every kind of composition. Saved files in testdata are of this structure.
func valley() *model.Routed {
	return &model.Routed{
		Area: 40,
		Process: model.Stack{
			&model.Bands{Elevation: 500, Lapse: 6, PrecipGradient: 0.3, Zones: model.Mosaic{
				{Area: 3, Elevation: 400, Process: &snow.DegreeDay{Factor: 4}},
				{Area: 1, Elevation: 1400, Process: &snow.DegreeDay{Factor: 3}},
			}},
			model.Mosaic{
				{Name: "clay", Area: 1, Process: model.Stack{&evaporation.Canopy{Capacity: 2}, &reservoir.Threshold{Level: 20, K: 15, PercolationK: 200}}},
				{Name: "sand", Area: 2, Process: &reservoir.Threshold{Level: 5, K: 300, PercolationK: 20}},
			},
			&reservoir.Linear{K: 900},
		},
		Interflow: &routing.UnitHydrograph{Base: 70},
		Channel:   routing.Chain{&routing.Lag{Delay: 30}, &routing.Nash{N: 2, K: 10}},
	}
}

func TestCompositionsConform(t *testing.T) {
	if err := freshettest.Check(valley(), freshettest.Settings{Corners: 128}); err != nil {
		t.Error(err)
	}
}

func TestMosaicIsTheAreaMeanOfItsZones(t *testing.T) {
	weather := synthetic.Weather(300, 2)
	want, other := simulate(t, model.FiveTank(), weather), simulate(t, model.GR4J(200), weather)
	for i := range want {
		want[i] = 0.75*want[i] + 0.25*other[i]
	}
	got := simulate(t, model.Mosaic{{Area: 30, Process: model.FiveTank()}, {Area: 10, Process: model.GR4J(200)}}, weather)
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(1e-13, 0)); diff != "" {
		t.Error(diff)
	}
}

func TestBandsLapseTemperatureAndPrecipitation(t *testing.T) {
	low, high := &snow.DegreeDay{Factor: 3}, &snow.DegreeDay{Factor: 3}
	bands := &model.Bands{Elevation: 200, Lapse: 6, PrecipGradient: math.Ln2, Zones: model.Mosaic{
		{Area: 1, Elevation: 200, Process: low}, {Area: 1, Elevation: 1200, Process: high},
	}}
	var out freshet.Flux
	drained := bands.Step(10, &freshet.Weather{Step: time.Hour, Temp: 5}, &out)
	if diff := cmp.Diff([]float64{0, 20, 5, 5}, []float64{low.Storage, high.Storage, drained, out.Gained}, cmpopts.EquateApprox(0, 1e-13)); diff != "" {
		t.Error(diff)
	}
}

// drawProcess draws a tree of compositions.
func drawProcess(t *rapid.T, depth int) freshet.Process {
	number := func(lo, hi float64) float64 { return rapid.Float64Range(lo, hi).Draw(t, "number") }
	kinds := 7
	if depth == 0 {
		kinds = 3
	}
	switch rapid.IntRange(0, kinds).Draw(t, "kind") {
	case 0:
		return &snow.DegreeDay{Factor: number(1, 9), SnowCorrection: number(0.5, 2)}
	case 1:
		return &evaporation.Canopy{Capacity: number(0, 9)}
	case 2:
		return &reservoir.Threshold{Level: number(0, 50), K: number(1, 500), PercolationK: number(1, 500)}
	case 3:
		return model.GR4J(number(0, 500))
	case 4:
		return model.Stack{drawProcess(t, depth-1), drawProcess(t, depth-1)}
	case 5:
		return &model.Routed{Process: drawProcess(t, depth-1), Area: number(1, 1e4), Overland: &routing.Lag{Delay: number(0, 99)}, Channel: &routing.SMTH3{Delay: number(1, 99)}}
	}
	zones := model.Mosaic{{Area: number(1, 9), Process: drawProcess(t, depth-1)}, {Area: number(0, 9), Elevation: 900, Process: drawProcess(t, depth-1)}}
	if rapid.Bool().Draw(t, "banded") {
		return &model.Bands{Zones: zones, Lapse: number(2, 10), PrecipGradient: number(0, 1)}
	}
	return zones
}

func TestAnyCompositionConservesWater(t *testing.T) {
	weather := synthetic.Weather(250, 4)
	property.Check(t, func(rt *rapid.T) {
		result, err := model.Run(t.Context(), drawProcess(rt, 4), weather, model.RunSettings{FlowOnly: true})
		if err != nil {
			rt.Fatal(err)
		}
		if b := result.Balance; !(math.Abs(b.Residual()) < 1e-11*b.Precip) {
			rt.Fatalf("%+v leaves %g mm", b, b.Residual())
		}
	})
}
