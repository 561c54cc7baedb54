package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/chart"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/study"
)

const day = 24 * time.Hour

// applyToBasin calibrates the five tanks on the first half of a record, and
// follows them through the greatest flood of the second.
func (n *notebook) applyToBasin(ctx context.Context, basin *study.Basin) error {
	if basin.Area == 0 {
		return errors.New("-area is needed, to give the flood in m³/s")
	}
	recipe, err := model.RecipeNamed("fivetank")
	if err != nil {
		return err
	}
	recipe.New = func([]freshet.Weather) freshet.Process { return fiveTanks() }
	a, err := basin.Calibrate(ctx, recipe, study.CalibrateSettings{Search: n.search})
	if err != nil {
		return err
	}
	n.Printf("APPLIED to %s: %d parameters, %d runs\n\n", basin.Title, len(a.Fitted.Params), a.Fitted.Search.Runs)
	n.Scores(a)

	peak := a.Validation.From
	for i := peak; i < a.Validation.To; i++ {
		if a.Observed[i] > a.Observed[peak] || !(a.Observed[peak] > 0) {
			peak = i
		}
	}
	year := a.Run.Time[peak].Year()
	from, to := calendarYear(a.Run.Time, year)
	from = max(from, a.Validation.From)
	obs, sim := basin.Discharge(a.Observed[from:to]), basin.Discharge(a.Run.Flow[from:to])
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
