package calibrate

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

type constraints = []func([]float64) float64

func square(v float64) float64 { return v * v }

func infallible(f func(x []float64) float64) func([]float64) (float64, error) {
	return func(x []float64) (float64, error) { return f(x), nil }
}

// A known is a problem with its least loss.
type known struct {
	Problem
	least float64
}

// constrained returns a bowl cut by a plane, and three problems of the CEC 2006 set with
// their published optima. Of g06's box 0.007% is allowed, and of g09's 0.5%.
func constrained() map[string]known {
	return map[string]known{
		"plane": {Problem{Params: cube(5, 0, 1), Func: bowl(1, 0.9, 0.8, 0.7, 0.6),
			Constraints: constraints{func(x []float64) float64 { return x[0] + x[1] + x[2] + x[3] + x[4] - 2 }}}, 0.8},
		"g06": {Problem{Params: []Param{{Min: 13, Max: 100}, {Max: 100}},
			Func: infallible(func(x []float64) float64 { return math.Pow(x[0]-10, 3) + math.Pow(x[1]-20, 3) }),
			Constraints: constraints{
				func(x []float64) float64 { return 100 - square(x[0]-5) - square(x[1]-5) },
				func(x []float64) float64 { return square(x[0]-6) + square(x[1]-5) - 82.81 },
			}}, -6961.81387558},
		"g09": {Problem{Params: cube(7, -10, 10),
			Func: infallible(func(x []float64) float64 {
				return square(x[0]-10) + 5*square(x[1]-12) + math.Pow(x[2], 4) + 3*square(x[3]-11) + 10*math.Pow(x[4], 6) +
					7*square(x[5]) + math.Pow(x[6], 4) - 4*x[5]*x[6] - 10*x[5] - 8*x[6]
			}),
			Constraints: constraints{
				func(x []float64) float64 {
					return 2*square(x[0]) + 3*math.Pow(x[1], 4) + x[2] + 4*square(x[3]) + 5*x[4] - 127
				},
				func(x []float64) float64 { return 7*x[0] + 3*x[1] + 10*square(x[2]) + x[3] - x[4] - 282 },
				func(x []float64) float64 { return 23*x[0] + square(x[1]) + 6*square(x[5]) - 8*x[6] - 196 },
				func(x []float64) float64 {
					return 4*square(x[0]) + square(x[1]) - 3*x[0]*x[1] + 2*square(x[2]) + 5*x[5] - 11*x[6]
				},
			}}, 680.630057374},
		"g24": {Problem{Params: []Param{{Max: 3}, {Max: 4}},
			Func: infallible(func(x []float64) float64 { return -x[0] - x[1] }),
			Constraints: constraints{
				func(x []float64) float64 { return x[1] - 2*square(x[0]*(x[0]-2)) - 2 },
				func(x []float64) float64 { return x[1] - 4*square((x[0]-1)*(x[0]-3)) },
			}}, -5.50801327159},
	}
}

func TestEveryMethodRunsOnlyAllowedPoints(t *testing.T) {
	forEveryMethod(t, func(t *testing.T, method Method) {
		problem := constrained()["plane"].Problem
		f := problem.Func
		problem.Func = func(x []float64) (float64, error) {
			if problem.Constraints[0](x) > 0 {
				t.Errorf("%v was run", x)
			}
			return f(x)
		}
		want := mustMinimize(t, problem, Settings{Method: method, Budget: 300, Workers: 1})
		if want.Failed > 0 || want.Runs > 300 || len(want.Warnings) > 0 {
			t.Errorf("%d of %d runs failed, with the warnings %q", want.Failed, want.Runs, want.Warnings)
		}
		sameResult(t, want, mustMinimize(t, problem, Settings{Method: method, Budget: 300, Workers: 4}))
		sameResult(t, want, mustMinimize(t, inBatches(problem, 32, new([]int)), Settings{Method: method, Budget: 300}))
	})
}

func TestConstraintsThatCannotBeUsed(t *testing.T) {
	for want, change := range map[string]func(*Problem){
		"Constraints[1] is nil":                 func(p *Problem) { p.Constraints = append(p.Constraints, nil) },
		"Start: Problem.Constraints[0] is 3 at": func(p *Problem) { p.Start = slices.Repeat([]float64{1}, 5) },
		"nearest, Problem.Constraints[0] is 1 ": func(p *Problem) { p.Constraints[0] = func(x []float64) float64 { return 1 + x[0] } },
		"Constraints[0] is NaN":                 func(p *Problem) { p.Constraints[0] = func([]float64) float64 { return math.NaN() } },
		"index out of range [7]":                func(p *Problem) { p.Constraints[0] = func(x []float64) float64 { return x[7] } },
		"index out of range [5]":                func(p *Problem) { p.Constraints[0] = func(x []float64) float64 { return -x[int(6*x[0])] } },
	} {
		problem := constrained()["plane"].Problem
		change(&problem)
		if _, err := Minimize(t.Context(), problem, Settings{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAJournalOutlivesANewConstraintAndANewInteger(t *testing.T) {
	settings := Settings{Budget: 300, Journal: filepath.Join(t.TempDir(), "journal")}
	problem := Problem{Params: cube(2, -4, 4), Func: bowl(1.3, 2)}
	mustMinimize(t, problem, settings)
	problem.Params[0].Integer, problem.Constraints = true, constraints{func(x []float64) float64 { return x[1] }}
	problem.Func = func(x []float64) (float64, error) {
		if !whole(x[0]) || x[1] > 0 {
			t.Errorf("%v was run", x)
		}
		return bowl(1.3, 2)(x)
	}
	sameResult(t, mustMinimize(t, problem, Settings{Budget: 300}), mustMinimize(t, problem, settings))
}

func TestTheDefaultReachesOptimaOnConstraints(t *testing.T) {
	for name, problem := range constrained() {
		for seed := range uint64(3) {
			if got := mustMinimize(t, problem.Problem, Settings{Seed: seed, Workers: 1}); math.Abs(got.Loss/problem.least-1) > 1e-3 {
				t.Errorf("%s, seed %d: the loss is %g, want %g", name, seed, got.Loss, problem.least)
			}
		}
	}
}

func TestALocalMethodDoesNotTakeAConstraintForAMinimum(t *testing.T) {
	problem := constrained()["plane"]
	for _, method := range []Method{QuasiNewton{}, HookeJeeves{}, Beard{}} {
		if got := mustMinimize(t, problem.Problem, Settings{Method: method, Budget: 4000, Workers: 1}); !got.Converged || got.Loss > problem.least+1e-6 {
			t.Errorf("%T: the loss is %g, want %g; converged: %t", method, got.Loss, problem.least, got.Converged)
		}
	}
}

func TestAnEquationIsNotTakenForAMinimum(t *testing.T) {
	got := mustMinimize(t, Problem{Params: cube(3, 0, 1), Func: bowl(0.9, 0.3, 0.2),
		Constraints: constraints{func(x []float64) float64 { return math.Abs(x[0] + x[1] - 1) }}}, Settings{})
	if got.Converged || len(got.Warnings) != 1 || !strings.Contains(got.Warnings[0], "no room") {
		t.Errorf("at %v, converged: %t, with the warnings %q", got.X, got.Converged, got.Warnings)
	}
}
