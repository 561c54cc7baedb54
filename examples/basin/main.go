// Basin calibrates a ready-made model on the first half of a record, tests it on
// the second, and writes the flows, the fitted model and an HTML report.
//
// Usage:
//
//	basin                                  a synthetic basin
//	basin -in FILE -area KM2 -lat DEG      weather and flow in one file
//	basin -weather FILE -flow FILE         each as its agency gives it
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/examples/internal/cli"
	"github.com/freshet-hydro/freshet/examples/internal/record"
	"github.com/freshet-hydro/freshet/model"
)

func main() { cli.Main(run) }

func run(ctx context.Context, args []string, stdout io.Writer) error {
	flags := flag.NewFlagSet("basin", flag.ContinueOnError)
	var source record.Source
	source.AddFlags(flags)
	name := flags.String("model", model.Default().Name, "the model's `name`: "+modelNames())
	seed := flags.Uint64("seed", 1, "seed of the search")
	workers := flags.Int("workers", 0, "trials to run at once; 0 means all cores")
	out := flags.String("out", filepath.Join("out", "basin"), "`folder` for the flows, the fitted model and the report")
	asJSON := flags.Bool("json", false, "print only the scores, as JSON")
	if err := cli.Parse(flags, args); err != nil {
		return err
	}

	// Data.
	basin, err := source.Load()
	if err != nil {
		return err
	}
	split, err := basin.Split()
	if err != nil {
		return err
	}
	for _, warning := range basin.Warnings {
		fmt.Fprintln(os.Stderr, "warning:", warning)
	}

	// Model.
	recipe, err := model.RecipeNamed(*name)
	if err != nil {
		return err
	}

	// Run.
	var status cli.Status
	search := calibrate.Settings{Seed: *seed, Workers: *workers, Progress: status.Calibration}
	assessment, err := recipe.SplitSample(ctx, basin.Weather, basin.Flow, model.SplitSettings{Split: split, Search: search})
	status.Clear()
	if err != nil {
		return err
	}

	// Files and table.
	result := study{Basin: basin, Recipe: recipe, Seed: *seed, Assessment: assessment}
	if err := result.save(*out); err != nil {
		return err
	}
	if *asJSON {
		return result.printJSON(stdout)
	}
	return result.printTable(stdout, *out)
}

func modelNames() string {
	var names []string
	for _, recipe := range model.Recipes() {
		names = append(names, recipe.Name)
	}
	return strings.Join(names, ", ")
}
