package grid_test

import (
	"math"
	"testing"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/grid"
	"github.com/freshet-hydro/freshet/grid/raster"
	"github.com/freshet-hydro/freshet/grid/richards"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/snow"
)

var loam = richards.Soil{Residual: 0.078, Saturated: 0.43, Alpha: 3.6, N: 1.56, Ks: 0.25}

// valley is a V of 100 m cells that drains to the middle of its southern edge.
func valley(rows, cols int) *grid.Watershed {
	return &grid.Watershed{
		Ground: raster.New(rows, cols, 100, func(c raster.Cell) float64 {
			return 100 + float64(rows-1-c.Row) + 2*math.Abs(float64(c.Col-cols/2))
		}),
		Outlet: raster.Cell{Row: rows - 1, Col: cols / 2},
		Soils:  []grid.Soil{{Name: "loam", Layers: []richards.Layer{{Thickness: 2, Soil: loam}}}},
		Lands: []grid.LandUse{{Name: "grass", Manning: 5, Detention: 2,
			Rotation: []grid.Crop{{Stages: []grid.Stage{{LAI: 2, RootDepth: 0.5, Kc: 1}}}}}},
		Aquifer:    grid.Aquifer{Layers: []grid.AquiferLayer{{Thickness: 10, Conductivity: 2, SpecificYield: 0.1}}},
		WaterTable: 1,
		Snow:       &snow.DegreeDay{Factor: 3.5},
	}
}

// steady returns days of unchanging weather at 10 °C.
func steady(days int, precip, pet float64) []freshet.Weather {
	weather := make([]freshet.Weather, days)
	for i := range weather {
		weather[i] = freshet.Weather{Time: time.Date(2023, 1, 1+i, 0, 0, 0, 0, time.UTC), Step: 24 * time.Hour, Precip: precip, PET: pet, Temp: 10, TempMax: 10}
	}
	return weather
}

// run fails the test unless the run ends and conserves water.
func run(t testing.TB, w *grid.Watershed, weather []freshet.Weather) *model.Result {
	t.Helper()
	result, err := model.Run(t.Context(), w, weather, model.RunSettings{})
	if err != nil {
		t.Fatal(err)
	}
	if residual := result.Balance.Residual(); math.Abs(residual) > 1e-8*(result.Balance.Precip+w.Stored()) {
		t.Errorf("%g mm are unaccounted for in %+v", residual, result.Balance)
	}
	return result
}

func endPeriod(t testing.TB, w *grid.Watershed) *grid.Period {
	t.Helper()
	period, err := w.EndPeriod()
	if err != nil {
		t.Fatal(err)
	}
	return period
}
