// Watershed runs the gridded model on a folder of maps and weather, and writes
// the outlet's flow, a water balance for each year, and maps. With observed flow
// it can calibrate the model first. docs/grid/rasters.md describes the maps, and
// docs/grid/watershed.md the weather.
//
// Usage:
//
//	watershed                        a small synthetic basin
//	watershed -dir DIR -years 2      your own
//	watershed -dir DIR -cell 300 -calibrate 4
//	                                 on coarser cells, warm up for a year, calibrate
//	                                 on the next four, and test on the rest
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/examples/internal/cli"
	"github.com/freshet-hydro/freshet/model"
)

func main() { cli.Main(run) }

func run(ctx context.Context, args []string, stdout io.Writer) error {
	flags := flag.NewFlagSet("watershed", flag.ContinueOnError)
	var source source
	source.addFlags(flags)
	step := flags.Duration("step", 0, "longest `time` between exchanges of soil, surface and aquifer; 0 follows the weather, from 4h to 24h")
	refine := flags.Float64("refine", 1, "divide every step and tolerance by this `factor`")
	fitYears := flags.Int("calibrate", 0, "calibrate on this many `years` after the first, and test on the rest")
	budget := flags.Int("budget", 300, "the most `trials` of a calibration")
	seed := flags.Uint64("seed", 1, "seed of the search")
	workers := flags.Int("workers", 0, "cores to use; 0 means all")
	out := flags.String("out", filepath.Join("out", "watershed"), "`folder` for the flow, the balance and the maps")
	asJSON := flags.Bool("json", false, "print only a summary, as JSON")
	if err := cli.Parse(flags, args); err != nil {
		return err
	}
	if *fitYears < 0 || source.years < 0 || !(*refine > 0) {
		return errors.New("-years and -calibrate must be 0 or more, and -refine above 0")
	}

	// Data.
	basin, err := source.load()
	if err != nil {
		return err
	}
	for _, note := range basin.notes {
		fmt.Fprintln(os.Stderr, "note:", note)
	}
	for _, warning := range basin.warnings {
		fmt.Fprintln(os.Stderr, "warning:", warning)
	}

	// Model.
	var status cli.Status
	defer status.Clear()
	watershed, result := basin.watershed, study{basin: basin}
	watershed.Settings.SoilStep, watershed.Settings.Refine = *step, *refine
	if *fitYears > 0 {
		search := calibrate.Settings{Method: downTheValley, Budget: *budget, Seed: *seed, Workers: *workers,
			Progress: status.Calibration, Journal: filepath.Join(*out, "trials.journal")}
		if watershed, err = result.calibrate(ctx, *fitYears, search); err != nil {
			return err
		}
	}
	watershed.Settings.Workers = *workers

	// Run a year at a time. Only the latest year's maps are kept.
	for _, year := range basin.years {
		progress := func(done, total int) { status.Printf("%s: step %d of %d", year.Name, done, total) }
		run, err := model.Run(ctx, watershed, basin.weather[year.From:year.To], model.RunSettings{FlowOnly: true, Progress: progress})
		if err != nil {
			return err
		}
		if result.last, err = watershed.EndPeriod(); err != nil {
			return err
		}
		result.flow = append(result.flow, run.Flow...)
		result.balances = append(result.balances, result.last.Balance)
	}
	status.Clear()

	// Files and table.
	if err := result.save(*out); err != nil {
		return err
	}
	if *asJSON {
		return result.printJSON(stdout)
	}
	result.printTable(stdout)
	_, err = fmt.Fprintf(stdout, "\nThe flow, the balance and the last year's maps are in %s.\n", *out)
	return err
}
