package main

import (
	"errors"
	"html/template"
	"strings"

	"github.com/freshet-hydro/freshet/chart"
)

// charts holds the report's figures as inline SVG.
type charts struct {
	Hydrographs       []template.HTML
	Duration, Scatter template.HTML
}

func (s study) charts() (c charts, err error) {
	const unit, wide, half = "mm/d", 960, 470
	draw := func(figure chart.Chart, width, height int) template.HTML {
		var svg strings.Builder
		err = errors.Join(err, chart.WriteSVG(&svg, figure, chart.Settings{Width: width, Height: height}))
		return template.HTML(svg.String())
	}
	simulated := func(from, to int) []chart.Series {
		return []chart.Series{{Name: "Simulated", Values: s.Run.Flow[from:to]}}
	}
	hydrograph := func(title string, from, to int) {
		c.Hydrographs = append(c.Hydrographs, draw(chart.Hydrograph{Title: title, Time: s.Run.Time[from:to], Precip: s.Run.Precip[from:to],
			Observed: s.Observed[from:to], Simulated: simulated(from, to), Unit: unit}, wide, 360))
	}

	from, to := s.Validation.From, s.Validation.To
	hydrograph("Calibration", s.Calibration.From, s.Calibration.To)
	hydrograph("Validation", from, to)
	if to-from > 2*365 {
		peak := from
		for i := from; i < to; i++ {
			if s.Observed[i] > s.Observed[peak] || !(s.Observed[peak] >= 0) {
				peak = i
			}
		}
		start := min(max(from, peak-182), to-365)
		hydrograph("The year around the highest flow of the validation", start, start+365)
	}
	c.Duration = draw(chart.FlowDuration{Title: "Flow duration, validation", Observed: s.Observed[from:to], Simulated: simulated(from, to),
		Unit: unit}, half, 400)
	c.Scatter = draw(chart.Scatter{Title: "Daily flow, validation", Observed: s.Observed[from:to], Simulated: s.Run.Flow[from:to], Unit: unit}, half, 400)
	return c, err
}
