// Forecast calibrates a model, teaches a forecaster its errors, and forecasts
// the days after the last gauge reading, with a fan chart. It saves the
// forecaster, so that the next day's run can resume from it. With no flags it
// uses a synthetic basin.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/examples/internal/cli"
	"github.com/freshet-hydro/freshet/examples/internal/record"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/study"
)

const year = 365 // days

func main() { cli.Main(run) }

func run(ctx context.Context, args []string, stdout io.Writer) error {
	flags := flag.NewFlagSet("forecast", flag.ContinueOnError)
	source := record.Source{Settings: study.Settings{KeepAfter: true}}
	source.AddFlags(flags)
	name := flags.String("model", model.Default().Name, "the model's `name`")
	start := flags.String("start", "", "first `date` to forecast, as 2011-04-01; by default, the day after the last reading")
	days := flags.Int("days", 14, "days to forecast")
	resume := flags.String("resume", "", "forecaster `file` of an earlier run, to carry on from without calibrating")
	seed := flags.Uint64("seed", 1, "seed of the search")
	workers := flags.Int("workers", 0, "runs to make at once; 0 means all cores")
	out := flags.String("out", filepath.Join("out", "forecast"), "`folder` for the forecasts, their charts and the saved forecaster")
	asJSON := flags.Bool("json", false, "print only the forecasts, as JSON")
	if err := cli.Parse(flags, args); err != nil {
		return err
	}
	if *days < 1 || *days > year {
		return fmt.Errorf("-days is %d; it must be from 1 to %d", *days, year)
	}

	// Data. Nothing from the first day of the forecast on is known to the forecaster.
	basin, err := source.Load()
	if err != nil {
		return err
	}
	known, err := daysKnown(basin, *start)
	if err != nil {
		return err
	}
	weather, obs := basin.Weather[:known], basin.Flow[:known]

	// Forecaster: a saved one, or a new one around a calibrated model.
	recipe, err := model.RecipeNamed(*name)
	if err != nil {
		return err
	}
	var forecaster *model.Forecaster
	if *resume == "" {
		forecaster, err = calibrated(ctx, recipe, basin, known, calibrate.Settings{Seed: *seed, Workers: *workers})
	} else if cli.Given(flags, "model") {
		forecaster, err = model.ReadForecasterFile(recipe.New(weather), *resume)
	} else if saved, errRead := os.ReadFile(*resume); errRead != nil {
		return errRead
	} else {
		forecaster, err = model.LoadForecaster(saved)
	}
	if err != nil {
		return err
	}

	// Feed it the days that it has not seen.
	for i, w := range weather {
		if w.Time.Before(forecaster.Next()) {
			continue
		}
		if err := forecaster.Update(w, obs[i]); err != nil {
			return err
		}
	}
	if last := weather[known-1]; forecaster.Next().After(last.Time.Add(last.Step)) {
		return fmt.Errorf("%s has already been fed up to %s, so it cannot forecast from an earlier day", *resume, date(forecaster.Next().Add(-last.Step)))
	}

	// Forecast under past years' weather, and under the record's own if it runs on.
	forecast, err := forecaster.Forecast(ctx, *days, model.ForecastSettings{Workers: *workers})
	if err != nil {
		return err
	}
	outlooks := []outlook{{"past-years", fmt.Sprintf("under the weather of %d past years", len(forecast.Simulated)), forecast}}
	if ahead := basin.Weather[known:]; len(ahead) > 0 {
		forecast, err := forecaster.Forecast(ctx, min(*days, len(ahead)), model.ForecastSettings{Weather: [][]freshet.Weather{ahead}})
		if err != nil {
			return err
		}
		outlooks = append(outlooks, outlook{"given-weather", "under the weather in the record", forecast})
	}

	// Files and tables.
	saved := filepath.Join(*out, "forecaster.json")
	if err := forecaster.WriteFile(saved); err != nil {
		return err
	}
	for _, o := range outlooks {
		addWarnings(basin, o.Warnings)
		if err := o.save(*out, basin, known); err != nil {
			return err
		}
	}
	if *asJSON {
		return printJSON(stdout, basin, outlooks)
	}
	printTables(stdout, basin, known, outlooks)
	fmt.Fprintf(stdout, "The forecasts and their charts are in %s.\nWhen there are new readings, add: -resume %s\n", *out, saved)
	return nil
}

// calibrated returns a new forecaster around the recipe, fitted to the record.
func calibrated(ctx context.Context, recipe model.Recipe, basin *study.Basin, known int, search calibrate.Settings) (*model.Forecaster, error) {
	weather, obs := basin.Weather[:known], basin.Flow[:known]
	if len(weather) < 2*year {
		return nil, fmt.Errorf("the record has %d days before the forecast; a year of warm-up and a year to learn from are needed", len(weather))
	}
	var status cli.Status
	defer status.Clear()
	search.Progress = status.Calibration
	fitted, err := recipe.Fit(ctx, weather, obs, model.FitSettings{Warmup: year, Search: search})
	if err != nil {
		return nil, err
	}
	addWarnings(basin, fitted.Warnings)
	return model.NewForecaster(fitted.Model, model.ForecasterSettings{Warmup: year})
}

// addWarnings adds those whose topic, before the colon, the basin does not have yet.
func addWarnings(basin *study.Basin, warnings []string) {
	for _, warning := range warnings {
		topic, _, _ := strings.Cut(warning, ":")
		if !slices.ContainsFunc(basin.Warnings, func(known string) bool { return strings.HasPrefix(known, topic) }) {
			basin.Warnings = append(basin.Warnings, warning)
		}
	}
}

// daysKnown returns how many of the record's days come before the forecast.
func daysKnown(basin *study.Basin, start string) (int, error) {
	if start == "" && basin.Synthetic {
		start = "2011-04-01" // in the last spring's melt
	}
	if start == "" {
		known := len(basin.Flow)
		for known > 1 && math.IsNaN(basin.Flow[known-1]) {
			known--
		}
		return known, nil
	}
	first, err := time.Parse(time.DateOnly, start)
	if err != nil {
		return 0, errors.New("-start must be a date, such as 2011-04-01")
	}
	eve := slices.IndexFunc(basin.Weather, func(w freshet.Weather) bool { return date(w.Time.Add(w.Step)) == date(first) })
	if eve < 0 {
		return 0, fmt.Errorf("-start is %s; the day before it must be in the record, %s to %s",
			start, date(basin.Weather[0].Time), date(basin.Weather[len(basin.Weather)-1].Time))
	}
	return eve + 1, nil
}

func date(t time.Time) string { return t.Format(time.DateOnly) }
