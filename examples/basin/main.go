// Basin calibrates a ready-made model on the first half of a daily record and
// tests it on the second. With no flags it uses a synthetic basin.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"path/filepath"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/evaporation"
	"github.com/freshet-hydro/freshet/examples/internal/cli"
	"github.com/freshet-hydro/freshet/examples/internal/demo"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/series"
)

func main() { cli.Main(run) }

func run(ctx context.Context, args []string, stdout io.Writer) error {
	flags := flag.NewFlagSet("basin", flag.ContinueOnError)
	in := flags.String("in", "", "`file` of daily weather and flow; a synthetic basin if empty")
	area := flags.Float64("area", 0, "drainage area, `km²`")
	latitude := flags.Float64("lat", 0, "latitude, `degrees` north")
	name := flags.String("model", model.Default().Name, "the model's `name`")
	seed := flags.Uint64("seed", 1, "seed of the search")
	workers := flags.Int("workers", 0, "trials to run at once; 0 means all cores")
	out := flags.String("out", filepath.Join("out", "basin"), "`folder` for the flows and the fitted model")
	asJSON := flags.Bool("json", false, "print only the scores, as JSON")
	if err := cli.Parse(flags, args); err != nil {
		return err
	}

	// Data.
	title := *in
	var weather []freshet.Weather
	var obs []float64
	var err error
	switch {
	case *in == "":
		title = "Synthetic basin"
		weather, obs, err = demo.Basin(11, 1)
	case !cli.Given(flags, "lat"):
		err = errors.New("-lat is needed, for potential evaporation")
	default:
		weather, obs, err = read(*in, *area, *latitude)
	}
	if err != nil {
		return err
	}

	// Model and run.
	recipe, err := model.RecipeNamed(*name)
	if err != nil {
		return err
	}
	var status cli.Status
	search := calibrate.Settings{Seed: *seed, Workers: *workers, Progress: status.Calibration}
	a, err := recipe.SplitSample(ctx, weather, obs, model.SplitSettings{Search: search})
	status.Clear()
	if err != nil {
		return err
	}

	// Files.
	flows := series.Table{Start: a.Run.Time[0], Step: weather[0].Step, Columns: []series.Column{
		{Name: "observed_mm", Unit: series.MM, Values: a.Observed},
		{Name: "simulated_mm", Unit: series.MM, Values: a.Run.Flow},
	}}
	saved, err := model.Snapshot(a.Fitted.Model)
	if err != nil {
		return err
	}
	if err := errors.Join(flows.WriteFile(filepath.Join(*out, "flow.csv")), cli.WriteFile(filepath.Join(*out, "model.json"), saved)); err != nil {
		return err
	}

	// Table.
	if *asJSON {
		type scores struct {
			NSE float64 `json:"nse"`
			KGE float64 `json:"kge"`
		}
		return json.NewEncoder(stdout).Encode(struct {
			Calibration  scores  `json:"calibration"`
			Validation   scores  `json:"validation"`
			Runs         int     `json:"runs"`
			BalanceError float64 `json:"balance_error_mm"`
		}{scores{a.Calibration.NSE, a.Calibration.KGE}, scores{a.Validation.NSE, a.Validation.KGE}, a.Fitted.Search.Runs, a.Run.Balance.Residual()})
	}
	fmt.Fprintf(stdout, "%s: %s, %d runs\n\n%-12s %-10s  %-10s  %6s %6s\n", title, recipe.Title, a.Fitted.Search.Runs, "period", "from", "to", "NSE", "KGE")
	for i, p := range []model.Period{a.Calibration, a.Validation} {
		fmt.Fprintf(stdout, "%-12s %s  %s  %6.3f %6.3f\n", []string{"calibration", "validation"}[i],
			a.Run.Time[p.From].Format(time.DateOnly), a.Run.Time[p.To-1].Format(time.DateOnly), p.NSE, p.KGE)
	}
	fmt.Fprintf(stdout, "\nBalance error %.1e mm. The flows and the fitted model are in %s.\n", a.Run.Balance.Residual(), *out)
	return nil
}

func read(path string, area, latitude float64) (weather []freshet.Weather, obs []float64, err error) {
	table, err := series.ReadFile(path, series.Settings{})
	if err != nil {
		return nil, nil, err
	}
	if weather, err = table.Weather(series.WeatherSettings{}); err != nil {
		return nil, nil, err
	}
	if obs, err = table.Flow(series.MM, series.FlowSettings{Area: area}); err != nil {
		return nil, nil, err
	}
	return weather, obs, evaporation.FillOudin(weather, latitude)
}
