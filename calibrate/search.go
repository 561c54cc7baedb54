package calibrate

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/freshet-hydro/freshet/internal/check"
)

// A search is all that a method sees: the box, random numbers, and a way to try
// points. Methods run on one goroutine and hand over batches whose size never
// depends on the number of workers, which is what makes a search repeatable.
type search struct {
	box
	rng    *rand.Rand
	source *rand.PCG // of rng
	best   sample    // its z is nil until a trial succeeds
	limit  int       // the trial count at which the current phase ends

	ctx      context.Context
	problem  Problem
	settings Settings // with Budget filled in
	journal  *journal // may be nil
	crew     *crew    // for whoever made the search to dismiss
	history  []Trial
	dropped  int // trials that have been taken out of history; see forget
	failed   int
	first    Trial // the first that failed
	streak   int   // failures in a row since the function was last seen to work
	broken   bool  // the function has stopped working, or never did
	warnings []string
	bestX    []float64
	cutShort bool  // the current phase asked for a trial that it could not have
	err      error // what ended the search early

	guess    func(room int) [][]float64 // see guessing; may be nil
	foreseen map[string]Trial           // the guesses of the last batch, by key

	seen    map[string]float64 // the loss of every trial, by key; nil unless a parameter is an integer
	refused int                // points that broke a constraint
	idle    int                // points in a row that were refused or had been seen
}

// A sample is a point in the box with its loss, which is +Inf for a failure.
type sample struct {
	z    []float64
	loss float64
}

func byLoss(a, b sample) int { return cmp.Compare(a.loss, b.loss) }

// orBetter returns the best of the others if it beats the sample, and else the sample.
func (best sample) orBetter(others []sample) sample {
	for _, other := range others {
		if other.loss < best.loss {
			best = other
		}
	}
	return best
}

func newSource(seed uint64) *rand.PCG {
	// Multiplying by an odd constant spreads neighbouring seeds over the state.
	return rand.NewPCG(seed*0x9e3779b97f4a7c15, seed^0xda942042e4dd58b5)
}

func defaultBudget(free int) int { return max(2000, 300*free) }

func newSearch(ctx context.Context, problem Problem, settings Settings) *search {
	b := newBox(problem.Params, problem.Start)
	if settings.Budget == 0 {
		settings.Budget = defaultBudget(len(b.axes))
	}
	source := newSource(settings.Seed)
	s := &search{
		box: b, rng: rand.New(source), source: source, best: sample{loss: math.Inf(1)}, limit: settings.Budget,
		ctx: ctx, problem: problem, settings: settings, crew: newCrew(settings.Workers),
	}
	if b.integers() > 0 {
		s.seen = map[string]float64{}
	}
	return s
}

// left returns the number of trials that the current phase may still make.
func (s *search) left() int {
	if s.err != nil || s.broken || s.idle >= longestIdle {
		return 0
	}
	return s.limit - len(s.history)
}

func (s *search) runs() int { return s.dropped + len(s.history) }

// forget empties the history, for a long study that has no use for it. It is not for use within a phase.
func (s *search) forget() {
	s.dropped += len(s.history)
	s.limit -= len(s.history)
	s.history = s.history[:0]
}

func (s *search) done() bool { return s.left() <= 0 }

// phase runs a method on at most the given number of the trials that are left.
func (s *search) phase(m Method, trials int) (converged bool) {
	if s.done() {
		return false
	}
	outer := s.limit
	s.limit = len(s.history) + min(trials, s.left())
	converged = m.minimize(s) && !s.cutShort
	s.limit, s.cutShort, s.idle = outer, false, 0
	return converged
}

// origin returns where a local method begins: the best point so far, or else the
// middle of the box, or else the first random point that does not fail.
func (s *search) origin() sample {
	z := s.point(func(_ int, a axis) float64 { return a.at(0.5) })
	for s.best.z == nil {
		if s.try(z); s.best.z == nil && s.done() {
			return sample{z, math.Inf(1)}
		}
		z = s.point(func(_ int, a axis) float64 { return a.at(s.rng.Float64()) })
	}
	return sample{slices.Clone(s.best.z), s.best.loss}
}

// try returns the loss at one point.
func (s *search) try(z []float64) float64 { return s.tryAll([][]float64{z})[0].loss }

// tryAll tries the points in parallel and records them in order. A point that
// comes after the search is done is not tried, and has the loss +Inf. Nor is
// one that breaks a constraint, or, with integers, one whose loss is known.
func (s *search) tryAll(points [][]float64) []sample {
	if s.seen != nil || len(s.problem.Constraints) > 0 {
		return s.sift(points)
	}
	return s.runAll(points)
}

// runAll is tryAll for points that are all to be run.
func (s *search) runAll(points [][]float64) []sample {
	room := patience - s.streak // a batch is cut only where patience could run out
	if s.problem.Batch != nil {
		room = longestBatch
	}
	if len(points) > room {
		return append(s.runAll(points[:room]), s.runAll(points[room:])...)
	}
	trials := make([]Trial, min(len(points), s.left()))
	if s.problem.Batch != nil {
		s.runTogether(points, trials)
	} else {
		s.crew.do(s.ctx, len(trials), func(i int) { trials[i] = s.run(s.values(points[i])) })
	}
	samples := make([]sample, len(points))
	for i, z := range points {
		samples[i] = sample{z, math.Inf(1)}
		switch {
		case i >= len(trials) || s.broken:
			s.cutShort = true
		case trials[i].X == nil:
			s.err = cmp.Or(s.err, s.ctx.Err())
		default:
			samples[i].loss = trials[i].Loss
			if s.record(z, trials[i]); s.streak >= patience {
				s.checkFunction()
			}
		}
	}
	if s.journal != nil {
		s.err = cmp.Or(s.err, s.journal.err)
	}
	return samples
}

// tryEach tries the points of several groups as one batch, and returns the samples by group.
func tryEach(s *search, groups int, points func(group int) [][]float64) [][]sample {
	var batch [][]float64
	ends := make([]int, groups+1)
	for i := range groups {
		batch = append(batch, points(i)...)
		ends[i+1] = len(batch)
	}
	samples, byGroup := s.tryAll(batch), make([][]sample, groups)
	for i := range byGroup {
		byGroup[i] = samples[ends[i]:ends[i+1]]
	}
	return byGroup
}

// run makes one trial, on any goroutine.
func (s *search) run(x []float64) Trial {
	if trial, ok := s.recall(x); ok {
		return trial
	}
	loss, err := s.problem.lossAt(s.ctx, x)
	return s.keep(Trial{X: x, Loss: loss, Err: err})
}

// recall returns the trial at x if it need not be run.
func (s *search) recall(x []float64) (Trial, bool) {
	if s.journal == nil {
		return Trial{}, false
	}
	return s.journal.recall(x)
}

// keep adds a trial that has been run to the journal. It returns the zero Trial
// for one that failed once the context had ended, which says nothing about its X.
func (s *search) keep(trial Trial) Trial {
	if trial.Err != nil && s.ctx.Err() != nil {
		return Trial{}
	}
	if s.journal != nil {
		s.journal.add(trial)
	}
	return trial
}

func (s *search) record(z []float64, trial Trial) {
	s.history = append(s.history, trial)
	if s.seen != nil {
		s.seen[key(trial.X)] = trial.Loss
	}
	if trial.Err != nil {
		if s.failed++; s.failed == 1 {
			s.first = trial
		}
		s.streak++
	} else {
		s.streak = 0
	}
	if trial.Loss < s.best.loss {
		s.best, s.bestX = sample{slices.Clone(z), trial.Loss}, trial.X
	}
	if report := s.settings.Progress; report != nil {
		// Under Gonum this is not the caller's goroutine.
		s.err = cmp.Or(s.err, check.Guard(func() error {
			report(Progress{Runs: s.runs(), Failed: s.failed, Budget: s.settings.Budget, X: s.bestX, Loss: s.best.loss})
			return nil
		}))
	}
}
