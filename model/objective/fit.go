package objective

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/internal/screen"
)

// Fitted is the outcome of [Objective.Fit].
type Fitted[P freshet.Process] struct {
	Model    P                 // a copy with the best parameters, in the original's starting state
	Scores   []float64         // for each target, the value of its Metric or its Loss
	Search   *calibrate.Result // the parameters, their weighted loss, and the trials
	Warnings []string          // the objective's, and what looks wrong with the fit or the search
}

// Fit minimises the weighted loss. The search's Workers, unless 0, replaces the
// objective's. If ctx ends first, Fit returns the best so far together with the error.
func (o *Objective[P]) Fit(ctx context.Context, search calibrate.Settings) (*Fitted[P], error) {
	search.Workers = cmp.Or(search.Workers, o.settings.Workers)
	found, searchErr := calibrate.Minimize(ctx, o.problem(ctx, search.Workers), search)
	if found == nil {
		return nil, searchErr
	}
	fitted := &Fitted[P]{Model: o.Space.At(found.X), Scores: make([]float64, len(o.targets)), Search: found, Warnings: o.Warnings}
	for i := range o.targets {
		score, warnings, err := o.review(ctx, found.X, i)
		if err != nil {
			return nil, errors.Join(searchErr, err)
		}
		if fitted.Scores[i] = score; o.settings.Weights[i] > 0 {
			fitted.Warnings = screen.Merge(fitted.Warnings, warnings)
		}
	}
	fitted.Warnings = screen.Merge(fitted.Warnings, found.Warnings)
	return fitted, searchErr
}

// Front searches for the parameters at which no target can be met better unless
// another is met worse. Each point has the losses in the order of the targets, such
// as 1 − NSE, and Space.At(point.X) is its model. Its Warnings are as those of
// [Objective.Fit], for the point that meets each target best; so are Workers and ctx.
func (o *Objective[P]) Front(ctx context.Context, search calibrate.ParetoSettings) (*calibrate.Front, error) {
	if len(o.targets) < 2 {
		return nil, fmt.Errorf("objective: a front needs at least two targets, and there is %d", len(o.targets))
	}
	search.Workers = cmp.Or(search.Workers, o.settings.Workers)
	front, searchErr := calibrate.Pareto(ctx, o.tradeoff(ctx, search.Workers), search)
	if front == nil {
		return nil, searchErr
	}
	all := o.Warnings
	for i := range o.targets {
		end := slices.MinFunc(front.Points, func(a, b calibrate.Candidate) int { return cmp.Compare(a.Losses[i], b.Losses[i]) })
		_, warnings, err := o.review(ctx, end.X, i)
		if err != nil {
			return nil, errors.Join(searchErr, err)
		}
		all = screen.Merge(all, warnings)
	}
	front.Warnings = screen.Merge(all, front.Warnings)
	return front, searchErr
}
