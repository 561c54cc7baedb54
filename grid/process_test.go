package grid_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/freshet-hydro/freshet/grid"
	"github.com/freshet-hydro/freshet/grid/raster"
	"github.com/freshet-hydro/freshet/infiltration"
	"github.com/freshet-hydro/freshet/snow"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.6g; want %.6g within %g", what, got, want, tolerance)
	}
}

// Steady recharge R on a level strip of length L raises the water table to
// Dupuit's ellipse, h² = h₀² + R(L² − x²)/K. Its crest lies inside the soil here,
// so the profile crosses both kinds of exchange with the aquifer.
func TestDupuitMound(t *testing.T) {
	const cells, size, recharge, base = 20, 5.0, 0.002, -6.0
	w := valley(1, cells)
	w.Ground, w.Outlet = raster.New(1, cells, size, func(raster.Cell) float64 { return 0 }), raster.Cell{}
	w.LandMap = raster.New(1, cells, size, func(c raster.Cell) float64 { return float64(min(c.Col, 1)) })
	w.Lands = []grid.LandUse{{Manning: 5, DrainDepth: 3, DrainRate: 1e-2}, {Code: 1, Manning: 5}}
	w.Soils[0].Layers[0].Soil.Ks = 1
	w.Aquifer.Layers[0] = grid.AquiferLayer{Thickness: 4, Conductivity: 1, SpecificYield: 0.05}
	w.Settings.KeepPits, w.Settings.SoilStep = true, 12*time.Hour
	result := run(t, w, steady(2500, 1000*recharge, 0))
	near(t, "drain flow", result.Interflow[2499], 1000*recharge, 1e-3)
	for col, depth := range endPeriod(t, w).WaterTable.Values {
		x, length := (cells-0.5-float64(col))*size, (cells-0.5)*size
		near(t, "the water table's depth", depth, -base-math.Sqrt(3*3+recharge*(length*length-x*x)), 0.01)
	}
}

func TestRestingWaterStaysAtRest(t *testing.T) {
	for _, depth := range []float64{0.3, 2, 5} {
		w := valley(1, 1)
		w.WaterTable = depth
		run(t, w, steady(30, 0, 0))
		p := endPeriod(t, w)
		near(t, "recharge", p.Balance.Recharge, 0, 1e-3)
		near(t, "the water table's depth", p.WaterTable.Values[0], depth, 1e-4)
	}
}

func TestKristensenJensen(t *testing.T) {
	hour := func(lai, waterTable, rain float64) grid.Balance {
		w := valley(1, 1)
		w.WaterTable, w.Lands[0].Rotation[0].Stages[0] = waterTable, grid.Stage{LAI: lai, RootDepth: 0.02, Kc: 0.5}
		weather := steady(1, rain, 20.0/24/50) // a small demand, so that the soil hardly dries
		weather[0].Step, w.Evaporation.C3 = time.Hour, 0.4
		run(t, w, weather)
		return endPeriod(t, w).Balance
	}
	const demand = 0.5 * 20.0 / 24 / 50
	const closure = 1e-4 // the columns linearise their sinks
	wet, bare := hour(1, 0.5, 0), hour(0, 0.5, 0)
	near(t, "transpiration from wet soil", wet.Transpiration/demand, 0.5, closure)
	near(t, "evaporation from it", wet.SoilEvaporation/demand, 0.2+(1-0.5-0.2)*(1-0.5), closure)
	near(t, "evaporation from bare wet soil", bare.SoilEvaporation/demand, 1, closure)
	near(t, "the total under a closed canopy", hour(5, 0.5, 0).Evaporated()/demand, 1, closure)
	near(t, "evaporation from wet leaves", hour(0.1, 0.5, 1).CanopyEvaporation, 0.05*0.1, 1e-12)

	dry, capacity, wilting := hour(1, 10, 0), loam.Moisture(-1), loam.Moisture(-158)
	near(t, "transpiration from dry soil", dry.Transpiration/demand, 0.5*(1-math.Pow((capacity-loam.Moisture(-10))/(capacity-wilting), 2)), 0.002)
	near(t, "evaporation from it", dry.SoilEvaporation/demand, 0.2, closure)
}

func TestFrostThrottlesInfiltration(t *testing.T) {
	w := valley(1, 1)
	w.Snow, w.WaterTable, w.FrozenIntake = nil, 0.6, 2
	w.Soils[0].Layers[0].Soil, w.Lands[0].Rotation = texture(t, "silt"), nil // wet enough to seal
	w.Soils[0].Layers[0].Soil.Ks = 0.5
	w.Aquifer.Boundaries = []grid.HeadBoundary{{Head: w.Ground.Values[0] - w.WaterTable}}
	w.Frost = infiltration.Frost{ThawSum: 20, Exponent: 1, RefreezeDays: 5}
	weather := steady(10, 20, 0)
	for day := range 5 {
		weather[day].Temp = -1
	}
	frozen := run(t, w, weather[:5])
	near(t, "infiltration into frozen ground", endPeriod(t, w).Balance.Infiltration, 5*2, 1e-9)
	near(t, "runoff from it", frozen.Flow[4], 18, 0.01)
	near(t, "runoff after the thaw", run(t, w, weather[5:]).Flow[4], 0, 1e-9)
}

func TestPavingAndOutflow(t *testing.T) {
	w := valley(1, 1)
	w.Lands[0], w.WaterTable = grid.LandUse{Manning: 100, Paved: 0.75}, 7
	w.Aquifer.Outflow, w.Aquifer.Gradient = []raster.Cell{{}}, 0.001
	result := run(t, w, steady(1, 8, 0))
	near(t, "paved runoff", result.Overland[0], 6, 1e-12)
	near(t, "outflow", result.Drained[0], 1000*(2*5)*0.001/100, 1e-4) // transmissivity × gradient ÷ cell size
}

func TestZonesAndLapseRates(t *testing.T) {
	w := valley(1, 2)
	w.Ground.Values = []float64{1100, 100}
	w.Climate = grid.Climate{Elevation: 100, Lapse: 6, PrecipGradient: math.Log(1.5),
		Map:   raster.New(1, 2, 100, func(c raster.Cell) float64 { return float64(c.Col) }),
		Zones: []grid.Zone{{Code: 1, Weather: steady(1, 10, 0)}, {Code: 0, Weather: steady(1, 30, 0)}}}
	w.Climate.Zones[0].Weather[0].Temp, w.Climate.Zones[1].Weather[0].Temp = -1, 5
	w.Snow = &snow.DegreeDay{Factor: 3, Storage: 100}
	weather, err := w.MeanWeather()
	if err != nil {
		t.Fatal(err)
	}
	near(t, "mean precipitation", weather[0].Precip, 20, 0)
	near(t, "the gain with height", run(t, w, weather).Balance.Gained, 7.5, 1e-12)
	if packs := endPeriod(t, w).Snow.Values; !slices.Equal(packs, []float64{145, 110}) {
		t.Errorf("the snowpacks are %v", packs)
	}
}
