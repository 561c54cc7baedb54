// Wilsoncreek runs the linear reservoir models of Harrison (1980), and sets their
// results beside the thesis's.
//
// Usage:
//
//	wilsoncreek             the storms of Table 1, on uniform and synthetic rain
//	wilsoncreek -json       the thesis's figures beside ours, as JSON
//	wilsoncreek -in FILE    the models on the storms of an hourly record
package main

import (
	"cmp"
	"context"
	"slices"

	"github.com/freshet-hydro/freshet/examples/internal/cli"
	"github.com/freshet-hydro/freshet/examples/internal/events"
	"github.com/freshet-hydro/freshet/examples/internal/page"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/reservoir"
)

func main() { cli.Main(program.Run) }

var program = events.Program{Name: "wilsoncreek", Checks: checks, Illustrate: illustrate, Apply: apply}

// The storage constants of the models.
var (
	freeInA    = []model.Free{{Path: "Threshold.K"}}
	freeInTwo  = []model.Free{{Path: "Threshold.K"}, {Path: "PercolationK"}, {Path: "Linear.K"}}
	freeInDeep = slices.Concat(freeInTwo, []model.Free{{Path: "DeepK"}})
)

func apply(ctx context.Context, p page.Page, record *events.Record) error {
	trials, err := tryAll(ctx, record)
	if err != nil {
		return err
	}
	return record.Show(p, trials...)
}

func tryAll(ctx context.Context, record *events.Record) ([]*events.Trial, error) {
	leaky := model.WilsonCreek()
	leaky[1].(*reservoir.Linear).DeepK = 100 // h; the search starts with half of the spring store lost
	one, errOne := record.Try(ctx, "Model A", model.WilsonCreekA(), freeInA)
	two, errTwo := record.Try(ctx, "Two reservoirs", model.WilsonCreek(), freeInTwo)
	deep, errDeep := record.Try(ctx, "With deep outlet", leaky, freeInDeep)
	return []*events.Trial{one, two, deep}, cmp.Or(errOne, errTwo, errDeep)
}
