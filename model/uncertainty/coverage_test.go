package uncertainty_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/internal/records"
	"github.com/freshet-hydro/freshet/internal/synthetic"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/model/uncertainty"
	"github.com/freshet-hydro/freshet/snow"
)

// The truth is drawn from the prior, so a right posterior holds it in 90% of the intervals.
func TestIntervalsHoldTheTruth(t *testing.T) {
	records.Long(t)
	free := []model.Free{{Path: "Inertia", Max: 0.8}, {Path: "Factor", Min: 1, Max: 6}, {Path: "X1", Min: 100, Max: 800}, {Path: "X2", Min: -5, Max: 1}, {Path: "X3", Min: 10, Max: 150}, {Path: "X4", Min: 1, Max: 4}}
	for _, c := range []struct {
		name               string
		correlation, share float64
		least              float64
		budget             int
	}{{"errors as assumed", 0.7, 0.1, 0.84, 0}, {"lognormal errors that last for weeks", 0.95, 0, 0.8, 16_000}} {
		t.Run(c.name, func(t *testing.T) {
			const basins = 25
			rng, held, all, zeros, converged := rand.New(rand.NewPCG(1, 2)), make([]int, len(free)), 0.0, 0, 0
			for seed := range uint64(basins) {
				weather := synthetic.Weather(4*365, seed)
				process := model.GR4J(snow.AnnualSnowfall(weather))
				var truth []float64
				for _, f := range free {
					truth = append(truth, f.Min+rng.Float64()*(f.Max-f.Min))
				}
				obs := gauged(must(model.NewSpace(process, free)).At(truth), weather, c.correlation, 0.3, c.share, seed)
				p := must(uncertainty.Fit(t.Context(), process, weather, obs, uncertainty.Settings{Free: free, Warmup: 365, Sampling: calibrate.SampleSettings{Budget: c.budget, Seed: seed, Workers: 1}}))
				for k, param := range p.Params {
					if param.Lower <= truth[k] && truth[k] <= param.Upper {
						held[k], all = held[k]+1, all+1.0/float64(basins*len(free))
					}
				}
				if p.Sampling.Converged {
					converged++
				}
				if slices.Contains(obs, 0) {
					zeros++
				}
			}
			if t.Logf("%.1f%% held; by parameter %v of %d; %d records have zeros, and %d converged", 100*all, held, basins, zeros, converged); all < c.least || all > 0.97 {
				t.Error("that is too far from 90%")
			}
		})
	}
}

func BenchmarkFitOfTenYears(b *testing.B) {
	weather := synthetic.Weather(3652, 1)
	process := model.GR4J(snow.AnnualSnowfall(weather))
	obs := gauged(process, weather, 0.95, 0.3, 0.1, 1)
	for b.Loop() {
		p := must(uncertainty.Fit(b.Context(), process, weather, obs, uncertainty.Settings{Warmup: 365}))
		if b.ReportMetric(float64(p.Sampling.Runs), "runs"); !p.Sampling.Converged {
			b.Fatal(p)
		}
	}
}
