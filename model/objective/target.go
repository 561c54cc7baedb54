package objective

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/screen"
	"github.com/freshet-hydro/freshet/metrics"
	"github.com/freshet-hydro/freshet/model"
)

// A Target is one thing that a model should get right.
type Target struct {
	Name string // for errors and warnings; may be empty

	// Store is the path of a part or a state, as in [model.RunSettings], such as
	// "Bands" for all the snow of [model.Blend]. Empty means the flow.
	Store string

	// Observed has a value of 0 or more for each step of the weather, with NaN where
	// it is missing: flow in mm over the step, or a store at the end of the step.
	// The loss is the distance of Metric from its ideal.
	Observed []float64
	Metric   metrics.Metric

	// Loss, in place of Observed and Metric, is any function of the simulated series
	// after the warm-up, such as its peak. It must not keep or change the series,
	// and must be safe for concurrent use.
	Loss func(sim []float64) (float64, error)
}

func (t Target) label(index int) string {
	if t.Name == "" {
		return fmt.Sprintf("target %d", index)
	}
	return fmt.Sprintf("target %q", t.Name)
}

// gauged reports whether the target is one that model.Fit could take.
func (t Target) gauged() bool { return t.Store == "" && t.Loss == nil }

func (t Target) validate(weather []freshet.Weather, warmup int) error {
	if t.Loss != nil {
		if t.Observed != nil || t.Metric.Score != nil {
			return errors.New("it has a Loss, so it must have no Observed and no Metric")
		}
		return check.Range("Warmup", float64(warmup), 0, float64(len(weather)-1))
	}
	what := "store"
	if t.gauged() {
		what = "flow"
	}
	if err := screen.Observed(what, weather, t.Observed, warmup); err != nil {
		return err
	}
	return screen.Scorable(what, t.Metric, weather[warmup:], t.Observed[warmup:])
}

func (t Target) simulated(result *model.Result) []float64 {
	if t.Store != "" {
		return result.Stores[t.Store]
	}
	return result.Flow
}

// score returns the metric's value, or else that of Loss, and the loss.
func (t Target) score(result *model.Result, warmup int) (score, loss float64, err error) {
	defer check.Recover(&err)
	sim, metric := t.simulated(result)[warmup:], t.Metric
	if t.Loss != nil {
		score, err = t.Loss(sim)
		return score, score, cmp.Or(err, check.Finite("the loss", score))
	}
	if metric.Score == nil {
		metric = metrics.ByNSE()
	}
	score, err = metric.Score(t.Observed[warmup:], sim)
	return score, math.Abs(score - metric.Ideal), cmp.Or(err, check.Finite("the score", score))
}
