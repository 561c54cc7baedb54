package model

import (
	"context"
	"fmt"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/screen"
	"github.com/freshet-hydro/freshet/metrics"
)

// StormFitSettings adjusts [FitStorms]. The zero value calibrates every tagged parameter.
type StormFitSettings struct {
	Free   []Free             // what may change; see [NewSpace] for the default
	Search calibrate.Settings // method, budget, seed, workers, progress and journal
}

// FitStorms calibrates one set of parameters over many storms, and never changes
// the process itself. Each storm runs from its own starting state, as in
// [RunStorms]. The search minimises the objective of Harrison (1980),
//
//	Σ (PeakError² + VolumeError²)
//
// with both errors in percent, and that is the Score. It counts a small storm as
// much as a large one, and takes no notice of timing. If ctx ends first,
// FitStorms returns the best so far together with the error.
func FitStorms[P freshet.Process](ctx context.Context, process P, storms []Storm, settings StormFitSettings) (*Fitted[P], error) {
	checked, err := checkStorms(process, storms)
	if err != nil {
		return nil, err
	}
	var warnings []string
	for _, storm := range checked {
		times, err := screen.Times(storm.Weather, 0)
		if err != nil {
			return nil, storm.named(check.All("model", err))
		}
		warnings = append(warnings, located("storm "+storm.Name, append(screen.Record(storm.Weather, storm.Observed), times))...)
		if _, _, err := storm.errorsOf(make([]float64, len(storm.Weather))); err != nil {
			return nil, storm.named(fmt.Errorf("model: it needs an observed flow above 0: %w", err))
		}
	}
	space, err := NewSpace(process, settings.Free)
	if err != nil {
		return nil, err
	}
	score := func(ctx context.Context, trial P, r *review) (sum float64, err error) {
		var total Balance
		for _, storm := range checked {
			run, started := newResult(storm.Weather, true), storm.started(trial)
			if r.refuses(started, storm.steps) {
				r.obstacle = storm.named(r.obstacle)
				return 0, r.obstacle
			}
			if err := run.run(ctx, started, storm.Weather, storm.steps, nil); err != nil {
				return 0, storm.named(err)
			}
			if r != nil {
				total.Runoff, total.Drained = total.Runoff+run.Balance.Runoff, total.Drained+run.Balance.Drained
				r.warnings = append(r.warnings, located("storm "+storm.Name, runWarnings(needsOf(started), storm.Weather, run.Balance, longWithoutPET))...)
			}
			peak, volume, err := storm.errorsOf(storm.withAdded(run.Flow))
			if err != nil {
				return 0, storm.named(err)
			}
			sum += peak*peak + volume*volume
		}
		if r != nil {
			r.obstacle = noFlow(total)
		}
		return sum, nil
	}
	identify := func(d *digest) {
		for _, storm := range storms {
			d.weather(storm.Weather)
			d.floats(storm.Observed...)
			d.integer(int64(len(storm.Added)))
			d.floats(storm.Added...)
			d.floats(storm.Deficit)
		}
	}
	// search reads only the metric's name and its ideal, which is 0.
	objective := metrics.Metric{Name: "peak and volume", Score: metrics.PeakError[float64]}
	return search(ctx, space, score, nil, identify, FitSettings{Free: settings.Free, Metric: objective, Search: settings.Search}, warnings)
}
