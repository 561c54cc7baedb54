package calibrate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/freshet-hydro/freshet/internal/check"
)

// longestBatch bounds the trials that a crash can lose, and those spent on a Batch that has stopped working.
const longestBatch = 1024

// unsetLoss is the bits of a NaN that no arithmetic gives, and so shows a Loss that Batch has left alone.
const unsetLoss = 0x7ff8_0000_0bad_1055

// unsetBy is the failure of a trial that Batch has left alone, given the field for its result.
func unsetBy(field string) error {
	return fmt.Errorf("neither %s nor Err was set by Batch; assign to trials[i], since a range loop's value is a copy", field)
}

var errDisturbed = errors.New("the trials were reordered by Batch, or an X was changed; it must leave both as they are")

// runBatch returns the trials at the points from one call of Batch.
func (p Problem) runBatch(xs [][]float64) []Trial {
	trials := make([]Trial, len(xs))
	for i, x := range xs {
		trials[i] = Trial{X: slices.Clone(x), Loss: math.Float64frombits(unsetLoss)}
	}
	failure := check.Guard(func() error { return p.Batch(trials) })
	if !slices.EqualFunc(trials, xs, func(t Trial, x []float64) bool { return slices.Equal(t.X, x) }) {
		failure = cmp.Or(failure, errDisturbed)
	}
	for i, x := range xs {
		if trials[i].Err == nil && math.Float64bits(trials[i].Loss) == unsetLoss {
			trials[i].Err = unsetBy("Loss")
		}
		loss, err := finiteLoss(trials[i].Loss, cmp.Or(failure, trials[i].Err))
		trials[i] = Trial{X: x, Loss: loss, Err: err}
	}
	return trials
}

// lossAt runs one trial, and returns +Inf and the reason if it fails in any way.
func (p Problem) lossAt(ctx context.Context, x []float64) (float64, error) {
	if p.Batch != nil {
		trial := p.runBatch([][]float64{x})[0]
		return trial.Loss, trial.Err
	}
	if p.FuncContext == nil {
		return finiteLoss(guarded(p.Func, x))
	}
	began := time.Now()
	if p.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, began.Add(p.TimeLimit))
		defer cancel()
	}
	loss, err := guarded(func(x []float64) (float64, error) { return p.FuncContext(ctx, x) }, x)
	if p.TimeLimit > 0 && time.Since(began) >= p.TimeLimit {
		err = fmt.Errorf("the trial ran out of its %v: %w", p.TimeLimit, context.DeadlineExceeded)
	}
	return finiteLoss(loss, err)
}

func finiteLoss(loss float64, err error) (float64, error) {
	if err == nil && !check.IsFinite(loss) {
		err = fmt.Errorf("the loss is %g", loss)
	}
	if err != nil {
		return math.Inf(1), err
	}
	return loss, nil
}

// runTogether fills in the trials at the points. What is not known already goes
// to Batch in one call, with guesses in the room that is left.
func (s *search) runTogether(points [][]float64, trials []Trial) {
	if s.ctx.Err() != nil {
		return
	}
	var xs [][]float64
	var wanted []int
	for i := range trials {
		x := s.values(points[i])
		if trial, ok := s.recall(x); ok {
			trials[i] = trial
		} else if trial, ok := s.foresaw(x); ok {
			trials[i] = s.keep(trial)
		} else {
			xs, wanted = append(xs, x), append(wanted, i)
		}
	}
	if len(wanted) == 0 {
		return
	}
	if width := s.problem.Width; s.guess != nil && width > 1 && len(xs)%width > 0 {
		room := min(width-len(xs)%width, s.left()-len(trials))
		guesses := s.guess(room)
		for _, z := range guesses[:min(room, len(guesses))] {
			if x := s.values(z); s.worthGuessing(x, xs) {
				xs = append(xs, x)
			}
		}
	}
	ran := s.problem.runBatch(xs)
	for k, i := range wanted {
		trials[i] = s.keep(ran[k])
	}
	if s.seen == nil || s.foreseen == nil { // with integers no guess is forgotten, lest it be run twice
		s.foreseen = make(map[string]Trial, len(ran)-len(wanted))
	}
	for _, trial := range ran[len(wanted):] {
		s.foreseen[key(trial.X)] = trial
	}
}

// foresaw returns the trial at x if it was run as a guess.
func (s *search) foresaw(x []float64) (Trial, bool) {
	if len(s.foreseen) == 0 { // which spares the key
		return Trial{}, false
	}
	trial, ok := s.foreseen[key(x)]
	return trial, ok
}

// guessing runs try with a way to guess at the points that will be asked for
// next, likeliest first. guess need not give as many as there is room for, and
// may draw random numbers: they are put back. A guess that is never asked for
// leaves no trace, so the search is the same with guesses as without.
func (s *search) guessing(guess func(room int) [][]float64, try func()) {
	s.guess = func(room int) [][]float64 {
		before := *s.source
		defer func() { *s.source = before }()
		return guess(room)
	}
	try()
	s.guess = nil
}
