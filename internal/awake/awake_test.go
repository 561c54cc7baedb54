package awake

import (
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

func TestEveryJobRunsAndNoGoroutineStays(t *testing.T) {
	before := runtime.NumGoroutine()
	var ran atomic.Int64
	for round := range 300 {
		var pending sync.WaitGroup
		for range 5 {
			pending.Add(1)
			Go(func() { ran.Add(1); pending.Done() })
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
