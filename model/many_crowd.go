package model

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/awake"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/lanes"
)

// A crowd shares the members of a space among workers, in teams if the model suits the lanes.
type crowd[P freshet.Process] struct {
	space   *Space[P]
	weather [][]freshet.Weather // checked, and of one length; members take them in turn
	steps   [][]time.Duration   // of each record
	workers int
	shape   shape
	teams   bool
}

// newCrowd takes 0 workers to mean all cores.
func newCrowd[P freshet.Process](space *Space[P], weather [][]freshet.Weather, steps [][]time.Duration, workers int) *crowd[P] {
	c := &crowd[P]{space: space, weather: weather, steps: steps, workers: cmp.Or(workers, runtime.GOMAXPROCS(0))}
	oneStep := !slices.ContainsFunc(steps, func(other []time.Duration) bool { return !slices.Equal(other, steps[0]) })
	c.teams = oneStep && c.shape.suits(space.base, weather[0], steps[0])
	return c
}

// A workspace is what one worker needs for a team.
type workspace struct {
	results [lanes.Width]Result
	scratch scratch
}

var idleWorkspaces = sync.Pool{New: func() any { return new(workspace) }}

// result returns one of the results, as new.
func (w *workspace) result(i, steps int) *Result {
	w.results[i] = Result{Flow: slices.Grow(w.results[i].Flow[:0], steps)[:steps]}
	return &w.results[i]
}

// run runs so many members, unless ctx ends. params may be nil. Its error is a panic in params or done.
func (c *crowd[P]) run(ctx context.Context, count int, params func(i int) []float64, done func(*member, *Result, error)) (err error) {
	defer check.Recover(&err)
	workers, size := min(c.workers, count), 1
	if c.teams { // as few teams as give each worker as many, in whole vectors where they can be
		size = (count-1)/(workers*((count-1)/(workers*lanes.Width)+1)) + 1
		if size > lanes.PerVector {
			size = (size + lanes.PerVector - 1) / lanes.PerVector * lanes.PerVector
		}
	}
	awake.Share(workers, (count-1)/size+1, func(_, task int) {
		var valid []*member
		for i := task * size; i < min((task+1)*size, count) && ctx.Err() == nil; i++ {
			m, err := c.member(i, params)
			if err != nil {
				done(m, nil, err)
			} else {
				valid = append(valid, m)
			}
		}
		w := idleWorkspaces.Get().(*workspace)
		if len(valid) == 1 {
			m, result := valid[0], w.result(0, len(c.weather[0]))
			done(m, result, result.run(ctx, m.process, m.weather, c.steps[m.index%len(c.steps)], nil))
		} else if len(valid) > 1 {
			w.runTeam(ctx, valid, done)
		}
		idleWorkspaces.Put(w) // unless a panic has left it in disorder
		for _, m := range valid {
			if m.parts != nil {
				c.space.idle.Put(m)
			}
		}
	})
	return nil
}

// member returns member i, and what keeps it from running.
func (c *crowd[P]) member(i int, params func(i int) []float64) (*member, error) {
	var x []float64
	if params != nil {
		if x = params(i); len(x) != len(c.space.params) {
			return &member{index: i}, fmt.Errorf("model: the space has %d parameters, and member %d has %d", len(c.space.params), i, len(x))
		}
	}
	m := c.space.member(x, c.teams && c.shape.single == 0)
	m.index, m.weather = i, c.weather[i%len(c.weather)]
	return m, validateAt(m.process, c.steps[i%len(c.steps)])
}

// runTeam is Result.run for valid members of one shape.
func (w *workspace) runTeam(ctx context.Context, members []*member, done func(*member, *Result, error)) {
	const stepsBetweenLooks = 32 * lanes.Block // at the context
	t, steps := team{scratch: &w.scratch}, len(members[0].weather)
	seats, before := make([]seat, len(members)), make([]float64, len(members))
	for i, m := range members {
		result := w.result(i, steps)
		seats[i] = seat{process: m.process, weather: m.weather, total: &result.Balance, flow: result.Flow, queued: m.queued}
		seats[i].err = check.Guard(func() error { before[i] = m.process.Stored(); return nil })
		t.seats = append(t.seats, &seats[i])
	}
	t.advance(0, 1, 0)
	stopped := ctx.Err()
	for from := 1; from < steps && stopped == nil; from += stepsBetweenLooks {
		t.advance(from, min(from+stepsBetweenLooks, steps), from)
		stopped = ctx.Err()
	}
	t.store()
	for i, m := range members {
		result := &w.results[i]
		done(m, result, check.Guard(func() error {
			if err := cmp.Or(seats[i].err, stopped); err != nil {
				return err
			}
			return result.close(m.process, before[i], result.failure(m.process, m.weather, 0, steps))
		}))
	}
}
