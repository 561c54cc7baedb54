package grid_test

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/floats"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/grid"
	"github.com/freshet-hydro/freshet/grid/raster"
	"github.com/freshet-hydro/freshet/internal/records"
	"github.com/freshet-hydro/freshet/model"
)

// withStreams adds to everything a stream down the valley, a gauge, a well, a lake and macropores.
func withStreams(rows, cols int) *grid.Watershed {
	w := everything(rows, cols)
	w.Streams, w.Gauges = &grid.Streams{SourceArea: 0.01 * float64(cols)}, []raster.Cell{w.Outlet}
	w.Aquifer.Wells = []grid.Well{{Layer: 1, Rate: 5}}
	w.Aquifer.Boundaries = []grid.HeadBoundary{{Cell: raster.Cell{Row: 1}, Head: 100, Conductance: 0.5}}
	w.Aquifer.Layers[0].VerticalConductivity, w.Soils[0].Bypass = 0.005, 0.1
	return w
}

// The tilted V of Di Giammarco et al. (1996), with its channel as a stream 20 m wide.
// The flows, in m³/s, and the volume are ParFlow 3.13's.
func TestVCatchmentAgainstParFlow(t *testing.T) {
	if testing.Short() {
		t.Skip("4,050 cells")
	}
	w := valley(1, 1)
	w.Ground = raster.New(50, 81, 20, func(c raster.Cell) float64 { return math.Abs(float64(c.Col-40)) - 0.4*float64(c.Row) })
	w.Outlet, w.Snow, w.Lands[0] = raster.Cell{Row: 49, Col: 40}, nil, grid.LandUse{Manning: 1 / 0.015}
	w.Soils[0].Layers[0].Soil.Ks, w.SoilDepth, w.WaterTable = 1e-9, 0.2, 10
	w.Streams = &grid.Streams{SourceArea: 0.02, Width: 20, SourceWidth: 20, Manning: 1 / 0.15, BedLeakance: 1e-9}
	weather := make([]freshet.Weather, 180)
	for minute := range weather {
		if weather[minute] = (freshet.Weather{Time: time.Unix(60*int64(minute), 0).UTC(), Step: time.Minute}); minute < 90 {
			weather[minute].Precip = 0.18
		}
	}
	flow := run(t, w, weather).Flow
	floats.Scale(1620.0/60, flow)
	at := func(minute int) float64 { return (flow[minute-1] + flow[min(minute, 179)]) / 2 }
	t.Logf("peak %+.2f%%, volume %+.2f%%", 100*(slices.Max(flow)/4.86-1), 100*(60*floats.Sum(flow)/25406-1))
	near(t, "the volume", 60*floats.Sum(flow), 25406, 0.01*25406)
	for minute, want := range map[int]float64{30: 2.217, 40: 3.902, 60: 4.850, 89: 4.860, 120: 1.649, 180: 0.213} {
		near(t, "the flow", at(minute), want, 0.05*4.86)
	}
	var squares float64
	for minute, want := range records.Read(t, "reference/grid/vcatchment_hydrograph.csv").Floats("q_m3s")[1:] {
		squares += math.Pow(at(minute+1)-want, 2)
	}
	t.Logf("RMSE %.2f%% of the peak", 100*math.Sqrt(squares/180)/4.86)
	near(t, "the RMSE", math.Sqrt(squares/180), 0, 0.03*4.86)
}

// spring is a dry, paved valley whose stream is fed at its head by a well that injects 1,000 m³/d.
func spring() *grid.Watershed {
	w := valley(10, 1)
	w.Lands[0].Paved, w.Aquifer.Layers[0].Conductivity, w.WaterTable = 1, 1e-6, 0
	w.Soils[0].Layers[0].Soil.Ks = 1e-6
	w.Aquifer.Wells, w.Aquifer.Leakance = []grid.Well{{Rate: -1000}}, 1e4
	w.Streams = &grid.Streams{SourceArea: 0.001, Width: 2, SourceWidth: 2}
	return w
}

func TestAStreamEvaporatesOverItsWidth(t *testing.T) {
	w := spring()
	result := run(t, w, steady(20, 0, 5))
	const toVolume, evaporation = 10 * 100 * 100 / 1000, 0.005 * 2 * 1000 // m³ for each mm; m³/d
	near(t, "the stream's evaporation", toVolume*result.Evaporated[19], evaporation, 1e-6)
	near(t, "the flow", toVolume*result.Flow[19], 1000-evaporation, 1)
}

func TestTheBanksEvaporateFromTheStream(t *testing.T) {
	w := spring()
	w.Streams.Riparian = 30
	const toVolume, evaporation = 10 * 100 * 100 / 1000, 0.005 * (2 + 30) * 1000 // m³ for each mm; m³/d
	near(t, "the flow", toVolume*run(t, w, steady(20, 0, 5)).Flow[19], 1000-evaporation, 1)

	// The banks take the place of land, so a wet basin still evaporates just its demand.
	w = valley(5, 1)
	w.Streams, w.Lands[0].Rotation[0].Stages[0].LAI = &grid.Streams{SourceArea: 0.01, Riparian: 30}, 3
	near(t, "a wet basin's evaporation", run(t, w, steady(60, 10, 2)).Evaporated[59], 2, 0.01)
	w = valley(5, 1)
	w.Streams, w.Lands[0].Rotation[0].Stages[0].LAI = &grid.Streams{SourceArea: 0.01, Riparian: 1000}, 3
	near(t, "the same with banks wider than the cells", run(t, w, steady(60, 10, 2)).Evaporated[59], 2, 0.01)
}

func TestTheBanksOfADryStreamAreLand(t *testing.T) {
	evaporated := func(riparian float64) float64 {
		w := valley(5, 1)
		w.WaterTable, w.Streams = 8, &grid.Streams{SourceArea: 0.01, Riparian: riparian}
		return run(t, w, steady(30, 2, 3)).Balance.Evaporated
	}
	near(t, "the evaporation", evaporated(90), evaporated(0), 1e-6)
}

func TestAStreamLosesToADeepAquifer(t *testing.T) {
	w := valley(1, 1)
	w.Lands[0].Paved, w.WaterTable, w.OutletSlope = 1, 8, 0.001
	w.Aquifer.Layers[0].Conductivity, w.Aquifer.Boundaries = 1e4, []grid.HeadBoundary{{Head: 92}}
	w.Streams = &grid.Streams{SourceArea: 0.001, Width: 2, BedLeakance: 10}
	result := run(t, w, steady(30, 50, 0))
	// Manning's law gives the depth from the flow, and the depth gives the leak.
	flow, depth := 10*result.Flow[29]/86400, 0.0
	for range 20 {
		depth = math.Pow(flow/(25*math.Sqrt(0.001)*2), 0.6) * math.Pow(1+depth, 0.4)
	}
	near(t, "the leak in m³/d", 10*result.Drained[29], 10*2*100*depth, 1)
}

// Recharge R between two streams L apart lifts the mean head R·L²/12T above them. Both must
// stand at the level of the fine terrain, where the valley is a notch that coarse cells lose.
func TestTheAquiferDrainsToTheTrueLevelOfTheStream(t *testing.T) {
	const width, recharge, transmissivity = 900, 0.001, 100
	fine := raster.New(45, 45, 20, func(c raster.Cell) float64 {
		if c.Col == 22 {
			return 90 - 0.003*float64(c.Row)
		}
		return 100 + 0.02*math.Abs(float64(c.Col-22))
	})
	for _, factor := range []int{5, 15} {
		w := valley(1, 1)
		var err error
		if w.Ground, err = fine.Coarsen(factor, raster.CoarsenSettings{}); err != nil {
			t.Fatal(err)
		}
		w.Outlet, w.Lands[0].Rotation = raster.Cell{Row: 44 / factor, Col: 22 / factor}, nil
		w.Streams = &grid.Streams{Terrain: fine, SourceArea: 0.01, Width: 10, SourceWidth: 10, BedLeakance: 100}
		w.Aquifer.Layers[0] = grid.AquiferLayer{Thickness: 1000, Conductivity: transmissivity / 1000.0, VerticalConductivity: 1, SpecificYield: 0.01}
		w.StartClimate = steady(365, 1000*recharge, 0)
		near(t, "the baseflow", run(t, w, w.StartClimate[:30]).Baseflow[29], 1000*recharge, 0.01)
		heads := floats.SubTo(make([]float64, len(w.Ground.Values)), w.Ground.Values, endPeriod(t, w).WaterTable.Values)
		near(t, "the mean head", floats.Sum(heads)/float64(len(heads)), 90-0.066-1+recharge*width*width/(12*transmissivity), 0.3)
	}
}

func TestGaugesAndWells(t *testing.T) {
	w := valley(6, 3)
	w.Lands[0].Paved, w.WaterTable = 1, 5
	w.Streams, w.Gauges = &grid.Streams{SourceArea: 0.03, BedLeakance: 1e-9}, []raster.Cell{{Row: 1, Col: 1}, w.Outlet}
	w.Aquifer.Wells = []grid.Well{{Cell: raster.Cell{Row: 2}}}
	result := run(t, w, steady(3, 86.4, 0)) // 0.01 m³/s from each cell

	resumed := model.Clone(w)
	if err := model.Restore(resumed, snapshot(t, w)); err != nil {
		t.Fatal(err)
	}
	p := endPeriod(t, w)
	if diff := cmp.Diff(p, endPeriod(t, resumed)); diff != "" {
		t.Error(diff)
	}
	near(t, "the flow from the six cells above the gauge", p.Readings.Flows[0][2], 0.06, 1e-6)
	near(t, "the first day's flow at the outlet", p.Readings.Flows[1][0], result.Flow[0]*0.18/86.4, 1e-12)
	near(t, "the head at the well", p.Readings.Heads[0][2], w.Ground.Values[6]-p.WaterTable.Values[6], 1e-12)
	near(t, "the paved runoff", p.Balance.Paved, result.Balance.Runoff, 1e-6)
	if p.Balance.Paved >= 3*86.4 || len(endPeriod(t, w).Readings.Flows[0]) > 0 {
		t.Errorf("no water is on its way, or the next period is not empty: %+v", p.Balance)
	}
}

// A well feeds one cell, which drains to its stream. The flow at the end of each step would be 30% too high on the second day.
func TestBaseflowKeepsTimeAtLongSteps(t *testing.T) {
	flow := func(step time.Duration, yield float64) []float64 {
		w := valley(1, 1)
		w.Aquifer.Layers[0].SpecificYield = yield
		w.Streams, w.Settings.SoilStep, w.WaterTable = &grid.Streams{SourceArea: 0.01, Depth: 3, Width: 1}, step, 3
		w.Lands[0].Rotation, w.SoilDepth, w.Aquifer.Wells = nil, 0.2, []grid.Well{{Rate: -100}}
		return run(t, w, steady(6, 0, 0)).Flow
	}
	long, short := flow(24*time.Hour, 0.1), flow(10*time.Minute, 0.1)
	for day := 1; day < len(long); day++ {
		near(t, "the flow at steps of a day", long[day], short[day], 0.01*short[day])
	}
	// This one answers within two hours, and the mean of a day's first and last flows would be half too low.
	near(t, "the first day's flow from a quick aquifer", flow(24*time.Hour, 0.0002)[0], flow(10*time.Minute, 0.0002)[0], 0.1)
}

func TestSlipsInTheStreamsAreRefused(t *testing.T) {
	seam := valley(5, 5).Ground
	seam = raster.New(50, 50, 10, func(c raster.Cell) float64 {
		if c.Col == 15 {
			return math.NaN()
		}
		return seam.At(raster.Cell{Row: c.Row / 10, Col: c.Col / 10})
	})
	for want, streams := range map[string]*grid.Streams{
		"only 69% of it drains": {SourceArea: 0.05, Terrain: seam},
		"it must be in km²":     {SourceArea: 50_000},
		"the reciprocal of n":   {SourceArea: 0.05, Manning: 0.035},
	} {
		w := valley(5, 5)
		w.Streams = streams
		if err := w.Validate(time.Hour); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v; want one with %q", err, want)
		}
	}
}
