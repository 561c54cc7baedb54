package calibrate

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/freshet-hydro/freshet/internal/check"
)

// SampleSettings control [Sample]. The zero value is a sensible default.
type SampleSettings struct {
	// Budget is the most trials to make, of which up to half warm the chains up. 0 means
	// 4000 for each parameter that is not fixed, and at least 36,000; and then, until the
	// chains have mixed, more, up to six times as many in all. Progress.Budget is
	// then the number planned so far, and rises each time that the run is extended.
	Budget int

	// Chains is the number of chains, from 4 to 1024, and so of trials in a batch;
	// 0 means 64, or fewer if the budget would leave them too short to be judged.
	Chains int

	// Keep is the most draws to return, to which the chains are thinned evenly: at least 2000,
	// and 16 for each chain; 0 means 100,000. Memory grows with it, and not with the budget.
	Keep int

	Seed     uint64         // picks the random sequence
	Workers  int            // the most trials to run at once; 0 means all cores
	Progress func(Progress) // if not nil, called after each trial

	// Journal is as in [Settings]: a killed Sample resumes when it is repeated. With
	// another Budget, Chains or Seed it takes another path, and finds few trials known.
	Journal string
}

// Samples are draws from a density, and the evidence that they can be trusted.
type Samples struct {
	// Draws has a value of every parameter in each row, in its own unit. The warm-up is
	// left out. Row i is from chain i % Chains, and a chain that stays put repeats itself.
	Draws  [][]float64
	Losses []float64 // the function's value at each draw
	Chains int

	// RHat is each parameter's split R-hat, which falls to 1 as the chains come to
	// agree, and ESS its effective sample size: the number of independent draws that
	// would say as much, about the bulk or either 5% tail, whichever is least.
	// Both are of ranks, as in Vehtari and others (2021). If the draws lie in separate
	// modes, ESS is no more than that of any mode's share of them. A fixed
	// parameter has 1 and the number of draws. With too few draws they are +Inf and 0.
	RHat, ESS []float64

	Runs   int // trials made
	Failed int // those among them that failed

	// Converged is true if every parameter, and the loss, has an R-hat of at most
	// 1.02, an effective sample size of at least 400 and no drift; more than one of the
	// independent searches found where the draws lie; and none found as good a place that they lack.
	Converged bool

	// Warnings says why the chains have not converged. Even if they have, it says if any
	// trial failed after the warm-up, and if the draws crowd the bounds of most parameters.
	Warnings []string
}

// Sample draws from the density that is proportional to exp(−Func(x)) times a prior.
// The prior is uniform between each parameter's bounds, or for one with Log, uniform in its
// logarithm. So if Func is the negative log-likelihood, the draws are from the posterior; add
// −log of any other prior to it. The density is 0 where a trial fails or a constraint is broken.
// An integer has the prior of all the values that round to it.
//
// Four groups of chains search apart, each cooling by stages from the prior to the density,
// and up to 64 descents, one of them from Start if that is the best point yet, look for other modes.
// The chains then meet, and learn proposals from all that they have seen: differences between
// past states as in DREAM(ZS), and a mixture of Student's t, which carries a chain from
// one mode to another. The proposals are then fixed, so the draws come from independent
// Metropolis–Hastings chains. Only a zero Budget, each time that it is extended, has them learn again.
//
// Failing to converge is not an error: see [Samples.Converged]. No test can reveal a mode that no
// trial has touched. If ctx ends, Sample returns the draws so far, perhaps none, together with
// an error. The result is nil only if it could not begin, or no trial succeeded.
func Sample(ctx context.Context, problem Problem, settings SampleSettings) (*Samples, error) {
	const owner = "calibrate.Sample"
	keep := cmp.Or(settings.Keep, 100_000)
	if err := check.All(owner,
		problem.validate(),
		notNegative("Budget", settings.Budget),
		validateChains(cmp.Or(settings.Chains, usualChains), keep),
		notNegative("Workers", settings.Workers),
	); err != nil {
		return nil, err
	}
	n := len(newBox(problem.Params, nil).axes)
	planned := cmp.Or(settings.Budget, 4000*max(n, 9))
	budget := cmp.Or(settings.Budget, 6*planned)
	s := &sampler{search: newSearch(ctx, problem, Settings{Budget: budget, Seed: settings.Seed, Workers: settings.Workers, Journal: settings.Journal}), horizon: planned}
	defer s.crew.dismiss()
	if settings.Progress != nil {
		s.settings.Progress = func(p Progress) {
			p.Budget = max(s.horizon, p.Runs)
			settings.Progress(p)
		}
	}

	chains := cmp.Or(settings.Chains, chainsFor(budget, n))
	var draws []state
	if err := s.journalled(func() {
		if all := s.warmUp(max(chains, usualChains), planned); all != nil {
			all.chains = evenly(all.chains, chains)
			draws = s.draw(all, planned, keep)
		}
		s.checkTail()
	}); err != nil {
		return nil, check.All(owner, err)
	}
	if s.bestX == nil {
		return nil, check.All(owner, cmp.Or(s.err, s.failure()))
	}
	samples := s.judge(draws, chains)
	if s.err != nil {
		return samples, fmt.Errorf("%s: stopped after %d trials: %w", owner, samples.Runs, s.err)
	}
	return samples, nil
}

const usualChains = 64

func validateChains(chains, keep int) error {
	if chains < groups || chains > longestBatch {
		return fmt.Errorf("SampleSettings.Chains is %d; it must be from %d to %d", chains, groups, longestBatch)
	}
	if least := max(2000, 2*shortestChain*chains); keep < least {
		return fmt.Errorf("SampleSettings.Keep is %d; it must be at least %d, which is the greater of 2000 and %d for each chain", keep, least, 2*shortestChain)
	}
	return nil
}

// chainsFor leaves each chain the length that R-hat needs if the n parameters mix well.
func chainsFor(budget, n int) int {
	chains := usualChains
	for chains > groups && budget/chains < 150*(n+2) {
		chains /= 2
	}
	return chains
}

// A sampler is a search that keeps no history, which for a million trials would fill the memory.
type sampler struct {
	*search
	horizon int // the trials planned so far

	started, failedStarts int     // the random points at the start that worked, and that failed
	ends                  []state // the best that each group and each scout found alone

	drawing   bool  // the warm-up is over
	lost      int   // the trials that have failed since, within the bounds
	firstLost Trial // of those
}

// losses tries the points of the unit cube. A loss is +Inf if the trial failed or was not made.
func (s *sampler) losses(us [][]float64) []sample {
	points := make([][]float64, len(us))
	for i, u := range us {
		points[i] = s.fromUnit(u)
	}
	defer s.endStep()
	return s.tryAll(points)
}

// onBound reports whether x is on the edge of the box, which has no mass, and where a density may be infinite.
func (s *sampler) onBound(x []float64) bool {
	return slices.ContainsFunc(s.axes, func(a axis) bool {
		p := s.params[a.param]
		return !p.Integer && (x[a.param] == p.Min || x[a.param] == p.Max)
	})
}

// endStep forgets a step's trials. Steps are counted, so they end even if they have no trials to make.
func (s *sampler) endStep() {
	for _, trial := range s.history {
		if s.drawing && trial.Err != nil && !s.onBound(trial.X) {
			if s.lost++; s.lost == 1 {
				s.firstLost = trial
			}
		}
	}
	s.forget()
	s.idle = 0
}
