package model_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/infiltration"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/reservoir"
)

// hourlyRain returns weather that begins with the given depths and is then dry.
func hourlyRain(hours int, depths ...float64) []freshet.Weather {
	weather := make([]freshet.Weather, hours)
	for i := range weather {
		weather[i] = freshet.Weather{Step: time.Hour, Temp: 10, TempMax: 10}
		if i < len(depths) {
			weather[i].Precip = depths[i]
		}
	}
	return weather
}

func mustRunStorms(t *testing.T, process freshet.Process, storms ...model.Storm) []model.StormResult {
	t.Helper()
	results, err := model.RunStorms(t.Context(), process, storms, model.StormRunSettings{})
	if err != nil {
		t.Fatal(err)
	}
	return results
}

// gaugedStorms returns three storms with the flow of Model A at K = 12 h.
func gaugedStorms(t *testing.T) []model.Storm {
	storms := []model.Storm{
		{Weather: hourlyRain(30, 10, 20), Deficit: 12},
		{Weather: hourlyRain(20, 5, 0, 5), Deficit: -3, Added: slices.Repeat([]float64{0.1}, 20)},
		{Weather: hourlyRain(40, 60), Deficit: 40},
	}
	for i, r := range mustRunStorms(t, model.Stack{&reservoir.Threshold{Level: 100, K: 12}}, storms...) {
		storms[i].Observed = r.Flow
	}
	storms[0].Observed[7] = math.NaN()
	return storms
}

func TestFitStormsRecoversKWithAnyWorkersAndLeavesTheModelAlone(t *testing.T) {
	storms, process := gaugedStorms(t), model.WilsonCreekA()
	before := mustSnapshot(t, process)
	var found [][]float64
	for _, workers := range []int{1, 4} {
		fitted, err := model.FitStorms(t.Context(), process, storms, model.StormFitSettings{
			Free: []model.Free{{Path: "K"}}, Search: calibrate.Settings{Budget: 300, Workers: workers},
		})
		if err != nil || math.Abs(fitted.Params[0].Value-12) > 1e-3 {
			t.Fatalf("%+v, error %v", fitted, err)
		}
		found = append(found, fitted.Search.X)
	}
	if !cmp.Equal(found[0], found[1]) || !cmp.Equal(before, mustSnapshot(t, process)) {
		t.Errorf("found %v, or the model was changed", found)
	}
}

func TestStormObjectiveIsHarrisons(t *testing.T) {
	// Flow of 4 and 2 against 5 and 3: the peak is 20% low and the volume 25%.
	storm := model.Storm{Weather: hourlyRain(2, 3, 1), Added: []float64{1, 1}, Observed: []float64{5, 3}}
	road := &infiltration.Depression{Ground: &infiltration.Impervious{}}
	r := mustRunStorms(t, road, storm)[0]
	fitted, err := model.FitStorms(t.Context(), road, []model.Storm{storm, storm}, model.StormFitSettings{
		Search: calibrate.Settings{Method: calibrate.HookeJeeves{}},
	})
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff([]float64{-20, -25, 2 * (400 + 625)}, []float64{r.PeakError, r.VolumeError, fitted.Score}, cmpopts.EquateApprox(1e-12, 0)); diff != "" {
		t.Error(diff)
	}
}

func TestFitStormsJournalKnowsTheDeficits(t *testing.T) {
	storms := gaugedStorms(t)
	settings := model.StormFitSettings{Search: calibrate.Settings{Budget: 20, Journal: filepath.Join(t.TempDir(), "journal")}}
	for _, resumes := range []bool{true, true, false} {
		if !resumes {
			storms[2].Deficit++
		}
		if _, err := model.FitStorms(t.Context(), model.WilsonCreekA(), storms, settings); resumes != (err == nil) {
			t.Errorf("resumes is %v, and the error %v", resumes, err)
		}
	}
}

func TestEachStormStartsFromItsOwnState(t *testing.T) {
	nested := &model.Routed{Process: model.Mosaic{
		{Area: 1, Process: model.Stack{&reservoir.Threshold{Level: 50, K: 1}}},
		{Area: 1, Process: &infiltration.Depression{Ground: &reservoir.Threshold{Level: 10, K: 1}}},
	}}
	var stored []float64
	note := func(p freshet.Process) { stored = append(stored, p.Stored()) }
	results := mustRunStorms(t, nested,
		model.Storm{Weather: hourlyRain(1, 99), Deficit: 4, Start: note}, model.Storm{Weather: hourlyRain(1), Deficit: 20, Start: note})
	if diff := cmp.Diff([]float64{(46 + 6) / 2, (30 + 0) / 2}, stored); diff != "" || nested.Stored() != 0 || !math.IsNaN(results[0].PeakError) {
		t.Error(diff, nested.Stored(), results[0].PeakError)
	}
}

func TestZoneBalancesAddUpToTheStorms(t *testing.T) {
	land := model.GAWSER(model.SoilAreas{Impervious: 5, Well: 40, Imperfect: 25, Poor: 20, VeryPoor: 10}, 1)
	weather := hourlyRain(200, 5, 25, 10)
	for i := range weather {
		weather[i].PET = 0.05
	}
	r := mustRunStorms(t, land, model.Storm{Weather: weather, Deficit: 5})[0]
	got := make([]float64, 3)
	for _, zone := range r.Zones {
		if b := zone.Balance; math.Abs(b.Residual()) > 1e-10 || b.Precip != 40 || math.Abs(zone.Overland+zone.Interflow-b.Runoff) > 1e-10 {
			t.Errorf("%+v", zone)
		}
		for i, depth := range []float64{zone.Balance.Runoff, zone.Balance.Drained, zone.Balance.Evaporated} {
			got[i] += depth * zone.Area / 100
		}
	}
	whole := r.Run.Balance
	if diff := cmp.Diff([]float64{whole.Runoff, whole.Drained, whole.Evaporated}, got, cmpopts.EquateApprox(1e-9, 0)); diff != "" || len(r.Zones) != 9 {
		t.Error(len(r.Zones), diff)
	}
}

func TestStormRefusals(t *testing.T) {
	rain, flow := hourlyRain(2, 5), []float64{1, 2}
	for want, storms := range map[string][]model.Storm{
		"no storms":                    nil,
		"storm 0: model: the weather ": {{}},
		"storm wet: model: it needs":   {{Name: "wet", Weather: rain}},
		"needs an observed flow":       {{Weather: rain, Observed: []float64{0, 0}}},
		"1 observations for 2":         {{Weather: rain, Observed: flow[:1]}},
		"Added has 1":                  {{Weather: rain, Observed: flow, Added: flow[:1]}},
		"Added[1] is NaN":              {{Weather: rain, Observed: flow, Added: []float64{0, math.NaN()}}},
		"no store of the model takes":  {{Weather: rain, Observed: flow, Deficit: 3}},
	} {
		_, err := model.FitStorms(t.Context(), &reservoir.Linear{K: 5}, storms, model.StormFitSettings{})
		errorContains(t, err, want)
	}
	for want, process := range map[string]freshet.Process{
		"nil": nil, `zone "bare"`: model.Mosaic{{Name: "bare", Area: 1}}, "K is 0": model.Mosaic{{Area: 1, Process: &reservoir.Linear{}}},
	} {
		_, err := model.RunStorms(t.Context(), process, []model.Storm{{Weather: rain}}, model.StormRunSettings{})
		errorContains(t, err, want)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := model.RunStorms(cancelled, model.WilsonCreek(), gaugedStorms(t), model.StormRunSettings{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func ExampleFitStorms() {
	storm := func(deficit float64, rain, flow []float64) model.Storm {
		s := model.Storm{Deficit: deficit, Observed: flow}
		for _, depth := range rain {
			s.Weather = append(s.Weather, freshet.Weather{Step: 6 * time.Hour, Precip: depth})
		}
		return s
	}
	storms := []model.Storm{ // synthetic, in mm
		storm(0, []float64{20, 0, 0, 0}, []float64{3, 4.9, 3.4, 2.5}),
		storm(25, []float64{25, 40, 0, 0}, []float64{0, 5.8, 9.5, 7}),
	}
	fitted, err := model.FitStorms(context.Background(), model.WilsonCreekA(), storms, model.StormFitSettings{
		Free:   []model.Free{{Path: "Threshold.K"}},
		Search: calibrate.Settings{Method: calibrate.HookeJeeves{}},
	})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("K = %.0f h\n", fitted.Params[0].Value)
	// Output: K = 18 h
}
