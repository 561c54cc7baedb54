package model

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/metrics"
)

// FitSettings adjusts [Fit]. The zero value calibrates every tagged parameter
// on NSE, with no warm-up.
type FitSettings struct {
	Free   []Free             // what may change; see [NewSpace] for the default
	Metric metrics.Metric     // what to bring closest to its ideal
	Warmup int                // first steps that are run but not scored
	Search calibrate.Settings // method, budget, seed, workers, progress and journal
}

// Fitted is the outcome of a calibration.
type Fitted[M freshet.Store] struct {
	Model  M                 // a copy with the best parameters, in the original's starting state
	Score  float64           // the metric's value for Model
	Params []Param           // each free number, with its best Value and its range
	Search *calibrate.Result // the count and the history of the trials
}

// Fit calibrates a copy of the process against observed flow, and never changes
// the process itself. obs has one value for each step of the weather, in mm
// over the step, with NaN where it is missing.
//
// Every trial starts from the process's present state. If ctx ends first, Fit
// returns the best so far together with the error.
func Fit[P freshet.Process](ctx context.Context, process P, weather []freshet.Weather, obs []float64, settings FitSettings) (*Fitted[P], error) {
	steps, err := checkWeather(weather)
	if err != nil {
		return nil, err
	}
	if err := checkObserved(weather, obs, settings.Warmup); err != nil {
		return nil, err
	}
	space, err := NewSpace(process, settings.Free)
	if err != nil {
		return nil, err
	}
	buffers := sync.Pool{New: func() any { return newResult(weather, true) }}
	score := func(ctx context.Context, trial P) (float64, error) {
		result := buffers.Get().(*Result)
		defer buffers.Put(result)
		if err := result.run(ctx, trial, weather, steps, nil); err != nil {
			return 0, err
		}
		return orNSE(settings.Metric).Score(obs[settings.Warmup:], result.Flow[settings.Warmup:])
	}
	identify := func(d *digest) { d.weather(weather); d.floats(obs...) }
	return search(ctx, space, score, identify, settings)
}

func orNSE(metric metrics.Metric) metrics.Metric {
	if metric.Score == nil {
		return metrics.ByNSE()
	}
	return metric
}

// search brings score closest to the ideal of the settings' metric. identify
// adds to a journal's digest the data that score depends on.
func search[M freshet.Store](ctx context.Context, space *Space[M], score func(context.Context, M) (float64, error),
	identify func(*digest), settings FitSettings) (*Fitted[M], error) {
	metric := orNSE(settings.Metric)
	problem := calibrate.Problem{
		Params: space.Params(),
		Start:  space.Start(),
		Func: func(x []float64) (float64, error) {
			value, err := score(ctx, space.At(x))
			return math.Abs(value - metric.Ideal), err
		},
	}
	if settings.Search.Journal != "" {
		problem.ID = problemID(identify, settings)
	}
	found, searchErr := calibrate.Minimize(ctx, problem, settings.Search)
	if found == nil {
		return nil, searchErr
	}
	fitted := &Fitted[M]{Model: space.At(found.X), Params: slices.Clone(space.params), Search: found}
	for i, value := range found.X {
		fitted.Params[i].Value = value
	}
	// The loss has lost the score's side of the ideal, so the best trial is run once more.
	var err error
	if fitted.Score, err = score(context.WithoutCancel(ctx), space.At(found.X)); err != nil {
		return nil, errors.Join(searchErr, err)
	}
	return fitted, searchErr
}

// checkObserved rejects flow that cannot be scored against a run through the weather.
func checkObserved(weather []freshet.Weather, obs []float64, warmup int) error {
	if len(obs) != len(weather) {
		return fmt.Errorf("model: there are %d observations for %d steps of weather; they must match, with NaN for a missing one", len(obs), len(weather))
	}
	if warmup < 0 || warmup >= len(obs) {
		return fmt.Errorf("model: Warmup is %d; with %d steps it must be from 0 to %d", warmup, len(obs), len(obs)-1)
	}
	scored := 0
	for i := warmup; i < len(obs); i++ {
		if math.IsNaN(obs[i]) {
			continue
		}
		if !(obs[i] >= 0 && check.IsFinite(obs[i])) {
			return check.All("model: "+when(weather, i), check.NonNegative("the observed flow", obs[i]))
		}
		scored++
	}
	if scored == 0 {
		return fmt.Errorf("model: there is no observed flow from %s to %s", when(weather, warmup), when(weather, len(obs)-1))
	}
	return nil
}
