package calibrate

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/optimize"

	"github.com/freshet-hydro/freshet/metrics"
)

func everyMethod() map[string]Method {
	return map[string]Method{
		"default":     nil,
		"HookeJeeves": HookeJeeves{},
		"Beard":       Beard{},
		"QuasiNewton": QuasiNewton{},
		"CMAES":       CMAES{},
		"Race":        Race{},
		"EVOP":        EVOP{},
		"SCE":         SCE{},
		"DDS":         DDS{},
		"DDS classic": DDS{Textbook: true},
		"DDS batched": DDS{Batch: 4},
		"SCE polish":  Hybrid{Global: SCE{}, Local: HookeJeeves{}, Polish: 0.5},
		"NelderMead":  Gonum{func(rand.Source) optimize.Method { return &optimize.NelderMead{} }},
		"BFGS":        Gonum{func(rand.Source) optimize.Method { return &optimize.BFGS{} }},
		"Newton":      Gonum{func(rand.Source) optimize.Method { return &optimize.Newton{} }},
		"CmaEsChol":   Gonum{func(src rand.Source) optimize.Method { return &optimize.CmaEsChol{Src: src} }},
	}
}

func forEveryMethod(t *testing.T, test func(t *testing.T, method Method)) {
	for name, method := range everyMethod() {
		t.Run(name, func(t *testing.T) { test(t, method) })
	}
}

func rosenbrock(x []float64) (float64, error) {
	// The conversions forbid fused multiply-add, so that every platform agrees.
	across, along := x[1]-float64(x[0]*x[0]), 1-x[0]
	return float64(100*float64(across*across)) + float64(along*along), nil
}

func cube(n int, lo, hi float64) []Param { return slices.Repeat([]Param{{Min: lo, Max: hi}}, n) }

// bowl returns the squared distance from a point.
func bowl(centre ...float64) func([]float64) (float64, error) {
	return func(x []float64) (squares float64, _ error) {
		for i, c := range centre {
			squares += (x[i] - c) * (x[i] - c)
		}
		return squares, nil
	}
}

func mustMinimize(t testing.TB, problem Problem, settings Settings) *Result {
	t.Helper()
	result, err := Minimize(t.Context(), problem, settings)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func sameResult(t *testing.T, want, got *Result) {
	t.Helper()
	sameText := cmp.Comparer(func(a, b error) bool {
		return (a == nil) == (b == nil) && (a == nil || a.Error() == b.Error())
	})
	if diff := cmp.Diff(want, got, sameText); diff != "" {
		t.Fatalf("results differ (-want +got):\n%s", diff)
	}
}

func TestRecoversAReservoirWhicheverWayTheMetricRuns(t *testing.T) {
	recession := func(k float64) []float64 {
		flow := make([]float64, 20)
		for day := range flow {
			flow[day] = 100 / k * math.Exp(-24*float64(day)/k)
		}
		return flow
	}
	obs := recession(240)
	forEveryMethod(t, func(t *testing.T, method Method) {
		for _, metric := range []metrics.Metric{metrics.ByNSE(), metrics.ByRMSE()} {
			got := mustMinimize(t, Problem{
				Params: []Param{{Name: "K", Min: 10, Max: 2000, Log: true}},
				Func:   func(x []float64) (float64, error) { return metric.Loss(obs, recession(x[0])) },
			}, Settings{Method: method})
			if math.Abs(got.X[0]-240) > 0.5 {
				t.Errorf("under %v, K = %g h, want 240", metric, got.X[0])
			}
		}
	})
}

func TestOneSeedGivesOneHistory(t *testing.T) {
	problem := Problem{Params: cube(3, -2, 2), Func: rosenbrock}
	forEveryMethod(t, func(t *testing.T, method Method) {
		alone := mustMinimize(t, problem, Settings{Method: method, Budget: 250, Seed: 5, Workers: 1})
		sameResult(t, alone, mustMinimize(t, problem, Settings{Method: method, Budget: 250, Seed: 5, Workers: 8}))
	})
	for _, name := range []string{"default", "SCE", "DDS", "CmaEsChol"} {
		settings := Settings{Method: everyMethod()[name], Budget: 50}
		first := mustMinimize(t, problem, settings)
		settings.Seed = 1
		if slices.Equal(first.X, mustMinimize(t, problem, settings).X) {
			t.Errorf("%s ignores the seed", name)
		}
	}
}

func TestABoundOfZeroHolds(t *testing.T) {
	forEveryMethod(t, func(t *testing.T, method Method) {
		got := mustMinimize(t, Problem{Params: cube(1, 0, 1), Func: bowl(-1)}, Settings{Method: method})
		if got.X[0] != 0 {
			t.Errorf("x = %g, want exactly 0", got.X[0])
		}
	})
}

func TestLeavesAStartOfZeroOnABound(t *testing.T) {
	forEveryMethod(t, func(t *testing.T, method Method) {
		problem := Problem{Params: cube(2, 0, 1), Start: []float64{0, 0}, Func: bowl(0.3, 0.8)}
		if got := mustMinimize(t, problem, Settings{Method: method}); got.Loss > 1e-5 {
			t.Errorf("ended at %v, want 0.3 and 0.8", got.X)
		}
	})
}

// Whatever the ranges, the budget and the surface, the books must be right.
func TestInvariantsOnRandomProblems(t *testing.T) {
	forEveryMethod(t, func(t *testing.T, method Method) {
		rng := rand.New(newSource(1))
		for round := range 30 {
			problem := randomProblem(rng)
			var calls atomic.Int64
			roughness := float64(round % 3 * 1000)
			problem.Func = func(x []float64) (float64, error) {
				calls.Add(1)
				loss := math.Floor(math.Abs(x[0])) + math.Sin(roughness*x[len(x)-1])
				clear(x) // a function may do as it likes with x
				return loss, nil
			}
			reports, least := 0, math.Inf(1)
			settings := Settings{Method: method, Budget: 1 + round*round/3, Seed: rng.Uint64(), Progress: func(p Progress) {
				if reports++; p.Runs != reports || p.Loss > least {
					t.Errorf("report %d is %+v after a loss of %g", reports, p, least)
				}
				least = p.Loss
			}}
			got := mustMinimize(t, problem, settings)
			if got.Runs > settings.Budget || got.Runs != int(calls.Load()) || got.Runs != len(got.History) || got.Runs != reports {
				t.Fatalf("%d runs, %d calls, %d reports, budget %d", got.Runs, calls.Load(), reports, settings.Budget)
			}
			if !slices.Equal(got.History[0].X, problem.Start) {
				t.Errorf("first trial %v, want the start %v", got.History[0].X, problem.Start)
			}
			for _, trial := range got.History {
				if err := validatePoint("a trial", trial.X, problem.Params); err != nil || trial.Loss < got.Loss {
					t.Fatalf("trial %+v beside the best loss %g: %v", trial, got.Loss, err)
				}
			}
		}
	})
}

func randomProblem(rng *rand.Rand) (problem Problem) {
	for i := range 1 + rng.IntN(5) {
		p := Param{Min: math.Exp(5 * rng.NormFloat64()), Log: rng.IntN(2) == 0}
		if !p.Log && rng.IntN(2) == 0 {
			p.Min = -p.Min
		}
		if p.Max = p.Min; i == 0 || rng.IntN(4) > 0 {
			p.Max += math.Exp(3 * rng.NormFloat64())
		}
		problem.Params = append(problem.Params, p)
		problem.Start = append(problem.Start, []float64{p.Min, p.Max, (p.Min + p.Max) / 2}[rng.IntN(3)])
	}
	return problem
}

func TestFailedTrialsAreRecordedAndAvoided(t *testing.T) {
	errWest := errors.New("too far west")
	hazardous := func(x []float64) (float64, error) {
		switch {
		case x[0] < 0.55: // which takes in the middle, where local methods start
			return -5, errWest
		case x[1] < 0.1:
			return math.NaN(), nil
		case x[1] > 0.9:
			panic("off the map")
		case x[0] > 0.95:
			return math.Inf(-1), nil
		}
		return bowl(0.7, 0.4)(x)
	}
	forEveryMethod(t, func(t *testing.T, method Method) {
		got := mustMinimize(t, Problem{Params: cube(2, 0, 1), Func: hazardous}, Settings{Method: method})
		if got.Loss < 0 || got.Loss > 1e-4 {
			t.Errorf("loss %g at %v, want 0 at 0.7, 0.4", got.Loss, got.X)
		}
		failed := 0
		for _, trial := range got.History {
			if trial.Err != nil {
				failed++
			}
			if (trial.Err != nil) != math.IsInf(trial.Loss, 1) || (trial.X[0] < 0.55) != errors.Is(trial.Err, errWest) {
				t.Fatalf("trial recorded as %+v", trial)
			}
		}
		if failed == 0 || failed != got.Failed {
			t.Errorf("Failed is %d, and the history has %d", got.Failed, failed)
		}
	})
}

func TestAllTrialsFail(t *testing.T) {
	forEveryMethod(t, func(t *testing.T, method Method) {
		problem := Problem{Params: cube(2, 0, 1), Func: func(x []float64) (float64, error) { return x[2], nil }}
		got, err := Minimize(t.Context(), problem, Settings{Method: method, Budget: 100})
		if got != nil || err == nil || !strings.Contains(err.Error(), "100 of 100 trials failed") || !strings.Contains(err.Error(), "index out of range") {
			t.Errorf("result %v, error %v", got, err)
		}
	})
}

func TestCancellingReturnsTheBestSoFar(t *testing.T) {
	forEveryMethod(t, func(t *testing.T, method Method) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		var calls atomic.Int64
		problem := Problem{Params: cube(2, -2, 2), Func: func(x []float64) (float64, error) {
			if calls.Add(1) == 20 {
				cancel()
			}
			if err := ctx.Err(); err != nil {
				return 0, err
			}
			return rosenbrock(x)
		}}
		settings := Settings{Method: method, Budget: 1e9, Workers: 2}
		got, err := Minimize(ctx, problem, settings)
		if !errors.Is(err, context.Canceled) || got == nil {
			t.Fatalf("result %v, error %v", got, err)
		}
		if loss, _ := rosenbrock(got.X); loss != got.Loss || got.Converged || got.Failed != 0 || got.Runs < 18 {
			t.Errorf("result %+v", got)
		}
		if got, err := Minimize(ctx, problem, settings); got != nil || !errors.Is(err, context.Canceled) {
			t.Errorf("with the context already ended: result %v, error %v", got, err)
		}
	})
}

func TestConvergedMeansWithinTheBudget(t *testing.T) {
	for _, method := range []Method{HookeJeeves{}, Beard{}, EVOP{}, SCE{}, CMAES{}, QuasiNewton{}} {
		problem := Problem{Params: cube(2, 0, 1), Func: bowl(0.31, 0.77)}
		full := mustMinimize(t, problem, Settings{Method: method})
		short := mustMinimize(t, problem, Settings{Method: method, Budget: full.Runs - 1})
		if !full.Converged || full.Loss > 1e-10 || short.Converged {
			t.Errorf("%T: converged %t to %g in %d runs, and %t in one fewer", method, full.Converged, full.Loss, full.Runs, short.Converged)
		}
	}
}

func TestWorkersRunTogetherUpToTheirNumber(t *testing.T) {
	for _, workers := range []int64{1, 3} {
		var running, arrived atomic.Int64
		together := make(chan struct{})
		got := mustMinimize(t, Problem{Params: cube(2, 0, 1), Func: func([]float64) (float64, error) {
			defer running.Add(-1)
			if running.Add(1) > workers {
				return 0, errors.New("too many at once")
			}
			if arrived.Add(1) == workers {
				close(together)
			}
			select {
			case <-together:
				return 0, nil
			case <-time.After(20 * time.Second):
				return 0, errors.New("left alone")
			}
		}}, Settings{Method: SCE{}, Budget: 60, Workers: int(workers)})
		if got.Failed > 0 {
			t.Errorf("%d workers: %d trials failed", workers, got.Failed)
		}
	}
}

func TestNoGoroutineOutlivesASearch(t *testing.T) {
	before := runtime.NumGoroutine()
	forEveryMethod(t, func(t *testing.T, method Method) {
		mustMinimize(t, Problem{Params: cube(2, -2, 2), Func: rosenbrock}, Settings{Method: method, Budget: 50, Workers: 8})
	})
	for deadline := time.Now().Add(20 * time.Second); runtime.NumGoroutine() > before; time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("%d goroutines before, %d after", before, runtime.NumGoroutine())
		}
	}
}

func TestBadInputIsNamed(t *testing.T) {
	one := func(p Param) Problem { return Problem{Params: []Param{p}, Func: bowl(0)} }
	good := one(Param{Max: 1})
	for want, c := range map[string]struct {
		Problem
		Settings
	}{
		"Func is nil":               {Problem: Problem{Params: good.Params}},
		"nothing to vary":           {Problem: one(Param{Name: "k"})},
		`"k" ranges from 2 to 1`:    {Problem: one(Param{Name: "k", Min: 2, Max: 1})},
		"from 0 to +Inf":            {Problem: one(Param{Max: math.Inf(1)})},
		"from NaN to 1":             {Problem: one(Param{Min: math.NaN(), Max: 1})},
		"logarithmic":               {Problem: one(Param{Max: 1, Log: true})},
		"Start has 2 values":        {Problem: Problem{Params: good.Params, Func: good.Func, Start: []float64{0, 0}}},
		"Start: parameter 0 is 3":   {Problem: Problem{Params: good.Params, Func: good.Func, Start: []float64{3}}},
		"Budget is -1":              {good, Settings{Budget: -1}},
		"Workers is -2":             {good, Settings{Workers: -2}},
		"HookeJeeves: Shrink is 1":  {good, Settings{Method: HookeJeeves{Shrink: 1}}},
		"Steps[0] is 0":             {good, Settings{Method: HookeJeeves{Steps: []float64{0}}}},
		"there are 2 Steps":         {good, Settings{Method: HookeJeeves{Steps: []float64{1, 1}}}},
		"Beard: MaxStep is 2":       {good, Settings{Method: Beard{MaxStep: 2}}},
		"EVOP: Step is NaN":         {good, Settings{Method: EVOP{Step: math.NaN()}}},
		"DDS: Batch is -1":          {good, Settings{Method: &DDS{Batch: -1}}},
		"Hybrid: SCE: Complexes is": {good, Settings{Method: Hybrid{Global: SCE{Complexes: -1}}}},
		"New is nil":                {good, Settings{Method: Gonum{}}},
		"New returned nil":          {good, Settings{Method: Gonum{func(rand.Source) optimize.Method { return nil }}}},
	} {
		if got, err := Minimize(t.Context(), c.Problem, c.Settings); got != nil || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("result %v, error %v; want %q", got, err, want)
		}
	}
}
