package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/freshet-hydro/freshet/chart"
	"github.com/freshet-hydro/freshet/examples/internal/page"
	"github.com/freshet-hydro/freshet/routing"
	"github.com/freshet-hydro/freshet/series"
)

func (n *notebook) showForecasts(ctx context.Context, r *riverRecord, title string) error {
	f, err := r.forecast(ctx, n.search)
	if err != nil {
		return err
	}
	n.Printf("Fitted on April to September before %d\n%-14s %6s %6s  %s\n", r.time[r.testFrom].Year(), "reach to", "scale", "K", "K year by year")
	for k, yearly := range r.yearlyK() {
		n.Printf("%-14s %6.3f %6.3f", f.reaches[k].To, f.reaches[k].Scale, f.reaches[k].K)
		if len(yearly) > 0 {
			n.Printf("  %.2f to %.2f", yearly[0], yearly[len(yearly)-1])
		}
		n.Printf("\n")
	}
	n.Printf("%-21s 0.76 to 0.98, and stable\n\n", "the paper")
	n.checkReaches(title, f.reaches, f.variants, r.flow["hope"], r.season(r.testFrom, len(r.time)))
	if f.runoffNSE != nil {
		n.Printf("NSE of the band model where it was fitted:")
		for _, gauge := range reaches.Headwaters() {
			n.Printf(" %s %.2f", gauge, f.runoffNSE[gauge])
		}
		n.Printf("\n\n")
	}

	periods := [][2]int{{r.testFrom, len(r.time)}}
	if end := len(r.weather); end > 0 && end+365 <= len(r.time) {
		periods = append(periods, [2]int{r.testFrom, end}, [2]int{end, len(r.time)})
	}
	for _, p := range periods {
		heading := fmt.Sprintf("April to September, %d to %d", r.time[p[0]].Year(), r.time[p[1]-1].Year())
		if p[0] >= len(r.weather) {
			heading += ", with no weather"
		}
		if err := n.showScores(heading, f.variants, r.flow["hope"], r.season(p[0], p[1])); err != nil {
			return err
		}
	}
	return n.Save("forecast", r.greatestFreshet(f, title))
}

// checkReaches sets the paper's method, with none of our additions, beside the figures that it prints.
func (n *notebook) checkReaches(title string, fitted routing.PipesQuick, variants []variant, obs []float64, season []bool) {
	byK := slices.SortedFunc(slices.Values(fitted), func(a, b routing.GaugedReach) int { return cmp.Compare(a.K, b.K) })
	scores, _ := scoreAll(variants, obs, season) // on the days of the printed table; the paper's method follows persistence
	n.checks = append(n.checks,
		page.Check{Name: title + ": least K", Paper: 0.76, Ours: byK[0].K},
		page.Check{Name: title + ": greatest K", Paper: 0.98, Ours: byK[len(byK)-1].K},
		page.Check{Name: title + ": four-day error, %", Paper: 6, Ours: scores[1].percent[lead-1]},
		page.Check{Name: title + ": four-day error, m³/s", Paper: 10000 * series.CMSPerCFS, Ours: scores[1].flow})
}

func (n *notebook) showScores(heading string, variants []variant, obs []float64, season []bool) error {
	scores, days := scoreAll(variants, obs, season)
	if days == 0 {
		return errors.New(heading + ": no day has both a forecast and a flow at Hope")
	}
	n.Printf("%s: mean absolute error at Hope on %d days\n%-30s %6s %6s %6s %6s\n", heading, days, "", "1 day", "2 days", "3 days", "4 days")
	for k, s := range scores {
		n.Printf("%-30s %5.2f%% %5.2f%% %5.2f%% %5.2f%%  %4.0f m³/s\n", variants[k].name, s.percent[0], s.percent[1], s.percent[2], s.percent[3], s.flow)
	}
	n.Printf("%-30s %27s  <%3.0f m³/s\n\n", "the paper, for 1964", "about 6%", 10000*series.CMSPerCFS)
	return nil
}

// greatestFreshet draws the test year with the highest flow, among those with
// weather if there is any.
func (r *riverRecord) greatestFreshet(f *forecasts, title string) chart.Chart {
	hope, peak := r.flow["hope"], r.testFrom
	for i := r.testFrom; i < cmp.Or(len(r.weather), len(hope)); i++ {
		if hope[i] > hope[peak] || !(hope[peak] > 0) {
			peak = i
		}
	}
	index := func(month time.Month) int {
		i, _ := slices.BinarySearchFunc(r.time, time.Date(r.time[peak].Year(), month, 1, 0, 0, 0, 0, time.UTC), time.Time.Compare)
		return i
	}
	from, to := min(index(time.April), peak), max(index(time.September), peak+1)
	figure := chart.Hydrograph{
		Title: fmt.Sprintf("%s, %d: forecasts four days ahead", title, r.time[peak].Year()),
		Time:  r.time[from:to], Observed: hope[from:to], Unit: "m³/s",
	}
	for _, v := range []variant{f.variants[1], f.variants[len(f.variants)-1]} {
		figure.Simulated = append(figure.Simulated, chart.Series{Name: v.name, Values: v.flow[lead-1][from:to]})
	}
	return figure
}
