// Fraser runs the two models of Pipes, Quick and Russell: the river forecast from
// gauges and the snowmelt by elevation band. It also joins them, which the paper
// leaves for later.
//
// Usage:
//
//	fraser                                       a synthetic river and melt season
//	fraser -gauges FILE [-station FILE]          the forecast at Hope on a real record
//	fraser -flood FILE -flood-fit FILE           one season from Shelley and Hope alone
//	fraser -in FILE -lat DEG -bands FILE         the band model on a real basin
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
	flags := flag.NewFlagSet("fraser", flag.ContinueOnError)
	gauges := flags.String("gauges", "", "`file` of daily flow at the nine gauges of the Fraser")
	station := flags.String("station", "", "`file` of daily weather that drives the headwaters' runoff, with -gauges")
	testFrom := flags.Int("test-from", 1998, "first `year` of forecasts; everything is fitted on the years before")
	flood := flags.String("flood", "", "`file` of one season's daily flow at Shelley and Hope, to forecast")
	floodFit := flags.String("flood-fit", "", "the same `file` for an earlier season, to fit on")
	var source record.Source
	source.AddFlags(flags)
	bands := flags.String("bands", "", "`file` of the basin's elevation bands or hypsometric curve")
	elevation := flags.Float64("elevation", 0, "elevation of the basin's weather, `m`; by default the mean of the bands")
	asJSON := flags.Bool("json", false, "print only the paper's figures beside ours, as JSON")
	seed := flags.Uint64("seed", 1, "seed of the searches")
	workers := flags.Int("workers", 0, "trials to run at once; 0 means all cores")
	out := flags.String("out", filepath.Join("out", "fraser"), "`folder` for the figures")
	if err := cli.Parse(flags, args); err != nil {
		return err
	}
	basin, err := source.Load()
	switch {
	case err != nil:
		return err
	case *station != "" && *gauges == "":
		return errors.New("-station needs -gauges")
	case (*flood == "") != (*floodFit == ""):
		return errors.New("-flood and -flood-fit go together")
	case basin.Synthetic != (*bands == "") || basin.Synthetic && cli.Given(flags, "elevation"):
		return errors.New("the band model needs both a record (-in, or -weather and -flow) and -bands")
	}
	if !cli.Given(flags, "elevation") {
		elevation = nil
	}

	n := &notebook{Page: page.Page{Stdout: stdout, Folder: *out}, search: calibrate.Settings{Seed: *seed, Workers: *workers}}
	if *asJSON {
		n.Stdout = io.Discard
	}
	if *gauges == "" && *flood == "" && basin.Synthetic {
		err = n.illustrate(ctx, *testFrom)
	}
	if *gauges != "" {
		err = n.applyToRiver(ctx, *gauges, *station, *testFrom)
	}
	if *flood != "" && err == nil {
		err = n.applyToFlood(*floodFit, *flood)
	}
	if !basin.Synthetic && err == nil {
		err = n.applyToBasin(ctx, basin, *bands, elevation)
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

func (n *notebook) illustrate(ctx context.Context, testFrom int) error {
	river, err := syntheticRiver(ctx, testFrom)
	if err != nil {
		return err
	}
	n.Printf("ILLUSTRATED on a synthetic river; none of our numbers here is the Fraser's\n\n")
	if err := n.showForecasts(ctx, river, "Synthetic river"); err != nil {
		return err
	}
	n.Printf("ILLUSTRATED on a synthetic melt season: the paper's ways to fit\n\n")
	return n.showFitting(ctx)
}

func (n *notebook) applyToRiver(ctx context.Context, gauges, station string, testFrom int) error {
	river, err := readRiver(gauges, station, testFrom)
	if err != nil {
		return err
	}
	n.Printf("APPLIED to %s\n\n", gauges)
	return n.showForecasts(ctx, river, "Fraser River at Hope")
}
