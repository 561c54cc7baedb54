package main

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/chart"
	"github.com/freshet-hydro/freshet/examples/internal/page"
	"github.com/freshet-hydro/freshet/examples/internal/readflags"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/series"
	"github.com/freshet-hydro/freshet/study"
)

// riverData is the weather and the gauges' flow, from 15 months before the first
// year of the fit to the end of 1997. The paper sets its starting stores by hand;
// here they come from that warm-up.
type riverData struct {
	weather []freshet.Weather
	obs     map[string][]float64 // m³/s
}

func (r riverData) index(year int) int { return int(newYear(year).Sub(r.weather[0].Time) / day) }

// applyToRiver fits the river at all its gauges at once, up to 1996, with one
// basin's weather standing in for that of every sub-basin. It does so twice: with
// Table I held, and with every parameter free.
func (n *notebook) applyToRiver(ctx context.Context, basin *study.Basin, path string, fitFrom int) error {
	r, err := readRiver(basin.Weather, path, fitFrom)
	if err != nil {
		return err
	}
	from, held, early := r.index(1996), r.index(1997), map[string][]float64{}
	for gauge, flow := range r.obs {
		early[gauge] = flow[:held]
	}
	all, err := tiedParameters()
	if err != nil {
		return err
	}
	n.Printf("APPLIED to %s, with the weather of %s standing in for the whole basin's\n\n", path, basin.Title)
	figure := chart.Hydrograph{Title: "Red River at Emerson on stand-in weather, fitted up to 1996", Observed: r.obs["Emerson"][from:], Unit: "m³/s"}
	for i, free := range [][]model.Free{freed(slices.Concat(tanks, delays)), all} {
		name := []string{"Table I held", "all free"}[i]
		n.search.Budget = []int{4000, 16000}[i] // with fewer runs the freer fit ends below the other
		fit, err := model.FitNetwork(ctx, redRiver(), everywhere(r.weather[:held]), early, model.FitSettings{Free: free, Warmup: r.index(fitFrom), Search: n.search})
		if err != nil {
			return err
		}
		n.Printf("With %s, %d parameters give a mean NSE at %d gauges, %d to 1996, of %.3f\n", name, len(free), len(r.obs), fitFrom, fit.Score)
		for _, p := range fit.Params {
			n.Printf("%-24s %8.4g %s\n", p.Path, p.Value, p.Unit)
		}
		result, err := n.showTableIII(ctx, fit.Model, name, r)
		if err == nil && i == 0 {
			n.showCrests(result, from, held)
			err = n.showTableIIFor1996(ctx, fit.Model, r)
		}
		if err != nil {
			return err
		}
		figure.Time, figure.Simulated = result.Time[from:], append(figure.Simulated, chart.Series{Name: name, Values: result.Flow["Emerson"][from:]})
	}
	return n.Save("emerson", figure)
}

func (n *notebook) showTableIII(ctx context.Context, river *model.Network, fit string, r riverData) (*model.NetworkResult, error) {
	result, err := model.RunNetwork(ctx, model.Clone(river), everywhere(r.weather), model.NetworkRunSettings{})
	if err != nil {
		return nil, err
	}
	var rows []analysis
	for _, paper := range tableIII {
		if flow, gauged := r.obs[paper.gauge]; gauged {
			from, to := r.index(paper.year), r.index(paper.year+1)
			ours, err := analyse(paper.gauge+", ours", paper.year, flow[from:to], result.Flow[paper.gauge][from:to])
			if err != nil {
				return nil, fmt.Errorf("%s in %d: %w", paper.gauge, paper.year, err)
			}
			name := fmt.Sprintf("%s, %d, %s: ", paper.gauge, paper.year, fit)
			n.checks = append(n.checks, page.Check{Name: name + "efficiency", Paper: paper.efficiency, Ours: ours.efficiency},
				page.Check{Name: name + "simulated peak, m³/s", Paper: paper.peak[1], Ours: ours.peak[1]})
			paper.gauge += ", paper"
			rows = append(rows, paper, ours)
		}
	}
	n.showAnalyses(rows)
	return result, nil
}

func (n *notebook) showTableIIFor1996(ctx context.Context, river *model.Network, r riverData) error {
	n.Printf("Table II, for 1996.\n%s", tableIIKey)
	for _, gauge := range gaugeNames {
		table, err := n.sensitivities(ctx, river, everywhere(r.weather[:r.index(1997)]), gauge, r.index(1996))
		if err != nil {
			return err
		}
		n.showTableII(gauge, "1996", table)
	}
	return nil
}

// tiedParameters frees one set of tank parameters for all sub-basins, and the five delays.
func tiedParameters() ([]model.Free, error) {
	free := freed(delays)
	params, err := model.Params(fiveTanks().Process)
	for _, p := range params {
		free = append(free, model.Free{Path: p.Path})
	}
	return free, err
}

func readRiver(weather []freshet.Weather, path string, fitFrom int) (r riverData, err error) {
	start, end := newYear(fitFrom).AddDate(0, -15, 0), newYear(1998)
	r.weather = slices.DeleteFunc(slices.Clone(weather), func(w freshet.Weather) bool { return w.Time.Before(start) || !w.Time.Before(end) })
	days := int(end.Sub(start) / day)
	if len(r.weather) != days {
		return r, fmt.Errorf("with -gauges, the weather must be daily from October %d to the end of 1997", start.Year())
	}
	table, err := readflags.ReadFile(path)
	if err != nil {
		return r, err
	}
	if table = table.Between(start, end); table.Len() != days {
		return r, fmt.Errorf("%s must hold daily flows from October %d to the end of 1997", path, start.Year())
	}
	r.obs = map[string][]float64{}
	for _, gauge := range gaugeNames {
		column := strings.ReplaceAll(strings.ToLower(gauge), " ", "_")
		if _, err := table.Column(column); err != nil && gauge == "Grand Forks" {
			continue
		}
		if r.obs[gauge], err = table.Flow(series.CMS, series.FlowSettings{Column: column}); err != nil {
			return r, err
		}
	}
	return r, nil
}
