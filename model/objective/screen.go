package objective

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/screen"
	"github.com/freshet-hydro/freshet/metrics"
	"github.com/freshet-hydro/freshet/model"
)

// A target of observed flow is checked by model.Fit itself, with a budget of one
// trial, so that the two cannot come to differ in what they refuse and warn of.

// screen returns what would spoil every trial, or else what looks wrong before any fit.
func (o *Objective[P]) screen(ctx context.Context, process P) ([]string, error) {
	result, err := o.anyRun(ctx, o.run)
	if err != nil {
		return nil, err
	}
	for i, target := range o.targets {
		if err := target.validate(o.weather, o.settings.Warmup); err != nil {
			return nil, fmt.Errorf("objective: %s: %w", target.label(i), err)
		}
	}
	times, err := screen.Times(o.weather, o.settings.Warmup)
	if err != nil {
		return nil, check.All("objective", err)
	}
	// A run knows nothing of the warm-up, and so takes a spin-up for a break in the times.
	warnings := screen.Merge([]string{times}, without(result.Warnings, "The weather's times"))
	for _, target := range o.targets {
		if target.gauged() {
			ofFit, err := o.fitOnce(ctx, process, o.settings.Free, target)
			if err != nil {
				return nil, err
			}
			warnings = screen.Merge(warnings, screen.Record(o.weather, target.Observed), ofFit)
		}
	}
	if _, err := o.losses(result, nil); err != nil { // which may be the fault of those parameters alone
		if _, err := o.anyRun(ctx, o.scorableRun); err != nil {
			return nil, err
		}
	}
	// These are about the parameters, which are still to be found.
	warnings = without(warnings, "The fit is worse", "Water is lost below", "Much of the flow is not from")
	if !slices.ContainsFunc(o.targets, func(t Target) bool { return t.Store == "" }) {
		warnings = without(warnings, "The flow is 0") // as it should be for a snowpack alone
	}
	return warnings, nil
}

func without(warnings []string, topics ...string) []string {
	return slices.DeleteFunc(slices.Clone(warnings), func(warning string) bool {
		return slices.ContainsFunc(topics, func(topic string) bool { return strings.HasPrefix(warning, topic) })
	})
}

// anyRun returns a run of the model as it starts or, if that fails, at the first point
// found where it does not. If there is none, it returns the first failure.
func (o *Objective[P]) anyRun(ctx context.Context, run func(context.Context, []float64) (*model.Result, error)) (*model.Result, error) {
	result, first := run(ctx, o.Space.Start())
	if first == nil {
		return result, nil
	}
	looking, stop := context.WithCancel(ctx)
	defer stop()
	_, _ = calibrate.Minimize(looking, calibrate.Problem{Params: o.Space.Params(), Func: func(x []float64) (_ float64, err error) {
		if result, err = run(ctx, x); err == nil {
			stop()
		}
		return 0, err
	}}, calibrate.Settings{Workers: 1})
	if result == nil {
		return nil, cmp.Or(ctx.Err(), first)
	}
	return result, nil
}

// scorableRun is a run that also fails if a target cannot score it.
func (o *Objective[P]) scorableRun(ctx context.Context, x []float64) (*model.Result, error) {
	result, err := o.run(ctx, x)
	if _, err := o.losses(result, err); err != nil {
		return nil, err
	}
	return result, nil
}

// fitOnce returns model.Fit's refusal, or its warnings about the process as it starts.
func (o *Objective[P]) fitOnce(ctx context.Context, process P, free []model.Free, target Target) ([]string, error) {
	began := false
	fitted, err := model.Fit(ctx, process, o.weather, target.Observed, model.FitSettings{
		Free: free, Metric: target.Metric, Warmup: o.settings.Warmup,
		Search: calibrate.Settings{Budget: 1, Workers: 1, Progress: func(calibrate.Progress) { began = true }},
	})
	switch {
	case err == nil:
		return fitted.Warnings, nil
	case began: // only this trial failed
		return nil, ctx.Err()
	}
	return nil, err
}

// review returns a target's score at the x that a search found, and what looks wrong
// with it. It runs even if ctx has ended, so that the best so far is not lost.
func (o *Objective[P]) review(ctx context.Context, x []float64, index int) (score float64, warnings []string, err error) {
	ctx = context.WithoutCancel(ctx)
	target, warmup := o.targets[index], o.settings.Warmup
	result, err := o.run(ctx, x)
	if err == nil {
		score, _, err = target.score(result, warmup)
	}
	switch {
	case err == nil && target.gauged():
		asItIs := []model.Free{{Path: o.Space.Params()[0].Name, Min: 1, Max: 2, Multiply: true}} // a factor starts at 1
		warnings, err = o.fitOnce(ctx, o.Space.At(x), asItIs, target)
	case err == nil && target.Loss == nil:
		if nse, err := metrics.NSE(target.Observed[warmup:], target.simulated(result)[warmup:]); err == nil && nse < 0 {
			warnings = append(warnings, fmt.Sprintf("The fit to %s is worse than the mean of its observations: its NSE is %.2f. Check their unit, and the path %q.",
				target.label(index), nse, target.Store))
		}
	}
	if err != nil {
		return 0, nil, fmt.Errorf("objective: the best trial fails when it is run again: %w", err)
	}
	return score, warnings, nil
}
