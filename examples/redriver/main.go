// Redriver runs the prairie snowmelt model of Li and Simonovic (2002), and sets
// its results beside the paper's tables.
//
// Usage:
//
//	redriver                                             the tables, on synthetic weather
//	redriver -in FILE -area KM2 -lat DEG                 the five tanks through a basin's greatest flood
//	redriver -in FILE -area KM2 -lat DEG -gauges FILE    also the three-gauge river, on that basin's weather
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
	"github.com/freshet-hydro/freshet/examples/internal/page"
	"github.com/freshet-hydro/freshet/examples/internal/record"
)

func main() { cli.Main(run) }

func run(ctx context.Context, args []string, stdout io.Writer) error {
	flags := flag.NewFlagSet("redriver", flag.ContinueOnError)
	var source record.Source
	source.AddFlags(flags)
	gauges := flags.String("gauges", "", "`file` of daily flow at emerson, ste_agathe and, if it has it, grand_forks")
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

	n := notebook{page.Page{Stdout: stdout, Folder: *out}, calibrate.Settings{Seed: *seed, Workers: *workers}}
	if basin.Synthetic {
		if err = n.showTableIII(); err == nil {
			err = n.showTableII(ctx)
		}
	} else {
		err = n.applyToBasin(ctx, basin)
	}
	if *gauges != "" && err == nil {
		err = n.applyToRiver(ctx, basin, *gauges)
	}
	for _, warning := range basin.Warnings {
		fmt.Fprintln(os.Stderr, "warning:", warning)
	}
	if err == nil {
		n.Printf("The figures are in %s.\n", *out)
	}
	return err
}

// notebook is where the tables and figures go, and how the searches run.
type notebook struct {
	page.Page
	search calibrate.Settings
}
