package model_test

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/freshettest"
	"github.com/freshet-hydro/freshet/internal/records"
	"github.com/freshet-hydro/freshet/internal/synthetic"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/reservoir"
	"github.com/freshet-hydro/freshet/snow"
)

func recipeNamed(t testing.TB, name string) model.Recipe {
	recipe, err := model.RecipeNamed(name)
	if err != nil {
		t.Fatal(err)
	}
	return recipe
}

// assess calibrates with the seed that examples/basin uses, and checks the water balance.
func assess(t testing.TB, recipe model.Recipe, basin realBasin, search calibrate.Settings) *model.Assessment {
	search.Seed = 1
	a, err := recipe.SplitSample(t.Context(), basin.weather, basin.obs, model.SplitSettings{Search: search})
	if err != nil {
		t.Fatalf("%s: %v", basin.name, err)
	}
	if b := a.Run.Balance; !(math.Abs(b.Residual()) < 1e-9*b.Precip) {
		t.Errorf("%s: %g mm of %g is unaccounted for", basin.name, b.Residual(), b.Precip)
	}
	return a
}

func TestRecipesConform(t *testing.T) {
	for _, recipe := range model.Recipes() {
		process := recipe.New(synthetic.Weather(365, 1))
		if err := freshettest.Check(process, freshettest.Settings{Corners: 128}); err != nil {
			t.Errorf("%s: %v", recipe.Name, err)
		}
		if _, err := model.NewSpace(process, recipe.Free); err != nil {
			t.Errorf("%s: %v", recipe.Name, err)
		}
	}
	if _, err := model.RecipeNamed("hbv"); err == nil || !strings.Contains(err.Error(), "fivetank") {
		t.Errorf("error = %v, want one that lists the models", err)
	}
}

func TestForgottenPETIsAnError(t *testing.T) {
	weather := synthetic.Weather(50, 1)
	obs := simulate(t, model.Blend(), weather)
	for i := range weather {
		weather[i].PET = 0
	}
	_, err := model.Default().Fit(t.Context(), weather, obs, model.FitSettings{})
	errorContains(t, err, "FillOudin")
}

func TestSplitRecordMatchesAirGR(t *testing.T) {
	for _, basin := range realBasins(t) {
		split, err := model.SplitRecord(basin.weather)
		if err != nil {
			t.Fatal(err)
		}
		for column, step := range map[string]int{"warmup_start": split.Start, "cal_start": split.Calibration, "val_start": split.Validation} {
			if got := basin.weather[step].Time.Format(time.DateOnly); got != basin.dates(column) {
				t.Errorf("%s: %s = %s, want %s", basin.name, column, got, basin.dates(column))
			}
		}
		if got := snow.AnnualSnowfall(basin.weather[split.Start:]); math.Abs(got-basin.airGR("mean_annual_solid_mm")) > 1e-6 {
			t.Errorf("%s: annual snowfall = %g, want %g", basin.name, got, basin.airGR("mean_annual_solid_mm"))
		}
	}
}

func TestAirGRsParametersGiveAirGRsScores(t *testing.T) {
	for _, basin := range realBasins(t) {
		peer := basin.airGR
		recipe := model.Recipe{Free: []model.Free{{Path: "X1"}}, New: func([]freshet.Weather) freshet.Process {
			return model.Stack{
				&snow.CemaNeige{Inertia: peer("ctg"), Factor: peer("kf"), AnnualSnowfall: peer("mean_annual_solid_mm")},
				&reservoir.GR4J{X1: peer("x1"), X2: peer("x2"), X3: peer("x3"), X4: peer("x4"), Production: 0.3, Routing: 0.5},
			}
		}}
		a := assess(t, recipe, basin, calibrate.Settings{Budget: 1}) // the first trial is the model as given
		for column, got := range map[string]float64{
			"nse_cal": a.Calibration.NSE, "kge_cal": a.Calibration.KGE, "nse_val": a.Validation.NSE, "kge_val": a.Validation.KGE,
		} {
			if !(math.Abs(got-basin.airGR(column)) <= 1e-6) { // printed to six decimals
				t.Errorf("%s: %s = %.7f, want %g", basin.name, column, got, basin.airGR(column))
			}
		}
	}
}

// assessAll calibrates a recipe on the ten basins. With -v it prints the scores.
func assessAll(t *testing.T, name string) (basins []realBasin, all []*model.Assessment, medianValidation float64) {
	if testing.Short() {
		t.Skip("calibrates ten basins")
	}
	basins = realBasins(t)
	var validation []float64
	for _, basin := range basins {
		a := assess(t, recipeNamed(t, name), basin, calibrate.Settings{})
		t.Logf("%-12s NSE %.3f / %.3f (airGR %.3f / %.3f), %d runs, residual %.0e of precipitation", basin.name, a.Calibration.NSE, a.Validation.NSE,
			basin.airGR("nse_cal"), basin.airGR("nse_val"), a.Fitted.Search.Runs, a.Run.Balance.Residual()/a.Run.Balance.Precip)
		all, validation = append(all, a), append(validation, a.Validation.NSE)
	}
	slices.Sort(validation)
	medianValidation = (validation[4] + validation[5]) / 2
	t.Logf("median validation NSE %.3f", medianValidation)
	return basins, all, medianValidation
}

func TestGR4JCalibratesAsWellAsAirGR(t *testing.T) {
	basins, all, _ := assessAll(t, "gr4j")
	for i, a := range all {
		if want := basins[i].airGR("nse_cal") - 0.005; a.Calibration.NSE < want {
			t.Errorf("%s: calibration NSE = %.4f, want at least %.4f", basins[i].name, a.Calibration.NSE, want)
		}
	}
}

func TestFiveTankValidates(t *testing.T) {
	records.Long(t)
	if _, _, median := assessAll(t, "fivetank"); median < 0.75 {
		t.Errorf("median validation NSE = %.3f, want at least 0.75", median)
	}
}

func TestDefaultBeatsAirGR(t *testing.T) {
	records.Long(t)
	basins, all, median := assessAll(t, "")
	ahead := 0
	for i, a := range all {
		if a.Validation.NSE > basins[i].airGR("nse_val") {
			ahead++
		}
	}
	if median < 0.80 || ahead < 8 {
		t.Errorf("median validation NSE = %.3f and ahead on %d basins, want at least 0.80 and 8", median, ahead)
	}
}

func TestSplitSampleNeverSeesTheValidationFlow(t *testing.T) {
	weather := synthetic.Weather(365*3, 1)
	obs := simulate(t, model.FiveTank(), weather)
	fit := func() *model.Assessment {
		a, err := recipeNamed(t, "gr4j").SplitSample(t.Context(), weather, obs, model.SplitSettings{Search: calibrate.Settings{Budget: 100}})
		if err != nil {
			t.Fatal(err)
		}
		return a
	}
	before := fit()
	if diff := cmp.Diff(model.Split{Start: 0, Calibration: 365, Validation: 730}, before.Split); diff != "" {
		t.Error(diff)
	}
	for i := before.Split.Validation; i < len(obs); i++ {
		obs[i] *= 3
	}
	after := fit()
	if diff := cmp.Diff(before.Fitted.Params, after.Fitted.Params); diff != "" || after.Validation.NSE == before.Validation.NSE {
		t.Errorf("validation NSE went from %g to %g; parameters: %s", before.Validation.NSE, after.Validation.NSE, diff)
	}
	if _, err := model.SplitRecord(weather[1:700]); err == nil || !strings.Contains(err.Error(), "too short") {
		t.Errorf("error = %v", err)
	}
}

func TestFlowThatCannotBeScoredIsFoundBeforeTheSearch(t *testing.T) {
	for _, flat := range [][2]int{{100, 200}, {200, 300}} {
		weather, obs := gaugedRecord(t, 300)
		clear(obs[flat[0]:flat[1]])
		_, err := recipeNamed(t, "fivetank").SplitSample(t.Context(), weather, obs, model.SplitSettings{
			Split:  model.Split{Calibration: 100, Validation: 200},
			Search: calibrate.Settings{Budget: 1, Progress: func(calibrate.Progress) { t.Error("a trial was run") }},
		})
		errorContains(t, err, "cannot be scored")
	}
}

func TestSplitRecordNeedsTimes(t *testing.T) {
	_, err := model.SplitRecord(slices.Repeat([]freshet.Weather{{Step: 24 * time.Hour}}, 2000))
	errorContains(t, err, "no Time")
}

func TestEveryRecipeRestoresWithoutWeather(t *testing.T) {
	weather, _ := gaugedRecord(t, 400)
	for _, recipe := range model.Recipes() {
		saved, blank := snapshotOf(t, recipe.New(weather)), recipe.New(nil)
		if err := model.Restore(blank, saved); err != nil || !slices.Equal(snapshotOf(t, blank), saved) {
			t.Errorf("%s was not restored: %v", recipe.Name, err)
		}
	}
}
