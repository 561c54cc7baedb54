package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/chart"
	"github.com/freshet-hydro/freshet/examples/internal/record"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/series"
)

// The paper calibrates on 1996 and verifies on 1997. It sets its starting stores
// by hand; here they come from a year of warm-up, and the fit has ten years.
var (
	riverStart   = time.Date(1985, time.October, 1, 0, 0, 0, 0, time.UTC)
	verification = newYear(1997)
	riverEnd     = newYear(1998)
)

// applyToRiver fits the three-gauge river at all its gauges at once, with one
// basin's weather standing in for that of every sub-basin.
func (n notebook) applyToRiver(ctx context.Context, basin *record.Basin, path string) error {
	weather := slices.DeleteFunc(slices.Clone(basin.Weather), func(w freshet.Weather) bool {
		return w.Time.Before(riverStart) || !w.Time.Before(riverEnd)
	})
	days, held := int(riverEnd.Sub(riverStart)/day), int(verification.Sub(riverStart)/day)
	if len(weather) != days {
		return errors.New("with -gauges, the weather must cover October 1985 to the end of 1997")
	}
	obs, err := readGauges(path, days)
	if err != nil {
		return err
	}
	early := map[string][]float64{}
	for gauge, flow := range obs {
		early[gauge] = flow[:held]
	}
	free, err := tiedParameters()
	if err != nil {
		return err
	}
	n.search.Budget = 4000
	fitted, err := model.FitNetwork(ctx, model.RedRiver(), everywhere(weather[:held]), early, model.FitSettings{Free: free, Warmup: 365, Search: n.search})
	if err != nil {
		return err
	}
	result, err := model.RunNetwork(ctx, fitted.Model, everywhere(weather), model.NetworkRunSettings{})
	if err != nil {
		return err
	}

	n.Printf("APPLIED to %s, with the weather of %s standing in for the whole basin's\n\n", path, basin.Title)
	n.Printf("Mean NSE at %d gauges, October 1986 to 1996: %.3f, with %d parameters\n", len(obs), fitted.Score, len(free))
	var rows []analysis
	for _, paper := range tableIII {
		if flow, gauged := obs[paper.gauge]; gauged {
			from, to := calendarYear(result.Time, paper.year)
			ours, err := analyse(paper.gauge+", ours", paper.year, flow[from:to], result.Flow[paper.gauge][from:to])
			if err != nil {
				return fmt.Errorf("%s in %d: %w", paper.gauge, paper.year, err)
			}
			paper.gauge += ", paper"
			rows = append(rows, paper, ours)
		}
	}
	n.showAnalyses(rows)
	from, _ := calendarYear(result.Time, 1996)
	return n.Save("emerson", chart.Hydrograph{
		Title: "Red River at Emerson on stand-in weather, fitted up to 1996", Time: result.Time[from:], Observed: obs["Emerson"][from:],
		Simulated: []chart.Series{{Name: "three-gauge model", Values: result.Flow["Emerson"][from:]}}, Unit: "m³/s",
	})
}

func everywhere(weather []freshet.Weather) model.Forcing {
	return model.Forcing{Weather: map[string][]freshet.Weather{"upper": weather, "middle": weather, "lower": weather}}
}

// tiedParameters frees one set of tank parameters for all sub-basins, as in the
// paper, and the five delays.
func tiedParameters() (free []model.Free, err error) {
	params, err := model.Params(model.RedRiver())
	for _, p := range params {
		if strings.HasSuffix(p.Path, ".Reach.Delay") {
			free = append(free, model.Free{Path: p.Path})
		} else if inUpper, ok := strings.CutPrefix(p.Path, "upper."); ok {
			free = append(free, model.Free{Path: inUpper})
		}
	}
	return free, err
}

func readGauges(path string, days int) (map[string][]float64, error) {
	table, err := series.ReadFile(path, series.Settings{})
	if err != nil {
		return nil, err
	}
	if table = table.Between(riverStart, riverEnd); table.Len() != days {
		return nil, fmt.Errorf("%s must hold daily flows from October 1985 to the end of 1997", path)
	}
	obs := map[string][]float64{}
	for _, gauge := range gaugeNames {
		column := strings.ReplaceAll(strings.ToLower(gauge), " ", "_")
		if _, err := table.Column(column); err != nil && gauge == "Grand Forks" {
			continue
		}
		if obs[gauge], err = table.Flow(series.CMS, series.FlowSettings{Column: column}); err != nil {
			return nil, err
		}
	}
	return obs, nil
}
