package main

import (
	"context"
	"slices"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/chart"
	"github.com/freshet-hydro/freshet/examples/internal/events"
	"github.com/freshet-hydro/freshet/examples/internal/page"
	"github.com/freshet-hydro/freshet/model"
)

// synthetic returns the storm with its printed depth and starting capacities. The
// report prints no rain, so it is a triangle of 6 h in summer and 12 h otherwise,
// or of a week for the great melt.
func (s printedStorm) synthetic() model.Storm {
	rain := events.Burst{Start: s.start(), Depth: s.water, Hours: 12, Peakiness: 2}
	if s.inSummer() {
		rain.Hours = 6
	} else if s.water > 200 {
		rain.Hours = 7 * 24
	}
	return model.Storm{
		Name: s.date, Weather: rain.Weather(rain.Hours+96, 30*time.Minute),
		Start: func(gawser freshet.Process) {
			for zone, h := range soilsOf(gawser) {
				s.prime(h, zone/2)
			}
		},
	}
}

func runSynthetic(ctx context.Context) ([]model.StormResult, error) {
	var storms []model.Storm
	for _, s := range printedStorms {
		storms = append(storms, s.synthetic())
	}
	return model.RunStorms(ctx, oneWatershed(), storms, model.StormRunSettings{})
}

// stormsOver counts the storms in which a soil sheds more than a depth in mm.
func stormsOver(results []model.StormResult, soil int, depth float64) (report, ours int) {
	for i, s := range printedStorms {
		if s.soilOverland(soil) > depth {
			report++
		}
		if zones := results[i].Zones; (zones[1+2*soil].Overland+zones[2+2*soil].Overland)/2 > depth {
			ours++
		}
	}
	return report, ours
}

// runoffShare returns storm runoff as a percentage of the water, in or out of summer.
func runoffShare(results []model.StormResult, summer bool) (report, ours float64) {
	var water float64
	for i, s := range printedStorms {
		if s.inSummer() == summer {
			water, report, ours = water+s.water, report+s.computed, ours+results[i].Run.Balance.Runoff
		}
	}
	return 100 * report / water, 100 * ours / water
}

func illustrate(ctx context.Context, p page.Page) error {
	results, err := runSynthetic(ctx)
	if err != nil {
		return err
	}
	p.Printf("ILLUSTRATED on synthetic rain, with each storm's printed depth and starting capacities; nothing is fitted\n")
	showStorms(p, results)
	p.Printf("Storms with overland runoff (report / ours)\n%-10s %9s %10s\n", "drainage", "over 3 mm", "over 10 mm")
	for soil, name := range soilNames {
		report3, ours3 := stormsOver(results, soil, 3)
		report10, ours10 := stormsOver(results, soil, 10)
		p.Printf("%-10s %4d / %2d %5d / %2d\n", name, report3, ours3, report10, ours10)
	}
	reportSummer, oursSummer := runoffShare(results, true)
	reportRest, oursRest := runoffShare(results, false)
	p.Printf("Storm runoff is %.0f%% / %.0f%% of the water from June to August, and %.0f%% / %.0f%% in other months.\n\n",
		reportSummer, oursSummer, reportRest, oursRest)
	return showNetwork(ctx, p)
}

// showNetwork sends the storm of 5 May 1976 through the five sub-watersheds and their reaches.
func showNetwork(ctx context.Context, p page.Page) error {
	storm := printedStorms[slices.IndexFunc(printedStorms, func(s printedStorm) bool { return s.date == "1976-05-05" })].synthetic()
	creek, weather := model.GAWSERNetwork(), storm.Weather[:96]
	for _, node := range creek.Nodes {
		storm.Start(node.Process)
	}
	forcing := model.Forcing{Weather: map[string][]freshet.Weather{"Canagagigue": weather}}
	result, err := model.RunNetwork(ctx, creek, forcing, model.NetworkRunSettings{})
	if err != nil {
		return err
	}
	p.Printf("Through the five sub-watersheds, 5 May 1976 peaks at %.2f m³/s on synthetic rain; the report computes 4.35.\n\n", slices.Max(result.Flow["305"]))
	figure := chart.Hydrograph{Title: "Canagagigue Creek, 5 May 1976, on synthetic rain", Unit: "m³/s", Time: result.Time}
	for _, w := range weather {
		figure.Precip = append(figure.Precip, w.Precip)
	}
	for _, name := range []string{"305", "303", "301"} {
		figure.Simulated = append(figure.Simulated, chart.Series{Name: "Below " + name, Values: result.Flow[name]})
	}
	return p.Save("synthetic", figure)
}
