package model

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/screen"
	"github.com/freshet-hydro/freshet/metrics"
)

// A review is what a trial shows besides its score. A search asks for one before
// it begins and for its best trial, and for none in between.
type review struct {
	obstacle error // why no score of this trial could mean anything
	warnings []string
}

// obstacleTo returns what stands in the way of a search: a fault that the model
// has at its start and at every one of many points spread over the ranges.
func obstacleTo[M freshet.Store](ctx context.Context, space *Space[M], score scorer[M]) (first error) {
	const points = 200
	x, random := space.Start(), rand.New(rand.NewPCG(1, 1))
	for range points {
		var r review
		// Any other failure may lie in the parameters, and is the search's to record.
		_ = check.Guard(func() error { _, err := score(ctx, space.At(x), &r); return err })
		if r.obstacle == nil || ctx.Err() != nil {
			return nil
		}
		first = cmp.Or(first, r.obstacle)
		for i, p := range space.params {
			if u := random.Float64(); p.Log {
				x[i] = p.Min * math.Pow(p.Max/p.Min, u)
			} else {
				x[i] = p.Min + u*(p.Max-p.Min)
			}
		}
	}
	return first
}

// refuses notes, if there is a review, a model that will not run, and reports whether it did.
func (r *review) refuses(store freshet.Store, steps []time.Duration) bool {
	if r != nil {
		r.obstacle = validateAt(store, steps)
	}
	return r != nil && r.obstacle != nil
}

// noFlow returns the obstacle in a run that gave the stream nothing.
func noFlow(b Balance) error {
	if b.Runoff == 0 && b.Drained > 0 {
		return fmt.Errorf("model: no water reaches the stream, whatever the parameters: %s", b.drainage())
	}
	return nil
}

// fitWarnings says what looks wrong with the best fit to a gauge.
func fitWarnings(obs, sim []float64, b Balance) (warnings []string) {
	// The flow falls short by Runoff·−bias/(100 + bias), and the drainage would make up half of that.
	if bias, err := metrics.PercentBias(obs, sim); err == nil && bias < -20 && b.Drained > 0 && b.Drained*(100+bias) > b.Runoff*-bias/2 {
		warnings = append(warnings, fmt.Sprintf("Water is lost below the model: the flow is %.0f%% too low, and %s.", -bias, b.drainage()))
	}
	if nse, err := metrics.NSE(obs, sim); err == nil {
		warnings = append(warnings, screen.Score(nse))
	}
	return warnings
}

// checkObserved rejects flow that cannot be scored against a run through the weather.
func checkObserved(weather []freshet.Weather, obs []float64, warmup int) error {
	return check.All("model", screen.Observed("flow", weather, obs, warmup))
}

// checkScorable rejects flow that the metric cannot score. Its arguments start after the warm-up.
func checkScorable(metric metrics.Metric, weather []freshet.Weather, obs []float64) error {
	return check.All("model", screen.Scorable("flow", metric, weather, obs))
}
