package awake

import (
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/freshet-hydro/freshet/internal/check"
)

func TestEveryJobRunsAndNoGoroutineStays(t *testing.T) {
	before := runtime.NumGoroutine()
	var ran atomic.Int64
	for round := range 300 {
		var pending sync.WaitGroup
		for range 5 {
			pending.Add(1)
			start(func() { ran.Add(1); pending.Done() })
		}
		pending.Wait()
		time.Sleep(linger * time.Duration(round%4) / 2)
	}
	for tries := 0; runtime.NumGoroutine() > before && tries < 1000; tries++ {
		time.Sleep(10 * time.Millisecond)
	}
	if left := runtime.NumGoroutine() - before; ran.Load() != 1500 || left > 0 {
		t.Errorf("%d of 1500 jobs ran, and %d goroutines are left", ran.Load(), left)
	}
}

func TestShareDoesEachTaskOnce(t *testing.T) {
	for _, c := range []struct{ workers, tasks int }{{1, 5}, {2, 0}, {3, 100}, {8, 3}} {
		done := make([]atomic.Int64, c.tasks)
		Share(c.workers, c.tasks, func(_, task int) { done[task].Add(1) })
		for task := range done {
			if n := done[task].Load(); n != 1 {
				t.Errorf("%d workers: task %d of %d was done %d times", c.workers, task, c.tasks, n)
			}
		}
	}
}

func TestAWorkersPanicReachesTheCaller(t *testing.T) {
	err := check.Guard(func() error {
		Share(4, 64, func(_, task int) { _ = make([]int, 40)[task] })
		return nil
	})
	if err == nil || !strings.Contains(err.Error(), "index out of range") || !strings.Contains(err.Error(), "awake_test.go") {
		t.Errorf("got %v", err)
	}
}
