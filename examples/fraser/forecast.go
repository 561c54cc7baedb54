package main

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/routing"
	"github.com/freshet-hydro/freshet/series"
)

// lead is the paper's four days.
const lead = 4

// A variant is one way to forecast Hope: flow[h−1][i] is its forecast for day i,
// issued h days before, in m³/s.
type variant struct {
	name string
	flow [][]float64
}

// forecasts is every variant, from the plainest to the fullest.
type forecasts struct {
	reaches   routing.PipesQuick // as in the paper, with no corrections
	runoffNSE map[string]float64 // of each headwater's model, where it was fitted
	variants  []variant
}

// forecast fits everything on the days before r.testFrom, and then issues a
// forecast on every day from what was known on that day.
func (r *riverRecord) forecast(ctx context.Context, search calibrate.Settings) (f *forecasts, err error) {
	f = &forecasts{variants: []variant{persistence(r.flow["hope"])}}
	season := r.season(0, r.testFrom)
	if f.reaches, err = reaches.Fit(r.flow, routing.PipesQuickSettings{Season: season}); err != nil {
		return nil, err
	}
	add := func(name string, headwaters map[string][][]float64, correctedLead int) error {
		river, err := reaches.Fit(r.flow, routing.PipesQuickSettings{Season: season, Headwaters: headwaters, CorrectedLead: correctedLead})
		if err != nil {
			return err
		}
		hindcast, err := river.Hindcast(r.flow, headwaters, lead)
		f.variants = append(f.variants, variant{name, hindcast["hope"]})
		return err
	}
	if err := add("reaches (the paper's)", nil, 0); err != nil {
		return nil, err
	}
	if err := add("reaches, corrected", nil, lead); err != nil || len(r.weather) == 0 {
		return f, err
	}

	outlooks := map[string][][]float64{}
	f.runoffNSE = map[string]float64{}
	for _, gauge := range reaches.Headwaters() {
		if outlooks[gauge], f.runoffNSE[gauge], err = r.outlooks(ctx, gauge, search); err != nil {
			return nil, fmt.Errorf("the runoff above %s: %w", gauge, err)
		}
	}
	if err := add("runoff and reaches", outlooks, 0); err != nil {
		return nil, err
	}
	if err := add("runoff and reaches, corrected", outlooks, lead); err != nil {
		return nil, err
	}
	// Once the weather has ended the headwaters are held, which takes the correction fitted for that.
	held, joined := f.variants[2].flow, f.variants[4].flow
	for h := range joined {
		from := min(len(r.weather)+h+1, len(r.time))
		copy(joined[h][from:], held[h][from:])
	}
	return f, nil
}

// outlooks fits the band model above a headwater gauge, and forecasts the gauge from each day.
func (r *riverRecord) outlooks(ctx context.Context, gauge string, search calibrate.Settings) (outlooks [][]float64, nse float64, err error) {
	depth := make([]float64, r.testFrom)
	for i := range depth {
		depth[i] = series.FlowToDepth(r.flow[gauge][i], areas[gauge], day)
	}
	if search.Budget == 0 {
		search.Budget = 1500
	}
	fitted, err := model.Fit(ctx, nominalModel(), r.weather[:r.testFrom], depth, model.FitSettings{Warmup: 365, Search: search})
	if err != nil {
		return nil, 0, err
	}
	// The last reach needs its inflow only up to the day before.
	outlooks, err = model.Outlooks(ctx, fitted.Model, r.weather, r.flow[gauge][:len(r.weather)], lead-1)
	return outlooks, fitted.Score, err
}

// persistence forecasts that the flow stays as it is.
func persistence(obs []float64) variant {
	v := variant{name: "persistence"}
	for h := 1; h <= lead; h++ {
		v.flow = append(v.flow, delayed(obs, h))
	}
	return v
}

func delayed(flow []float64, days int) []float64 {
	return append(slices.Repeat([]float64{math.NaN()}, days), flow...)[:len(flow)]
}

// season marks April to September, from one day up to another.
func (r *riverRecord) season(from, to int) []bool {
	season := make([]bool, len(r.time))
	for i := from; i < to; i++ {
		season[i] = r.time[i].Month() >= time.April && r.time[i].Month() <= time.September
	}
	return season
}

// score is a variant's mean absolute error.
type score struct {
	percent [lead]float64 // of the observed flow, at each lead
	flow    float64       // at the longest lead, m³/s
}

// scoreAll scores the variants on the same days: those in season for which all have every forecast.
func scoreAll(variants []variant, obs []float64, season []bool) (scores []score, days int) {
	scores = make([]score, len(variants))
	for i, observed := range obs {
		lacks := func(v variant) bool {
			return slices.ContainsFunc(v.flow, func(flow []float64) bool { return math.IsNaN(flow[i]) })
		}
		if !season[i] || !(observed > 0) || slices.ContainsFunc(variants, lacks) {
			continue
		}
		days++
		for k, v := range variants {
			for h := range lead {
				scores[k].percent[h] += 100 * math.Abs(v.flow[h][i]-observed) / observed
			}
			scores[k].flow += math.Abs(v.flow[lead-1][i] - observed)
		}
	}
	for k := range scores {
		for h := range lead {
			scores[k].percent[h] /= float64(days)
		}
		scores[k].flow /= float64(days)
	}
	return scores, days
}

// yearlyK fits each calibration year alone, and returns each reach's values in rising order.
func (r *riverRecord) yearlyK() [][]float64 {
	values := make([][]float64, len(reaches))
	for from := 0; from+365 <= r.testFrom; from += 365 {
		for k := range reaches {
			// A year in which one of the reach's gauges is out has no K.
			if fitted, err := reaches[k:k+1].Fit(r.flow, routing.PipesQuickSettings{Season: r.season(from, from+365)}); err == nil {
				values[k] = append(values[k], fitted[0].K)
			}
		}
	}
	for k := range values {
		slices.Sort(values[k])
	}
	return values
}
