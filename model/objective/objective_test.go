package objective_test

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/infiltration"
	"github.com/freshet-hydro/freshet/internal/synthetic"
	"github.com/freshet-hydro/freshet/metrics"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/model/objective"
	"github.com/freshet-hydro/freshet/reservoir"
	"github.com/freshet-hydro/freshet/snow"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// basin is a snowpack above a soil and a reservoir.
func basin(meltFactor, k float64) model.Stack {
	return model.Stack{
		&snow.DegreeDay{Factor: meltFactor},
		&infiltration.VariableArea{Capacity: 200, Exponent: 2, Stress: 0.7, Fill: 0.5},
		&reservoir.Linear{K: k},
	}
}

var free = []model.Free{{Path: "DegreeDay.Factor", Min: 1, Max: 8}, {Path: "Linear.K", Min: 20, Max: 2000, Log: true}}

func observe(process freshet.Process, weather []freshet.Weather) (flow, pack []float64) {
	run := must(model.Run(context.Background(), process, weather, model.RunSettings{Stores: []string{"DegreeDay"}}))
	return run.Flow, run.Stores["DegreeDay"]
}

// atOdds returns the flow of a basin with a melt factor of 2, and the snow of one with 5.
func atOdds(t *testing.T, weights ...float64) *objective.Objective[model.Stack] {
	weather := synthetic.Weather(730, 1)
	flow, _ := observe(basin(2, 200), weather)
	_, pack := observe(basin(5, 200), weather)
	return must(objective.New(t.Context(), basin(3, 600), weather, []objective.Target{{Observed: flow}, {Store: "DegreeDay", Observed: pack}},
		objective.Settings{Free: free, Warmup: 30, Weights: weights}))
}

func TestWeightsChooseBetweenTargets(t *testing.T) {
	fit := func(weights ...float64) *objective.Fitted[model.Stack] {
		return must(atOdds(t, weights...).Fit(t.Context(), calibrate.Settings{Budget: 400}))
	}
	onFlow, onSnow, both := fit(1, 0), fit(0, 1), fit(3, 1)
	if x := onFlow.Search.X; math.Abs(x[0]-2) > 0.01 || math.Abs(x[1]-200) > 1 || onFlow.Model[0].(*snow.DegreeDay).Factor != x[0] {
		t.Errorf("the flow gives %v, want 2 and 200", x)
	}
	if x := onSnow.Search.X; math.Abs(x[0]-5) > 0.01 {
		t.Errorf("the snow gives %v, want 5", x[0])
	}
	if x, s := both.Search.X, both.Scores; x[0] < 2.05 || x[0] > 4.95 || math.Abs(both.Search.Loss-(1-0.75*s[0]-0.25*s[1])) > 1e-12 {
		t.Errorf("both give %v, with the scores %v and the loss %g", x, s, both.Search.Loss)
	}
	if all := slices.Concat(onFlow.Warnings, onSnow.Warnings, both.Warnings); all != nil {
		t.Errorf("the warnings are %q", all)
	}
}

func TestTheFrontRunsFromOneTruthToTheOther(t *testing.T) {
	o := atOdds(t)
	front := must(o.Front(t.Context(), calibrate.ParetoSettings{Budget: 1500}))
	first, last := front.Points[0], front.Points[len(front.Points)-1]
	if math.Abs(first.X[0]-2) > 0.02 || math.Abs(last.X[0]-5) > 0.02 || len(front.Points) < 100 || front.Warnings != nil {
		t.Errorf("%d points from %v to %v, with the warnings %q", len(front.Points), first, last, front.Warnings)
	}
	least := math.Inf(1)
	for _, p := range front.Points {
		least = min(least, (p.Losses[0]+p.Losses[1])/2)
	}
	if want := must(o.Fit(t.Context(), calibrate.Settings{Budget: 400})).Search.Loss; math.Abs(least-want) > 1e-4 {
		t.Errorf("the best compromise on the front has the loss %g, and the weighted fit %g", least, want)
	}
}

func TestOneTargetGivesTheBitsOfModelFit(t *testing.T) {
	weather := synthetic.Weather(730, 1)
	flow, _ := observe(basin(2, 200), weather)
	want := must(model.Fit(t.Context(), basin(3, 600), weather, flow, model.FitSettings{Free: free, Warmup: 30, Metric: metrics.ByKGE(), Search: calibrate.Settings{Budget: 200}}))
	o := must(objective.New(t.Context(), basin(3, 600), weather, []objective.Target{{Observed: flow, Metric: metrics.ByKGE()}}, objective.Settings{Free: free, Warmup: 30}))
	for _, workers := range []int{1, 3} {
		got := must(o.Fit(t.Context(), calibrate.Settings{Budget: 200, Workers: workers}))
		if diff := cmp.Diff(want.Search, got.Search); diff != "" || got.Scores[0] != want.Score {
			t.Errorf("%d workers: the score is %g, want %g\n%.500s", workers, got.Scores[0], want.Score, diff)
		}
	}
	if o.Problem(t.Context()).Batch == nil {
		t.Error("flow alone is not run in batches")
	}
}

// The reservoir lies below the snow, and so can have no part in it.
func TestSobolOnAStore(t *testing.T) {
	deepest := objective.Target{Store: "DegreeDay", Loss: func(sim []float64) (float64, error) { return slices.Max(sim), nil }}
	o := must(objective.New(t.Context(), basin(3, 600), synthetic.Weather(365, 1), []objective.Target{deepest}, objective.Settings{Free: free}))
	got := must(calibrate.Sobol(t.Context(), o.Problem(t.Context()), calibrate.SobolSettings{Samples: 256}))
	if got[0].Name != "DegreeDay.Factor" || math.Abs(got[0].First-1) > 0.05 || got[1].Total != 0 {
		t.Errorf("got %+v", got)
	}
}

func scaled(factor float64, values []float64) (products []float64) {
	for _, v := range values {
		products = append(products, factor*v)
	}
	return products
}

func TestBadDataAreTreatedAsModelFitTreatsThem(t *testing.T) {
	whole := synthetic.Weather(7*365, 1)
	flow, _ := observe(basin(3, 200), whole)
	type given struct {
		process  freshet.Process
		weather  []freshet.Weather
		obs      []float64
		settings model.FitSettings
	}
	each := func(change func(*freshet.Weather)) func(*given) {
		return func(g *given) {
			for i := range g.weather {
				change(&g.weather[i])
			}
		}
	}
	for want, spoil := range map[string]func(*given){
		"":                       func(*given) {},
		"newest first":           func(g *given) { slices.Reverse(g.weather) },
		"weather is empty":       func(g *given) { g.weather = nil },
		"Precip is NaN":          func(g *given) { g.weather[9].Precip = math.NaN() },
		"not the time between":   each(func(w *freshet.Weather) { w.Step = time.Hour }),
		"they must match":        func(g *given) { g.obs = g.obs[1:] },
		"flow is -999":           func(g *given) { g.obs[400] = -999 },
		"Warmup is 9999":         func(g *given) { g.settings.Warmup = 9999 },
		"a flow of 0":            func(g *given) { g.obs[400], g.settings.Metric = 0, metrics.ByLogNSE() },
		"has no Score":           func(g *given) { g.settings.Metric.Name = "kge" },
		"no water reaches":       func(g *given) { g.process, g.settings.Free = basin(3, 200)[:1], free[:1] },
		"Capacity is -1":         func(g *given) { g.process.(model.Stack)[1].(*infiltration.VariableArea).Capacity = -1 },
		"no field has the path":  func(g *given) { g.settings.Free = []model.Free{{Path: "X9"}} },
		"do not follow on":       func(g *given) { g.weather[900] = g.weather[899] },
		"above precipitation":    func(g *given) { g.obs = scaled(26, g.obs) },
		"is worse than the mean": func(g *given) { g.obs = scaled(0.2, g.obs) },
		"out of step":            func(g *given) { g.obs = flow[365:] },
		"PET is missing":         each(func(w *freshet.Weather) { w.PET = 0 }),
		"another climate":        func(g *given) { g.process, g.settings.Free = model.GR4J(9), nil },
		"Water is lost below": func(g *given) {
			g.process.(model.Stack)[2] = &reservoir.Threshold{K: 200, PercolationK: 20}
			g.settings.Free = free[:1]
		},
	} {
		g := given{basin(3, 5000), slices.Clone(whole[:6*365]), slices.Clone(flow[:6*365]), model.FitSettings{Free: free, Warmup: 365, Search: calibrate.Settings{Budget: 30}}}
		spoil(&g)
		var theirs, ours []string
		fitted, theirErr := model.Fit(t.Context(), g.process, g.weather, g.obs, g.settings)
		o, ourErr := objective.New(t.Context(), g.process, g.weather, []objective.Target{{Observed: g.obs, Metric: g.settings.Metric}},
			objective.Settings{Free: g.settings.Free, Warmup: g.settings.Warmup})
		if theirErr != nil && ourErr != nil {
			if !strings.Contains(ourErr.Error(), want) || !strings.HasSuffix(ourErr.Error(), strings.TrimPrefix(theirErr.Error(), "model: ")) {
				t.Errorf("%q: got %v, and model.Fit %v", want, ourErr, theirErr)
			}
			continue
		}
		if theirErr != nil || ourErr != nil {
			t.Errorf("%q: got %v, and model.Fit %v", want, ourErr, theirErr)
			continue
		}
		theirs, ours = slices.Sorted(slices.Values(fitted.Warnings)), slices.Sorted(slices.Values(must(o.Fit(t.Context(), g.settings.Search)).Warnings))
		if !slices.Equal(theirs, ours) || !strings.Contains(strings.Join(ours, "\n"), want) || want == "" && ours != nil {
			t.Errorf("%q: the warnings are %q, and model.Fit's %q", want, ours, theirs)
		}
		if ofFit := want == "" || strings.Contains(want, "worse") || strings.Contains(want, "lost"); !ofFit && !strings.Contains(strings.Join(o.Warnings, "\n"), want) {
			t.Errorf("%q: before the fit the warnings are %q", want, o.Warnings)
		}
	}
}

func TestSoundCasesThatARunAloneWouldDoubt(t *testing.T) {
	weather := synthetic.Weather(3*365, 1)
	spunUp := slices.Concat(weather[365:730], weather)
	flow, pack := observe(basin(5, 200), spunUp)
	for name, o := range map[string]*objective.Objective[model.Stack]{
		"a spin-up":          must(objective.New(t.Context(), basin(3, 600), spunUp, []objective.Target{{Observed: flow}}, objective.Settings{Free: free, Warmup: 730})),
		"a snowpack alone":   must(objective.New(t.Context(), basin(3, 600)[:1], spunUp, []objective.Target{{Store: "DegreeDay", Observed: pack}}, objective.Settings{Free: free[:1], Warmup: 730})),
		"a start that fails": must(objective.New(t.Context(), basin(3, -5), spunUp, []objective.Target{{Observed: flow}}, objective.Settings{Free: []model.Free{free[0], {Path: "Linear.K", Min: -5, Max: 500}}, Warmup: 730})),
	} {
		if got := must(o.Fit(t.Context(), calibrate.Settings{Budget: 200})); got.Warnings != nil || got.Scores[0] < 0.999 {
			t.Errorf("%s: the score is %g, with the warnings %q", name, got.Scores[0], got.Warnings)
		}
	}
}

func TestMistakesInTargets(t *testing.T) {
	weather := synthetic.Weather(730, 1)
	flow, pack := observe(basin(3, 200), weather)
	two, peak := []objective.Target{{Observed: flow}, {Observed: flow}}, func(sim []float64) (float64, error) { return sim[9999], nil }
	for want, c := range map[string]struct {
		targets []objective.Target
		weights []float64
	}{
		"no targets":                       {},
		"1 Weights for 2":                  {two, []float64{1}},
		"Weights[1] is -1":                 {two, []float64{2, -1}},
		"the sum of the Weights is 0":      {two, []float64{0, 0}},
		`no store has the path "Snow"`:     {targets: []objective.Target{{Store: "Snow", Observed: pack}}},
		`"snow": there are 0 observations`: {targets: []objective.Target{{Name: "snow", Store: "DegreeDay"}}},
		"cannot score a store of 0":        {targets: []objective.Target{{Store: "DegreeDay", Observed: pack, Metric: metrics.ByLogNSE()}}},
		"must have no Observed":            {targets: []objective.Target{{Observed: flow, Loss: peak}}},
		"index out of range":               {targets: []objective.Target{{Loss: peak}}},
		`The fit to target "cm" is worse`:  {targets: []objective.Target{{Name: "cm", Store: "DegreeDay", Observed: scaled(0.1, pack)}}},
	} {
		o, err := objective.New(t.Context(), basin(3, 600), weather, c.targets, objective.Settings{Free: free, Weights: c.weights})
		if err == nil {
			var fitted *objective.Fitted[model.Stack]
			if fitted, err = o.Fit(t.Context(), calibrate.Settings{Budget: 50}); err == nil {
				err = errors.New(strings.Join(fitted.Warnings, "\n"))
			}
		}
		if !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestNewRefusesALossOnlyIfItAlwaysFails(t *testing.T) {
	weather := synthetic.Weather(200, 1)
	atStart, _ := observe(basin(3, 600), weather)
	for want, loss := range map[string]func([]float64) (float64, error){
		"the loss is NaN": func([]float64) (float64, error) { return math.NaN(), nil },
		"no such gauge":   func([]float64) (float64, error) { return 0, errors.New("no such gauge") },
		"out of range":    func(sim []float64) (float64, error) { return sim[9999], nil },
		"":                func(sim []float64) (float64, error) { return math.Log(slices.Max(sim) - 1.1*slices.Max(atStart)), nil },
	} {
		_, err := objective.New(t.Context(), basin(3, 600), weather, []objective.Target{{Name: "peak", Loss: loss}}, objective.Settings{Free: free})
		if (err == nil) != (want == "") || err != nil && !(strings.Contains(err.Error(), want) && strings.Contains(err.Error(), `"peak"`)) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestASecondFunctionIsRefused(t *testing.T) {
	weather := synthetic.Weather(200, 1)
	flow, _ := observe(basin(2, 200), weather)
	for _, o := range []*objective.Objective[model.Stack]{atOdds(t), must(objective.New(t.Context(), basin(3, 600), weather, []objective.Target{{Observed: flow}}, objective.Settings{Free: free}))} {
		problem := o.Problem(t.Context())
		problem.Func = func([]float64) (float64, error) { return 0, nil }
		if _, err := calibrate.Minimize(t.Context(), problem, calibrate.Settings{}); err == nil || !strings.Contains(err.Error(), "only one") {
			t.Errorf("got %v", err)
		}
	}
}

func TestACancelledFitKeepsItsBestAndResumes(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	search := calibrate.Settings{Budget: 200, Journal: filepath.Join(t.TempDir(), "journal"), Progress: func(p calibrate.Progress) {
		if p.Runs == 50 {
			cancel()
		}
	}}
	if got, err := atOdds(t).Fit(ctx, search); got == nil || got.Search.Runs == 200 || !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v, %v", got, err)
	}
	if _, err := atOdds(t, 1, 2).Fit(t.Context(), search); err == nil || !strings.Contains(err.Error(), "its ID differs") {
		t.Errorf("other weights gave %v", err)
	}
	if diff := cmp.Diff(must(atOdds(t).Fit(t.Context(), calibrate.Settings{Budget: 200})).Search, must(atOdds(t).Fit(t.Context(), search)).Search); diff != "" {
		t.Errorf("%.500s", diff)
	}
}

func TestACancelledBatchKeepsItsFinishedRuns(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	runs := 0
	counted := objective.Target{Loss: func(sim []float64) (float64, error) {
		if runs++; runs == 10 {
			cancel()
		}
		return sim[99], nil
	}}
	o := must(objective.New(ctx, basin(3, 600), synthetic.Weather(100, 1), []objective.Target{counted}, objective.Settings{Free: free, Workers: 1}))
	if got, err := o.Fit(ctx, calibrate.Settings{}); !errors.Is(err, context.Canceled) || got.Search.Runs < 10 || got.Search.Failed > 0 {
		t.Errorf("got %+v, %v", got.Search, err)
	}
}

func TestASavedJournalStillOpens(t *testing.T) {
	var weather []freshet.Weather
	for day, rain := range []float64{10, 0, 2.5, 0} {
		weather = append(weather, freshet.Weather{Time: time.Date(2020, 5, 1+day, 0, 0, 0, 0, time.UTC), Step: 24 * time.Hour, Precip: rain})
	}
	targets := []objective.Target{{Observed: []float64{2, 3, math.NaN(), 1.5}}, {Store: "Storage", Observed: []float64{8, 5, 5, 3}, Metric: metrics.ByRMSE()}}
	path := filepath.Join(t.TempDir(), "journal")
	if err := os.WriteFile(path, must(os.ReadFile("testdata/v1.journal")), 0o644); err != nil {
		t.Fatal(err)
	}
	o := must(objective.New(t.Context(), &reservoir.Linear{K: 50}, weather, targets, objective.Settings{Free: []model.Free{{Path: "K", Min: 10, Max: 100}}}))
	if _, err := o.Fit(t.Context(), calibrate.Settings{Budget: 3, Journal: path}); err != nil {
		t.Error(err)
	}
}

// BenchmarkSobolOnBlend makes 204,800 runs of ten years, or 1,600 with -short.
func BenchmarkSobolOnBlend(b *testing.B) {
	weather, recipe, samples := synthetic.Weather(3653, 1), model.Default(), 8192
	if testing.Short() {
		samples = 64
	}
	flow := must(model.Run(b.Context(), model.GR4J(200), weather, model.RunSettings{})).Flow
	for b.Loop() {
		o := must(objective.New(b.Context(), recipe.New(weather), weather, []objective.Target{{Observed: flow}}, objective.Settings{Free: recipe.Free, Warmup: 365}))
		if indices := must(calibrate.Sobol(b.Context(), o.Problem(b.Context()), calibrate.SobolSettings{Samples: samples})); indices[0].Samples < samples {
			b.Fatal(indices[0].Warning)
		}
	}
}
