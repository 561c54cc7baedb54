// Redriver runs the prairie snowmelt model of Li and Simonovic (2002), and sets
// its results beside the paper's tables.
//
// Usage:
//
//	redriver                                             Table II, on synthetic weather
//	redriver -in FILE -area KM2 -lat DEG                 the five tanks through a basin's greatest flood
//	redriver -in FILE -area KM2 -lat DEG -gauges FILE    also the three-gauge river, on that basin's weather
package main

import (
	"context"
	"errors"
	"flag"
	"io"
	"path/filepath"

	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/examples/internal/cli"
	"github.com/freshet-hydro/freshet/examples/internal/page"
	"github.com/freshet-hydro/freshet/examples/internal/record"
)

func main() { cli.Main(run) }

func run(ctx context.Context, args []string, stdout io.Writer) error {
	flags := flag.NewFlagSet("redriver", flag.ContinueOnError)
	var source record.Source
	source.AddFlags(flags)
	gauges := flags.String("gauges", "", "`file` of daily flow at emerson, ste_agathe and, if it has it, grand_forks")
	fitFrom := flags.Int("fit-from", 1987, "first `year` that the river is fitted on, with -gauges; the last is 1996")
	asJSON := flags.Bool("json", false, "print only the paper's figures beside ours, as JSON")
	seed := flags.Uint64("seed", 1, "seed of the searches")
	workers := flags.Int("workers", 0, "trials to run at once; 0 means all cores")
	out := flags.String("out", filepath.Join("out", "redriver"), "`folder` for the figures")
	if err := cli.Parse(flags, args); err != nil {
		return err
	}
	basin, err := source.Load()
	if err != nil {
		return err
	}
	if *gauges != "" && basin.Synthetic {
		return errors.New("-gauges needs weather; name a record with -in, or with -weather and -flow")
	}
	if *fitFrom > 1996 || *gauges == "" && cli.Given(flags, "fit-from") {
		return errors.New("-fit-from needs -gauges, and must be 1996 or earlier")
	}

	n := &notebook{Page: page.Page{Stdout: stdout, Folder: *out}, search: calibrate.Settings{Seed: *seed, Workers: *workers}}
	if *asJSON {
		n.Stdout = io.Discard
	}
	if basin.Synthetic {
		err = n.illustrate(ctx)
	} else {
		err = n.applyToBasin(ctx, basin)
	}
	if *gauges != "" && err == nil {
		err = n.applyToRiver(ctx, basin, *gauges, *fitFrom)
	}
	if err != nil {
		return err
	}
	if *asJSON {
		return page.PrintChecks(stdout, n.checks)
	}
	n.Printf("The figures are in %s.\n", *out)
	return nil
}

// notebook is where the tables and figures go, and how the searches run.
type notebook struct {
	page.Page
	search calibrate.Settings
	checks []page.Check // the paper's figures beside ours, so far
}
