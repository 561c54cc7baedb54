package freshet_test

import (
	"context"
	"flag"
	"strings"
	"testing"

	"github.com/freshet-hydro/freshet/chart"
	"github.com/freshet-hydro/freshet/evaporation"
	"github.com/freshet-hydro/freshet/infiltration"
	"github.com/freshet-hydro/freshet/internal/records"
	"github.com/freshet-hydro/freshet/metrics"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/reservoir"
	"github.com/freshet-hydro/freshet/series"
	"github.com/freshet-hydro/freshet/snow"
)

var redraw = flag.Bool("redraw", false, "write the guide's figure to docs/img")

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func guideProgram(ctx context.Context, path string) (*model.Result, []float64, float64) {
	// The guide from here
	table := must(series.ReadFile(path, series.Settings{})) // daily precipitation, temperature and flow
	weather := must(table.Weather(series.WeatherSettings{}))
	obs := must(table.Flow(series.MM, series.FlowSettings{Area: 2283}))
	check(evaporation.FillOudin(weather, 44.55))

	basin := model.Stack{
		&snow.Ripening{Factor: 3, Sun: 1, FullCover: 200},
		&infiltration.VariableArea{Capacity: 200, Exponent: 2, Stress: 0.7, Fill: 0.5},
		&reservoir.Threshold{K: 100, PercolationK: 300},
		&reservoir.Linear{K: 1500},
	}
	half := len(obs) / 2
	fitted := must(model.Fit(ctx, basin, weather[:half], obs[:half], model.FitSettings{Warmup: 365}))
	run := must(model.Run(ctx, fitted.Model, weather, model.RunSettings{}))
	nse := must(metrics.NSE(obs[half:], run.Flow[half:])) // on years that the fit has not seen
	// The guide to here
	return run, obs, nse
}

func TestTheGuideShowsTheCompiledProgram(t *testing.T) {
	_, program, _ := strings.Cut(pageText("guide_test.go"), "// The guide from here")
	program, _, _ = strings.Cut(program, "// The guide to here")
	if want := strings.ReplaceAll(program, "\n\t", "\n"); !strings.Contains(pageText("docs/guide/composing.md"), "```go"+want+"```") {
		t.Errorf("the guide lacks this program:%s", want)
	}
}

func TestTheGuidesProgramOnTheDurance(t *testing.T) {
	if testing.Short() {
		t.Skip("calibrates a model")
	}
	run, obs, nse := guideProgram(t.Context(), records.Path(t, "data/daily/durance.csv"))
	t.Logf("validation NSE %.3f", nse)
	if nse < 0.8 {
		t.Errorf("validation NSE = %.3f, want at least the 0.80 that airGR reaches", nse)
	}
	if *redraw {
		from := len(obs) - 1461
		check(chart.Save("docs/img/durance.svg", chart.Hydrograph{
			Title: "Durance at Embrun: the last four of ten years that the fit has not seen",
			Time:  run.Time[from:], Precip: run.Precip[from:], Observed: obs[from:],
			Simulated: []chart.Series{{Name: "Simulated", Values: run.Flow[from:]}}, Unit: "mm/d",
		}, chart.Settings{Width: 860, Height: 320}))
	}
}
