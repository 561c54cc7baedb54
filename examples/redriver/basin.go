package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/chart"
	"github.com/freshet-hydro/freshet/examples/internal/record"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/series"
)

const day = 24 * time.Hour

// applyToBasin calibrates the five tanks on the first half of a record, and
// follows them through the greatest flood of the second.
func (n *notebook) applyToBasin(ctx context.Context, basin *record.Basin) error {
	if basin.Area == 0 {
		return errors.New("-area is needed, to give the flood in m³/s")
	}
	split, err := basin.Split()
	if err != nil {
		return err
	}
	recipe, err := model.RecipeNamed("fivetank")
	if err != nil {
		return err
	}
	recipe.New = func([]freshet.Weather) freshet.Process { return fiveTanks() }
	a, err := recipe.SplitSample(ctx, basin.Weather, basin.Flow, model.SplitSettings{Split: split, Search: n.search})
	if err != nil {
		return err
	}
	n.Printf("APPLIED to %s: %d parameters, %d runs\n\n", basin.Title, len(a.Fitted.Params), a.Fitted.Search.Runs)
	for i, p := range []model.Period{a.Calibration, a.Validation} {
		n.Printf("%-12s %s to %s  NSE %.3f  KGE %.3f\n", []string{"calibration", "validation"}[i],
			a.Run.Time[p.From].Format(time.DateOnly), a.Run.Time[p.To-1].Format(time.DateOnly), p.NSE, p.KGE)
	}

	peak := a.Validation.From
	for i := peak; i < a.Validation.To; i++ {
		if a.Observed[i] > a.Observed[peak] || !(a.Observed[peak] > 0) {
			peak = i
		}
	}
	year := a.Run.Time[peak].Year()
	from, to := calendarYear(a.Run.Time, year)
	from = max(from, a.Validation.From)
	obs, sim := discharge(a.Observed[from:to], basin.Area), discharge(a.Run.Flow[from:to], basin.Area)
	flood, err := analyse("greatest flood", year, obs, sim)
	if err != nil {
		return err
	}
	n.Printf("\nThe flood peaks on %s, and the model on %s.\n",
		a.Run.Time[peak].Format(time.DateOnly), a.Run.Time[from+crest(sim)].Format(time.DateOnly))
	n.showAnalyses([]analysis{flood})
	return n.Save("flood", chart.Hydrograph{
		Title: fmt.Sprintf("%s in %d, a year that the model has not seen", basin.Title, year), Time: a.Run.Time[from:to],
		Precip: a.Run.Precip[from:to], Observed: obs, Simulated: []chart.Series{{Name: "five tanks", Values: sim}}, Unit: "m³/s",
	})
}

func newYear(year int) time.Time { return time.Date(year, time.January, 1, 0, 0, 0, 0, time.UTC) }

// calendarYear returns the first day of a year and the day after its last.
func calendarYear(days []time.Time, year int) (from, to int) {
	from, _ = slices.BinarySearchFunc(days, newYear(year), time.Time.Compare)
	to, _ = slices.BinarySearchFunc(days, newYear(year+1), time.Time.Compare)
	return from, to
}

func discharge(depths []float64, area float64) []float64 {
	flows := make([]float64, len(depths))
	for i, depth := range depths {
		flows[i] = series.DepthToFlow(depth, area, day)
	}
	return flows
}
