package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/grid"
	"github.com/freshet-hydro/freshet/metrics"
	"github.com/freshet-hydro/freshet/model"
)

// What a calibration may change. Factors keep the contrasts of the maps.
var (
	freeInGround = []model.Free{
		{Path: "Kc", Multiply: true, Min: 0.5, Max: 1.8},
		{Path: "Soils.*.Ks", Multiply: true, Min: 0.2, Max: 50, Log: true},
		{Path: "SoilDepth", Min: 0.6, Max: 3},
		{Path: "Aquifer.*.Conductivity", Min: 0.02, Max: 20, Log: true},
		{Path: "Aquifer.*.SpecificYield", Min: 0.005, Max: 0.2, Log: true},
		{Path: "Aquifer.*.Thickness", Min: 3, Max: 100, Log: true},
		{Path: "WaterTable"},
	}
	freeInSnow = []model.Free{
		{Path: "Snow.Factor"}, {Path: "Snow.Sun"}, {Path: "Snow.MeltTemp"}, {Path: "Snow.Threshold"}, {Path: "Snow.FullCover"},
		{Path: "Climate.Lapse"}, {Path: "Climate.PrecipGradient"},
	}
)

// calibrate fits the watershed to the years after the first. The search never sees those that follow them.
func (s *study) calibrate(ctx context.Context, years int, search calibrate.Settings) (*grid.Watershed, error) {
	if s.observed == nil {
		return nil, errors.New("-calibrate needs observed flow in forcing.csv")
	}
	if len(s.years)-2 < years {
		return nil, fmt.Errorf("-calibrate %d needs a year before those and a year after; the run has %d in all", years, len(s.years))
	}
	s.fittedFrom, s.testing = s.years[1].From, s.years[years].To
	if _, err := metrics.NSE(s.observed[s.testing:], s.observed[s.testing:]); err != nil {
		return nil, fmt.Errorf("the years after the calibration cannot be scored: %w", err)
	}
	free := freeInGround
	if s.watershed.Snow != nil {
		free = append(free, freeInSnow...)
	}
	s.watershed.Settings.Workers = 1 // the cores go to trials
	fitted, err := model.Fit(ctx, s.watershed, s.weather[:s.testing], s.observed[:s.testing],
		model.FitSettings{Free: free, Warmup: s.fittedFrom, Search: search})
	if err != nil {
		return nil, err
	}
	s.params = fitted.Params
	return fitted.Model, nil
}

// scores returns the NSE of both spans. The calibration has shown that each can be scored.
func (s *study) scores() (calibration, validation float64) {
	calibration, _ = metrics.NSE(s.observed[s.fittedFrom:s.testing], s.flow[s.fittedFrom:s.testing])
	validation, _ = metrics.NSE(s.observed[s.testing:], s.flow[s.testing:])
	return calibration, validation
}
