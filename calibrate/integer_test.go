package calibrate

import (
	"context"
	"errors"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
)

func wholeCube(n int, lo, hi float64) []Param {
	return slices.Repeat([]Param{{Min: lo, Max: hi, Integer: true}}, n)
}

// once returns the problem with a Func that objects to a point that is not allowed, or that it has had before.
func once(t *testing.T, p Problem) Problem {
	var had sync.Map
	f := p.Func
	p.Func = func(x []float64) (float64, error) {
		if _, again := had.LoadOrStore(key(x), true); again || !p.allows(x) || x[0] == 0 && math.Signbit(x[0]) {
			t.Errorf("%v was run; again: %t", x, again)
		}
		return f(x)
	}
	return p
}

func TestEveryMethodRunsWholeNumbersOnce(t *testing.T) {
	problem := Problem{Params: append(wholeCube(2, -3, 5), Param{Min: 1, Max: 40, Log: true, Integer: true}), Func: bowl(0.2, 7, 12.8)}
	forEveryMethod(t, func(t *testing.T, method Method) {
		settings := Settings{Method: method, Budget: 400, Seed: 2, Workers: 1}
		want := mustMinimize(t, once(t, problem), settings)
		if !slices.Equal(want.X, []float64{0, 5, 13}) {
			t.Errorf("found %v, want 0, 5 and 13", want.X)
		}
		settings.Workers = 4
		sameResult(t, want, mustMinimize(t, once(t, problem), settings))
		sameResult(t, want, mustMinimize(t, inBatches(once(t, problem), 32, new([]int)), settings))
	})
}

func TestASearchEndsWhenTheWholeNumbersRunOut(t *testing.T) {
	forEveryMethod(t, func(t *testing.T, method Method) {
		got := mustMinimize(t, once(t, Problem{Params: wholeCube(2, 0, 2), Func: bowl(2, 0)}), Settings{Method: method})
		if got.Runs > 9 || got.Loss != 0 {
			t.Errorf("the loss is %g after %d runs of 9 points", got.Loss, got.Runs)
		}
	})
}

func TestAFailedWholeNumberIsNotRunAgain(t *testing.T) {
	got := mustMinimize(t, once(t, Problem{Params: wholeCube(1, 0, 9), Func: func(x []float64) (float64, error) {
		if x[0] == 4 {
			return 0, errCliff
		}
		return square(x[0] - 4.2), nil
	}}), Settings{})
	if got.Failed != 1 || got.X[0] != 5 {
		t.Errorf("found %v, with %d failures", got.X, got.Failed)
	}
}

func TestIntegersResumeFromAJournal(t *testing.T) {
	problem := Problem{Params: append(wholeCube(2, -9, 9), Param{Max: 1}), Func: bowl(3, -4, 0.3)}
	want := mustMinimize(t, problem, Settings{Budget: 300})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	settings := Settings{Budget: 300, Journal: filepath.Join(t.TempDir(), "journal"), Progress: func(p Progress) {
		if p.Runs == 100 {
			cancel()
		}
	}}
	if _, err := Minimize(ctx, problem, settings); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	sameResult(t, want, mustMinimize(t, problem, settings))
}

func TestIntegersThatAreNotWhole(t *testing.T) {
	for want, problem := range map[string]Problem{
		"bounds must be whole":         {Params: wholeCube(1, 0, 2.5), Func: bowl(1)},
		"Start: parameter 0 is 0.5; i": {Params: wholeCube(1, 0, 2), Func: bowl(1), Start: []float64{0.5}},
	} {
		if _, err := Minimize(t.Context(), problem, Settings{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestSensitivityToIntegers(t *testing.T) {
	params := []Param{{Max: 1, Integer: true}, {Min: 2, Max: 6, Integer: true}}
	line := func(x []float64) float64 { return 3*x[0] + 5*x[1] }
	effects, err := Morris(t.Context(), once(t, Problem{Params: params, Func: infallible(line)}), MorrisSettings{Paths: 5000})
	if err != nil || math.Abs(effects[0].Mean-3) > 1e-9 || math.Abs(effects[1].Mean-20) > 1e-9 || effects[1].Samples != 5000 {
		t.Errorf("got %+v, %v; want 3 and 20 for the whole ranges", effects, err)
	}
	table, err := OneAtATime(t.Context(), Simulation{Params: params, Start: []float64{0, 4},
		Func: func(x []float64) ([]float64, error) { return []float64{line(x)}, nil }}, OneAtATimeSettings{})
	if err != nil || table[0].Raised.Value != 1 || table[1].Lowered.Value != 3 {
		t.Errorf("got %+v, %v; want changes of 1", table, err)
	}
}

// Each real number's best value follows an integer, so no integer gains by moving alone.
func TestIntegersTiedToRealNumbers(t *testing.T) {
	problem := Problem{Params: append(wholeCube(3, -20, 20), cube(3, -20, 20)...), Func: infallible(func(x []float64) (sum float64) {
		for i := range 3 {
			sum += square(x[i]-float64(3*i+1)) + 30*square(x[i+3]-x[i]/2)
		}
		return sum
	})}
	for _, method := range []Method{nil, QuasiNewton{}} {
		if got := mustMinimize(t, once(t, problem), Settings{Method: method, Budget: 3000}); got.Loss > 1e-6 {
			t.Errorf("%T found %v, want 1, 4, 7 and their halves", method, got.X)
		}
	}
}

// From (10, 0), on the constraint, only a trade of one for the other gains.
func TestIntegersOnAConstraint(t *testing.T) {
	problem := Problem{Params: wholeCube(2, 0, 100), Func: bowl(20, 24), Start: []float64{10, 0},
		Constraints: constraints{func(x []float64) float64 { return x[0] + x[1] - 10 }}}
	if got := mustMinimize(t, once(t, problem), Settings{Method: QuasiNewton{Step: 1e-4}}); !slices.Equal(got.X, []float64{3, 7}) {
		t.Errorf("found %v, want 3 and 7", got.X)
	}
}
