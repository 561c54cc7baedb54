package richards

import (
	"sync"
	"sync/atomic"

	"github.com/freshet-hydro/freshet/internal/awake"
)

// leastGroups is the work that is worth waking a core for: some tens of microseconds.
const leastGroups = 8

// share is one worker's run of groups, alone on its cache lines.
type share struct {
	next atomic.Int64
	end  int64
	_    [112]byte
}

// advanceInParallel gives each worker the same run of groups at every step, so
// that they stay in its core's cache. One that finishes early helps the others.
func (b *Batch) advanceInParallel(workers []*worker, groups int, days float64) {
	n := len(workers)
	shares := make([]share, n)
	for i := range shares {
		shares[i].next.Store(int64(groups * i / n))
		shares[i].end = int64(groups * (i + 1) / n)
	}
	var busy atomic.Int64
	var pending sync.WaitGroup
	busy.Store(int64(n))
	pending.Add(n)
	work := func(own int) {
		defer busy.Add(-1)
		defer pending.Done()
		for i := range n {
			s := &shares[(own+i)%n]
			for group := s.next.Add(1) - 1; group < s.end; group = s.next.Add(1) - 1 {
				workers[own].advance(b, int(group), int(group)+1, days)
			}
		}
	}
	for i := 1; i < n; i++ {
		awake.Go(func() { work(i) })
	}
	work(0)
	awake.Until(func() bool { return busy.Load() == 0 }) // the others have at most one group left
	pending.Wait()
}
