package report

import (
	"errors"
	"html/template"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/freshet-hydro/freshet/chart"
)

// charts holds the report's figures as inline SVG.
type charts struct {
	Hydrographs       []template.HTML
	Duration, Scatter template.HTML
}

func (s page) charts() (c charts, err error) {
	const wide, half = 960, 470
	draw := func(figure chart.Chart, width, height int) template.HTML {
		var svg strings.Builder
		err = errors.Join(err, chart.WriteSVG(&svg, figure, chart.Settings{Width: width, Height: height}))
		return template.HTML(svg.String())
	}
	observed := func(flows []float64, from, to int) []float64 {
		if !s.HasFlow {
			return nil
		}
		return flows[from:to]
	}
	obs, sim, unit := s.Observed, s.Run.Flow, "mm/d"
	if s.Basin.Area > 0 {
		obs, sim, unit = s.Basin.Discharge(obs), s.Basin.Discharge(sim), "m³/s"
	}
	hydrograph := func(title string, from, to int) {
		c.Hydrographs = append(c.Hydrographs, draw(chart.Hydrograph{Title: title, Time: s.Run.Time[from:to], Precip: s.Run.Precip[from:to],
			Observed: observed(obs, from, to), Simulated: []chart.Series{{Name: "Simulated", Values: sim[from:to]}}, Unit: unit}, wide, 360))
	}
	for _, p := range s.Periods {
		hydrograph(p.Name, p.from, p.to)
	}

	last := s.Periods[len(s.Periods)-1]
	from, to, period := last.from, last.to, strings.ToLower(last.Name)
	if to-from > 2*365 {
		highest := sim
		if s.HasFlow {
			highest = obs
		}
		peak := from + floats.MaxIdx(highest[from:to])
		start := min(max(from, peak-182), to-365)
		hydrograph("The year around the highest flow, "+period, start, start+365)
	}
	if slices.Max(sim[from:to]) > 0 { // the scale is logarithmic
		c.Duration = draw(chart.FlowDuration{Title: "Flow duration, " + period, Observed: observed(s.Observed, from, to),
			Simulated: []chart.Series{{Name: "Simulated", Values: s.Run.Flow[from:to]}}, Unit: "mm/d"}, half, 400)
	}
	if s.HasFlow {
		c.Scatter = draw(chart.Scatter{Title: "Daily flow, " + period, Observed: s.Observed[from:to], Simulated: s.Run.Flow[from:to], Unit: "mm/d"}, half, 400)
	}
	return c, err
}
