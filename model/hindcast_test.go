package model_test

import (
	"math"
	"testing"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/internal/records"
	"github.com/freshet-hydro/freshet/metrics"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/reservoir"
)

const hindcastLeads = 4

// leadScores are the RMSE of three forecasts at one lead, in mm, and the
// coverage of the updated one's 90% interval.
type leadScores struct{ updated, persistence, plain, coverage float64 }

// hindcast forecasts under the observed weather, for every step from first on
// that has a reading. Persistence repeats the latest reading.
func hindcast(t *testing.T, process freshet.Process, weather []freshet.Weather, obs []float64, warmup, first int) (scores [hindcastLeads]leadScores) {
	t.Helper()
	f := orFatal(model.NewForecaster(process, model.ForecasterSettings{Warmup: warmup}))(t)
	var leads [hindcastLeads]struct{ obs, updated, persistence, plain, lower, upper []float64 }
	latest := math.NaN()
	for today, w := range weather[:len(weather)-1] {
		if err := f.Update(w, obs[today]); err != nil {
			t.Fatal(err)
		}
		if !math.IsNaN(obs[today]) {
			latest = obs[today]
		}
		if today+hindcastLeads < first {
			continue
		}
		ahead := weather[today+1:]
		forecast := orFatal(f.Forecast(t.Context(), min(hindcastLeads, len(ahead)), model.ForecastSettings{Weather: [][]freshet.Weather{ahead}}))(t)
		lower, upper := forecast.Quantile(0.05), forecast.Quantile(0.95)
		for i := range forecast.Time {
			if l := &leads[i]; today+1+i >= first {
				l.obs, l.persistence = append(l.obs, obs[today+1+i]), append(l.persistence, latest)
				l.updated, l.plain = append(l.updated, forecast.Mean[i]), append(l.plain, forecast.Simulated[0][i])
				l.lower, l.upper = append(l.lower, lower[i]), append(l.upper, upper[i])
			}
		}
	}
	for i, l := range leads {
		scores[i] = leadScores{
			orFatal(metrics.RMSE(l.obs, l.updated))(t), orFatal(metrics.RMSE(l.obs, l.persistence))(t),
			orFatal(metrics.RMSE(l.obs, l.plain))(t), orFatal(metrics.Coverage(l.obs, l.lower, l.upper))(t),
		}
	}
	return scores
}

func orFatal[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

// hindcastBasin calibrates the recipe and hindcasts what the calibration did not
// see. With inner set, it works within the calibration period alone: the model
// is fitted on its first half and the hindcasts cover its second.
func hindcastBasin(t *testing.T, recipe model.Recipe, b realBasin, inner bool) (beatsBoth bool) {
	split := orFatal(model.SplitRecord(b.weather))(t)
	end := len(b.weather)
	if inner {
		end, split.Validation = split.Validation, (split.Calibration+split.Validation)/2
	}
	// The recipe sees no later weather either, since it may take the climate from it.
	weather, obs := b.weather[split.Start:end], b.obs[split.Start:end]
	warmup, first := split.Calibration-split.Start, split.Validation-split.Start
	fitted := orFatal(recipe.Fit(t.Context(), weather[:first], obs[:first], model.FitSettings{Warmup: warmup, Search: calibrate.Settings{Seed: 1}}))(t)
	beatsBoth = true
	for i, s := range hindcast(t, fitted.Model, weather, obs, warmup, first) {
		t.Logf("%-12s day %d: RMSE %.4f mm, %.3f of persistence's, %.3f of the plain model's; coverage %.1f%%",
			b.name, i+1, s.updated, s.updated/s.persistence, s.updated/s.plain, 100*s.coverage)
		beatsBoth = beatsBoth && s.updated < min(s.persistence, s.plain)
		if s.coverage < 0.85 || s.coverage > 0.95 {
			t.Errorf("%s, day %d: the 90%% interval covers %.1f%%", b.name, i+1, 100*s.coverage)
		}
	}
	return beatsBoth
}

// Nothing was chosen on hourly data, so this shows whether the method carries over.
func TestHindcastsAtAnHourlyStep(t *testing.T) {
	if testing.Short() {
		t.Skip("slow under the race detector")
	}
	table := records.Read(t, "data/hourly/wye.csv")
	obs, precip := table.Floats("flow_mm"), table.Floats("precip_mm")
	var weather []freshet.Weather
	for i, start := range table.Times("time") {
		weather = append(weather, freshet.Weather{Time: start, Step: time.Hour, Precip: precip[i]})
	}
	for i, s := range hindcast(t, &reservoir.Linear{K: 8}, weather, obs, 100, len(obs)/2) {
		t.Logf("hour %d: %+v", i+1, s)
		if s.updated >= min(s.persistence, s.plain) || s.coverage < 0.85 || s.coverage > 0.95 {
			t.Fail()
		}
	}
}

func TestHindcastsOnTenBasins(t *testing.T) {
	records.Long(t)
	for _, period := range []string{"calibration", "validation"} {
		t.Run(period, func(t *testing.T) {
			wins := 0
			for _, b := range realBasins(t) {
				if hindcastBasin(t, model.Default(), b, period == "calibration") {
					wins++
				}
			}
			if t.Logf("ahead of both at every lead on %d basins", wins); wins < 8 {
				t.Fail()
			}
		})
	}
}
