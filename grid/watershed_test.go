package grid_test

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/freshet-hydro/freshet/freshettest"
	"github.com/freshet-hydro/freshet/grid"
	"github.com/freshet-hydro/freshet/grid/raster"
	"github.com/freshet-hydro/freshet/grid/richards"
	"github.com/freshet-hydro/freshet/infiltration"
	"github.com/freshet-hydro/freshet/internal/property"
	"github.com/freshet-hydro/freshet/internal/synthetic"
	"github.com/freshet-hydro/freshet/model"
)

// everything is a valley with every process switched on.
func everything(rows, cols int) *grid.Watershed {
	w := valley(rows, cols)
	w.Lands = append(w.Lands, grid.LandUse{Code: 1, Name: "town", Manning: 50, Paved: 0.3, DrainDepth: 0.8, DrainRate: 5e-7})
	w.LandMap = raster.New(rows, cols, 100, func(c raster.Cell) float64 { return float64(1 - min(c.Row, 1)) })
	w.Aquifer.Layers = append(w.Aquifer.Layers, grid.AquiferLayer{Thickness: 20, Conductivity: 0.5, SpecificYield: 0.05})
	w.Aquifer.Outflow, w.Aquifer.Gradient = []raster.Cell{w.Outlet}, 0.01
	w.Climate = grid.Climate{Elevation: 100, Lapse: 6.5, PrecipGradient: 0.5}
	w.Frost = infiltration.Frost{ThawSum: 30, Exponent: 1, RefreezeDays: 3, Warmth: 30}
	return w
}

func TestConformance(t *testing.T) {
	settings := freshettest.Settings{Steps: []time.Duration{24 * time.Hour, 2 * time.Hour, 30 * time.Minute}, Corners: 300}
	if testing.Short() {
		settings.Steps, settings.Corners = settings.Steps[:2], 8
	}
	for _, w := range []*grid.Watershed{everything(3, 3), withStreams(3, 3)} {
		if err := freshettest.Check(w, settings); err != nil {
			t.Error(err)
		}
	}
}

func TestEveryStoreBalances(t *testing.T) {
	if total := everyStoreBalances(t, everything(5, 5)); total.Drains <= 0 {
		t.Errorf("%+v", total)
	}
	for _, settings := range []grid.Settings{{}, {SoilStep: 4 * time.Hour, AquiferStep: 12 * time.Hour}} {
		w := withStreams(5, 5)
		w.Settings, w.Lands[1].DrainRate = settings, 0 // with streams, Drains is what reaches the outlet and not what left the aquifer
		if total := everyStoreBalances(t, w); min(total.Throughflow, total.Pumped) <= 0 {
			t.Errorf("%+v", total)
		}
	}
}

func everyStoreBalances(t *testing.T, w *grid.Watershed) (total grid.Balance) {
	weather := synthetic.Weather(300, 1)
	var runoff float64
	for month := range slices.Chunk(weather, 30) {
		runoff += run(t, w, month).Balance.Runoff
		p := endPeriod(t, w)
		b := p.Balance
		total = total.Add(b)
		for name, residual := range map[string]float64{
			"basin":           b.Residual(),
			"soil":            b.Infiltration - b.Recharge - b.Transpiration - b.SoilEvaporation - b.Change.Soil,
			"aquifer":         b.Recharge - b.Seepage - b.Drains - b.Outflow - b.Pumped - b.Change.Aquifer,
			"evaporation map": floats.Sum(p.Evaporation.Values)/25 - b.Evaporated(),
			"recharge map":    floats.Sum(p.Recharge.Values)/25 - b.Recharge,
			"length":          (p.Length - 30*24*time.Hour).Hours(),
		} {
			if math.Abs(residual) > 1e-8 {
				t.Errorf("from %v: the %s is out by %g", month[0].Time, name, residual)
			}
		}
	}
	if math.Abs(total.Runoff()-runoff) > 1e-8 || min(total.Gained, total.Overland, total.Baseflow, total.Paved, total.Outflow,
		total.CanopyEvaporation, total.PondEvaporation, total.SoilEvaporation, total.Transpiration) <= 0 {
		t.Errorf("the runs gave %g mm, and the periods %+v", runoff, total)
	}
	return total
}

func TestRandomBasinsFinishAndBalance(t *testing.T) {
	textures := []string{"sand", "sandy loam", "loam", "silt", "clay loam", "clay"}
	days := 40
	if testing.Short() {
		days = 2
	}
	property.Check(t, func(rt *rapid.T) {
		number := func(name string, lo, hi float64) float64 {
			return lo * math.Pow(hi/lo, float64(rapid.IntRange(0, 10).Draw(rt, name))/10)
		}
		w, relief := everything(4, 3), number("relief", 0.01, 100)
		w.Ground = raster.New(4, 3, number("cell size", 10, 1000), func(raster.Cell) float64 { return relief * number("level", 1, 2) })
		w.LandMap.CellSize = w.Ground.CellSize
		w.Soils[0].Layers = nil
		for range 2 {
			soil, _ := richards.Texture(rapid.SampledFrom(textures).Draw(rt, "texture"))
			w.Soils[0].Layers = append(w.Soils[0].Layers, richards.Layer{Thickness: number("layer", 0.05, 1), Soil: soil})
		}
		w.Aquifer.Layers[0] = grid.AquiferLayer{Thickness: number("thickness", 1, 100), Conductivity: number("K", 0.01, 100), SpecificYield: number("yield", 0.005, 0.3)}
		w.Aquifer.Layers = w.Aquifer.Layers[:rapid.IntRange(1, 2).Draw(rt, "layers")]
		w.WaterTable, w.Settings.KeepPits = number("water table", 0.01, 50), rapid.Bool().Draw(rt, "pits")
		w.Soils[0].Bypass = rapid.SampledFrom([]float64{0, 0.5}).Draw(rt, "bypass")
		if rapid.Bool().Draw(rt, "streams") {
			w.Streams = &grid.Streams{SourceArea: w.Area() * number("source", 0.01, 1), BedLeakance: number("leakance", 0.01, 100)}
		}
		weather := steady(days, 0, 6)
		for i := range weather {
			weather[i].Precip = rapid.SampledFrom([]float64{0, 0, 0, 2, 20, 150}).Draw(rt, "precip")
		}
		if days > 2 && rapid.IntRange(0, 3).Draw(rt, "start") == 0 {
			w.StartClimate = slices.Repeat(weather, 10)
		}
		result, err := model.Run(t.Context(), w, weather, model.RunSettings{})
		if err != nil {
			rt.Fatal(err)
		}
		if residual := result.Balance.Residual(); math.Abs(residual) > 1e-6 || slices.Min(result.Flow) < 0 {
			rt.Fatalf("%g mm are unaccounted for, and the least flow is %g", residual, slices.Min(result.Flow))
		}
	})
}

func TestWorkersChangeNothing(t *testing.T) {
	var flows [][]float64
	var periods []*grid.Period
	for _, workers := range []int{1, 3} {
		w := withStreams(32, 25)
		w.Settings.Workers = workers
		run(t, w, steady(1, 60, 3))
		if workers > 1 { // nor does a snapshot of several blocks of soil
			if err := model.Restore(w, snapshot(t, w)); err != nil {
				t.Fatal(err)
			}
		}
		flows, periods = append(flows, run(t, w, steady(2, 60, 3)).Flow), append(periods, endPeriod(t, w))
	}
	if diff := cmp.Diff(flows[0], flows[1]) + cmp.Diff(periods[0], periods[1]); diff != "" {
		t.Error(diff)
	}
}

func TestHalvingEveryStep(t *testing.T) {
	if testing.Short() {
		t.Skip("two runs of a year")
	}
	weather, refined := synthetic.Weather(365, 2), everything(8, 5)
	refined.Settings.Refine = 2
	usual, half := run(t, everything(8, 5), weather).Balance.Runoff, run(t, refined, weather).Balance.Runoff
	if usual == half || math.Abs(half/usual-1) > 0.02 {
		t.Errorf("runoff is %g mm, and %g with every step halved", usual, half)
	}
}

func TestErrorsNameTheCause(t *testing.T) {
	constant := func(v float64) *raster.Map { return raster.New(3, 3, 100, func(raster.Cell) float64 { return v }) }
	for words, spoil := range map[string]func(*grid.Watershed){
		"the map is nil":                   func(w *grid.Watershed) { w.Ground = nil },
		"in degrees":                       func(w *grid.Watershed) { w.Ground.Unit = raster.Degrees },
		"SoilMap: raster: the maps do not": func(w *grid.Watershed) { w.SoilMap = constant(0); w.SoilMap.West = 50 },
		"code 7 at row 0":                  func(w *grid.Watershed) { w.SoilMap = constant(7) },
		"LandMap has no data":              func(w *grid.Watershed) { w.LandMap = constant(math.NaN()) },
		"LandMap must say":                 func(w *grid.Watershed) { w.Lands = append(w.Lands, w.Lands[0]) },
		"code 0 twice":                     func(w *grid.Watershed) { w.Soils, w.SoilMap = append(w.Soils, w.Soils[0]), constant(0) },
		"off the map":                      func(w *grid.Watershed) { w.Outlet.Row = 3 },
		"not joined":                       func(w *grid.Watershed) { w.Ground.Values[1], w.Ground.Values[3] = math.NaN(), math.NaN() },
		"Lands[0]: Manning is 0":           func(w *grid.Watershed) { w.Lands[0].Manning = 0 },
		"no Stages":                        func(w *grid.Watershed) { w.Lands[0].Rotation[0].Stages = nil },
		"Soils[0]: it has no Layers":       func(w *grid.Watershed) { w.Soils[0].Layers = nil },
		"Aquifer: it has no Layers":        func(w *grid.Watershed) { w.Aquifer.Layers = nil },
		"Outflow cell":                     func(w *grid.Watershed) { w.Aquifer.Outflow = []raster.Cell{{Row: -1}} },
		"Streams: SourceArea is 0":         func(w *grid.Watershed) { w.Streams = &grid.Streams{} },
		"Terrain: it has no data": func(w *grid.Watershed) {
			w.Streams = &grid.Streams{SourceArea: 1, Terrain: constant(100)}
			w.Streams.Terrain.West = 100
		},
		"must show the same land":          func(w *grid.Watershed) { w.Streams = &grid.Streams{SourceArea: 1, Terrain: constant(330)} },
		"Gauges but no Streams":            func(w *grid.Watershed) { w.Gauges = []raster.Cell{{}} },
		"not on a stream":                  func(w *grid.Watershed) { w.Streams, w.Gauges = &grid.Streams{SourceArea: 1}, []raster.Cell{{}} },
		"Wells[0]: Layer is 1":             func(w *grid.Watershed) { w.Aquifer.Wells = []grid.Well{{Layer: 1}} },
		"and not a depth":                  func(w *grid.Watershed) { w.Aquifer.Boundaries = []grid.HeadBoundary{{Head: 3}} },
		"above the ground":                 func(w *grid.Watershed) { w.Aquifer.Boundaries = []grid.HeadBoundary{{Head: 328}} },
		"Riparian is -1":                   func(w *grid.Watershed) { w.Streams = &grid.Streams{SourceArea: 0.01, Riparian: -1} },
		"Boundaries[0]: the cell at row 9": func(w *grid.Watershed) { w.Aquifer.Boundaries = []grid.HeadBoundary{{Cell: raster.Cell{Row: 9}}} },
		"Map but no Formations":            func(w *grid.Watershed) { w.Aquifer.Map = constant(0) },
		"both Layers and Formations":       func(w *grid.Watershed) { w.Aquifer.Formations = []grid.Formation{{}} },
		"StartClimate: the step from":      func(w *grid.Watershed) { w.StartClimate = steady(2, -1, 0) },
		"must last a year":                 func(w *grid.Watershed) { w.StartClimate = steady(364, 1, 0) },
		"Bypass is 2":                      func(w *grid.Watershed) { w.Soils[0].Bypass = 2 },
		"Refine is NaN":                    func(w *grid.Watershed) { w.Settings.Refine = math.NaN() },
		"at least one entry":               func(w *grid.Watershed) { *w = grid.Watershed{} },
		"do not cover 2023-01-02":          func(w *grid.Watershed) { w.Climate.Zones = []grid.Zone{{Weather: steady(1, 1, 1)}} },
		"zone 0 at 2023-01-01":             func(w *grid.Watershed) { w.Climate.Zones = []grid.Zone{{Weather: steady(2, math.NaN(), 1)}} },
	} {
		w := valley(3, 3)
		spoil(w)
		_, err := model.Run(t.Context(), w, steady(2, 1, 1), model.RunSettings{})
		wantError(t, err, words)
	}
}

func wantError(t *testing.T, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("error %v; want one with %q", err, words)
	}
}
