package calibrate

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

// A crew runs batches of jobs on up to size goroutines, the caller's among them.
type crew struct {
	size    int
	helpers int // started so far
	calls   chan func()
}

// linger is how long an idle goroutine stays awake. Waking a core can take as
// long as a short trial, and the next batch is usually moments away.
const linger = 200 * time.Microsecond

// newCrew takes 0 workers to mean all cores. The caller must dismiss the crew.
func newCrew(workers int) *crew {
	if workers == 0 {
		workers = runtime.GOMAXPROCS(0)
	}
	return &crew{size: workers, calls: make(chan func(), min(workers, 1024))}
}

func (c *crew) dismiss() { close(c.calls) }

// do calls job(0) to job(count−1) and waits for them. It starts no more once ctx has ended.
func (c *crew) do(ctx context.Context, count int, job func(i int)) {
	var next, ended atomic.Int64
	var pending sync.WaitGroup
	pending.Add(count)
	take := func() (more bool) {
		i := int(next.Add(1)) - 1
		if i >= count {
			return false
		}
		defer pending.Done()
		defer ended.Add(1)
		if ctx.Err() == nil {
			job(i)
		}
		return true
	}
	work := func() {
		for take() {
		}
	}
	for i := range min(c.size, count) - 1 {
		if i == c.helpers {
			c.helpers++
			go c.help()
		}
		c.calls <- work
	}
	work()
	stayAwake(func() bool { return int(ended.Load()) == count })
	pending.Wait()
}

func (c *crew) help() {
	for work := range c.calls {
		work()
		stayAwake(func() bool { return len(c.calls) > 0 })
	}
}

// stayAwake returns when ready reports true, or the time to linger is over.
func stayAwake(ready func() bool) {
	for start := time.Now(); !ready() && time.Since(start) < linger; {
		runtime.Gosched()
	}
}
