package model_test

import (
	"math"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/metrics"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/routing"
)

func TestFitNetworkRecoversParametersFromTwoGauges(t *testing.T) {
	forcing := forksForcing(0, 250)
	obs := mustRunNetwork(t, forks(), forcing, "east", "mouth").Flow
	obs["east"][100], obs["mouth"][3] = math.NaN(), 1e6 // a gap, and nonsense within the warm-up
	guess := forks()
	guess.Node("forks").Reach = &routing.SMTH3{Delay: 300}
	guess.Node("east").Process = model.Clone(guess.Node("west").Process)
	before := mustSnapshot(t, guess)
	var histories [][]calibrate.Trial
	for _, workers := range []int{1, 8} {
		fitted, err := model.FitNetwork(t.Context(), guess, forcing, obs, model.FitSettings{
			Free: []model.Free{{Path: "east.Linear.K"}, {Path: "forks.Reach.Delay"}}, Warmup: 10,
			Search: calibrate.Settings{Workers: workers, Budget: 500, Method: calibrate.SCE{Complexes: 2}},
		})
		if err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff([]float64{50, 60}, fitted.Search.X, cmpopts.EquateApprox(1e-3, 0)); diff != "" {
			t.Error(diff)
		}
		histories = append(histories, fitted.Search.History)
	}
	if !cmp.Equal(histories[0], histories[1]) {
		t.Error("the trials depend on the number of workers")
	}
	if !cmp.Equal(before, mustSnapshot(t, guess)) {
		t.Error("the caller's network changed")
	}
}

func TestFitNetworkDoesNotLetBiasesCancel(t *testing.T) {
	forcing := forksForcing(0, 60)
	obs := mustRunNetwork(t, forks(), forcing, "east", "west").Flow
	for i := range 60 {
		obs["east"][i] /= 1.2
		obs["west"][i] /= 0.9
	}
	fitted, err := model.FitNetwork(t.Context(), forks(), forcing, obs, model.FitSettings{
		Free:   []model.Free{{Path: "forks.Reach.Delay"}}, // below both gauges
		Metric: metrics.Metric{Name: "bias", Score: metrics.PercentBias[float64]}, Search: calibrate.Settings{Budget: 20},
	})
	if err != nil || math.Abs(fitted.Score-15) > 1e-9 {
		t.Fatalf("biases of +20%% and −10%% give %+v, %v; want 15", fitted, err)
	}
}

func TestFitNetworkRefusals(t *testing.T) {
	forcing := forksForcing(0, 40)
	flow := mustRunNetwork(t, forks(), forcing).Flow["mouth"]
	settings := model.FitSettings{Search: calibrate.Settings{Budget: 20, Journal: filepath.Join(t.TempDir(), "journal")}}
	fit := func(obs map[string][]float64) error {
		_, err := model.FitNetwork(t.Context(), forks(), forcing, obs, settings)
		return err
	}
	errorContains(t, fit(nil), "no gauge")
	errorContains(t, fit(map[string][]float64{"sea": flow}), `"sea" is not a node`)
	errorContains(t, fit(map[string][]float64{"mouth": flow[1:]}), `at the gauge "mouth"`)
	if err := fit(map[string][]float64{"mouth": flow}); err != nil {
		t.Fatal(err)
	}
	errorContains(t, fit(map[string][]float64{"forks": flow}), "journal")
	forcing.Inflow["dam"][5]++
	errorContains(t, fit(map[string][]float64{"mouth": flow}), "journal")
}
