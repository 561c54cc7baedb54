package model

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/lanes"
	"github.com/freshet-hydro/freshet/internal/screen"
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

	// Warnings says what looks wrong with the data, the model or the search, such
	// as flow in the wrong unit. A sound calibration has none.
	Warnings []string
}

// Fit calibrates a copy of the process against observed flow, and never changes
// the process itself. obs has one value for each step of the weather, in mm
// over the step, with NaN where it is missing.
//
// Every trial starts from the process's present state. If ctx ends first, Fit
// returns the best so far together with the error.
//
// What would spoil every trial is an error before the search: weather that runs
// newest first or at another pace than its Step, flow that the metric cannot
// score, and a model that refuses the step or gives the stream nothing. To find
// out, Fit makes one run more than the search counts. Trials share vector lanes
// where they can, as in [RunMany], which changes only the time taken.
func Fit[P freshet.Process](ctx context.Context, process P, weather []freshet.Weather, obs []float64, settings FitSettings) (*Fitted[P], error) {
	steps, err := checkWeather(weather)
	if err != nil {
		return nil, err
	}
	if err := checkObserved(weather, obs, settings.Warmup); err != nil {
		return nil, err
	}
	times, err := screen.Times(weather, settings.Warmup)
	if err != nil {
		return nil, check.All("model", err)
	}
	scored := obs[settings.Warmup:]
	if err := checkScorable(settings.Metric, weather[settings.Warmup:], scored); err != nil {
		return nil, err
	}
	space, err := NewSpace(process, settings.Free)
	if err != nil {
		return nil, err
	}
	buffers := sync.Pool{New: func() any { return newResult(weather, true) }}
	score := func(ctx context.Context, trial P, r *review) (float64, error) {
		if r.refuses(trial, steps) {
			return 0, r.obstacle
		}
		result := buffers.Get().(*Result)
		defer buffers.Put(result)
		if err := result.run(ctx, trial, weather, steps, nil); err != nil {
			return 0, err
		}
		sim := result.Flow[settings.Warmup:]
		if r != nil {
			r.obstacle = noFlow(result.Balance)
			n := needsOf(trial)
			r.warnings = slices.Concat(runWarnings(n, weather, result.Balance, longWithoutPET), fitWarnings(scored, sim, result.Balance), []string{n.wrongSnowfall(weather)})
		}
		return scoreFrom(settings, weather, scored, sim)
	}
	identify := func(d *digest) { d.weather(weather); d.floats(obs...) }
	inLanes := func(problem *calibrate.Problem) {
		takeBatches(ctx, problem, newCrowd(space, [][]freshet.Weather{weather}, [][]time.Duration{steps}, settings.Search.Workers), scored, settings)
	}
	return search(ctx, space, score, inLanes, identify, settings, append([]string{times}, screen.Record(weather, obs)...))
}

// takeBatches has a problem's trials run on lanes, if the model suits them.
func takeBatches[P freshet.Process](ctx context.Context, problem *calibrate.Problem, c *crowd[P], scored []float64, settings FitSettings) {
	// A part that is not on lanes may be slow: then no trial is to be wasted on a guess, or lost with its batch.
	if !c.teams || c.shape.single > 0 && settings.Search.Journal != "" {
		return
	}
	if c.shape.single == 0 {
		problem.Width = lanes.Width / 2 // wider guesses are wrong too often to pay
	}
	problem.Func = nil
	problem.Batch = func(trials []calibrate.Trial) error {
		return c.run(ctx, len(trials), func(i int) []float64 { return trials[i].X }, func(m *member, result *Result, err error) {
			trial := &trials[m.index]
			if trial.Err = err; err == nil {
				defer check.Recover(&trial.Err)
				trial.Loss, trial.Err = scoreFrom(settings, m.weather, scored, result.Flow[settings.Warmup:])
				trial.Loss = math.Abs(trial.Loss - orNSE(settings.Metric).Ideal)
			}
		})
	}
}

// scoreFrom scores the steps after the warm-up. A metric's error counts from there, so it says where that is.
func scoreFrom(settings FitSettings, weather []freshet.Weather, obs, sim []float64) (float64, error) {
	score, err := orNSE(settings.Metric).Score(obs, sim)
	if err != nil {
		return 0, fmt.Errorf("model: counting from %s: %w", screen.When(weather, settings.Warmup), err)
	}
	return score, nil
}

// A scorer runs a trial. It fills in the review too, unless that is nil.
type scorer[M freshet.Store] func(ctx context.Context, trial M, r *review) (float64, error)

func orNSE(metric metrics.Metric) metrics.Metric {
	if metric.Score == nil {
		return metrics.ByNSE()
	}
	return metric
}

// search brings score closest to the ideal of the settings' metric. hasten, if not
// nil, may give the problem a Batch. identify adds to a journal's digest the data
// that score depends on, and warnings are about those data.
func search[M freshet.Store](ctx context.Context, space *Space[M], score scorer[M], hasten func(*calibrate.Problem),
	identify func(*digest), settings FitSettings, warnings []string) (*Fitted[M], error) {
	if err := obstacleTo(ctx, space, score); err != nil {
		return nil, err
	}
	metric := orNSE(settings.Metric)
	problem := calibrate.Problem{
		Params: space.Params(),
		Start:  space.Start(),
		Func: func(x []float64) (float64, error) {
			value, err := score(ctx, space.At(x), nil)
			return math.Abs(value - metric.Ideal), err
		},
	}
	if hasten != nil {
		hasten(&problem)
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
	var best review
	var err error
	if fitted.Score, err = score(context.WithoutCancel(ctx), space.At(found.X), &best); err != nil {
		return nil, errors.Join(searchErr, fmt.Errorf("model: the best trial fails when it is run again: %w", err))
	}
	fitted.Warnings = screen.Merge(warnings, best.warnings, found.Warnings)
	return fitted, searchErr
}
