package model_test

import (
	"bytes"
	"context"
	"errors"
	"io/fs"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/property"
	"github.com/freshet-hydro/freshet/internal/synthetic"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/reservoir"
	"github.com/freshet-hydro/freshet/snow"
)

func snowyBasin() model.Stack {
	return model.Stack{&snow.DegreeDay{Factor: 3}, &reservoir.Linear{K: 200}}
}

// gaugedRecord returns synthetic weather, and readings with gaps from a basin unlike snowyBasin.
func gaugedRecord(t testing.TB, days int) (weather []freshet.Weather, obs []float64) {
	weather = synthetic.Weather(days, 7)
	truth := model.Stack{&snow.DegreeDay{Factor: 4}, &reservoir.Linear{K: 300}}
	obs = orFatal(model.Run(t.Context(), truth, weather, model.RunSettings{}))(t).Flow
	random, drift := rand.New(rand.NewPCG(7, 7)), 0.0
	for i := range obs {
		drift = 0.9*drift + 0.03*random.NormFloat64()
		if obs[i] *= math.Exp(drift); random.IntN(20) == 0 {
			obs[i] = math.NaN()
		}
	}
	return weather, obs
}

func feed(t testing.TB, f *model.Forecaster, weather []freshet.Weather, obs []float64) {
	t.Helper()
	for i, w := range weather {
		if err := f.Update(w, obs[i]); err != nil {
			t.Fatal(err)
		}
	}
}

func fedForecaster(t testing.TB, process freshet.Process, weather []freshet.Weather, obs []float64) *model.Forecaster {
	t.Helper()
	f := orFatal(model.NewForecaster(process, model.ForecasterSettings{}))(t)
	feed(t, f, weather, obs)
	return f
}

func savedBytes(t testing.TB, f *model.Forecaster) []byte {
	t.Helper()
	var saved bytes.Buffer
	if err := f.Write(&saved); err != nil {
		t.Fatal(err)
	}
	return saved.Bytes()
}

func under(weather ...[]freshet.Weather) model.ForecastSettings {
	return model.ForecastSettings{Weather: weather}
}

func TestForecasterBeatsPersistenceAndThePlainModel(t *testing.T) {
	weather, obs := gaugedRecord(t, 2200)
	for i, s := range hindcast(t, snowyBasin(), weather, obs, 100, 1000) {
		if s.updated >= min(s.persistence, s.plain) || s.coverage < 0.85 || s.coverage > 0.95 {
			t.Errorf("day %d: %+v", i+1, s)
		}
	}
}

func TestForecasterRunsThePlainModelOnACopy(t *testing.T) {
	weather, obs := gaugedRecord(t, 210)
	process := snowyBasin()
	f := fedForecaster(t, process, weather[:200], obs)
	forecast := orFatal(f.Forecast(t.Context(), 10, under(weather[200:])))(t)
	want := orFatal(model.Run(t.Context(), process, weather, model.RunSettings{}))(t)
	if diff := cmp.Diff(want.Flow[200:], forecast.Simulated[0]) + cmp.Diff(want.Time[200:], forecast.Time); diff != "" {
		t.Error(diff)
	}
}

func TestForecasterResumesBitForBit(t *testing.T) {
	if testing.Short() {
		t.Skip("slow under the race detector")
	}
	weather, obs := gaugedRecord(t, 620)
	for i := range weather {
		weather[i].Time = weather[i].Time.In(time.FixedZone("NST", -(3*3600 + 1800)))
	}
	path := filepath.Join(t.TempDir(), "state", "forecaster.json")
	if _, err := model.ReadForecasterFile(snowyBasin(), path); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing file gave %v", err)
	}
	settings := model.ForecasterSettings{Warmup: 30, Years: 1}
	for _, recipe := range model.Recipes() {
		unbroken := orFatal(model.NewForecaster(recipe.New(weather), settings))(t)
		feed(t, unbroken, weather, obs)

		resumed, from := orFatal(model.NewForecaster(recipe.New(weather), settings))(t), 0
		for _, stop := range []int{0, 10, 185, 560, 620} { // before any step, in the warm-up, and in mid-melt
			feed(t, resumed, weather[from:stop], obs[from:])
			if err := resumed.WriteFile(path); err != nil {
				t.Fatal(err)
			}
			resumed, from = orFatal(model.ReadForecasterFile(recipe.New(weather), path))(t), stop
		}
		want := orFatal(unbroken.Forecast(t.Context(), 20, model.ForecastSettings{}))(t)
		got := orFatal(resumed.Forecast(t.Context(), 20, model.ForecastSettings{}))(t)
		if !cmp.Equal(want, got) || !bytes.Equal(savedBytes(t, unbroken), savedBytes(t, resumed)) {
			t.Errorf("%s: the resumed forecaster differs", recipe.Name)
		}
	}
}

func TestAskingChangesNothingAndIsConcurrent(t *testing.T) {
	weather, obs := gaugedRecord(t, 1200)
	f := fedForecaster(t, snowyBasin(), weather[:1150], obs)
	before := savedBytes(t, f)
	want := orFatal(f.Forecast(t.Context(), 10, model.ForecastSettings{Workers: 1}))(t)
	var group sync.WaitGroup
	for workers := range 8 {
		group.Go(func() {
			if got, err := f.Forecast(t.Context(), 10, model.ForecastSettings{Workers: workers}); err != nil || !cmp.Equal(want, got) {
				t.Errorf("%d workers gave another forecast, error %v", workers, err)
			}
		})
	}
	group.Wait()
	if !bytes.Equal(before, savedBytes(t, f)) {
		t.Error("asking changed the forecaster")
	}

	for range 4 { // now while it is being fed, for the race detector
		group.Go(func() {
			if _, err := f.Forecast(t.Context(), 10, model.ForecastSettings{}); err != nil {
				t.Error(err)
			}
		})
	}
	feed(t, f, weather[1150:], obs[1150:])
	group.Wait()
}

// echo is a caller's own process, whose flow is its precipitation. It fails on a flood.
type echo struct {
	Flooded bool
}

func (e *echo) Stored() float64              { return 0 }
func (e *echo) Validate(time.Duration) error { return nil }
func (e *echo) Step(water float64, _ *freshet.Weather, out *freshet.Flux) float64 {
	out.Overland += water
	e.Flooded = e.Flooded || water > 1e8
	return 0
}

func (e *echo) Err() error {
	if e.Flooded {
		return errors.New("washed away")
	}
	return nil
}

func TestPastYearsLineUpAroundLeapDays(t *testing.T) {
	date := func(y int, m time.Month, d int) time.Time { return time.Date(y, m, d, 0, 0, 0, 0, time.UTC) }
	for _, c := range []struct {
		next time.Time
		step time.Duration
		want [][]float64 // dates, as yymmdd
	}{
		{date(2024, 2, 28), 24 * time.Hour, [][]float64{{230228, 230301}, {220228, 220301}, {210228, 210301}, {200228, 200229}}},
		{date(2024, 2, 29), 24 * time.Hour, [][]float64{{230301, 230302}, {220301, 220302}, {210301, 210302}, {200229, 200301}}},
		{date(2024, 12, 31), 24 * time.Hour, [][]float64{{231231, 240101}, {221231, 230101}, {211231, 220101}, {201231, 210101}}},
		{date(2021, 3, 1).Add(-6 * time.Hour), 6 * time.Hour, [][]float64{{200228, 200229}, {190228, 190301}}},
	} {
		f := orFatal(model.NewForecaster(&echo{}, model.ForecasterSettings{Years: 4}))(t)
		for at := date(2019, 1, 1); at.Before(c.next); at = at.Add(c.step) {
			code := float64(at.Year()%100*10000 + int(at.Month())*100 + at.Day())
			feed(t, f, []freshet.Weather{{Time: at, Step: c.step, Precip: code}}, []float64{math.NaN()})
		}
		forecast := orFatal(f.Forecast(t.Context(), 2, model.ForecastSettings{}))(t)
		if diff := cmp.Diff(c.want, forecast.Simulated); diff != "" {
			t.Errorf("from %v:\n%s", c.next, diff)
		}
	}
}

func TestBadUpdatesAndRequestsChangeNothing(t *testing.T) {
	weather, obs := gaugedRecord(t, 20)
	f := fedForecaster(t, snowyBasin(), weather[:10], obs)
	before := savedBytes(t, f)
	hourly, missing := weather[10], weather[10]
	hourly.Step, missing.Precip = time.Hour, math.NaN()
	ask := func(ctx context.Context, f *model.Forecaster, steps int, settings model.ForecastSettings) error {
		_, err := f.Forecast(ctx, steps, settings)
		return err
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for want, err := range map[string]error{
		"for 2000-10-10T00:00:00Z, but the step that is due starts at 2000-10-11": f.Update(weather[9], 1),
		"for 2000-10-12T00:00:00Z, but":                                           f.Update(weather[11], 1),
		"is 1h0m0s; this forecaster's is 24h":                                     f.Update(hourly, 1),
		"2000-10-11: Precip is NaN":                                               f.Update(missing, 1),
		"the reading of 2000-10-11 is -999":                                       f.Update(weather[10], -999),
		"the reading of 2000-10-11 is +Inf":                                       f.Update(weather[10], math.Inf(1)),
		"needs the Time":                                                          f.Update(freshet.Weather{Step: time.Hour}, 1),
		"made by NewForecaster":                                                   new(model.Forecaster).Update(weather[0], 1),

		"steps is 0":                     ask(t.Context(), f, 0, under(weather[10:])),
		"Weather[1] has 2 steps":         ask(t.Context(), f, 3, under(weather[10:], weather[10:12])),
		"Weather[0]: the weather is for": ask(t.Context(), f, 3, under(weather)),
		"member 0 of the forecast":       ask(t.Context(), f, 1, under([]freshet.Weather{missing})),
		"no past year":                   ask(t.Context(), f, math.MaxInt, under()),
		"has had no Update":              ask(t.Context(), fedForecaster(t, snowyBasin(), nil, nil), 1, under()),
		"context canceled":               ask(cancelled, f, 3, under(weather[10:])),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	if !bytes.Equal(before, savedBytes(t, f)) {
		t.Error("a refused call changed the forecaster")
	}
}

func TestAFailedProcessNeverOverwritesAGoodFile(t *testing.T) {
	weather, obs := gaugedRecord(t, 3)
	f, path := fedForecaster(t, &echo{}, weather[:2], obs), filepath.Join(t.TempDir(), "f.json")
	if err := f.WriteFile(path); err != nil {
		t.Fatal(err)
	}
	weather[2].Precip = 2e8
	for _, err := range []error{f.Update(weather[2], 1), f.WriteFile(path)} {
		if err == nil || !strings.Contains(err.Error(), "washed away") {
			t.Errorf("got %v", err)
		}
	}
	if next := orFatal(model.ReadForecasterFile(&echo{}, path))(t).Next(); !next.Equal(weather[2].Time) {
		t.Errorf("the file resumes at %v", next)
	}
}

func TestAnyReadingsGiveOrderedFiniteFlows(t *testing.T) {
	if testing.Short() {
		t.Skip("slow under the race detector")
	}
	flow := rapid.OneOf(rapid.Just(0.0), rapid.Float64Range(0, 1e6))
	days := synthetic.Weather(64, 1)
	property.Check(t, func(r *rapid.T) {
		obs := rapid.SliceOfN(rapid.OneOf(flow, rapid.Just(math.NaN())), 1, 50).Draw(r, "obs")
		for i := range days {
			days[i].Precip = flow.Draw(r, "flow")
		}
		f := fedForecaster(t, &echo{}, days[:len(obs)], obs)
		f = orFatal(model.ReadForecaster(&echo{}, bytes.NewReader(savedBytes(t, f))))(t)
		for _, samples := range orFatal(f.Forecast(t.Context(), 14, under(days[len(obs):])))(t).Samples {
			if !slices.IsSorted(samples) || !(samples[0] >= 0) || math.IsInf(samples[len(samples)-1], 0) {
				r.Fatalf("samples %v", samples)
			}
		}
	})
}

func TestADryRiverIsForecastDry(t *testing.T) {
	weather := synthetic.Weather(400, 1)
	for i := range weather {
		weather[i].Precip = 0
	}
	f := fedForecaster(t, snowyBasin(), weather, make([]float64, 400))
	forecast := orFatal(f.Forecast(t.Context(), 5, model.ForecastSettings{}))(t)
	if lower, upper := slices.Max(forecast.Quantile(0.05)), slices.Max(forecast.Quantile(0.95)); lower != 0 || upper > 1e-9 {
		t.Errorf("the interval is %g to %g mm", lower, upper)
	}
}

func TestForecastQuantile(t *testing.T) {
	forecast := model.Forecast{Samples: [][]float64{{10, 20, 30, 40}}}
	var got []float64
	for _, p := range []float64{0, 0.125, 0.5, 0.75, 1, 95} {
		got = append(got, forecast.Quantile(p)...)
	}
	if diff := cmp.Diff([]float64{10, 10, 25, 35, 40, math.NaN()}, got, cmpopts.EquateNaNs()); diff != "" {
		t.Error(diff)
	}
}

// The file holds snowyBasin after 200 days of gaugedRecord. It must open for ever.
func TestSavedForecasterVersion1(t *testing.T) {
	saved := string(orFatal(os.ReadFile("testdata/forecaster_v1.json"))(t))
	f := orFatal(model.ReadForecaster(snowyBasin(), strings.NewReader(saved)))(t)
	next := time.Date(2001, 4, 19, 0, 0, 0, 0, time.UTC)
	forecast := orFatal(f.Forecast(t.Context(), 1, under([]freshet.Weather{{Time: next, Step: 24 * time.Hour, Precip: 5, Temp: 8, TempMax: 12}})))(t)
	got := slices.Concat(forecast.Simulated[0], forecast.Quantile(0.05), forecast.Quantile(0.95))
	if diff := cmp.Diff([]float64{10.994206, 10.718653, 11.995812}, got, cmpopts.EquateApprox(1e-6, 0)); diff != "" {
		t.Error(diff)
	}

	for want, text := range map[string]string{
		"version 2, and this Freshet reads up to 1": strings.Replace(saved, `"version":1`, `"version":2`, 1),
		"cut short":                   saved[:len(saved)/2],
		"it is not a saved":           string(orFatal(model.Snapshot(snowyBasin()))(t)),
		"record of errors is damaged": strings.Replace(saved, `"misses":[`, `"misses":[0,`, 1),
		"lacks its time, its step":    strings.Replace(saved, `"step_ns"`, `"x"`, 1),
		"DegreeDay":                   strings.ReplaceAll(saved, "DegreeDay", "Other"),
	} {
		if _, err := model.ReadForecaster(snowyBasin(), strings.NewReader(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func BenchmarkForecaster(b *testing.B) {
	weather, obs := gaugedRecord(b, 11000)
	b.Run("feed 30 years", func(b *testing.B) {
		for b.Loop() {
			fedForecaster(b, snowyBasin(), weather, obs)
		}
	})
	b.Run("14 days under 30 years", func(b *testing.B) {
		f := fedForecaster(b, snowyBasin(), weather, obs)
		for b.Loop() {
			orFatal(f.Forecast(b.Context(), 14, model.ForecastSettings{Workers: 1}))(b)
		}
	})
}
