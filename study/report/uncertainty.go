package report

import (
	"cmp"
	"errors"
	"html/template"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/freshet-hydro/freshet/chart"
)

// bands is the section on uncertainty.
type bands struct {
	Periods     []coverage
	Band, Pairs template.HTML
}

type coverage struct {
	Name                 string
	Held, Highest, Width float64 // the first two in %
}

// uncertainty returns nil if the study has none.
func (s page) uncertainty() (*bands, error) {
	if s.Band == nil || s.Posterior == nil {
		return nil, nil
	}
	b := new(bands)
	for _, p := range s.Periods {
		c, err := s.Band.Coverage(s.Observed, p.from, p.to)
		if err != nil {
			return nil, err
		}
		b.Periods = append(b.Periods, coverage{p.Name, 100 * c.Held, 100 * c.Highest, c.Width})
	}
	var band, pairs strings.Builder
	err := errors.Join(chart.WriteSVG(&band, s.bandChart(), chart.Settings{Width: 960, Height: 360}), chart.WriteSVG(&pairs, s.pairsChart(), chart.Settings{Width: 960, Height: 900}))
	b.Band, b.Pairs = template.HTML(band.String()), template.HTML(pairs.String())
	return b, err
}

func (s page) bandChart() chart.Fan {
	from, to := s.Validation.From, s.Validation.To
	peak := from + floats.MaxIdx(s.Observed[from:to])
	from = max(from, min(peak-182, to-365))
	to = min(to, from+365)
	fan := chart.Fan{Title: "The band around the highest flow, validation", Time: s.Run.Time[from:to], ForecastTime: s.Run.Time[from:to], Probabilities: []float64{0.05, 0.5, 0.95}, Unit: "mm/d"}
	shown := func(depths []float64) []float64 { return depths[from:to] }
	if s.Basin.Area > 0 {
		shown, fan.Unit = func(depths []float64) []float64 { return s.Basin.Discharge(depths[from:to]) }, "m³/s"
	}
	fan.Observed, fan.Quantiles = shown(s.Observed), [][]float64{shown(s.Band.Lower), shown(s.Band.Median), shown(s.Band.Upper)}
	return fan
}

// pairsChart shows as many parameters as can be read, of those that the record says most about.
func (s page) pairsChart() chart.Pairs {
	const most = 8
	params := s.Posterior.Params
	var shown []int
	for k, p := range params {
		if p.Min < p.Max {
			shown = append(shown, k)
		}
	}
	pairs := chart.Pairs{Title: "The posterior, pair by pair", Draws: make([][]float64, len(s.Posterior.Sampling.Draws))}
	if len(shown) > most {
		slices.SortStableFunc(shown, func(a, b int) int { return cmp.Compare(params[a].Spread, params[b].Spread) })
		shown, pairs.Title = slices.Sorted(slices.Values(shown[:most])), "The posterior of the parameters with the narrowest intervals, pair by pair"
	}
	for _, k := range shown {
		pairs.Parameters = append(pairs.Parameters, chart.Axis{Label: params[k].Path, Log: params[k].Log && params[k].Upper > 10*params[k].Lower})
		for i, x := range s.Posterior.Sampling.Draws {
			pairs.Draws[i] = append(pairs.Draws[i], x[k])
		}
	}
	return pairs
}
