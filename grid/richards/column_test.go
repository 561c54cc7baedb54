package richards

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/freshettest"
)

func TestColumnConforms(t *testing.T) {
	loam, sand := texture(t, "loam"), texture(t, "sand")
	settings := freshettest.Settings{Steps: []time.Duration{day, 3 * time.Hour, 30 * time.Minute}}
	if testing.Short() {
		settings.Corners = 8
	}
	if err := freshettest.Check(&Column{Layers: []Layer{{1, loam}}, Surface: Surface{Detention: 2}, PlantCover: 0.6, RootDepth: 0.5}, settings); err != nil {
		t.Error(err)
	}
	settings.Upward, settings.Corners = true, 16
	if err := freshettest.Check(&Column{Layers: []Layer{{0.3, loam}, {0.7, sand}}, Base: Base{Kind: WaterTable, Head: 0.4, Resistance: 30}}, settings); err != nil {
		t.Error(err)
	}
}

func TestAColumnAtRestStaysAtRest(t *testing.T) {
	for _, table := range []float64{-3, 0.5, 1} {
		column := &Column{Layers: []Layer{{0.4, texture(t, "clay")}, {0.6, texture(t, "sand")}}, Base: Base{Kind: WaterTable, Head: table}}
		if total, drained := drive(t, column, freshet.Weather{Step: 100 * day}); math.Abs(drained)+total.Overland > 1e-6 {
			t.Errorf("water table at %g m: %g mm drained and %g ran off", table, drained, total.Overland)
		}
	}
}

func TestSteadyRainReachesTheHeadWhoseConductivityMatchesIt(t *testing.T) {
	loam := texture(t, "loam")
	column := &Column{Layers: []Layer{{1, loam}}}
	drive(t, column, freshet.Weather{Step: 200 * day, Precip: 200 * 5})
	for _, head := range []float64{slices.Min(column.Head), slices.Max(column.Head)} {
		within(t, "conductivity", loam.Conductivity(head), 0.005, 0.01*0.005)
	}
}

func TestMualemsLSetsTheHeadOfSteadyRain(t *testing.T) {
	// With N = 2 and Alpha·h = −√3, Se is 1/2 and K/Ks is 2^−l·(1 − √3/2)².
	var profiles [][]Layer
	ls := []float64{0.5, 0, -1, 2}
	for _, l := range ls {
		profiles = append(profiles, []Layer{{1, Soil{Saturated: 0.4, Alpha: 2, N: 2, Ks: 1, LOffset: l - 0.5}}})
	}
	b, err := NewBatch(Cells(profiles[0]), profiles, Settings{})
	if err != nil {
		t.Fatal(err)
	}
	for i, l := range ls {
		b.Forcing[i].Rain = 200 * 1000 * math.Pow(2, -l) * math.Pow(1-math.Sqrt(3)/2, 2)
	}
	if err := b.Advance(200 * day); err != nil {
		t.Fatal(err)
	}
	for i := range ls {
		within(t, "head", b.Head(nil, i)[0], -math.Sqrt(3)/2, 0.002)
	}
}

func TestSaturatedLayersFollowDarcysLawInSeries(t *testing.T) {
	// 0.3 m of loam and 0.7 m of clay, and 10 days of resistance, under 1.2 m of total head.
	loam, clay := texture(t, "loam"), texture(t, "clay")
	column := &Column{
		Layers: []Layer{{0.3, loam}, {0.7, clay}}, InitialHead: 1,
		Surface: Surface{Fixed: true, Head: 0.5}, Base: Base{Kind: FixedHead, Head: 0.3, Resistance: 10},
	}
	_, drained := drive(t, column, freshet.Weather{Step: day})
	within(t, "flow", drained, 1000*1.2/(0.3/loam.Ks+0.7/clay.Ks+10), 1e-5)
}

func TestRootsTakeTheDemandUntilTheSoilWilts(t *testing.T) {
	loam := texture(t, "loam")
	column := &Column{Layers: []Layer{{0.3, loam}}, Base: Base{Kind: Closed}, PlantCover: 1, RootDepth: 0.3, InitialHead: -0.5}
	total, _ := drive(t, column, freshet.Weather{Step: day, PET: 3})
	within(t, "first day's uptake", total.Evaporated, 3, 0.01)
	drive(t, column, freshet.Weather{Step: 3000 * day, PET: 3000 * 5})
	within(t, "water left", column.Stored(), 300*loam.Moisture(wiltingHead), 0.1)
}

func TestFailureNamesTheCellAndTheTime(t *testing.T) {
	// No head can give this water content.
	column := &Column{Layers: []Layer{{1, texture(t, "loam")}}, Cells: []float64{0.5, 0.5}, Head: []float64{-1, -1}, Moisture: []float64{0.24, math.MaxFloat64}}
	w := freshet.Weather{Time: time.Date(1990, 5, 1, 6, 0, 0, 0, time.UTC), Step: time.Hour}
	column.Step(0, &w, &freshet.Flux{})
	errorContains(t, column.Err(), "1990-05-01 06:00")
	errorContains(t, column.Err(), "no convergence in cell")
}

func TestValidateNamesTheField(t *testing.T) {
	good := []Layer{{1, texture(t, "Silt Loam")}}
	for want, column := range map[string]*Column{
		"no layers":             {},
		"layer 0: richards.Soi": {Layers: []Layer{{Thickness: 1}}},
		"thickness of cell 1":   {Layers: good, Cells: []float64{1, 0}},
		"LOffset is -5":         {Layers: []Layer{{1, Soil{Saturated: 0.4, Alpha: 1, N: 2, Ks: 1, LOffset: -5}}}},
		"HeadTolerance is -1":   {Layers: good, Settings: Settings{HeadTolerance: -1}},
		"RootDepth is 0":        {Layers: good, PlantCover: 0.5},
		"Head has 1 values":     {Layers: good, Head: []float64{-1}},
	} {
		errorContains(t, column.Validate(time.Hour), want)
	}
	_, err := Texture("peat")
	errorContains(t, err, "sandy clay loam")
}
