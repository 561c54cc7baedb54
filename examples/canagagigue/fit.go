package main

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/metrics"
	"github.com/freshet-hydro/freshet/model"
)

// fit calibrates each variant on the monthly runoff of 1994–98, after a year's
// warm-up. It never sees the runoff of the validation years. Months cannot tell
// storm flow from baseflow, so it is also held near the creek's share of baseflow.
func (n *notebook) fit(ctx context.Context, variants []*variant, budget int, seed uint64) error {
	const from = 12 * (calibrationFrom - 1)
	const baseflowWeight = 2 // a share that is 0.1 out costs as much as 0.02 of NSE
	weather, observed := n.months(from, 12*years), observedRunoff.series()[from:]
	for _, v := range variants {
		space, err := model.NewSpace(v.basin, v.free)
		if err != nil {
			return err
		}
		problem := calibrate.Problem{Params: space.Params(), Start: space.Start(), Func: func(x []float64) (float64, error) {
			basin := space.At(x)
			basin.Settings.Workers = 1 // the trials share the cores instead
			result, err := model.Run(ctx, basin, weather, model.RunSettings{})
			if err != nil {
				return 0, err
			}
			nse, err := metrics.NSE(observed, byMonth(result.Flow, from)[12:])
			miss := floats.Sum(result.Baseflow)/result.Balance.Runoff - observedBaseflow
			return 1 - nse + baseflowWeight*miss*miss, err
		}}
		best, err := calibrate.Minimize(ctx, problem, calibrate.Settings{Method: calibrate.DDS{}, Budget: budget, Seed: seed,
			Workers: n.workers, Progress: n.status.Calibration})
		n.status.Clear()
		if err != nil {
			return err
		}
		v.basin = space.At(best.X)
		n.Printf("%s, fitted in %d runs (%d failed) to a monthly NSE, less the cost of its baseflow, of %.3f:\n", v.name, best.Runs, best.Failed, 1-best.Loss)
		for i, free := range v.free {
			n.Printf("  %-26s %.3g\n", free.Path, best.X[i])
		}
		n.Printf("\n")
	}
	return nil
}
