package report

import (
	"context"
	"fmt"
	"html/template"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/freshet-hydro/freshet/chart"
	"github.com/freshet-hydro/freshet/metrics/frequency"
)

// floods compares the annual maxima of all that follows the warm-up. It has no rows if no curve can be fitted.
type floods struct {
	Years int
	Unit  string
	Rows  []floodRow
	Chart template.HTML
	Notes []string // why there are no rows

	Warnings []string // why the rows may mislead
}

// A floodRow is one return period. The limits are those of the observed flood or, without one, of the simulated.
type floodRow struct {
	Period, Observed, Simulated float64
	Lower, Upper                float64
	Error                       float64 // of the simulated, %
}

func (s page) floods() (f floods, err error) {
	const fewest = 10 // years, as frequency.Fit requires
	obs, sim := s.paired(s.Scored.From, s.Scored.To)
	if f.Unit = "mm/d"; s.Basin.Area > 0 {
		obs, sim, f.Unit = s.Basin.Discharge(obs), s.Basin.Discharge(sim), "m³/s"
	}
	if !s.HasFlow {
		obs = sim
	}
	maxima, err := frequency.AnnualMaxima(obs, s.Run.Time[s.Scored.From], day, frequency.MaximaSettings{WaterYearStart: s.Basin.WaterYearStart})
	if err != nil {
		f.Notes = []string{"No floods can be given: " + cause(err) + "."}
		return f, nil
	}
	if f.Years = len(maxima.Peaks); f.Years < fewest {
		f.Notes = slices.Insert(maxima.Warnings, 0, fmt.Sprintf("The record is too short for flood frequency. That needs %d water years after the warm-up, whole or nearly so, and it has %d.", fewest, f.Years))
		return f, nil
	}
	// The simulated peaks are those of the same years, whatever the model does beside a gap.
	peaks := [2][]float64{maxima.Peaks}
	for _, year := range s.Years {
		within := func(t time.Time) bool { date := t.Format(time.DateOnly); return date >= year.From && date <= year.To }
		if next := len(peaks[1]); next < f.Years && within(maxima.Times[next]) {
			flows := slices.Clone(sim[year.from-s.Scored.From : year.to-s.Scored.From])
			peaks[1] = append(peaks[1], slices.Max(slices.DeleteFunc(flows, math.IsNaN)))
		}
	}
	var warnings []string
	for _, warning := range maxima.Warnings {
		warnings = append(warnings, "Of the floods: "+warning)
	}
	var curves [2]*frequency.Curve
	for i, name := range []string{"observed", "simulated"} {
		if i == 0 && !s.HasFlow {
			continue
		}
		if curves[i], err = frequency.Fit(peaks[i], frequency.Settings{}); err != nil {
			f.Notes = append(maxima.Warnings, fmt.Sprintf("No curve can be fitted to the %s floods: %s.", name, cause(err)))
			return f, nil
		}
		for _, warning := range curves[i].Warnings {
			warnings = append(warnings, fmt.Sprintf("Of the %s floods: %s", name, warning))
		}
	}
	f.Warnings = warnings
	plot := chart.FloodFrequency{Title: "Floods, with the curve of the observed", Observed: peaks[0],
		Simulated: []chart.Series{{Name: "Simulated", Values: peaks[1]}}, Unit: f.Unit}
	if !s.HasFlow {
		plot.Title, plot.Observed, curves[0] = "Simulated floods", nil, curves[1]
	}
	// A record says little of floods much rarer than its length.
	plot.ReturnPeriods = slices.DeleteFunc([]float64{1.05, 1.1, 1.25, 1.5, 2, 3, 5, 7, 10, 15, 20, 30, 50, 70, 100, 150, 200},
		func(years float64) bool { return years > 2*float64(f.Years) })
	if plot.Lower, plot.Upper, err = curves[0].Limits(context.Background(), plot.ReturnPeriods, frequency.LimitSettings{Samples: 2000}); err != nil {
		return f, err
	}
	for i, years := range plot.ReturnPeriods {
		row := floodRow{Period: years, Lower: plot.Lower[i], Upper: plot.Upper[i], Error: math.NaN()}
		// Neither can fail: the curves come from Fit, and Limits took these periods.
		row.Observed, _ = curves[0].Flood(years)
		row.Simulated, _ = curves[1].Flood(years)
		if row.Observed > 0 {
			row.Error = 100 * (row.Simulated/row.Observed - 1)
		}
		if plot.Fitted = append(plot.Fitted, row.Observed); slices.Contains([]float64{2, 5, 10, 20, 50, 100, 200}, years) {
			f.Rows = append(f.Rows, row)
		}
	}
	var svg strings.Builder
	err = chart.WriteSVG(&svg, plot, chart.Settings{Width: 640, Height: 400})
	f.Chart = template.HTML(svg.String())
	return f, err
}
