package calibrate

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/freshet-hydro/freshet/internal/awake"
)

// A crew runs batches of jobs on up to size goroutines, the caller's among them.
type crew struct {
	size    int
	helpers int // started so far
	calls   chan func()
}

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
	awake.Until(func() bool { return int(ended.Load()) == count })
	pending.Wait()
}

func (c *crew) help() {
	for work := range c.calls {
		work()
		awake.Until(func() bool { return len(c.calls) > 0 })
	}
}
