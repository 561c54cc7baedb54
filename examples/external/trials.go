package main

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/freshet-hydro/freshet/metrics"
)

// A search would give up only after 200 failures, which with a slow program is hours.
// One run is too few, since it may fail, or stop short, for its parameters' sake.
const (
	firstMisfits  = 3  // runs whose result has the wrong layout or length
	firstFailures = 20 // runs that fail in any way
)

// trials runs the program and scores it, on any number of goroutines.
type trials struct {
	*program
	obs     []float64
	metric  metrics.Metric
	folders chan *folder // a trial borrows one, so no two runs share it
	giveUp  func()       // ends the search

	mu                       sync.Mutex
	begun, misfits, failures int            // the last two count among the first to begin, since failures end soonest
	fits                     map[string]fit // of each success, by its printed parameters
	hopeless                 error          // why it gave up
}

// A fit is the metric's own value, and NSE, which is below 0 if the observed mean would do better.
type fit struct{ score, nse float64 }

func (t *trials) loss(ctx context.Context, x []float64) (loss float64, err error) {
	t.mu.Lock()
	t.begun++
	turn := t.begun
	t.mu.Unlock()

	folder := <-t.folders
	defer func() { t.folders <- folder }()
	sim, err := t.run(ctx, folder, x)
	if err == nil && len(sim) != len(t.obs) {
		err = fmt.Errorf("%s has %d values, and the observed file %d: %w", t.result, len(sim), len(t.obs), errLayout)
	}
	if err == nil {
		loss, err = t.metric.Loss(t.obs, sim)
	}

	t.mu.Lock()
	defer t.mu.Unlock()
	if err == nil {
		score, _ := t.metric.Score(t.obs, sim) // it has just given the loss
		nse, _ := metrics.NSE(t.obs, sim)      // it is undefined if the observations are all equal
		t.fits[fmt.Sprint(x)] = fit{score, nse}
	} else if !errors.Is(ctx.Err(), context.Canceled) {
		t.noteFailure(turn, err)
	}
	return loss, err
}

func (t *trials) noteFailure(turn int, err error) {
	if turn <= firstMisfits && errors.Is(err, errLayout) {
		t.misfits++
	}
	if turn <= firstFailures {
		t.failures++
	}
	if len(t.fits) == 0 && t.hopeless == nil && (t.misfits == firstMisfits || t.failures == firstFailures) {
		t.hopeless = fmt.Errorf("the first %d runs all failed: %w", t.failures, err)
		t.giveUp()
	}
}

// fitAt returns the fit at x, once the search is over. It runs the program if the trial came from a journal.
func (t *trials) fitAt(ctx context.Context, x []float64) (_ fit, err error) {
	if _, known := t.fits[fmt.Sprint(x)]; !known {
		_, err = t.loss(ctx, x)
	}
	return t.fits[fmt.Sprint(x)], err
}
