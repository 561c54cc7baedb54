// Gawser runs the storm model of Whiteley and Ghate (1978), and sets its results
// beside the report's tables for its three creeks.
//
// Usage:
//
//	gawser             the report's seventy storms on synthetic rain
//	gawser -json       the report's figures beside ours, as JSON
//	gawser -in FILE    the model on the storms of an hourly record
package main

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/chart"
	"github.com/freshet-hydro/freshet/examples/internal/cli"
	"github.com/freshet-hydro/freshet/examples/internal/events"
	"github.com/freshet-hydro/freshet/examples/internal/page"
	"github.com/freshet-hydro/freshet/model"
)

func main() { cli.Main(program.Run) }

var program = events.Program{Name: "gawser", Checks: checks, Illustrate: illustrate, Apply: apply}

// try fits Canagagigue's nine zones to another basin. Multipliers keep the
// contrast between the soils.
func try(ctx context.Context, record *events.Record) (*events.Trial, error) {
	factor := func(path string, lo, hi float64) model.Free {
		return model.Free{Path: path, Min: lo, Max: hi, Log: true, Multiply: true}
	}
	return record.Try(ctx, "GAWSER", model.GAWSER(creeks[0].shares, 1), []model.Free{
		factor("Limiting", 0.02, 3),
		factor("Crop", 0.02, 3),
		{Path: "Overland.K", Min: 0.5, Max: 20, Log: true},
		factor("*recharging.Area", 0.02, 5),
		factor("Upper.Rate", 0.1, 10),
		factor("Lower.Rate", 0.1, 10),
		factor("impervious.Area", 0.5, 30),
	})
}

func apply(ctx context.Context, p page.Page, record *events.Record) error {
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

// illustrate shows Canagagigue's storms, and sends that of 5 May 1976 through the five sub-watersheds.
func illustrate(ctx context.Context, p page.Page) error {
	results, err := creeks[0].run(ctx)
	if err != nil {
		return err
	}
	p.Printf("ILLUSTRATED on synthetic rain: Canagagigue's storms\n")
	showStorms(p, results)

	may := creeks[0].synthetic(canagagigueStorms[4])
	network, weather := model.GAWSERNetwork(), may.Weather[:96]
	for _, node := range network.Nodes {
		may.Start(node.Process)
	}
	forcing := model.Forcing{Weather: map[string][]freshet.Weather{"Canagagigue": weather}}
	result, err := model.RunNetwork(ctx, network, forcing, model.NetworkRunSettings{})
	if err != nil {
		return err
	}
	p.Printf("Through the five sub-watersheds, 5 May 1976 peaks at %.2f m³/s; the report computes 4.35.\n\n", slices.Max(result.Flow["305"]))
	figure := chart.Hydrograph{Title: "Canagagigue Creek, 5 May 1976, on synthetic rain", Unit: "m³/s", Time: result.Time, Precip: results[4].Run.Precip[:96]}
	for _, name := range []string{"305", "303", "301"} {
		figure.Simulated = append(figure.Simulated, chart.Series{Name: "Below " + name, Values: result.Flow[name]})
	}
	return p.Save("synthetic", figure)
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
