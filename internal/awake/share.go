package awake

import (
	"sync"
	"sync/atomic"

	"github.com/freshet-hydro/freshet/internal/check"
)

// run is one worker's tasks, alone on its cache lines.
type run struct {
	next atomic.Int64
	end  int64
	err  error // the worker's panic
	_    [96]byte
}

// Share calls do once for each task from 0 to tasks−1, on so many workers, of
// which the caller is worker 0, and waits for them. Each worker starts on the
// same run of tasks at every call, so that their data stay in its core's cache.
// One that finishes early helps the others. A task's panic is raised again in the
// caller, once all the workers have stopped.
func Share(workers, tasks int, do func(worker, task int)) {
	runs := make([]run, workers)
	for i := range runs {
		runs[i].next.Store(int64(tasks * i / workers))
		runs[i].end = int64(tasks * (i + 1) / workers)
	}
	var busy atomic.Int64
	var pending sync.WaitGroup
	busy.Store(int64(workers))
	pending.Add(workers)
	work := func(worker int) {
		defer busy.Add(-1)
		defer pending.Done()
		defer check.Recover(&runs[worker].err)
		for i := range workers {
			r := &runs[(worker+i)%workers]
			for task := r.next.Add(1) - 1; task < r.end; task = r.next.Add(1) - 1 {
				do(worker, int(task))
			}
		}
	}
	for worker := 1; worker < workers; worker++ {
		start(func() { work(worker) })
	}
	work(0)
	Until(func() bool { return busy.Load() == 0 }) // the others have at most one task left
	pending.Wait()
	for i := range runs {
		if runs[i].err != nil {
			panic(runs[i].err)
		}
	}
}
