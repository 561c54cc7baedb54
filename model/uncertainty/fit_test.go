package uncertainty_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/internal/synthetic"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/model/uncertainty"
	"github.com/freshet-hydro/freshet/reservoir"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// gauged returns the model's flow with errors of the given correlation and size, in
// proportion to the flow plus a share of its mean. A twentieth of the days are missing.
func gauged(process freshet.Process, weather []freshet.Weather, correlation, size, share float64, seed uint64) []float64 {
	flow := must(model.Run(context.Background(), model.Clone(process), weather, model.RunSettings{FlowOnly: true})).Flow
	rng, offset := rand.New(rand.NewPCG(seed, 7)), share*stat.Mean(flow, nil)
	e := rng.NormFloat64()
	for i, q := range flow {
		e = correlation*e + math.Sqrt(1-correlation*correlation)*rng.NormFloat64()
		if flow[i] = max(0, (q+offset)*math.Exp(size*e)-offset); rng.IntN(20) == 0 {
			flow[i] = math.NaN()
		}
	}
	return flow
}

// A quick reservoir, which runs dry, and loses much of the rain.
func quick() freshet.Process { return &reservoir.Linear{K: 30, DeepK: 40} }

var little = uncertainty.Settings{Warmup: 30, Sampling: calibrate.SampleSettings{Budget: 1500}}

func TestFitSaysWhatTheRecordDeterminesAndItsBandHolds(t *testing.T) {
	weather := synthetic.Weather(800, 1)
	process := quick()
	obs := gauged(process, weather, 0.6, 0.3, 0.1, 1)
	p := must(uncertainty.Fit(t.Context(), process, weather, obs, uncertainty.Settings{Warmup: 60, Sampling: calibrate.SampleSettings{Budget: 20_000, Chains: 8}, Free: []model.Free{
		{Path: "K"}, {Path: "DeepK"}, {Path: "Storage", Min: 0, Max: 50}, // which the warm-up forgets
	}}))
	if len(p.Warnings) > 0 || p.Discount > 1.3 || !reflect.DeepEqual(process, quick()) || !slices.Contains(obs, 0) {
		t.Fatalf("discount %g\n%v", p.Discount, p)
	}
	for i, want := range []struct {
		value   float64
		finding string
	}{{30, "determined"}, {40, "determined"}, {25, "not determined"}, {0.3, "determined"}, {0.6, "determined"}, {1, "at its upper bound"}} {
		if got := slices.Concat(p.Params, p.ErrorParams)[i]; math.Abs(got.Value-want.value) > got.Upper-got.Lower || got.Finding != want.finding {
			t.Errorf("%+v, want %v", got, want)
		}
	}
	if got := p.Model(5).(*reservoir.Linear); got.K != p.Sampling.Draws[5][0] || !strings.Contains(p.String(), "not determined") {
		t.Errorf("draw 5 gives %+v\n%v", got, p)
	}

	later := synthetic.Weather(4000, 2)
	obs = gauged(process, later, 0.6, 0.3, 0.1, 2)
	flow := must(model.Run(t.Context(), quick(), later, model.RunSettings{FlowOnly: true})).Flow
	offset := 0.1 * stat.Mean(flow, nil)
	for level, z := range map[float64]float64{0.5: 0.6745, 0.9: 1.6449} {
		var exact uncertainty.Band // which holds more than its level, since an edge at 0 holds every dry day
		for _, q := range flow {
			exact.Lower, exact.Upper = append(exact.Lower, (q+offset)*math.Exp(-0.3*z)-offset), append(exact.Upper, (q+offset)*math.Exp(0.3*z)-offset)
		}
		want := must(exact.Coverage(obs, 60, len(obs))).Held
		band := must(p.Band(t.Context(), later, uncertainty.BandSettings{Level: level}))
		if c := must(band.Coverage(obs, 60, len(obs))); math.Abs(c.Held-want) > 0.05 || band.Warnings != nil {
			t.Errorf("the band at %g: %+v, want %.3f; %v", level, c, want, band.Warnings)
		}
		for i := range later {
			if !slices.IsSorted([]float64{0, band.Lower[i], band.Median[i], band.Upper[i]}) || band.ParamLower[i] > band.ParamUpper[i] {
				t.Fatalf("the band at %g is out of order at step %d", level, i)
			}
		}
	}

	if w := must(p.Band(t.Context(), later[:30], uncertainty.BandSettings{})).Warnings; len(w) != 1 || !strings.Contains(w[0], "warm-up of the 60 steps") {
		t.Errorf("a band of 30 days warns %q", w)
	}

	later[9].Precip = math.NaN()
	for want, err := range map[string]error{
		"2000-10-10": second(p.Band(t.Context(), later, uncertainty.BandSettings{})),
		"one step":   second(p.Band(t.Context(), synthetic.Divide(weather, time.Hour), uncertainty.BandSettings{})),
		"Level":      second(p.Band(t.Context(), weather, uncertainty.BandSettings{Level: 90})),
		"0.5":        second(p.Band(t.Context(), weather, uncertainty.BandSettings{Level: 0.05})),
		"weather":    second(p.Band(t.Context(), nil, uncertainty.BandSettings{})),
		"by Fit":     second(new(uncertainty.Posterior).Band(t.Context(), weather, uncertainty.BandSettings{})),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want an error with %q, got %v", want, err)
		}
	}
}

func second[T any](_ T, err error) error { return err }

func TestFitRefusesAndWarnsAsModelFitDoes(t *testing.T) {
	for name, spoil := range map[string]func(weather []freshet.Weather, obs []float64) []float64{
		"a flow short":   func(_ []freshet.Weather, obs []float64) []float64 { return obs[1:] },
		"negative flow":  func(_ []freshet.Weather, obs []float64) []float64 { obs[50] = -999; return obs },
		"no flow":        func(_ []freshet.Weather, obs []float64) []float64 { clear(obs); return obs },
		"missing rain":   func(w []freshet.Weather, obs []float64) []float64 { w[3].Precip = math.NaN(); return obs },
		"newest first":   func(w []freshet.Weather, obs []float64) []float64 { slices.Reverse(w); return obs },
		"the wrong unit": func(w []freshet.Weather, _ []float64) []float64 { return gauged(quick(), w, 0.99, 4, 0, 4) },
	} {
		weather := synthetic.Weather(400, 1)
		obs := spoil(weather, gauged(quick(), weather, 0.6, 0.3, 0.1, 1))
		fitted, want := model.Fit(t.Context(), quick(), weather, obs, model.FitSettings{Warmup: 30, Search: calibrate.Settings{Budget: 200}})
		p, err := uncertainty.Fit(t.Context(), quick(), weather, obs, little)
		if want != nil && (err == nil || err.Error() != want.Error()) {
			t.Errorf("%s: the error is %v, want %v", name, err, want)
		} else if want == nil && (err != nil || len(fitted.Warnings) == 0 || !slices.Equal(p.Warnings[:len(fitted.Warnings)], fitted.Warnings)) {
			t.Errorf("%s: want the warnings %q, got %v, %v", name, fitted.Warnings, p, err)
		}
	}
}

func TestFitSaysWhenItHasTooLittle(t *testing.T) {
	weather := synthetic.Weather(200, 1)
	obs := gauged(quick(), weather, 0.6, 0.3, 0.1, 1)
	p := must(uncertainty.Fit(t.Context(), quick(), weather, obs, little))
	band := must(p.Band(t.Context(), weather, uncertainty.BandSettings{}))
	if text := p.String(); !strings.Contains(text, "too short") || !strings.Contains(text, "not converged") || p.Params[0].Finding != "unsettled" || len(band.Warnings) == 0 {
		t.Errorf("the band warns %q of\n%s", band.Warnings, text)
	}
	if _, err := uncertainty.Fit(t.Context(), quick(), weather[:55], obs[:55], little); err == nil || !strings.Contains(err.Error(), "at least 30") {
		t.Error(err)
	}
	if _, err := uncertainty.Fit(t.Context(), quick(), weather, obs, uncertainty.Settings{Sampling: calibrate.SampleSettings{Budget: 10}}); err == nil || !strings.Contains(err.Error(), "no draws") {
		t.Error(err)
	}
}

func TestFitOnItsBoundsDoesNotDoubtTheSign(t *testing.T) {
	weather := synthetic.Weather(200, 1)
	p := must(uncertainty.Fit(t.Context(), quick(), weather, gauged(quick(), weather, 0.95, 0.3, 0.1, 1), uncertainty.Settings{
		Free: []model.Free{{Path: "K", Min: 60, Max: 600}, {Path: "DeepK", Min: 400, Max: 4000}, {Path: "Storage", Min: 500, Max: 5000}}, Sampling: calibrate.SampleSettings{Budget: 4000}}))
	if strings.Contains(p.String(), "sign") {
		t.Error(p)
	}
	if w := must(p.Band(t.Context(), weather, uncertainty.BandSettings{})).Warnings; !strings.Contains(strings.Join(w, ""), "warm-up of a year") {
		t.Errorf("the band warns %q", w)
	}
}

func TestFitResumesWithTheSameBitsOnOtherWorkers(t *testing.T) {
	weather, settings := synthetic.Weather(200, 1), little
	obs := gauged(quick(), weather, 0.6, 0.3, 0.1, 1)
	settings.Sampling.Workers = 1
	want := must(uncertainty.Fit(t.Context(), quick(), weather, obs, settings))

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	settings.Sampling.Workers, settings.Sampling.Journal = 3, filepath.Join(t.TempDir(), "journal")
	settings.Sampling.Progress = func(p calibrate.Progress) {
		if p.Runs == 900 {
			cancel()
		}
	}
	if _, err := uncertainty.Fit(ctx, quick(), weather, obs, settings); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	got := must(uncertainty.Fit(t.Context(), quick(), weather, obs, settings))
	if !reflect.DeepEqual(got.Sampling, want.Sampling) ||
		!reflect.DeepEqual(must(got.Band(t.Context(), weather, uncertainty.BandSettings{Workers: 3})), must(want.Band(t.Context(), weather, uncertainty.BandSettings{Workers: 1}))) {
		t.Error("the result differs")
	}
	weather[0].Temp++ // which the model does not read
	if _, err := uncertainty.Fit(t.Context(), quick(), weather, obs, settings); err == nil || !strings.Contains(err.Error(), "different problem") {
		t.Error(err)
	}
}

func TestCoverageCounts(t *testing.T) {
	band := uncertainty.Band{Lower: []float64{9, 0, 1, 1, 1, 1}, Upper: []float64{9, 2, 3, 3, 9, 3}}
	obs := []float64{0, 0, 3, 0.5, math.NaN(), 4.5}
	if got, want := must(band.Coverage(obs, 1, 6)), (uncertainty.Coverage{Held: 0.5, Highest: 0, Width: 1}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if c, _ := band.Coverage(obs, 4, 5); !math.IsNaN(c.Held) || !math.IsNaN(c.Highest) || !math.IsNaN(c.Width) {
		t.Errorf("with an error, got %+v", c)
	}
	for _, err := range []error{second(band.Coverage(obs[1:], 0, 2)), second(band.Coverage(obs, 4, 5)), second(band.Coverage(obs, 0, 7))} {
		if err == nil {
			t.Error("no error")
		}
	}
}
