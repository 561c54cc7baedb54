package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/internal/screen"
	"github.com/freshet-hydro/freshet/metrics"
	"github.com/freshet-hydro/freshet/model"
)

// CalibrateSettings adjusts [Basin.Calibrate]. The zero value calibrates on NSE.
type CalibrateSettings struct {
	Metric metrics.Metric     // what to bring closest to its ideal
	Search calibrate.Settings // method, budget, seed, workers, progress and journal
	Split  model.Split        // in days of the basin's weather; the zero Split means that of [Basin.Split]

	// Uncertainty, if not nil, also samples the posterior on the days of the calibration, and gives
	// the result a 90% band. That takes many times as long, and does not depend on Metric.
	Uncertainty *calibrate.SampleSettings
}

// Calibrate fits a model to the first half of the record and tests it on the
// second, as [Basin.Split] divides them. The recipe is a ready-made one, such as
// model.Default(), or model.RecipeFor any process. If ctx ends during the search,
// Calibrate returns the best so far together with the error; and if only the
// uncertainty fails, the calibration together with the error.
func (b *Basin) Calibrate(ctx context.Context, recipe model.Recipe, settings CalibrateSettings) (*Result, error) {
	r, err := b.newResult()
	if err != nil {
		return nil, err
	}
	split := settings.Split
	if split == (model.Split{}) || b.Flow == nil {
		if split, err = r.Basin.Split(); err != nil {
			return nil, err
		}
	}
	a, err := recipe.SplitSample(ctx, b.Weather, b.Flow, model.SplitSettings{Split: split, Metric: settings.Metric, Search: settings.Search})
	if a == nil {
		return nil, err
	}
	r.Title, r.Model, r.Run, r.Observed = cmp.Or(recipe.Title, recipe.Name), a.Fitted.Model, a.Run, a.Observed
	r.Fitted, r.Settings, r.Calibration, r.Validation = a.Fitted, settings, a.Calibration, a.Validation
	r.finish(a.Calibration.From, a.Warnings)
	if err == nil && settings.Uncertainty != nil {
		err = r.addUncertainty(ctx, recipe, b.Weather[split.Start:], *settings.Uncertainty)
	}
	return r, err
}

// Run runs a copy of a model through the whole record, without calibrating it.
// The model is any process, such as one from model.Load, and starts in the state
// that it has. Any flow is scored after a warm-up of a third of the record, at most a year.
// The settings may name stores to record; FlowOnly has no effect.
func (b *Basin) Run(ctx context.Context, m freshet.Store, settings model.RunSettings) (*Result, error) {
	r, err := b.newResult()
	if err != nil {
		return nil, err
	}
	process, ok := m.(freshet.Process)
	if !ok {
		return nil, fmt.Errorf("study: the model is a %T, and one basin needs a freshet.Process", m)
	}
	settings.FlowOnly = false
	if r.Run, err = model.Run(ctx, model.Clone(process), b.Weather, settings); err != nil {
		return nil, err
	}
	r.Title, r.Model, r.Observed = model.RecipeFor(process).Title, model.Clone(process), slices.Clone(b.Flow)
	if b.Flow == nil {
		r.Observed = slices.Repeat([]float64{math.NaN()}, len(b.Weather))
	}
	if len(b.Weather) < 2*365 {
		r.Basin.warnf("The record is short, %s. The flow depends on the water that the model starts with, which is %.0f mm; start the weather a year before the days that matter.",
			count(len(b.Weather), "day"), process.Stored())
	}
	r.finish(min(365, len(b.Weather)/3), screen.Merge(screen.Record(b.Weather, b.Flow), r.Run.Warnings))
	r.Warnings = screen.Merge(r.Warnings, []string{screen.Score(r.Scored.NSE)})
	return r, nil
}

// newResult checks a basin that may be a literal, and gives the result a copy that it may add warnings to.
func (b *Basin) newResult() (*Result, error) {
	if b == nil || len(b.Weather) == 0 {
		return nil, errors.New("study: the basin has no weather")
	}
	if b.Flow != nil && len(b.Flow) != len(b.Weather) {
		return nil, fmt.Errorf("study: there are %d flows for %d days of weather; they must match, with NaN for a missing one", len(b.Flow), len(b.Weather))
	}
	if err := (&Settings{Area: b.Area, WaterYearStart: b.WaterYearStart}).validate(); err != nil {
		return nil, err
	}
	for i := range b.Weather {
		if w := &b.Weather[i]; w.Step != day || w.Time.IsZero() || i > 0 && !screen.OnTime(w, b.Weather[i-1].Time.Add(day)) {
			return nil, fmt.Errorf("study: the weather must run day after day, but step %d is %v from %s; Prepare makes such a record from a table",
				i, w.Step, w.Time.Format("2006-01-02 15:04"))
		}
	}
	own := *b
	own.Warnings, own.WaterYearStart = slices.Clone(b.Warnings), b.waterYear()
	return &Result{Basin: &own}, nil
}

// finish scores the steps after the warm-up, and gathers the warnings.
func (r *Result) finish(warmup int, warnings []string) {
	obs, sim := r.Observed[warmup:], r.Run.Flow[warmup:]
	r.Scored = model.Period{From: warmup, To: len(r.Observed)}
	// A score that is not defined is NaN.
	r.Scored.NSE, _ = metrics.NSE(obs, sim)
	r.Scored.KGE, _ = metrics.KGE(obs, sim)
	r.Warnings = screen.Merge(r.Basin.Warnings, warnings)
}
