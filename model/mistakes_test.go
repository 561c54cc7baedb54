package model_test

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"
	_ "time/tzdata"

	"github.com/google/go-cmp/cmp"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/infiltration"
	"github.com/freshet-hydro/freshet/internal/synthetic"
	"github.com/freshet-hydro/freshet/metrics"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/reservoir"
	"github.com/freshet-hydro/freshet/routing"
	"github.com/freshet-hydro/freshet/snow"
)

// warns requires a warning with the text, or none at all if the text is empty.
func warns(t *testing.T, warnings []string, want string) {
	t.Helper()
	if all := strings.Join(warnings, "\n"); !strings.Contains(all, want) || want == "" && warnings != nil {
		t.Errorf("the warnings are %q; want %q", warnings, want)
	}
}

func changed(weather []freshet.Weather, change func(w *freshet.Weather)) []freshet.Weather {
	weather = slices.Clone(weather)
	for i := range weather {
		change(&weather[i])
	}
	return weather
}

func withoutPET(weather []freshet.Weather) []freshet.Weather {
	return changed(weather, func(w *freshet.Weather) { w.PET = 0 })
}

func inFahrenheit(weather []freshet.Weather) []freshet.Weather {
	return changed(weather, func(w *freshet.Weather) { w.Temp, w.TempMax = 32+1.8*w.Temp, min(32+1.8*w.TempMax, 99) })
}

func times(factor float64, flow []float64) (scaled []float64) {
	for _, q := range flow {
		scaled = append(scaled, factor*q)
	}
	return scaled
}

func soilBasin() model.Stack {
	return model.Stack{&snow.DegreeDay{Factor: 3}, &infiltration.VariableArea{Capacity: 150, Exponent: 2, Fill: 0.5}, &reservoir.Linear{K: 100}}
}

var briefly = model.FitSettings{Warmup: 365, Search: calibrate.Settings{Budget: 20}}

func TestFitNamesMistakesInTheRecord(t *testing.T) {
	whole := synthetic.Weather(7*365, 1)
	flow := simulate(t, soilBasin(), whole)
	weather, obs := whole[:6*365], flow[:6*365]
	newestFirst := slices.Clone(weather)
	slices.Reverse(newestFirst)
	for name, c := range map[string]struct {
		weather      []freshet.Weather
		obs          []float64
		warning, err string
	}{
		"clean":          {weather: weather, obs: obs},
		"no times":       {weather: changed(weather, func(w *freshet.Weather) { w.Time = time.Time{} }), obs: obs},
		"spin-up":        {weather: slices.Concat(weather[365:730], weather), obs: slices.Concat(obs[365:730], obs)},
		"newest first":   {weather: newestFirst, obs: obs, err: "newest first: step 1 starts at 2006-09-28"},
		"step of 1 h":    {weather: changed(weather, func(w *freshet.Weather) { w.Step = time.Hour }), obs: obs, err: "step 1 starts at 2000-10-02"},
		"200 days lost":  {weather: slices.Concat(weather[:900], weather[1100:]), obs: obs[200:], warning: "step 900 starts at 2003-10-06"},
		"a day twice":    {weather: slices.Concat(weather[:901], weather[900:len(obs)-1]), obs: obs, warning: "step 901 starts at 2003-03-20"},
		"m³/s":           {weather: weather, obs: times(26, obs), warning: "Flow is above precipitation"},
		"metres":         {weather: weather, obs: times(1e-3, obs), warning: "Flow is far below"},
		"a year early":   {weather: weather, obs: flow[365:], warning: "about 365 days before"},
		"a month late":   {weather: whole[30 : len(obs)+30], obs: obs, warning: "about 30 days after"},
		"°F":             {weather: inFahrenheit(weather), obs: obs, warning: "look like °F"},
		"inches":         {weather: changed(weather, func(w *freshet.Weather) { w.Precip /= 25.4 }), obs: obs, warning: "Precipitation is rare"},
		"no PET":         {weather: withoutPET(weather), obs: obs, warning: "PET is missing"},
		"PET that stops": {weather: slices.Concat(weather[:1800], withoutPET(weather[1800:])), obs: obs, warning: "it is 0 from 2005-09-05"},
		"no temperature": {weather: changed(weather, func(w *freshet.Weather) { w.Temp = 0 }), obs: obs, warning: "Temp is missing"},
	} {
		t.Run(name, func(t *testing.T) {
			fitted, err := model.Fit(t.Context(), soilBasin(), c.weather, c.obs, briefly)
			if c.err != "" || err != nil {
				errorContains(t, err, c.err)
				if c.err == "" {
					t.Fatal(err)
				}
				return
			}
			warns(t, fitted.Warnings, c.warning)
		})
	}

	warns(t, orFatal(model.Fit(t.Context(), model.GR4J(9), weather, obs, briefly))(t).Warnings, "its AnnualSnowfall is 9 mm")

	// Faults in the validation period alone.
	warns(t, assess(t, model.RecipeFor(soilBasin()), realBasin{weather: whole, obs: append(flow[:1500:1500], times(0.2, flow[1500:])...)}, briefly.Search).Warnings,
		"worse than the mean of the observed flow: in the validation period")
	shifted := slices.Concat(flow[:4*365], flow[5*365:], flow[365:730])
	warns(t, assess(t, model.RecipeFor(soilBasin()), realBasin{weather: whole, obs: shifted}, briefly.Search).Warnings, "in the validation period, it rises")
}

func TestSoundRealRecordsGetNoWarning(t *testing.T) {
	if testing.Short() {
		t.Skip("calibrates on ten basins")
	}
	for _, basin := range realBasins(t) {
		warnings := assess(t, recipeNamed(t, "gr4j"), basin, calibrate.Settings{Budget: 300}).Warnings
		if basin.name == "la_joie" { // its glaciers and its one weather station
			warns(t, warnings, "Flow is above precipitation")
			continue
		}
		warns(t, warnings, "")
		early := slices.Concat(basin.obs[365:], basin.obs[:365])
		warns(t, orFatal(model.Fit(t.Context(), soilBasin(), basin.weather, early, briefly))(t).Warnings, "out of step")
	}
}

func TestRunWarnsOfWhatTheModelLacks(t *testing.T) {
	weather := synthetic.Weather(730, 1)
	southern := changed(weather, func(w *freshet.Weather) { w.Time = w.Time.AddDate(0, 0, 182) })
	fraser, exchange := recipeNamed(t, "fraser"), &reservoir.GR4J{X1: 300, X2: 6, X3: 20, X4: 2, Routing: 0.5}
	months := changed(weather[:24], func(w *freshet.Weather) { w.Step, w.Precip = 730*time.Hour, 70 })
	for i := range months {
		months[i].Time = weather[0].Time.AddDate(0, i, 0)
	}
	for name, c := range map[string]struct {
		process freshet.Process
		weather []freshet.Weather
		want    string
	}{
		"clean":               {model.Blend(), weather, ""},
		"repeated year":       {model.Blend(), slices.Concat(weather[:365], weather[:365], weather), ""},
		"calendar months":     {&reservoir.Linear{K: 900}, months, ""},
		"storm with no PET":   {evenSoils(), synthetic.Divide(withoutPET(weather[:5]), time.Hour), ""},
		"winter with no PET":  {model.Blend(), withoutPET(weather[70:140]), ""},
		"needs no PET":        {model.FiveTank(), withoutPET(weather), ""},
		"south":               {fraser.New(southern), southern, ""},
		"no PET":              {model.GR4J(200), withoutPET(weather), "reservoir.GR4J needs it"},
		"own part, no PET":    {sieve{1}, withoutPET(weather), "nothing evaporated"},
		"PET in inches":       {model.Blend(), changed(weather, func(w *freshet.Weather) { w.PET /= 25.4 }), "PET looks to be in another unit"},
		"rain in inches":      {model.Blend(), changed(weather, func(w *freshet.Weather) { w.Precip /= 25.4 }), "Precipitation is rare"},
		"snow under the soil": {model.Stack{model.GR4J(200)[1], model.GR4J(200)[0]}, weather, "upside down"},
		"no TempMax":          {fraser.New(nil), changed(weather, func(w *freshet.Weather) { w.TempMax = 0 }), "TempMax is missing"},
		"no Time":             {fraser.New(nil), changed(weather, func(w *freshet.Weather) { w.Time = time.Time{} }), "Time is missing"},
		"northern winter":     {fraser.New(nil), southern, "January is a warm month"},
		"gap":                 {model.Blend(), slices.Concat(weather[:9], weather[10:]), "step 9 starts at 2000-10-11"},
		"no outlet":           {soilBasin()[:2], weather, "The flow is 0 throughout"},
		"water from nowhere":  {exchange, changed(weather, func(w *freshet.Weather) { w.Precip = 0 }), "Much of the flow is not from the precipitation"},
		"and in a wet year":   {model.Clone(exchange), weather, "Much of the flow is not from the precipitation"},
		"own part leaks":      {model.Stack{&leak{}, &reservoir.Linear{K: 50}}, weather, "does not close"},
	} {
		t.Run(name, func(t *testing.T) { warns(t, mustRun(t, c.process, c.weather).Warnings, c.want) })
	}
	if diff := cmp.Diff(simulate(t, fraser.New(weather), weather)[365:500], simulate(t, fraser.New(southern), southern)[365:500]); diff != "" {
		t.Errorf("the same seasons melt otherwise in the south: %.300s", diff)
	}
}

func TestNetworksScenariosAndForecastsWarnToo(t *testing.T) {
	weather := synthetic.Weather(1100, 7)
	network := func() *model.Network {
		return &model.Network{Nodes: []model.Node{{Name: "hill", To: "town", Area: 8.64, Process: model.GR4J(200)}, {Name: "town"}}}
	}
	forcing := func(weather []freshet.Weather) model.Forcing {
		return model.Forcing{Weather: map[string][]freshet.Weather{"hill": weather}}
	}
	discharge := mustRunNetwork(t, network(), forcing(weather)).Flow["town"]
	fit := func(weather []freshet.Weather, flow []float64) []string {
		return orFatal(model.FitNetwork(t.Context(), network(), forcing(weather), map[string][]float64{"town": flow}, briefly))(t).Warnings
	}
	warns(t, fit(weather, discharge), "")
	warns(t, fit(withoutPET(weather), discharge), `PET is missing: in node "hill"`)
	warns(t, fit(weather, times(10, discharge)), `Flow is above precipitation: in the basin above "town"`)
	warns(t, mustRunNetwork(t, network(), forcing(inFahrenheit(weather))).Warnings, "°F")

	dry := []model.Scenario[model.Stack]{{Name: "dry", Weather: withoutPET(weather)}}
	comparison := orFatal(model.Compare(t.Context(), soilBasin(), weather, dry, model.CompareSettings{Warmup: 365}))(t)
	warns(t, comparison[0].Result.Warnings, "")
	warns(t, comparison[1].Result.Warnings, "PET is missing")

	warns(t, []string{comparison.String()}, `warning: PET is missing: in scenario "dry"`)

	obs := simulate(t, soilBasin(), weather)
	f, ahead := fedForecaster(t, soilBasin(), weather[:1000], obs[:1000]), weather[1000:]
	for want, f := range map[string]*model.Forecaster{
		"°F: in what the forecaster was fed":      fedForecaster(t, soilBasin(), inFahrenheit(weather[:1000]), obs),
		"missing: in what the forecaster was fed": fedForecaster(t, soilBasin(), withoutPET(weather[:1000]), obs),
		"readings are far from the model":         fedForecaster(t, soilBasin(), weather[:1000], times(9, obs)),
	} {
		warns(t, orFatal(f.Forecast(t.Context(), 5, under(ahead)))(t).Warnings, want)
	}
	for _, days := range []int{1, 60} {
		warns(t, orFatal(f.Forecast(t.Context(), days, model.ForecastSettings{}))(t).Warnings, "")
		warns(t, orFatal(f.Forecast(t.Context(), days, under(ahead, withoutPET(ahead))))(t).Warnings, "PET is missing: in member 1")
	}
}

func TestFitFindsTheCauseBeforeTheSearch(t *testing.T) {
	weather := synthetic.Weather(730, 1)
	obs := simulate(t, soilBasin(), weather)
	obs[400] = 0
	settings := model.FitSettings{Warmup: 365, Search: calibrate.Settings{Progress: func(calibrate.Progress) { t.Error("the search began") }}}
	_, err := model.Fit(t.Context(), soilBasin()[:2], weather, obs, settings)
	errorContains(t, err, "drains out of the lowest store")
	_, err = model.Default().Fit(t.Context(), synthetic.Divide(weather, time.Hour)[:730], obs, settings)
	errorContains(t, err, "a step of 24h only")
	_, err = model.FitStorms(t.Context(), soilBasin()[:2], []model.Storm{{Weather: weather, Observed: obs}}, model.StormFitSettings{Search: settings.Search})
	errorContains(t, err, "drains out of the lowest store")
	_, err = model.FitNetwork(t.Context(), &model.Network{Nodes: []model.Node{{Name: "a", Area: 86.4, Process: soilBasin()[:2]}}},
		model.Forcing{Weather: map[string][]freshet.Weather{"a": weather}}, map[string][]float64{"a": obs}, settings)
	errorContains(t, err, "drains out of the lowest store")
	settings.Metric = metrics.ByLogNSE()
	_, err = model.Fit(t.Context(), soilBasin(), weather, obs, settings)
	errorContains(t, err, "first at 2001-11-05; the metric shiftedlognse")

	// A start that cannot run is no obstacle, and nor is a store that loses some of its water below.
	leaky := model.Stack{&snow.DegreeDay{Factor: 3}, &reservoir.Threshold{K: -1, PercolationK: 1}}
	fitted := orFatal(model.Fit(t.Context(), leaky, weather, obs, model.FitSettings{Free: []model.Free{{Path: "K", Min: 0, Max: 100}}}))(t)
	if !(fitted.Model[1].(*reservoir.Threshold).K > 0) {
		t.Errorf("got %+v", fitted.Params)
	}
	warns(t, fitted.Warnings, "Water is lost below the model")
}

// leak loses a tenth of its water, and does not say where.
type leak struct{ roof }

func (*leak) Step(water float64, _ *freshet.Weather, _ *freshet.Flux) float64 { return 0.9 * water }
func (*leak) Err() error                                                      { return nil }

func TestNoRunLosesWaterInSilence(t *testing.T) {
	weather := synthetic.Weather(200, 1)
	original := &routing.Nash{N: 2, K: 30}
	original.Route(1, 24*time.Hour)
	copied := *original
	_, err := model.Run(t.Context(), &model.Routed{Process: soilBasin(), Baseflow: original, Channel: &copied}, weather, model.RunSettings{})
	errorContains(t, err, "Baseflow.Stages and Channel.Stages are the same slice")
	network := &model.Network{Nodes: []model.Node{{Name: "a", To: "b", Inflow: true, Reach: original}, {Name: "b", To: "c", Reach: &copied}, {Name: "c"}}}
	errorContains(t, network.Step(nil, map[string]float64{"a": 1}, time.Hour), "the same slice")

	// With a state of its own, a copy is as good as a new part.
	lag := &routing.Lag{Delay: 60}
	lag.Route(0, 24*time.Hour)
	shorter := *lag
	shorter.Delay, shorter.Queue = 30, routing.Queue{}
	got := mustRun(t, &model.Routed{Process: soilBasin(), Channel: routing.Chain{lag, &shorter}}, weather).Flow
	want := mustRun(t, &model.Routed{Process: soilBasin(), Channel: routing.Chain{&routing.Lag{Delay: 60}, &routing.Lag{Delay: 30}}}, weather).Flow
	if !slices.Equal(got, want) {
		t.Error("a copy overwrote the weights of its original")
	}

	vast := func() freshet.Process { return &reservoir.Linear{K: 1e18, Storage: 1e17} }
	_, err = model.Run(t.Context(), vast(), weather, model.RunSettings{})
	errorContains(t, err, "does not close")
	_, err = model.RunNetwork(t.Context(), &model.Network{Nodes: []model.Node{{Name: "a", Area: 1, Process: vast()}}},
		model.Forcing{Weather: map[string][]freshet.Weather{"a": weather}}, model.NetworkRunSettings{})
	errorContains(t, err, `does not close: in node "a"`)
}

// fuse panics in a step with more than so much water.
type fuse struct {
	reservoir.Linear
	Most float64
}

func (f *fuse) Step(water float64, w *freshet.Weather, out *freshet.Flux) float64 {
	if water > f.Most {
		panic("blown")
	}
	return f.Linear.Step(water, w, out)
}

func TestAPanicInAProcessIsAnError(t *testing.T) {
	const want = "panic: blown (in model_test.(*fuse).Step, mistakes_test.go:"
	weather, obs := gaugedRecord(t, 60)
	flood := changed(weather, func(w *freshet.Weather) { w.Precip = 500 })
	process := &fuse{reservoir.Linear{K: 50}, 400}
	_, err := model.Compare(t.Context(), process, weather, []model.Scenario[*fuse]{{Weather: flood}}, model.CompareSettings{})
	errorContains(t, err, want)
	_, err = model.Compare(t.Context(), process, weather, nil, model.CompareSettings{Progress: func(int, int) { panic("in progress") }})
	errorContains(t, err, "in progress")
	f := fedForecaster(t, process, weather[:50], obs[:50])
	_, err = f.Forecast(t.Context(), 5, under(weather[50:], flood[50:]))
	errorContains(t, err, want)
	errorContains(t, f.Update(flood[50], 1), want)
	errorContains(t, f.Update(weather[50], 1), want)
}

func TestAModelThatContainsItselfIsAnError(t *testing.T) {
	stack, mosaic, chain := model.Stack{&snow.DegreeDay{Factor: 3}, nil}, model.Mosaic{{Area: 1}}, routing.Chain{nil}
	stack[1], mosaic[0].Process, chain[0] = stack, model.Stack{mosaic}, chain
	weather := synthetic.Weather(10, 1)
	for _, process := range []freshet.Process{stack, mosaic, &model.Routed{Process: soilBasin(), Channel: chain}} {
		_, runErr := model.Run(t.Context(), model.Clone(process), weather, model.RunSettings{})
		_, fitErr := model.Fit(t.Context(), process, weather, simulate(t, &reservoir.Linear{K: 9}, weather), model.FitSettings{})
		_, saveErr := model.Snapshot(process)
		_, paramsErr := model.Params(process)
		for _, err := range []error{runErr, fitErr, saveErr, paramsErr, process.Validate(time.Hour)} {
			errorContains(t, err, "contains itself")
		}
		model.SetDeficit(process, 1)
	}
}

func TestDaysKeepToALocalClock(t *testing.T) {
	for _, name := range []string{"America/Toronto", "America/Santiago", "Australia/Lord_Howe"} {
		zone := orFatal(time.LoadLocation(name))(t)
		for _, stamp := range []func(day int) time.Time{
			func(day int) time.Time { return time.Date(2022, 1, 1+day, 0, 0, 0, 0, zone) },
			func(day int) time.Time { return time.Date(2022, 1, 1+day, 8, 0, 0, 0, zone) },
			func(day int) time.Time { return time.Date(2022, 1, 1+day, 0, 0, 0, 0, time.UTC).In(zone) },
			func(day int) time.Time { // as a file gives it, with an offset and no rules
				return orFatal(time.ParseInLocation(time.RFC3339, time.Date(2022, 1, 1+day, 6, 0, 0, 0, zone).Format(time.RFC3339), time.UTC))(t)
			},
		} {
			weather := synthetic.Weather(365, 1)
			for day := range weather {
				weather[day].Time = stamp(day)
			}
			warns(t, mustRun(t, soilBasin(), weather).Warnings, "")
			f := fedForecaster(t, soilBasin(), weather[:1], []float64{1})
			orFatal(f.Forecast(t.Context(), 364, under(weather[1:])))(t)
			for day, w := range weather[1:] {
				if name == "America/Toronto" && w.Time.Hour() == 0 && !f.Next().Equal(w.Time) {
					t.Fatalf("%v is due, and not %v", f.Next(), w.Time)
				}
				errorContains(t, f.Update(weather[day], math.NaN()), "is due")
				feed(t, f, []freshet.Weather{w}, []float64{1})
			}
		}
	}
}
