package calibrate

import (
	"errors"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
)

// failingAfter is a bowl whose function works for so many calls.
func failingAfter(good int64) (Problem, *atomic.Int64) {
	calls := new(atomic.Int64)
	return Problem{Params: cube(2, 0, 1), Func: func(x []float64) (float64, error) {
		if calls.Add(1) > good {
			return 0, errors.New("disk full")
		}
		return bowl(0.71, 0.43)(x)
	}}, calls
}

func TestAFunctionThatBreaksHasNotConvergedAndResumes(t *testing.T) {
	forEveryMethod(t, func(t *testing.T, method Method) {
		settings := Settings{Method: method, Workers: 1, Budget: 1000}
		mended, _ := failingAfter(1e9)
		want := mustMinimize(t, mended, settings)

		settings.Journal = filepath.Join(t.TempDir(), "journal")
		broken, calls := failingAfter(10)
		got := mustMinimize(t, broken, settings)
		if got.Converged || len(got.Warnings) != 1 || !strings.Contains(got.Warnings[0], "disk full") || calls.Load() > 211 {
			t.Errorf("converged %v after %d calls, with the warnings %q", got.Converged, calls.Load(), got.Warnings)
		}
		sameResult(t, want, mustMinimize(t, mended, settings))
	})
	broken, _ := failingAfter(30)
	if _, err := Morris(t.Context(), broken, MorrisSettings{}); err == nil || !strings.Contains(err.Error(), "disk full") {
		t.Errorf("Morris: %v", err)
	}
}

func TestASearchInWhichAllFailsStopsEarly(t *testing.T) {
	forEveryMethod(t, func(t *testing.T, method Method) {
		problem, calls := failingAfter(0)
		_, err := Minimize(t.Context(), problem, Settings{Method: method, Budget: 50_000})
		if err == nil || !strings.Contains(err.Error(), "disk full") || calls.Load() > 200 {
			t.Errorf("%d calls, error %v", calls.Load(), err)
		}
	})
}

func TestASmallRegionThatWorksIsStillSearched(t *testing.T) {
	island := func(x []float64) (float64, error) {
		if loss, _ := bowl(0.71, 0.43)(x); loss < 1e-5 {
			return loss, nil
		}
		return 0, errors.New("at sea")
	}
	got := mustMinimize(t, Problem{Params: cube(2, 0, 1), Func: island, Start: []float64{0.711, 0.431}}, Settings{})
	if got.Loss > 1e-10 || len(got.Warnings) != 1 || !strings.Contains(got.Warnings[0], "Most of the search was lost") {
		t.Errorf("loss %g, warnings %q", got.Loss, got.Warnings)
	}
}

func TestAPanicInProgressIsAnError(t *testing.T) {
	forEveryMethod(t, func(t *testing.T, method Method) {
		problem, _ := failingAfter(1e9)
		_, err := Minimize(t.Context(), problem, Settings{Method: method, Progress: func(p Progress) { _ = make([]int, 5)[p.Runs] }})
		if err == nil || !strings.Contains(err.Error(), "failure_test.go") {
			t.Errorf("got %v", err)
		}
	})
}
