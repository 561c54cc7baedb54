// How simple can a flood model be? Harrison (1980) tried one linear reservoir on five
// storms of Wilson Creek, Manitoba, found every peak too low, and added a second.
// The totals and recorded peaks are the thesis's; the rain is synthetic, and uniform.
package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"slices"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/chart"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/reservoir"
	"github.com/freshet-hydro/freshet/series"
)

func main() {
	// Data. Table 1, in hours, inches and cfs. The 1969 storm is two spells, a day apart.
	type spell struct{ hours, inches float64 }
	printed := []struct {
		name, date    string
		spells        []spell
		deficit, peak float64
	}{
		{"69-6-1", "1969-06-25", []spell{{48, 4.93}, {24, 0}, {25.5, 1.51}}, 0.76, 700},
		{"74-5-1", "1974-05-11", []spell{{22.25, 2.42}}, 0, 298},
		{"75-8-2", "1975-08-23", []spell{{53, 3.06}}, 0.76, 330},
		{"75-9-1", "1975-09-19", []spell{{59.5, 9.86}}, 0.35, 1580},
		{"77-7-1", "1977-07-10", []spell{{21.5, 5.39}}, 1.10, 540},
	}
	const step = 15 * time.Minute
	var storms []model.Storm
	for _, p := range printed {
		now, err := time.Parse(time.DateOnly, p.date)
		check(err)
		storm := model.Storm{Name: p.name, Deficit: p.deficit * series.MMPerInch}
		for _, s := range append(p.spells, spell{96, 0}) { // and four days of recession
			steps := math.Ceil(s.hours / step.Hours())
			for range int(steps) {
				storm.Weather = append(storm.Weather, freshet.Weather{Time: now, Step: step, Precip: s.inches * series.MMPerInch / steps})
				now = now.Add(step)
			}
		}
		storms = append(storms, storm)
	}

	// Models. Model A has the thesis's constant. The second stacks a spring store with a deep
	// outlet under the field store; its constants, in hours, are ours, and are not fitted.
	const fieldCapacity = 9 * series.MMPerInch
	modelA := model.Stack{&reservoir.Threshold{Level: fieldCapacity, K: 69.94}}
	stacked := model.Stack{
		&reservoir.Threshold{Level: fieldCapacity, K: 10, PercolationK: 20},
		&reservoir.Linear{K: 100, DeepK: 100},
	}

	// Run. Each storm starts its own deficit short of field capacity.
	one, err := model.RunStorms(context.Background(), modelA, storms, model.StormRunSettings{})
	check(err)
	two, err := model.RunStorms(context.Background(), stacked, storms, model.StormRunSettings{})
	check(err)

	// Table. The area leaves out what drains to two dams; there is no baseflow.
	cfs := func(depths []float64) (flows []float64) {
		for _, depth := range depths {
			flows = append(flows, series.DepthToFlow(depth, (5400.7-716.2)*series.KM2PerAcre, step)/series.CMSPerCFS)
		}
		return flows
	}
	fmt.Println("peak, cfs  recorded  Model A  two reservoirs")
	for i, p := range printed {
		fmt.Printf("%-9s %9.0f %8.0f %15.0f\n", p.name, p.peak, slices.Max(cfs(one[i].Flow)), slices.Max(cfs(two[i].Flow)))
		for _, warning := range slices.Concat(one[i].Run.Warnings, two[i].Run.Warnings) {
			fmt.Println("warning:", warning)
		}
	}

	// Figure. The record of 1969 peaks at 700 cfs, and again at 311.
	check(chart.Save("out/wilsoncreek.svg", chart.Hydrograph{
		Title: "Wilson Creek, storm 69-6-1, on synthetic rain", Unit: "cfs", Time: one[0].Run.Time, Precip: one[0].Run.Precip,
		Simulated: []chart.Series{{Name: "Model A", Values: cfs(one[0].Flow)}, {Name: "Two reservoirs", Values: cfs(two[0].Flow)}},
	}, chart.Settings{}))
	fmt.Println("The figure is out/wilsoncreek.svg.")
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
