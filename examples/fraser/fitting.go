package main

import (
	"context"
	"fmt"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/chart"
	"github.com/freshet-hydro/freshet/examples/internal/demo"
	"github.com/freshet-hydro/freshet/metrics"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/snow"
)

// The constants that are fitted, the values that make the synthetic gauge, and the first guess.
var (
	constants = []model.Free{{Path: "Snowline.Factor"}, {Path: "Partition.Yield"}, {Path: "Partition.Share"}, {Path: "Nash.K"}}
	symbols   = []string{"k1 (mm/°C/d)", "k4", "k2", "k7 as K (h)"}
	truth     = []float64{1.6, 0.8, 0.55, 110}
	guess     = []float64{3, 1.2, 0.3, 50}
)

// sumOfSquares is the paper's objective, in mm².
var sumOfSquares = metrics.Metric{Name: "sum of squares", Score: func(obs, sim []float64) (float64, error) {
	rmse, err := metrics.RMSE(obs, sim)
	return rmse * rmse * float64(len(obs)), err
}}

// meltSeason is May to July, fitted in the paper's two automatic ways.
type meltSeason struct {
	gauge       *model.Result
	beard, evop *model.Fitted[*model.Routed]
	first       *calibrate.Factorial // EVOP's first step
}

func fitMeltSeason(ctx context.Context, search calibrate.Settings) (*meltSeason, error) {
	year, _, err := demo.Basin(1, 1)
	if err != nil {
		return nil, err
	}
	var weather []freshet.Weather
	for _, w := range year {
		if w.Time.Month() >= time.May && w.Time.Month() <= time.July {
			weather = append(weather, w)
		}
	}
	// As in the paper: one season, with its snow given, water only from under the snow,
	// and a snowline that retreats as runoff is generated.
	basin := nominalModel()
	pack := basin.Process.(model.Stack)[0].(*snow.Snowline)
	pack.Winter, pack.BareRunoff, pack.Storage, pack.RunoffDepletes = 0, 0, 600, true
	space, err := model.NewSpace(basin, constants)
	if err != nil {
		return nil, err
	}
	s := new(meltSeason)
	if s.gauge, err = model.Run(ctx, space.At(truth), weather, model.RunSettings{}); err != nil {
		return nil, err
	}
	fit := func(method calibrate.Method) (*model.Fitted[*model.Routed], error) {
		search.Method, search.Budget = method, 20000
		return model.Fit(ctx, space.At(guess), weather, s.gauge.Flow, model.FitSettings{Free: constants, Metric: sumOfSquares, Search: search})
	}
	if s.beard, err = fit(calibrate.Beard{}); err != nil {
		return nil, err
	}
	s.evop, err = fit(calibrate.EVOP{Observe: func(step calibrate.Factorial) {
		if s.first == nil {
			s.first = &step
		}
	}})
	return s, err
}

func (n *notebook) showFitting(ctx context.Context) error {
	s, err := fitMeltSeason(ctx, n.search)
	if err != nil {
		return err
	}
	n.Printf("%-20s %8s %8s %8s %8s\n", "", "truth", "guess", "Beard", "EVOP")
	for i, symbol := range symbols {
		n.Printf("%-20s %8.3f %8.3f %8.3f %8.3f\n", symbol, truth[i], guess[i], s.beard.Params[i].Value, s.evop.Params[i].Value)
	}
	n.Printf("%-20s %8d %8.0f %8.0e %8.0e\n", "sum of squares, mm²", 0, s.beard.Search.History[0].Loss, s.beard.Score, s.evop.Score)
	n.Printf("%-38s %8d %8d\n\n", "runs", s.beard.Search.Runs, s.evop.Search.Runs)

	step := s.first
	first, second := symbols[step.Params[0]], symbols[step.Params[1]]
	n.Printf("EVOP's first step: raising %s adds %.0f mm², raising %s adds %.0f, and they interact by %.0f.\n",
		first, step.Effects[0], second, step.Effects[1], step.Interaction)
	n.Printf("For the third way, by hand with an instant plot, run examples/tune.\n\n")
	square := chart.XY{Title: "One EVOP step on a synthetic season", X: chart.Axis{Label: first}, Y: chart.Axis{Label: "Sum of squares (mm²)"}}
	for level, value := range []float64{step.Low[1], step.High[1]} {
		square.Curves = append(square.Curves, chart.Curve{
			Name: fmt.Sprintf("%s = %.2f", second, value), Style: chart.LinePoints,
			X: []float64{step.Low[0], step.High[0]}, Y: []float64{step.Loss[0][level], step.Loss[1][level]},
		})
	}
	if err := n.Save("evop", square); err != nil {
		return err
	}
	return n.Save("season", chart.Components{
		Title: "A synthetic melt season", Time: s.gauge.Time, Unit: "mm/d",
		Parts: []chart.Series{{Name: "groundwater", Values: s.gauge.Baseflow}, {Name: "surface runoff", Values: s.gauge.Overland}},
	})
}
