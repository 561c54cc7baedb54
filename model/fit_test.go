package model_test

import (
	"context"
	"errors"
	"math"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/internal/synthetic"
	"github.com/freshet-hydro/freshet/metrics"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/reservoir"
)

func TestEveryMethodAndMetricRecoversTheSameK(t *testing.T) {
	weather := synthetic.Weather(120, 1)
	obs := simulate(t, &reservoir.Linear{K: 130}, weather)
	obs[50] = math.NaN()
	for _, method := range []calibrate.Method{nil, calibrate.HookeJeeves{}, calibrate.Beard{}, calibrate.EVOP{}, calibrate.SCE{}, calibrate.DDS{}} {
		for _, metric := range []metrics.Metric{{}, metrics.ByRMSE(), metrics.ByKGE()} {
			guess := &reservoir.Linear{K: 20}
			fitted, err := model.Fit(t.Context(), guess, weather, obs, model.FitSettings{Metric: metric, Search: calibrate.Settings{Method: method, Budget: 600}})
			if err != nil {
				t.Fatal(err)
			}
			if math.Abs(fitted.Model.K/130-1) > 0.02 || fitted.Params[0].Value != fitted.Model.K || fitted.Model.Storage != 0 {
				t.Errorf("%T on %v: got %+v", method, metric, fitted.Model)
			}
			if guess.K != 20 || guess.Storage != 0 {
				t.Fatalf("the caller's model became %+v", guess)
			}
		}
	}
}

func TestFitIsTheSameWithAnyNumberOfWorkers(t *testing.T) {
	weather := synthetic.Weather(200, 1)
	obs := simulate(t, model.FiveTank(), weather)
	var histories [][]calibrate.Trial
	for _, workers := range []int{1, 8} {
		fitted, err := model.Fit(t.Context(), valley(), weather, obs, model.FitSettings{Search: calibrate.Settings{Budget: 300, Seed: 5, Workers: workers}})
		if err != nil {
			t.Fatal(err)
		}
		histories = append(histories, fitted.Search.History)
	}
	if diff := cmp.Diff(histories[0], histories[1]); diff != "" {
		t.Errorf("%.600s", diff)
	}
}

func TestWarmupIsTakenAsGiven(t *testing.T) {
	weather := synthetic.Weather(20, 1)
	obs, pairs := simulate(t, &reservoir.Linear{K: 50, Storage: 9}, weather), 0
	counting := metrics.Metric{Score: func(obs, sim []float64) (float64, error) {
		pairs = len(obs)
		return metrics.RMSE(obs, sim)
	}}
	settings := model.FitSettings{Metric: counting, Search: calibrate.Settings{Budget: 20, Workers: 1}}
	if _, err := model.Fit(t.Context(), &reservoir.Linear{K: 9}, weather, obs, settings); err != nil || pairs != 20 {
		t.Errorf("%d pairs scored, error %v", pairs, err)
	}
	settings.Warmup = 20
	_, err := model.Fit(t.Context(), &reservoir.Linear{K: 9}, weather, obs, settings)
	errorContains(t, err, "Warmup is 20")
}

func TestFitNamesBadObservations(t *testing.T) {
	weather := synthetic.Weather(3, 1)
	for want, obs := range map[string][]float64{
		"2 observations for 3 steps":            {1, 2},
		"2000-10-02: the observed flow is -999": {1, -999, 2},
		"no observed flow":                      {math.NaN(), math.NaN(), math.NaN()},
	} {
		_, err := model.Fit(t.Context(), &reservoir.Linear{K: 9}, weather, obs, model.FitSettings{})
		errorContains(t, err, want)
	}
}

func TestCancelledFitReturnsTheBestSoFar(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	weather := synthetic.Weather(200, 1)
	stop := func(p calibrate.Progress) {
		if p.Runs == 30 {
			cancel()
		}
	}
	fitted, err := model.Fit(ctx, model.GR4J(0), weather, simulate(t, valley(), weather), model.FitSettings{Search: calibrate.Settings{Progress: stop}})
	if !errors.Is(err, context.Canceled) || fitted == nil || math.Abs(1-fitted.Score-fitted.Search.Loss) > 1e-12 {
		t.Errorf("got %+v, error %v", fitted, err)
	}
}
