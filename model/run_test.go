package model_test

import (
	"context"
	"errors"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/synthetic"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/reservoir"
	"github.com/freshet-hydro/freshet/routing"
)

func mustRun(t testing.TB, process freshet.Process, weather []freshet.Weather) *model.Result {
	t.Helper()
	result, err := model.Run(t.Context(), process, weather, model.RunSettings{})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// simulate returns the flow of a copy of the process.
func simulate(t testing.TB, process freshet.Process, weather []freshet.Weather) []float64 {
	t.Helper()
	return mustRun(t, model.Clone(process), weather).Flow
}

func errorContains(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("error = %v, want one with %q", err, want)
	}
}

// roof sheds all water, until it fails after a number of steps.
type roof struct {
	FailAfter, Steps int
	GivesNaN         bool
}

var errCollapsed = errors.New("the roof collapsed")

func (r *roof) Step(water float64, _ *freshet.Weather, out *freshet.Flux) float64 {
	if r.Steps++; r.GivesNaN && r.Steps > r.FailAfter {
		water = math.NaN()
	}
	out.Overland += water
	return 0
}
func (r *roof) Stored() float64              { return 0 }
func (r *roof) Validate(time.Duration) error { return nil }
func (r *roof) Err() error {
	if r.FailAfter > 0 && r.Steps > r.FailAfter && !r.GivesNaN {
		return errCollapsed
	}
	return nil
}

func TestBalanceCountsWaterInTransit(t *testing.T) {
	weather := make([]freshet.Weather, 5)
	for i := range weather {
		weather[i].Step = time.Hour
	}
	weather[0].Precip = 10
	balance := mustRun(t, &model.Routed{Process: &roof{}, Overland: &routing.UnitHydrograph{Base: 72, Ordinates: []float64{1, 1, 1}}}, weather).Balance
	want := model.Balance{Precip: 10, Runoff: 10 * 5.0 / 72, StorageChange: 10 * 67.0 / 72}
	if diff := cmp.Diff(want, balance, cmpopts.EquateApprox(0, 1e-12)); diff != "" {
		t.Error(diff)
	}
}

func TestResultSeriesAddUp(t *testing.T) {
	process := model.FiveTank()
	stored := process.Stored()
	r := mustRun(t, process, synthetic.Weather(500, 1))
	for i := range r.Flow {
		change := r.Precip[i] + r.Gained[i] - r.Overland[i] - r.Interflow[i] - r.Baseflow[i] - r.Evaporated[i] - r.Drained[i]
		if math.Abs(r.Stored[i]-stored-change) > 1e-11 || r.Flow[i] != r.Overland[i]+r.Interflow[i]+r.Baseflow[i] {
			t.Fatalf("%v does not balance", r.Time[i])
		}
		stored = r.Stored[i]
	}
}

func TestRunNamesWhatIsWrong(t *testing.T) {
	spoil := func(change func(*freshet.Weather)) []freshet.Weather {
		weather := synthetic.Weather(100, 1)
		change(&weather[40])
		return weather
	}
	good, twice := spoil(func(*freshet.Weather) {}), &reservoir.Linear{K: 10}
	for want, c := range map[string]struct {
		process freshet.Process
		weather []freshet.Weather
	}{
		"2000-11-10: Precip is NaN":        {&roof{}, spoil(func(w *freshet.Weather) { w.Precip = math.NaN() })},
		"2000-11-10: Temp is -999":         {&roof{}, spoil(func(w *freshet.Weather) { w.Temp = -999 })},
		"PET is +Inf":                      {&roof{}, spoil(func(w *freshet.Weather) { w.PET = math.Inf(1) })},
		"the step is 0s":                   {&roof{}, spoil(func(w *freshet.Weather) { w.Step = 0 })},
		"step of 24h only":                 {model.GR4J(0), spoil(func(w *freshet.Weather) { w.Step = time.Hour })},
		"weather is empty":                 {&roof{}, nil},
		"model is nil":                     {(*model.Routed)(nil), good},
		"Stack[1]: it is nil":              {model.Stack{&roof{}, (*roof)(nil)}, good},
		`"clay": Process: reservoir.Linea`: {model.Mosaic{{Name: "clay", Area: 1, Process: &reservoir.Linear{}}}, good},
		"total Area is 0":                  {model.Mosaic{{Process: &roof{}}}, good},
		"Linear#1 and Linear#2 are one":    {model.Stack{twice, twice}, good},
		"the flow of 2000-10-31 is NaN":    {&roof{FailAfter: 30, GivesNaN: true}, good},
	} {
		_, err := model.Run(t.Context(), c.process, c.weather, model.RunSettings{})
		errorContains(t, err, want)
	}
}

func TestFailurePassesUpThroughEveryComposition(t *testing.T) {
	nested := &model.Routed{Process: model.Stack{&model.Bands{Zones: model.Mosaic{{Area: 1, Process: &roof{FailAfter: 30}}}}}}
	if _, err := model.Run(t.Context(), nested, synthetic.Weather(100, 1), model.RunSettings{}); !errors.Is(err, errCollapsed) {
		t.Errorf("error = %v", err)
	}
}

func TestRunStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	process := &roof{}
	_, err := model.Run(ctx, process, synthetic.Weather(1000, 1), model.RunSettings{Progress: func(int, int) { cancel() }})
	if !errors.Is(err, context.Canceled) || process.Steps != 1 {
		t.Errorf("error = %v after %d steps", err, process.Steps)
	}
}

func TestRunRecordsChosenStores(t *testing.T) {
	weather := synthetic.Weather(300, 1)
	paths := []string{"Bands", "Mosaic", "high.Ripening.Storage", "GR4J.Production"}
	got := orFatal(model.Run(t.Context(), model.Blend(), weather, model.RunSettings{Stores: paths}))(t)
	stepped := model.Blend()
	for i, w := range weather {
		stepped.Step(w.Precip, &w, new(freshet.Flux))
		want := []float64{stepped[0].Stored(), stepped[1].Stored(), stepped[0].(*model.Bands).Zones[2].Process.Stored(),
			stepped[1].(model.Mosaic)[1].Process.(*reservoir.GR4J).Production}
		for k, path := range paths {
			if got.Stores[path][i] != want[k] {
				t.Fatalf("%s at step %d is %g, want %g", path, i, got.Stores[path][i], want[k])
			}
		}
	}
	for path, want := range map[string]string{"snowpack": "choose from Bands, Bands.low.Ripening", "Ripening": "could be any of Bands.low.Ripening, Bands.middle"} {
		_, err := model.Run(t.Context(), model.Blend(), weather, model.RunSettings{Stores: []string{path}})
		errorContains(t, err, want)
	}
}

func TestEveryParameterOfTheLibrarySaysWhatItIs(t *testing.T) {
	err := filepath.WalkDir("..", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		text, err := os.ReadFile(path)
		for line := range strings.Lines(string(text)) {
			if strings.Contains(line, "`param:\"") && !strings.Contains(line, ` doc:"`) {
				t.Errorf("%s has no doc tag on %s", path, line)
			}
		}
		return err
	})
	if params := orFatal(model.Params(&reservoir.GR4J{}))(t); err != nil || params[0].Doc != "capacity of the production store" {
		t.Errorf("got %+v, %v", params[0], err)
	}
}
