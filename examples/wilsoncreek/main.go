// Wilsoncreek runs the linear reservoir models of Harrison (1980), and sets their
// results beside the thesis's.
//
// Usage:
//
//	wilsoncreek             the five storms of Table 1, on uniform and synthetic rain
//	wilsoncreek -in FILE    both models on the storms of an hourly record
package main

import (
	"context"
	"flag"
	"io"
	"path/filepath"

	"github.com/freshet-hydro/freshet/examples/internal/cli"
	"github.com/freshet-hydro/freshet/examples/internal/events"
	"github.com/freshet-hydro/freshet/examples/internal/page"
	"github.com/freshet-hydro/freshet/model"
)

func main() { cli.Main(run) }

func run(ctx context.Context, args []string, stdout io.Writer) error {
	flags := flag.NewFlagSet("wilsoncreek", flag.ContinueOnError)
	var source events.Source
	source.AddFlags(flags)
	out := flags.String("out", filepath.Join("out", "wilsoncreek"), "`folder` for the figures")
	err := cli.Parse(flags, args)
	if err != nil {
		return err
	}
	p := page.Page{Stdout: stdout, Folder: *out}
	if source.In != "" {
		err = apply(ctx, p, source)
	} else if err = reproduce(ctx, p); err == nil {
		err = illustrate(ctx, p)
	}
	if err == nil {
		p.Printf("The figures are in %s.\n", *out)
	}
	return err
}

// The storage constants of the two models.
var (
	freeInA   = []model.Free{{Path: "Threshold.K"}}
	freeInTwo = []model.Free{{Path: "Threshold.K"}, {Path: "PercolationK"}, {Path: "Linear.K"}}
)

func apply(ctx context.Context, p page.Page, source events.Source) error {
	record, err := source.Load()
	if err != nil {
		return err
	}
	one, two, err := tryBoth(ctx, record)
	if err != nil {
		return err
	}
	return record.Show(p, one, two)
}

func tryBoth(ctx context.Context, record *events.Record) (one, two *events.Trial, err error) {
	if one, err = record.Try(ctx, "Model A", model.WilsonCreekA(), freeInA); err != nil {
		return nil, nil, err
	}
	two, err = record.Try(ctx, "Two reservoirs", model.WilsonCreek(), freeInTwo)
	return one, two, err
}
