package calibrate

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// inParallel calls job(0) to job(count−1) on up to workers goroutines, the
// caller's among them, and starts no more once ctx has ended.
func inParallel(ctx context.Context, count, workers int, job func(i int)) {
	if workers == 0 {
		workers = runtime.GOMAXPROCS(0)
	}
	var next atomic.Int64
	work := func() {
		for ctx.Err() == nil {
			i := int(next.Add(1)) - 1
			if i >= count {
				return
			}
			job(i)
		}
	}
	var helpers sync.WaitGroup
	for range min(workers, count) - 1 {
		helpers.Go(work)
	}
	work()
	helpers.Wait()
}
