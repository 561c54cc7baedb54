package calibrate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/freshet-hydro/freshet/internal/check"
)

// Tradeoff is a function with several losses, which no one point need minimise
// together. Its fields mean what those of a [Problem] do, and it has exactly one of
// FuncContext and Batch.
type Tradeoff struct {
	Params     []Param
	Objectives int // the number of losses, from 2 to 100

	// FuncContext returns the losses at x. The trial has failed unless all are finite.
	// To return no error, and not one loss for each objective, ends the search.
	FuncContext func(ctx context.Context, x []float64) ([]float64, error)
	TimeLimit   time.Duration

	// Batch runs many trials at once, and sets each one's Losses or Err.
	Batch func(trials []Candidate) error
	Width int

	Constraints []func(x []float64) float64
	Start       []float64
}

// Candidate is one trial of a [Tradeoff].
type Candidate struct {
	X      []float64 // in the parameters' own units
	Losses []float64 // by objective
	Err    error     // why it failed, or nil
}

// ParetoSettings control [Pareto].
type ParetoSettings struct {
	// Budget is the most trials to make; 0 means 300 for each objective and
	// parameter that is not fixed, and at least 2000 for each objective.
	Budget int

	Seed     uint64         // picks the random sequence
	Workers  int            // the most trials to run at once; 0 means all cores
	Progress func(Progress) // as in [Settings]; its X and Loss are the best by the first objective
}

// Front is the outcome of [Pareto].
type Front struct {
	// Points holds every trial that no other beats, by being as good in all losses and
	// better in one, in the order of the first loss. Of equals it has the earliest.
	Points []Candidate

	Runs     int      // trials made
	Failed   int      // those among them that failed
	Warnings []string // as in [Result]
}

// Pareto searches for the points at which no loss can fall unless another rises.
// It first minimises each loss alone, to find the ends of the front, and then their
// sum, for its middle. From those it evolves a population. The losses' units do not matter.
//
// It has no test for convergence, and spends its budget unless whole numbers run out: a larger
// one shows whether the front still moves. Failures and the end of ctx are treated as in [Minimize].
func Pareto(ctx context.Context, tradeoff Tradeoff, settings ParetoSettings) (*Front, error) {
	const owner = "calibrate.Pareto"
	if tradeoff.FuncContext == nil && tradeoff.Batch == nil {
		return nil, errors.New(owner + ": Tradeoff.FuncContext is nil")
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	f := &frontSearch{objectives: tradeoff.Objectives, stop: stop, losses: map[string][]float64{}}
	problem := f.problem(tradeoff)
	if err := check.All(owner,
		check.Range("Objectives", float64(tradeoff.Objectives), 2, 100),
		problem.validate(),
		notNegative("Budget", settings.Budget),
		notNegative("Workers", settings.Workers),
	); err != nil {
		return nil, err
	}
	budget := cmp.Or(settings.Budget, f.objectives*defaultBudget(len(newBox(problem.Params, nil).axes)))
	f.search = newSearch(ctx, problem, Settings{Budget: budget, Seed: settings.Seed, Workers: settings.Workers, Progress: func(p Progress) {
		if f.note(f.history[len(f.history)-1]); len(f.front) > 0 {
			p.X, p.Loss = f.front[0].X, f.front[0].Losses[0]
		}
		if settings.Progress != nil {
			settings.Progress(p)
		}
	}})
	defer f.crew.dismiss()

	f.aimAt(0)
	f.begin()
	for aim := range f.objectives + 1 {
		f.aimAt(aim)
		f.phaseAndFinish(Hybrid{}, int(aimedShare*float64(budget))/(f.objectives+1))
	}
	f.evolve()
	f.checkTail()

	f.err = cmp.Or(f.miscount, f.err)
	result, err := f.result(owner, false)
	if result == nil {
		return nil, err
	}
	return &Front{Points: f.front, Runs: result.Runs, Failed: result.Failed, Warnings: result.Warnings}, err
}

// aimedShare is the part of the budget for the ends and the middle of the front.
const aimedShare = 0.55

// A frontSearch is a search that sees a weighted sum of the losses, and keeps them all on the side.
type frontSearch struct {
	*search
	objectives int
	weights    []float64   // of the sum
	front      []Candidate // in the order of their losses
	stop       func()      // ends the search's context

	mu       sync.Mutex           // held while trials are running
	losses   map[string][]float64 // of each success, by key
	miscount error                // the first trial with a wrong number of losses
}

// problem returns the tradeoff as the search sees it.
func (f *frontSearch) problem(t Tradeoff) Problem {
	p := Problem{Params: t.Params, TimeLimit: t.TimeLimit, Width: t.Width, Constraints: t.Constraints, Start: t.Start}
	if t.FuncContext != nil {
		p.FuncContext = func(ctx context.Context, x []float64) (float64, error) {
			losses, err := t.FuncContext(ctx, slices.Clone(x))
			return f.store(Candidate{x, losses, err})
		}
	}
	if t.Batch != nil {
		p.Batch = func(trials []Trial) error {
			candidates := make([]Candidate, len(trials))
			for i := range trials {
				candidates[i].X = slices.Clone(trials[i].X)
			}
			err := t.Batch(candidates)
			if !slices.EqualFunc(candidates, trials, func(c Candidate, t Trial) bool { return slices.Equal(c.X, t.X) }) {
				err = cmp.Or(err, errDisturbed)
			}
			for i, c := range candidates {
				if c.Losses == nil && c.Err == nil {
					c.Err = unsetBy("Losses")
				}
				trials[i].Loss, trials[i].Err = f.store(Candidate{trials[i].X, c.Losses, cmp.Or(err, c.Err)})
			}
			return nil
		}
	}
	return p
}

// store keeps a trial's losses, and returns their weighted sum.
func (f *frontSearch) store(c Candidate) (float64, error) {
	if c.Err != nil {
		return 0, c.Err
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	if len(c.Losses) != f.objectives {
		f.miscount = cmp.Or(f.miscount, fmt.Errorf("there are %d losses for %d Objectives, at %v", len(c.Losses), f.objectives, c.X))
		f.stop()
		return 0, f.miscount
	}
	if slices.ContainsFunc(c.Losses, func(loss float64) bool { return !check.IsFinite(loss) }) {
		return 0, fmt.Errorf("the losses are %v", c.Losses)
	}
	f.losses[key(c.X)] = slices.Clone(c.Losses)
	return floats.Dot(f.weights, c.Losses), nil
}

// aimAt makes the search see one loss, in the trials that it remembers too. The aim
// after the last is all of them, each as a fraction of its span between the front's ends.
func (f *frontSearch) aimAt(aim int) {
	f.weights, f.best.loss = make([]float64, f.objectives), math.Inf(1)
	if aim < f.objectives {
		f.weights[aim] = 1
	} else if ends := f.ends(); len(ends) > 0 {
		for i := range f.weights {
			losses := column(ends, i)
			f.weights[i] = 1 / cmp.Or(slices.Max(losses)-slices.Min(losses), 1)
		}
		if floats.Scale(1/floats.Sum(f.weights), f.weights); floats.HasNaN(f.weights) { // a sum of 1 keeps the loss finite
			clear(f.weights)
		}
	}
	for k, loss := range f.seen {
		if check.IsFinite(loss) {
			f.seen[k] = floats.Dot(f.weights, f.losses[k])
		}
	}
	for k, guess := range f.foreseen {
		if guess.Err == nil {
			f.foreseen[k] = Trial{X: guess.X, Loss: floats.Dot(f.weights, f.losses[k])}
		}
	}
	for _, c := range f.front {
		if loss := floats.Dot(f.weights, c.Losses); loss < f.best.loss {
			f.best, f.bestX = sample{f.locate(c.X), loss}, c.X
		}
	}
}

// ends returns the best point by each loss, or none if no trial has succeeded.
func (f *frontSearch) ends() (ends []member) {
	for i := 0; i < f.objectives && len(f.front) > 0; i++ {
		c := slices.MinFunc(f.front, func(a, b Candidate) int { return cmp.Compare(a.Losses[i], b.Losses[i]) })
		ends = append(ends, member{f.locate(c.X), c.Losses})
	}
	return ends
}

// note adds a trial to the front unless a point there is as good, and drops the points that it beats.
func (f *frontSearch) note(trial Trial) {
	if trial.Err != nil {
		return
	}
	losses := f.losses[key(trial.X)]
	// Only a point before it can be as good, and the nearest are the likeliest; it can beat only those after.
	at, equal := slices.BinarySearchFunc(f.front, losses, func(c Candidate, losses []float64) int { return slices.Compare(c.Losses, losses) })
	for _, c := range slices.Backward(f.front[:at]) {
		if asGood(c.Losses, losses) {
			return
		}
	}
	if !equal {
		kept := slices.DeleteFunc(f.front[at:], func(c Candidate) bool { return asGood(losses, c.Losses) })
		f.front = slices.Insert(f.front[:at+len(kept)], at, Candidate{X: trial.X, Losses: losses})
	}
}

// asGood reports whether no loss of a is above b's.
func asGood(a, b []float64) bool {
	for i := range a {
		if a[i] > b[i] {
			return false
		}
	}
	return true
}
