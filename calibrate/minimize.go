package calibrate

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/freshet-hydro/freshet/internal/check"
)

// A Method is a way to search. The package's methods are plain values that hold
// no state, so one may serve many searches at once. To bring a method of your
// own, write it for gonum and wrap it in [Gonum].
type Method interface {
	// validate checks the method's fields against the number of parameters.
	validate(params int) error

	// minimize searches until it converges, which it reports, or s is done.
	minimize(s *search) (converged bool)
}

// Settings control a search. The zero value is a sensible default.
type Settings struct {
	// Method is how to search; nil means Hybrid{}.
	Method Method

	// Budget is the most trials to make; 0 means 300 for each parameter that is
	// not fixed, and at least 2000. A method that converges stops sooner.
	Budget int

	// Seed picks the random sequence; 0 is a seed like any other.
	Seed uint64

	// Workers is the most trials to run at once; 0 means all cores. It changes
	// the time taken and nothing else.
	Workers int

	// Progress, if not nil, is called after each trial, in order and never from
	// two goroutines at once. To stop early, cancel the context from it.
	Progress func(Progress)

	// Journal, if not empty, is the path of a file to which each trial is added
	// as it finishes. Trials already there are not run again, so a search that
	// was cancelled or killed, even in mid-write, resumes when it is repeated,
	// and ends with the same bits as an unbroken one. A trial that failed is run
	// again, since its cause may have been mended.
	//
	// A journal of a different problem is refused and left as it is. Its ID,
	// Params and Start must be the same, and its best trial is run once more,
	// outside the budget, and must give the same loss. The other settings, the
	// constraints and Param.Integer may change: the result is always what they
	// would give without a journal.
	Journal string
}

// Progress is the state of a search after a trial.
type Progress struct {
	Runs   int       // trials so far
	Failed int       // those among them that failed
	Budget int       // the most trials that will be made, or for Sample those planned so far
	X      []float64 // the best parameters so far, not to be changed; nil until a trial succeeds
	Loss   float64   // the loss at X; +Inf until a trial succeeds
}

// Trial is one call of the problem's function.
type Trial struct {
	X    []float64 // in the parameters' own units
	Loss float64   // +Inf if the trial failed
	Err  error     // why it failed, or nil
}

// Result is the outcome of a search.
type Result struct {
	X         []float64 // the best parameters found, in their own units
	Loss      float64   // the loss at X
	Runs      int       // trials made
	Failed    int       // those among them that failed
	Converged bool      // the method met its own test for stopping, within the budget
	History   []Trial   // every trial, in order

	// Warnings says why the result may not be the best there is: the function
	// stopped working partway, or most trials failed.
	Warnings []string
}

// Minimize searches for the parameters with the least loss.
//
// Using up the budget is not an error. If ctx ends first, Minimize waits for the
// trials under way and returns the best so far together with an error that wraps
// the context's; likewise if the journal can no longer be written. The result is
// nil only if the search could not begin, or no trial succeeded.
//
// With integers or constraints the method gets 60 to 75% of the budget. The rest
// is for a local search that is made for them, which decides Converged.
//
// A search gives up if its first 200 trials fail. After 200 failures in a row,
// or three at the end, it runs its best point again, outside the budget. If that
// fails too, it stops with a warning and has not converged.
func Minimize(ctx context.Context, problem Problem, settings Settings) (*Result, error) {
	method := settings.Method
	if method == nil {
		method = Hybrid{}
	}
	if err := check.All("calibrate",
		problem.validate(),
		notNegative("Budget", settings.Budget),
		notNegative("Workers", settings.Workers),
		method.validate(len(problem.Params)),
	); err != nil {
		return nil, err
	}
	s := newSearch(ctx, problem, settings)
	defer s.crew.dismiss()
	var converged bool
	if err := s.journalled(func() { converged = s.solve(method) }); err != nil {
		return nil, check.All("calibrate", err)
	}
	return s.result("calibrate", converged)
}

// journalled does the work with the settings' journal open, if they name one. Its error is a refusal to begin.
func (s *search) journalled(work func()) (err error) {
	if path := s.settings.Journal; path != "" {
		if s.journal, err = openJournal(s.ctx, path, s.problem); err != nil {
			return fmt.Errorf("journal %s: %w", path, err)
		}
		defer func() { s.err = errors.Join(s.err, s.journal.close()) }()
	}
	work()
	return nil
}

func (s *search) solve(method Method) (converged bool) {
	s.begin()
	converged = s.phaseAndFinish(method, s.left())
	s.checkTail()
	return converged && !s.broken
}

// begin makes the first trial, if the problem decides it.
func (s *search) begin() {
	if len(s.start) > 0 {
		s.try(s.locate(s.start))
	} else if len(s.problem.Constraints) > 0 {
		s.tryAllowed()
	}
}

func (s *search) result(owner string, converged bool) (*Result, error) {
	var err error
	if s.err != nil {
		err = fmt.Errorf("%s: stopped after %d trials: %w", owner, len(s.history), s.err)
	}
	if s.bestX == nil {
		if err == nil {
			err = check.All(owner, s.failure())
		}
		return nil, err
	}
	if s.failed > len(s.history)/2 && !s.broken {
		s.warnings = append(s.warnings, fmt.Sprintf("Most of the search was lost: %v.", s.failure()))
	}
	return &Result{
		X:         slices.Clone(s.bestX),
		Loss:      s.best.loss,
		Runs:      len(s.history),
		Failed:    s.failed,
		Converged: converged && err == nil,
		History:   s.history,
		Warnings:  s.warnings,
	}, err
}
