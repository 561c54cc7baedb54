package calibrate

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
)

var roughly = cmpopts.EquateApprox(1e-9, 1e-9)

// ramp is a × (0, 1, 2) + b × (0, 1, 0) + c × (0, 0, 1).
func ramp() Simulation {
	return Simulation{
		Params: []Param{{Name: "a", Max: 10}, {Name: "b", Max: 1.05}, {Name: "c", Min: -5, Max: 5}},
		Start:  []float64{2, 1, 0},
		Func:   func(x []float64) ([]float64, error) { return []float64{0, x[0] + x[1], 2*x[0] + x[2]}, nil },
	}
}

func TestOneAtATimeByHand(t *testing.T) {
	// The base series is 0, 3, 4, and its first step cannot be scored.
	want := []Sensitivity{
		{"a", Response{1.8, -50 * (0.2/3 + 0.4/4), -10}, Response{2.2, 50 * (0.2/3 + 0.4/4), 10}},
		{"b", Response{0.9, -50 * 0.1 / 3, 0}, Response{1.05, 50 * 0.05 / 3, 0}}, // stopped by its bound
		{"c", Response{-1, -12.5, -25}, Response{1, 12.5, 25}},                   // zero moves by a tenth of its range
	}
	for _, workers := range []int{1, 4} {
		got, err := OneAtATime(t.Context(), ramp(), OneAtATimeSettings{Workers: workers})
		if diff := cmp.Diff(want, got, roughly); err != nil || diff != "" {
			t.Errorf("error %v (-want +got):\n%s", err, diff)
		}
	}
}

func TestOneAtATimeErrors(t *testing.T) {
	awayFromBase := func(series ...float64) func(*Simulation) {
		return func(sim *Simulation) {
			sim.Func = func(x []float64) ([]float64, error) {
				if x[1] == 1 {
					return []float64{1, 2}, nil
				}
				return series[:len(series):len(series)], nil
			}
		}
	}
	for want, change := range map[string]func(*Simulation){
		"Func is nil":                          func(sim *Simulation) { sim.Func = nil },
		"Start has 0 values":                   func(sim *Simulation) { sim.Start = nil },
		"peak is 0":                            func(sim *Simulation) { sim.Start = []float64{0, 0, 0} },
		"panic":                                func(sim *Simulation) { sim.Params, sim.Start = sim.Params[:1], sim.Start[:1] },
		`"b" at 0.9: step 1 of the series is `: awayFromBase(1, math.NaN()),
		"has 3 steps":                          awayFromBase(1, 2, 3),
		"empty":                                awayFromBase(),
	} {
		sim := ramp()
		change(&sim)
		if _, err := OneAtATime(t.Context(), sim, OneAtATimeSettings{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
}

func TestMorrisOnAKnownFunction(t *testing.T) {
	problem := Problem{
		Params: []Param{
			{Name: "linear", Max: 2}, {Name: "fixed", Min: 1, Max: 1}, {Name: "decades", Min: 1, Max: 1000, Log: true},
			{Name: "idle", Max: 1}, {Name: "p", Min: -1, Max: 1}, {Name: "q", Min: -1, Max: 1},
		},
		Func: func(x []float64) (float64, error) { return -3*x[0] + x[1] + math.Log10(x[2]) + x[4]*x[5], nil },
	}
	const paths = 1000
	got, err := Morris(t.Context(), problem, MorrisSettings{Paths: paths, Workers: 1})
	if err != nil {
		t.Fatal(err)
	}
	want := []Effect{{"linear", 6, -6, 0, paths}, {Name: "fixed"}, {"decades", 3, 3, 0, paths}, {Name: "idle", Samples: paths}}
	if diff := cmp.Diff(want, got[:4], roughly); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
	// The effect of p is 2q, and q is ±1 or ±1/3 with equal chances.
	for _, e := range got[4:] {
		if diff := cmp.Diff(Effect{e.Name, 4.0 / 3, 0, math.Sqrt(20) / 3, paths}, e, cmpopts.EquateApprox(0, 0.15)); diff != "" {
			t.Errorf("(-want +got):\n%s", diff)
		}
	}
	if again, _ := Morris(t.Context(), problem, MorrisSettings{Paths: paths, Workers: 8}); !cmp.Equal(got, again) {
		t.Error("the number of workers changed the result")
	}
}

func TestMorrisWithFailures(t *testing.T) {
	problem := Problem{Params: cube(2, 0, 1), Func: func(x []float64) (float64, error) {
		if x[0] == 1 {
			return 0, errors.New("at the edge")
		}
		return x[0] + 2*x[1], nil
	}}
	got, err := Morris(t.Context(), problem, MorrisSettings{})
	if err != nil || got[0].Samples >= 20 || math.Abs(got[0].Mean-1) > 1e-12 || math.Abs(got[1].Mean-2) > 1e-12 {
		t.Errorf("effects %+v, error %v", got, err)
	}
	for want, settings := range map[string]MorrisSettings{"at the edge": {Levels: 2}, "Levels is 3": {Levels: 3}, "Paths is 1": {Paths: 1}} {
		if _, err := Morris(t.Context(), problem, settings); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
}

func TestSensitivityStopsWithTheContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, errOne := OneAtATime(ctx, ramp(), OneAtATimeSettings{})
	_, errMorris := Morris(ctx, Problem{Params: cube(1, 0, 1), Func: bowl(0)}, MorrisSettings{})
	if !errors.Is(errOne, context.Canceled) || !errors.Is(errMorris, context.Canceled) {
		t.Errorf("errors %v and %v", errOne, errMorris)
	}
}
