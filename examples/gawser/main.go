// Gawser runs the storm model of Whiteley and Ghate (1978), and sets its results
// beside the report's tables for Canagagigue Creek.
//
// Usage:
//
//	gawser             the tables, and the report's thirty storms on synthetic rain
//	gawser -in FILE    the model on the storms of an hourly record
package main

import (
	"context"
	"flag"
	"io"
	"path/filepath"

	"gonum.org/v1/gonum/floats"

	"github.com/freshet-hydro/freshet/examples/internal/cli"
	"github.com/freshet-hydro/freshet/examples/internal/events"
	"github.com/freshet-hydro/freshet/examples/internal/page"
	"github.com/freshet-hydro/freshet/model"
)

func main() { cli.Main(run) }

func run(ctx context.Context, args []string, stdout io.Writer) error {
	flags := flag.NewFlagSet("gawser", flag.ContinueOnError)
	var source events.Source
	source.AddFlags(flags)
	out := flags.String("out", filepath.Join("out", "gawser"), "`folder` for the figures")
	err := cli.Parse(flags, args)
	if err != nil {
		return err
	}
	p := page.Page{Stdout: stdout, Folder: *out}
	if source.In != "" {
		err = apply(ctx, p, source)
	} else if err = reproduce(p); err == nil {
		err = illustrate(ctx, p)
	}
	if err == nil {
		p.Printf("The figures are in %s.\n", *out)
	}
	return err
}

// oneWatershed returns all of Canagagigue Creek as a single sub-watershed.
func oneWatershed() *model.Routed { return model.GAWSER(tableTwo, 1) }

// try fits Canagagigue's nine zones to another basin. Multipliers keep the
// contrast between the soils.
func try(ctx context.Context, record *events.Record) (*events.Trial, error) {
	factor := func(path string, lo, hi float64) model.Free {
		return model.Free{Path: path, Min: lo, Max: hi, Log: true, Multiply: true}
	}
	return record.Try(ctx, "GAWSER", oneWatershed(), []model.Free{
		factor("Limiting", 0.02, 3),
		factor("Crop", 0.02, 3),
		{Path: "Overland.K", Min: 0.5, Max: 20, Log: true},
		factor("*recharging.Area", 0.02, 5),
		factor("Upper.Rate", 0.1, 10),
		factor("Lower.Rate", 0.1, 10),
		factor("impervious.Area", 0.5, 30),
	})
}

func apply(ctx context.Context, p page.Page, source events.Source) error {
	record, err := source.Load()
	if err != nil {
		return err
	}
	trial, err := try(ctx, record)
	if err != nil {
		return err
	}
	if err := record.Show(p, trial); err != nil {
		return err
	}
	showStorms(p, trial.Testing)
	return nil
}

// showStorms prints each storm's water balance and each zone's overland runoff,
// like the report's Tables 16 and 10.
func showStorms(p page.Page, results []model.StormResult) {
	p.Printf("%-16s %42s | overland runoff of zones 1 to 9 (mm)\n", "", "water balance (mm)")
	p.Printf("%-16s %5s %8s %5s %8s %5s %6s | %s\n", "storm", "water", "overland", "tile", "recharge", "evap.", "stored",
		"paved        well   imperfect        poor   very poor")
	for _, r := range results {
		b := r.Run.Balance
		p.Printf("%-16s %5.0f %8.1f %5.1f %8.1f %5.1f %6.1f |", r.Name,
			b.Precip, floats.Sum(r.Run.Overland), floats.Sum(r.Run.Interflow), b.Drained, b.Evaporated, b.StorageChange)
		for _, zone := range r.Zones {
			p.Printf(" %5.1f", zone.Overland)
		}
		p.Printf("\n")
	}
	p.Printf("\n")
}
