// Basin calibrates a model on the first half of a record, tests it on the
// second, and writes the flows, the fitted model and an HTML report.
//
// Usage:
//
//	basin                                  a synthetic basin
//	basin -in FILE -area KM2 -lat DEG      weather and flow in one file
//	basin -weather FILE -flow FILE         each as its agency gives it
//	basin -uncertainty -model gr4j         with bands, and which parameters the record determines
//	basin -model model.json -weather FILE  a saved model, run on new weather
package main

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/examples/internal/cli"
	"github.com/freshet-hydro/freshet/examples/internal/record"
	"github.com/freshet-hydro/freshet/metrics"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/study"
	"github.com/freshet-hydro/freshet/study/report"
)

func main() { cli.Main(run) }

func run(ctx context.Context, args []string, stdout io.Writer) error {
	flags := flag.NewFlagSet("basin", flag.ContinueOnError)
	var source record.Source
	source.AddFlags(flags)
	var names string
	for _, recipe := range model.Recipes() {
		names += recipe.Name + ", "
	}
	name := flags.String("model", model.Default().Name, "the model's `name`: "+names+"or a model file such as out/basin/model.json")
	asItIs := flags.Bool("run", false, "run the model file as it is, without calibrating; so it is when there is no flow")
	metricName := flags.String("metric", "nse", "the `score` to calibrate on, such as nse, kge or shiftedlognse")
	uncertain := flags.Bool("uncertainty", false, "also sample the posterior, for 90% bands and which parameters the record determines")
	samples := flags.Int("uncertainty-runs", 0, "the most `runs` for -uncertainty; 0 runs on until the chains have mixed, within a limit")
	seed := flags.Uint64("seed", 1, "seed of the search")
	workers := flags.Int("workers", 0, "trials to run at once; 0 means all cores")
	out := flags.String("out", filepath.Join("out", "basin"), "`folder` for the flows, the fitted model and the report")
	asJSON := flags.Bool("json", false, "print only the scores, as JSON")
	if err := cli.Parse(flags, args); err != nil {
		return err
	}
	metric, err := metrics.Named(*metricName)
	if err != nil {
		return err
	}
	if *samples < 0 {
		return fmt.Errorf("-uncertainty-runs is %d; it must be 0 or more", *samples)
	} else if *samples > 0 && !*uncertain {
		return errors.New("-uncertainty-runs needs -uncertainty")
	}

	var saved freshet.Process
	recipe, err := model.RecipeNamed(*name)
	if err != nil {
		if saved, err = loadModel(*name, err); err != nil {
			return err
		}
		recipe = model.RecipeFor(saved)
	} else if *asItIs {
		return fmt.Errorf("-run needs a model file, since %s has not been calibrated; give one with -model FILE", recipe.Name)
	}
	source.FlowOptional, source.KeepBefore, source.KeepAfter = saved != nil, *asItIs, *asItIs
	basin, err := source.Load()
	if err != nil {
		return err
	}
	if basin.Latitude < 0 && !cli.Given(flags, "water-year") {
		basin.Warnings = append(basin.Warnings, "The water year starts in October, although the basin is south of the equator: that is spring there, "+
			"and may split a season's snow from its melt. Give -water-year 4, or -water-year 10 to keep it.")
	}

	var result *study.Result
	if *uncertain && (*asItIs || basin.Flow == nil) {
		err = errors.New("-uncertainty needs a calibration: give observed flow, and leave out -run")
	} else if *asItIs || basin.Flow == nil {
		result, err = basin.Run(ctx, saved, model.RunSettings{})
		if !cli.Given(flags, "out") {
			*out += "-run" // beside the calibration's files, and not over them
		}
	} else if saved != nil && sameFile(*name, filepath.Join(*out, "model.json")) {
		err = fmt.Errorf("calibrating would replace %s; choose another -out, or add -run to run it as it is", *name)
	} else {
		var status cli.Status
		search := calibrate.Settings{Seed: *seed, Workers: *workers, Progress: status.Calibration}
		settings := study.CalibrateSettings{Metric: metric, Search: search}
		if *uncertain {
			settings.Uncertainty = &calibrate.SampleSettings{Budget: *samples, Seed: *seed, Workers: *workers, Progress: func(p calibrate.Progress) {
				status.Printf("sampling: run %d of %d planned", p.Runs, p.Budget)
			}}
		}
		result, err = basin.Calibrate(ctx, recipe, settings)
		status.Clear()
	}
	if err != nil {
		return err
	}

	warnings, _ := report.Warnings(result) // WriteFile returns the same error, once the results are saved
	cli.Warn(warnings)
	page := filepath.Join(*out, "report.html")
	if err := errors.Join(result.Save(*out), report.WriteFile(page, result)); err != nil {
		return err
	}
	if *asJSON {
		return printJSON(stdout, result)
	}
	result.Warnings = nil // which went to standard error
	_, err = fmt.Fprintf(stdout, "%v\nBalance error %.1e mm. The report is %s, beside the other results.\n", result, result.Run.Balance.Residual(), page)
	return err
}

func loadModel(path string, notARecipe error) (freshet.Process, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("%w, or name a model file (%w)", notARecipe, err)
	}
	loaded, err := model.Load(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if process, ok := loaded.(freshet.Process); ok {
		return process, nil
	}
	return nil, fmt.Errorf("%s holds a %T, which is not the model of one basin", path, loaded)
}

func sameFile(a, b string) bool {
	first, errFirst := os.Stat(a)
	second, errSecond := os.Stat(b)
	return errFirst == nil && errSecond == nil && os.SameFile(first, second)
}

func printJSON(w io.Writer, r *study.Result) error {
	printed := struct {
		Calibration  *cli.Scores `json:"calibration,omitempty"`
		Validation   *cli.Scores `json:"validation,omitempty"`
		Run          *cli.Scores `json:"run,omitempty"`
		Runs         int         `json:"runs"`
		BalanceError float64     `json:"balance_error_mm"`
		Uncertainty  *bandScores `json:"uncertainty,omitempty"`
	}{Runs: 1, BalanceError: r.Run.Balance.Residual()}
	if r.Fitted != nil {
		printed.Calibration, printed.Validation, printed.Runs = new(cli.ScoresOf(r.Calibration)), new(cli.ScoresOf(r.Validation)), r.Fitted.Search.Runs
	} else if !math.IsNaN(r.Scored.NSE) {
		printed.Run = new(cli.ScoresOf(r.Scored))
	}
	if r.Band != nil {
		held, err := r.Band.Coverage(r.Observed, r.Validation.From, r.Validation.To)
		if err != nil {
			return err
		}
		printed.Uncertainty = &bandScores{r.Posterior.Sampling.Converged, held.Held, held.Highest, held.Width}
	}
	return json.NewEncoder(w).Encode(printed)
}

// bandScores are of the validation period.
type bandScores struct {
	Converged bool    `json:"converged"`
	Held      float64 `json:"held"`
	Highest   float64 `json:"held_highest"`
	Width     float64 `json:"width"`
}
