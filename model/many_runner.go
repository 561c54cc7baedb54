package model

import (
	"cmp"
	"context"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/awake"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/lanes"
)

// A member is one of many runs. Its process is its own, and its weather has been checked.
type member struct {
	process freshet.Process
	weather []freshet.Weather
	steps   []time.Duration
	done    func(*Result, error)
}

// A runner is one worker's. It holds members back until it has a team of them.
type runner struct {
	ctx         context.Context
	waiting     []member
	shape, next shape // of those that wait, and of the one in hand
	results     [lanes.Width]Result
	scratch     scratch
}

var idleRunners = sync.Pool{New: func() any { return new(runner) }}

// shareRuns calls queue for each of count members, which adds it to a runner, and
// waits until all are done or ctx has ended. 0 workers means all cores.
func shareRuns(ctx context.Context, workers, count int, queue func(r *runner, i int)) {
	workers = min(cmp.Or(workers, runtime.GOMAXPROCS(0)), count)
	// The tasks are as wide as a team, where that leaves work for every worker, and in whole vectors where they can be.
	tasks := workers * ((count-1)/(workers*lanes.Width) + 1)
	size := (count-1)/tasks + 1
	if vector := max(lanes.PerVector, 1); size > vector {
		size = (size + vector - 1) / vector * vector
	}
	awake.Share(workers, (count-1)/size+1, func(_, task int) {
		r := idleRunners.Get().(*runner)
		r.ctx = ctx
		for i := task * size; i < min((task+1)*size, count) && ctx.Err() == nil; i++ {
			queue(r, i)
		}
		r.flush()
		idleRunners.Put(r) // unless a panic has left it in disorder
	})
}

func (r *runner) add(m member) {
	if err := validateAt(m.process, m.steps); err != nil {
		m.done(nil, err)
		return
	}
	if !r.next.suits(m.process, m.weather, m.steps) {
		r.runAlone(m, len(r.waiting))
		return
	}
	if !r.next.equals(&r.shape) {
		r.flush()
		r.shape, r.next = r.next, r.shape
	}
	if r.waiting = append(r.waiting, m); len(r.waiting) == lanes.Width {
		r.flush()
	}
}

// result returns one of the runner's results, as new.
func (r *runner) result(i, steps int) *Result {
	r.results[i] = Result{Flow: slices.Grow(r.results[i].Flow[:0], steps)[:steps]}
	return &r.results[i]
}

func (r *runner) runAlone(m member, buffer int) {
	result := r.result(buffer, len(m.weather))
	m.done(result, result.run(r.ctx, m.process, m.weather, m.steps, nil))
}

// flush runs the members that wait.
func (r *runner) flush() {
	if len(r.waiting) == 1 {
		r.runAlone(r.waiting[0], 0)
	} else if len(r.waiting) > 1 {
		r.runTogether()
	}
	clear(r.waiting)
	r.waiting = r.waiting[:0]
}

// runTogether is Result.run for all the members that wait.
func (r *runner) runTogether() {
	const stepsBetweenLooks = 16 * lanes.Block // at the context
	t, steps := team{scratch: &r.scratch}, len(r.waiting[0].weather)
	var before [lanes.Width]float64
	for i, m := range r.waiting {
		result := r.result(i, steps)
		t.add(m.process, m.weather, &result.Balance, result.Flow)
		t.errs[i] = check.Guard(func() error { before[i] = m.process.Stored(); return nil })
	}
	t.advance(0, 1, 0)
	stopped := r.ctx.Err()
	for from := 1; from < steps && stopped == nil; from += stepsBetweenLooks {
		t.advance(from, min(from+stepsBetweenLooks, steps), from)
		stopped = r.ctx.Err()
	}
	t.store()
	for i, m := range r.waiting {
		result := &r.results[i]
		m.done(result, check.Guard(func() error {
			if err := cmp.Or(t.errs[i], stopped); err != nil {
				return err
			}
			return result.close(m.process, before[i], result.failure(m.process, m.weather, 0, steps))
		}))
	}
}
