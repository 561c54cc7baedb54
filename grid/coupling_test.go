package grid_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/grid"
	"github.com/freshet-hydro/freshet/grid/raster"
	"github.com/freshet-hydro/freshet/grid/richards"
	"github.com/freshet-hydro/freshet/infiltration"
	"github.com/freshet-hydro/freshet/internal/synthetic"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/snow"
)

func texture(t testing.TB, name string) richards.Soil {
	t.Helper()
	soil, err := richards.Texture(name)
	if err != nil {
		t.Fatal(err)
	}
	return soil
}

// sandOnRock is 1 m of bare sand on a slope of 30%, 200 m long.
func sandOnRock(t *testing.T) *grid.Watershed {
	w := valley(1, 1)
	w.Ground, w.Outlet = raster.New(1, 20, 10, func(c raster.Cell) float64 { return 3 * float64(c.Col) }), raster.Cell{}
	w.Soils[0].Layers[0].Soil, w.SoilDepth, w.WaterTable = texture(t, "sand"), 1, 9
	w.Aquifer.Layers[0].Conductivity = 0.001
	return w
}

func TestWaterPerchesOnTightRock(t *testing.T) {
	w := sandOnRock(t)
	runoff := run(t, w, steady(15, 30, 0)).Balance.Runoff
	b := endPeriod(t, w).Balance
	t.Logf("the rock takes %.1f mm, and %.0f mm run off", b.Recharge, runoff)
	near(t, "what the rock takes", b.Recharge, 13, 3) // 1 mm/d, once the front has come down
	if runoff < 50 {
		t.Errorf("only %g mm run off", runoff)
	}
}

// In a steady state the layer at x from the crest carries R·x, so it is R·x/(Ks·slope) thick.
func TestPerchedWaterRunsDownslope(t *testing.T) {
	const rain, ks, slope = 0.005, 7.128, 0.3
	onRock, onClay := sandOnRock(t), sandOnRock(t)
	onRock.Aquifer.Layers[0].Conductivity = 1e-7
	tight := texture(t, "clay")
	tight.Ks = 1e-7
	onClay.Soils[0].Layers = []richards.Layer{{Thickness: 1, Soil: texture(t, "sand")}, {Thickness: 0.2, Soil: tight}}
	onClay.SoilDepth, onClay.Aquifer.Layers[0].Conductivity = 1.2, 1
	for name, w := range map[string]*grid.Watershed{"rock": onRock, "clay": onClay} {
		w.Settings.ThickestNode = 0.05
		near(t, "runoff on "+name, run(t, w, steady(300, 1000*rain, 0)).Flow[299], 1000*rain, 0.01)
		moisture, sand := endPeriod(t, w).SoilMoisture.Values, texture(t, "sand")
		thickening := (moisture[5] - moisture[15]) * w.SoilDepth / (sand.Saturated - sand.Moisture(-0.22)) // where K is the rain
		near(t, "the layer's thickening over 100 m on "+name, thickening, rain*100/(ks*slope), 0.015)
	}
}

// waterTableOf returns the depth at which a column of equal cells is first saturated, in m.
func waterTableOf(c *richards.Column) float64 {
	last := len(c.Head) - 1
	return floats.Sum(c.Cells) - c.Cells[last]/2 - c.Head[last]
}

// riseUnder5mm returns how far 5 mm of rain lift a water table, in m: in the watershed at its defaults, and in one column of thin cells.
func riseUnder5mm(t *testing.T, name string, depth float64) (got, want float64) {
	weather, w := slices.Concat(steady(1, 5, 0), steady(2000, 0, 0)[1:]), valley(1, 1)
	w.Soils[0].Layers[0].Soil, w.Lands[0].Rotation, w.WaterTable = texture(t, name), nil, depth
	run(t, w, weather)
	column := &richards.Column{Layers: w.Soils[0].Layers, Cells: slices.Repeat([]float64{0.02}, 100), Base: richards.Base{Kind: richards.Closed},
		Surface: richards.Surface{Detention: 2}}
	for i := range column.Cells {
		column.Head = append(column.Head, 0.02*(float64(i)+0.5)-depth)
	}
	if _, err := model.Run(t.Context(), column, weather, model.RunSettings{}); err != nil {
		t.Fatal(err)
	}
	got, want = depth-endPeriod(t, w).WaterTable.Values[0], depth-waterTableOf(column)
	t.Logf("%-16s from %.2f m rises %.4f m, and the column %.4f m: %+.1f%%", name, depth, got, want, 100*(got/want-1))
	return got, want
}

func TestWaterTableRisesAsInOneDeepColumn(t *testing.T) {
	for _, name := range []string{"sand", "loamy sand", "sandy loam", "loam", "silt", "silt loam", "sandy clay loam", "clay loam", "silty clay loam", "sandy clay", "silty clay", "clay"} {
		got, want := riseUnder5mm(t, name, 1)
		near(t, "the rise in "+name, got, want, 0.1*want)
	}
}

// The error swings with the table's place in its node, so one depth can pass by chance.
func TestWaterTableInSandRisesAlikeAnywhereInANode(t *testing.T) {
	for _, name := range []string{"sand", "loamy sand"} {
		for _, depth := range []float64{1.02, 1.04, 1.06, 1.08, 1.1} {
			got, want := riseUnder5mm(t, name, depth)
			near(t, "the rise in "+name, got, want, 0.1*want)
		}
	}
}

func TestDeepWaterTableRespondsAsAFullColumnDoes(t *testing.T) {
	for _, c := range []struct {
		texture             string
		depth, rain, within float64
	}{{"loam", 10, 1, 0.05}, {"loam", 5, 1, 0.05}, {"sand", 10, 1, 0.05}, {"silt loam", 20, 3, 0.15}} { // the stores thicken with depth
		weather, w := steady(1500, c.rain, 0), valley(1, 1)
		w.Soils[0].Layers[0].Soil, w.WaterTable = texture(t, c.texture), c.depth
		w.Aquifer.Layers[0] = grid.AquiferLayer{Thickness: 30, Conductivity: 10, SpecificYield: 0.1}
		w.Aquifer.Boundaries = []grid.HeadBoundary{{Head: w.Ground.Values[0] - c.depth}}
		column := &richards.Column{Layers: []richards.Layer{{Thickness: c.depth, Soil: texture(t, c.texture)}}, Base: richards.Base{Kind: richards.WaterTable}}
		full, err := model.Run(t.Context(), column, weather, model.RunSettings{})
		if err != nil {
			t.Fatal(err)
		}
		half := func(drained float64) bool { return drained > c.rain/2 }
		got, want := float64(slices.IndexFunc(run(t, w, weather).Drained, half)), float64(slices.IndexFunc(full.Drained, half))
		t.Logf("%+v: %g days, and the column %g", c, got, want)
		near(t, "the delay under "+c.texture, got, want, c.within*want)
	}
}

// divided spreads each step evenly over so many shorter ones.
func divided(weather []freshet.Weather, parts int) (short []freshet.Weather) {
	for _, w := range weather {
		w.Step, w.Precip, w.PET = w.Step/time.Duration(parts), w.Precip/float64(parts), w.PET/float64(parts)
		for range parts {
			short, w.Time = append(short, w), w.Time.Add(w.Step)
		}
	}
	return short
}

func TestPavingDoesNotEvaporate(t *testing.T) {
	evaporated := func(paved float64) float64 {
		w := valley(1, 1)
		w.Lands[0].Paved, w.WaterTable = paved, 0.3
		return run(t, w, steady(100, 0, 0.5)).Balance.Evaporated
	}
	near(t, "evaporation from paving", evaporated(1), 0, 0)
	near(t, "evaporation from half of it", evaporated(0.5), evaporated(0)/2, 0.5)
}

func TestOnlyWetBareGroundSeals(t *testing.T) {
	shed := func(soil string, waterTable, pack, cold float64) float64 {
		w := valley(1, 1)
		w.Soils[0].Layers[0].Soil, w.WaterTable = texture(t, soil), waterTable
		w.Snow, w.Frost = &snow.DegreeDay{Factor: 3.5, Storage: pack}, infiltration.Frost{ThawSum: 50, Exponent: 1, RefreezeDays: 5, Warmth: 400}
		weather := steady(9, 0, 0)
		for day := range weather {
			if weather[day].Temp = cold; day >= 6 {
				weather[day].Temp, weather[day].Precip = 1, 10
			}
		}
		return run(t, w, weather).Balance.Runoff
	}
	near(t, "runoff from dry sand under snow", shed("sand", 10, 200, -0.1), 0, 0)
	near(t, "runoff from bare dry sand", shed("sand", 10, 0, -10), 0, 0)
	near(t, "runoff from wet loam under snow", shed("loam", 0.7, 200, -10), 0, 1)
	if runoff := shed("loam", 0.7, 0, -10); runoff < 5 {
		t.Errorf("%g mm run off bare, wet, frozen loam", runoff)
	}
}

func TestBypassFlow(t *testing.T) {
	drained := func(bypass, waterTable float64) float64 {
		w := valley(1, 1)
		w.Soils[0].Bypass, w.WaterTable, w.Lands[0].Rotation, w.SoilDepth = bypass, waterTable, nil, 1
		w.Aquifer.Boundaries = []grid.HeadBoundary{{Head: w.Ground.Values[0] - waterTable}}
		return run(t, w, steady(1, 10, 0)).Balance.Drained
	}
	near(t, "what a day's rain drains through the matrix", drained(0, 1), 0, 0.05)
	near(t, "and with macropores", drained(0.4, 1), 3.3, 0.7) // the lowest node keeps a little
}

func TestBalancedStart(t *testing.T) {
	if testing.Short() {
		t.Skip("two runs of three years")
	}
	year := synthetic.Weather(365, 1)
	for _, streams := range []*grid.Streams{nil, {SourceArea: 0.1}} {
		w := valley(8, 7)
		w.Streams, w.StartClimate, w.Aquifer.Layers[0] = streams, year, grid.AquiferLayer{Thickness: 20, Conductivity: 20, SpecificYield: 0.2}
		other := model.Clone(w)
		other.WaterTable = 9
		near(t, "the storage at another WaterTable", other.Stored(), w.Stored(), 0)
		var runoff [3]float64
		for k := range runoff {
			runoff[k] = run(t, w, year).Balance.Runoff
		}
		t.Logf("runoff is %.0f mm", runoff)
		near(t, "the first year's runoff", runoff[0], runoff[2], 0.1*math.Abs(runoff[2]))
	}
}
