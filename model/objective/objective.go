// Package objective joins a model and its weather to one or more targets, such as
// flow and snow, or high and low flows.
//
// [New] checks them as [model.Fit] does. [Objective.Fit] then finds the best
// compromise, [Objective.Front] all the compromises, and [Objective.Problem] serves
// [calibrate.Sobol], [calibrate.Morris] or a search with constraints of your own.
package objective

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/screen"
	"github.com/freshet-hydro/freshet/model"
)

// Settings adjust [New]. The zero value frees every tagged parameter, with no warm-up.
type Settings struct {
	Free   []model.Free // what may change; see [model.NewSpace] for the default
	Warmup int          // first steps that are run but not scored

	// Weights has one for each target, and nil makes them equal. The loss is the
	// weighted mean of the targets' losses, so those should be on one scale, as NSE
	// and KGE are. A front takes no notice of them.
	Weights []float64

	// Workers is the most cores to use; 0 means all. It changes only the time taken.
	Workers int
}

// An Objective scores a model's parameters against targets. Every run starts from
// the state that the model had in [New]. It is safe for concurrent use.
type Objective[P freshet.Process] struct {
	// Space turns parameters, such as those of a point on a front, into a model.
	Space *model.Space[P]

	// Warnings says what looks wrong with the data or the model, before any fit.
	Warnings []string

	weather  []freshet.Weather
	targets  []Target
	stores   []string // the paths among the targets
	settings Settings // with Weights that sum to 1
}

// New returns the objective for a copy of the process. It keeps the weather and the
// observations, which must not change afterwards. What would spoil every trial is
// an error, as in [model.Fit]; to find out, New makes a few runs, or 200 if the
// model or a target fails in all of them.
func New[P freshet.Process](ctx context.Context, process P, weather []freshet.Weather, targets []Target, settings Settings) (_ *Objective[P], err error) {
	if settings.Weights, err = shares(settings.Weights, len(targets)); err != nil {
		return nil, check.All("objective", err)
	}
	if settings.Workers < 0 {
		return nil, fmt.Errorf("objective: Workers is %d; it must be 0 or more", settings.Workers)
	}
	o := &Objective[P]{weather: weather, targets: slices.Clone(targets), settings: settings}
	for _, target := range targets {
		if target.Store != "" && !slices.Contains(o.stores, target.Store) {
			o.stores = append(o.stores, target.Store)
		}
	}
	if o.Space, err = model.NewSpace(process, settings.Free); err != nil {
		return nil, err
	}
	if o.Warnings, err = o.screen(ctx, process); err != nil {
		return nil, err
	}
	return o, nil
}

// shares returns the weights as fractions of their sum.
func shares(weights []float64, targets int) ([]float64, error) {
	if targets == 0 {
		return nil, errors.New("there are no targets")
	}
	if len(weights) == 0 {
		weights = slices.Repeat([]float64{1}, targets)
	}
	if len(weights) != targets {
		return nil, fmt.Errorf("there are %d Weights for %d targets", len(weights), targets)
	}
	sum := floats.Sum(weights)
	if err := cmp.Or(check.EachNonNegative("Weights", weights), check.Positive("the sum of the Weights", sum)); err != nil {
		return nil, err
	}
	fractions := make([]float64, targets)
	for i, weight := range weights {
		fractions[i] = weight / sum
	}
	return fractions, nil
}

// Problem returns the weighted loss as a function of the free parameters. Its runs
// end when ctx does, so give it the context of the search.
//
// If only flow is scored, it runs its trials in batches through [model.RunMany], on
// as many cores as the objective's own Workers allows, whatever the search's does.
// The problem then has a Batch, and otherwise a FuncContext: to add a penalty, wrap
// the one that is set.
//
// The loss is no likelihood, so [calibrate.Sample] on it gives no posterior. For that, see
// [github.com/freshet-hydro/freshet/model/uncertainty].
func (o *Objective[P]) Problem(ctx context.Context) calibrate.Problem {
	return o.problem(ctx, o.settings.Workers)
}

func (o *Objective[P]) problem(ctx context.Context, workers int) calibrate.Problem {
	t := o.tradeoff(ctx, workers)
	weigh := func(losses []float64, err error) (float64, error) {
		if err != nil {
			return 0, err
		}
		return floats.Dot(o.settings.Weights, losses), nil
	}
	p := calibrate.Problem{Params: t.Params, Start: t.Start, Width: t.Width, ID: o.id()}
	if t.Batch == nil {
		p.FuncContext = func(ctx context.Context, x []float64) (float64, error) { return weigh(t.FuncContext(ctx, x)) }
	} else {
		p.Batch = func(trials []calibrate.Trial) error {
			candidates := make([]calibrate.Candidate, len(trials))
			for i := range trials {
				candidates[i].X = trials[i].X
			}
			if err := t.Batch(candidates); err != nil {
				return err
			}
			for i, c := range candidates {
				trials[i].Loss, trials[i].Err = weigh(c.Losses, c.Err)
			}
			return nil
		}
	}
	return p
}

// tradeoff returns the targets' losses as a function of the free parameters.
func (o *Objective[P]) tradeoff(ctx context.Context, workers int) calibrate.Tradeoff {
	t := calibrate.Tradeoff{Params: o.Space.Params(), Start: o.Space.Start(), Objectives: len(o.targets)}
	if len(o.stores) > 0 {
		t.FuncContext = func(ctx context.Context, x []float64) ([]float64, error) { return o.losses(o.run(ctx, x)) }
	} else {
		t.Batch = func(trials []calibrate.Candidate) error {
			err := model.RunMany(ctx, o.Space, model.Many{
				Count: len(trials), Weather: [][]freshet.Weather{o.weather}, Workers: workers,
				X:    func(i int) []float64 { return trials[i].X },
				Done: func(i int, result *model.Result, err error) { trials[i].Losses, trials[i].Err = o.losses(result, err) },
			})
			for i := range trials { // those that finished before a cancellation are kept
				if trials[i].Losses == nil {
					trials[i].Err = cmp.Or(trials[i].Err, err)
				}
			}
			return nil
		}
	}
	return t
}

func (o *Objective[P]) run(ctx context.Context, x []float64) (*model.Result, error) {
	return model.Run(ctx, o.Space.At(x), o.weather, model.RunSettings{FlowOnly: true, Stores: o.stores})
}

// losses scores a run against each target, unless it failed.
func (o *Objective[P]) losses(result *model.Result, err error) ([]float64, error) {
	if err != nil {
		return nil, err
	}
	losses := make([]float64, len(o.targets))
	for i, target := range o.targets {
		if _, losses[i], err = target.score(result, o.settings.Warmup); err != nil {
			return nil, fmt.Errorf("objective: %s, counting from %s: %w", target.label(i), screen.When(o.weather, o.settings.Warmup), err)
		}
	}
	return losses, nil
}

// id tells a journal of this objective from one of another. What goes into it is
// part of the stored format: a change would turn away the journals that users hold.
func (o *Objective[P]) id() string {
	hash := sha256.New()
	for _, w := range o.weather {
		fmt.Fprintln(hash, w.Time.Unix(), int64(w.Step), w.Precip, w.PET, w.Temp, w.TempMax)
	}
	for _, target := range o.targets {
		fmt.Fprintf(hash, "%q %q %v\n", target.Store, target.Metric, target.Observed)
	}
	fmt.Fprintln(hash, o.settings.Warmup, o.settings.Weights)
	return fmt.Sprintf("%x", hash.Sum(nil))
}
