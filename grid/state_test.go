package grid_test

import (
	"bytes"
	"os"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/floats"

	"github.com/freshet-hydro/freshet/grid"
	"github.com/freshet-hydro/freshet/internal/synthetic"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/snow"
)

func snapshot(t *testing.T, w *grid.Watershed) []byte {
	t.Helper()
	data, err := model.Snapshot(w)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestResumeKeepsThePeriod(t *testing.T) {
	weather, unbroken, resumed := synthetic.Weather(200, 1), withStreams(3, 3), withStreams(3, 3)
	run(t, unbroken, weather[:175])
	if err := model.Restore(resumed, snapshot(t, unbroken)); err != nil {
		t.Fatal(err)
	}
	resumed.Settings.Workers = 2 // a change of a field rebuilds the solvers, and must disturb nothing
	want, got := run(t, unbroken, weather[175:]).Flow, run(t, resumed, weather[175:]).Flow
	if diff := cmp.Diff(want, got) + cmp.Diff(endPeriod(t, unbroken), endPeriod(t, resumed)); diff != "" {
		t.Error(diff)
	}
}

func TestChangesInMidRun(t *testing.T) {
	w, cold := valley(2, 1), steady(1, 50, 0)
	cold[0].Temp = -5
	run(t, w, cold)
	w.Snow.(*snow.DegreeDay).Factor, w.Aquifer.Layers[0].SpecificYield = 1, 0.2
	run(t, w, steady(1, 0, 0))
	p := endPeriod(t, w)
	near(t, "the snow left", p.Snow.Values[0], 40, 0)
	near(t, "the residual", p.Balance.Residual(), 0, 1e-9)

	w.SoilDepth = 3
	wantError(t, w.Validate(cold[0].Step), "soil nodes in 3 m")
	w.SoilDepth, w.Snow = 0, nil
	wantError(t, w.Validate(cold[0].Step), "kind of Snow")
}

func TestSavedStateOfVersion2(t *testing.T) {
	saved, err := os.ReadFile("testdata/watershed_v2.json")
	if err != nil {
		t.Fatal(err)
	}
	w := withStreams(2, 1)
	if err := model.Restore(w, saved); err != nil {
		t.Fatal(err)
	}
	p := endPeriod(t, w)
	near(t, "the precipitation so far", p.Balance.Precip, 3*40, 0)
	near(t, "the residual", p.Balance.Residual(), 0, 1e-9)
	near(t, "the gauge's mean flow", floats.Sum(p.Readings.Flows[0])/3, p.Balance.Runoff()*20/(3*86400), 1e-12)
	wantError(t, model.Restore(w, bytes.Replace(saved, []byte(`"Streams.SourceArea": 0.01`), []byte(`"Streams.SourceArea": 1`), 1)), "2 reaches")
}

func TestSavedState(t *testing.T) {
	saved, err := os.ReadFile("testdata/watershed_v1.json")
	if err != nil {
		t.Fatal(err)
	}
	w := everything(2, 1)
	if err := model.Restore(w, saved); err != nil {
		t.Fatal(err)
	}
	near(t, "the storage", w.Stored(), 2850.057474632, 1e-9) // these are the values that it was saved with
	p := endPeriod(t, w)
	near(t, "the precipitation so far", p.Balance.Precip, 3*40, 0)
	near(t, "the aquifer's gain", p.Balance.Change.Aquifer, 2.916074513, 1e-9)
	near(t, "the water table", p.WaterTable.Values[0], 0.997189069339214, 0)
	run(t, w, steady(5, 10, 1))
	wantError(t, model.Restore(everything(3, 1), saved), "2 cells")

	state, err := w.MarshalBinary()
	if err != nil {
		t.Fatal(err)
	}
	before := w.Stored()
	for n := 2; n < len(state); n++ {
		if w.UnmarshalBinary(state[:n]) == nil || w.Stored() != before {
			t.Fatalf("%d of %d bytes were accepted, or changed the state", n, len(state))
		}
	}
	state[0]++
	wantError(t, w.UnmarshalBinary(state), "version 3")
}

func sandyValley(t *testing.T) *grid.Watershed {
	w := valley(2, 1)
	w.Soils[0].Layers[0].Soil = texture(t, "sand")
	return w
}

// The state is of version 1, whose default nodes are the same in every soil.
func TestSavedStateKeepsItsThickNodes(t *testing.T) {
	saved, err := os.ReadFile("testdata/watershed_v1_sand.json")
	if err != nil {
		t.Fatal(err)
	}
	w, again := sandyValley(t), sandyValley(t)
	if err := model.Restore(w, saved); err != nil {
		t.Fatal(err)
	}
	near(t, "the storage", w.Stored(), 1556.0756148164, 1e-9) // that it was saved with
	run(t, w, steady(5, 10, 1))
	if err := model.Restore(again, snapshot(t, w)); err != nil {
		t.Fatal(err)
	}
	near(t, "the storage when saved again", again.Stored(), w.Stored(), 0)
}

func TestARunKeepsItsDefaultNodes(t *testing.T) {
	for _, alphas := range [][2]float64{{14.5, 3}, {6, 14.5}, {3, 14.5}} {
		w, resumed := sandyValley(t), sandyValley(t)
		w.Soils[0].Layers[0].Soil.Alpha = alphas[0]
		run(t, w, steady(3, 10, 1))
		w.Soils[0].Layers[0].Soil.Alpha = alphas[1]
		run(t, w, steady(3, 10, 1))
		if err := model.Restore(resumed, snapshot(t, w)); err != nil {
			t.Fatal(err)
		}
		run(t, w, steady(3, 10, 1))
		run(t, resumed, steady(3, 10, 1))
		if diff := cmp.Diff(endPeriod(t, w), endPeriod(t, resumed)); diff != "" {
			t.Errorf("with Alpha %v: %s", alphas, diff)
		}
	}
}

// The state is of version 1: one closed cell, with the water table at 30 m, after a year of 4 mm a day.
func TestSavedStateGainsNoWaterBelowTheSoil(t *testing.T) {
	saved, err := os.ReadFile("testdata/watershed_v1_deep.json")
	if err != nil {
		t.Fatal(err)
	}
	w := valley(1, 1)
	if err := model.Restore(w, saved); err != nil {
		t.Fatal(err)
	}
	endPeriod(t, w)
	run(t, w, steady(1460, 0, 0))
	// That release's soil went on to drain 274 mm.
	if recharge := endPeriod(t, w).Balance.Recharge; recharge > 274 {
		t.Errorf("four dry years recharge %g mm", recharge)
	}
}
