package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/examples/internal/cli"
	"github.com/freshet-hydro/freshet/grid"
	"github.com/freshet-hydro/freshet/metrics"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/series"
)

// What a calibration may change. Factors keep the contrasts of the maps.
var (
	freeInGround = []model.Free{
		{Path: "Kc", Multiply: true, Min: 0.5, Max: 1.8},
		{Path: "Soils.*.Ks", Multiply: true, Min: 0.2, Max: 1000, Log: true},
		{Path: "SoilDepth", Min: 0.6, Max: 3},
	}
	freeInAquifer = []model.Free{
		{Path: "Aquifer.0.Conductivity", Min: 0.005, Max: 20, Log: true},
		{Path: "Aquifer.0.SpecificYield", Min: 0.005, Max: 0.3, Log: true},
		{Path: "Aquifer.0.Thickness", Min: 1, Max: 100, Log: true},
		{Path: "Aquifer.1.Conductivity", Min: 0.001, Max: 1, Log: true},
		{Path: "Aquifer.1.SpecificYield", Min: 0.005, Max: 0.3, Log: true},
	}
	freeInGeology = []model.Free{
		{Path: "Aquifer.*.Conductivity", Multiply: true, Min: 0.05, Max: 20, Log: true},
		{Path: "Aquifer.*.SpecificYield", Multiply: true, Min: 0.3, Max: 2, Log: true},
	}
	freeInSnow = []model.Free{
		{Path: "Snow.Factor"}, {Path: "Snow.Sun"}, {Path: "Snow.MeltTemp"}, {Path: "Snow.Threshold"}, {Path: "Snow.FullCover"},
		{Path: "Climate.Lapse"}, {Path: "Climate.PrecipGradient"},
	}
)

// bedrock goes under an aquifer that no geology describes. One layer cannot both
// answer a season's recharge and carry a stream from wet years into dry ones.
var bedrock = grid.AquiferLayer{Thickness: 100, Conductivity: 0.01, SpecificYield: 0.03}

func freeIn(w *grid.Watershed) []model.Free {
	free := slices.Concat(freeInGround, freeInAquifer)
	if len(w.Aquifer.Formations) > 0 {
		free = slices.Concat(freeInGround, freeInGeology)
	}
	if w.Streams != nil {
		free = append(free, model.Free{Path: "Streams.Riparian"})
	}
	if len(w.StartClimate) == 0 {
		free = append(free, model.Free{Path: "WaterTable"})
	}
	if w.Snow != nil {
		free = append(free, freeInSnow...)
	}
	return free
}

// downTheValley leaves most of the trials to a method that follows slopes. Rain, evaporation and
// melt make up for one another along narrow valleys, in which DDS alone stalls.
var downTheValley = calibrate.Hybrid{Global: calibrate.DDS{}, Local: calibrate.QuasiNewton{}, Polish: 0.7}

// highAndLow is the mean of the NSE of the flows and of their logarithms. The first alone is blind to a creek that dries up.
var highAndLow = metrics.Metric{Name: "NSE and log NSE", Ideal: 1, Score: func(obs, sim []float64) (float64, error) {
	high, err := metrics.NSE(obs, sim)
	if err != nil {
		return 0, err
	}
	low, err := metrics.ShiftedLogNSE(obs, sim)
	return (high + low) / 2, err
}}

// calibrate fits the watershed to the years after the first. The search never sees those that follow them.
func (s *study) calibrate(ctx context.Context, years int, search calibrate.Settings) (*grid.Watershed, error) {
	if s.observed == nil {
		return nil, errors.New("-calibrate needs -dir, with observed flow in its forcing.csv")
	}
	if len(s.years)-2 < years {
		return nil, fmt.Errorf("-calibrate %d needs a year before those and a year after; the run has %d in all", years, len(s.years))
	}
	s.fittedFrom, s.testing = s.years[1].From, s.years[years].To
	if _, err := metrics.NSE(s.observed[s.testing:], s.observed[s.testing:]); err != nil {
		return nil, fmt.Errorf("the years after the calibration cannot be scored: %w", err)
	}
	s.watershed.StartClimate = s.watershed.StartClimate[:min(len(s.watershed.StartClimate), s.testing)]
	if aquifer := &s.watershed.Aquifer; len(aquifer.Formations) == 0 {
		aquifer.Layers = append(aquifer.Layers, bedrock)
		fmt.Fprintf(os.Stderr, "note: %g m of bedrock is laid under the aquifer, and fitted as Aquifer.1.\n", bedrock.Thickness)
	}
	s.watershed.Settings.Workers = 1 // the cores go to trials
	fitted, err := model.Fit(ctx, s.watershed, s.weather[:s.testing], s.observed[:s.testing],
		model.FitSettings{Free: freeIn(s.watershed), Metric: highAndLow, Warmup: s.fittedFrom, Search: search})
	if err != nil {
		return nil, err
	}
	cli.Warn(fitted.Warnings)
	s.params = fitted.Params
	return fitted.Model, nil
}

// scores returns the NSE of both spans. The calibration has shown that each can be scored.
func (s *study) scores() (calibration, validation float64) {
	calibration, _ = metrics.NSE(s.observed[s.fittedFrom:s.testing], s.flow[s.fittedFrom:s.testing])
	validation, _ = metrics.NSE(s.observed[s.testing:], s.flow[s.testing:])
	return calibration, validation
}

// lowFlows returns the flows that are exceeded on nine steps in ten of the validation, in m³/s, where there is a record.
func (s *study) lowFlows() (simulated, observed float64) {
	var sim, obs []float64
	for i := s.testing; i < len(s.flow); i++ {
		if !math.IsNaN(s.observed[i]) {
			sim, obs = append(sim, s.flow[i]), append(obs, s.observed[i])
		}
	}
	low := func(depths []float64) float64 {
		slices.Sort(depths)
		return series.DepthToFlow(stat.Quantile(0.1, stat.Empirical, depths, nil), s.watershed.Area(), s.weather[0].Step)
	}
	return low(sim), low(obs)
}
