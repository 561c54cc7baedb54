package calibrate

import (
	"math"
	"testing"
)

func rosenbrockChain(x []float64) (sum float64, _ error) {
	for i := range len(x) - 1 {
		link, _ := rosenbrock(x[i:])
		sum += link
	}
	return sum, nil
}

// goldsteinPrice has four minima, the least of them 3 at (0, −1).
func goldsteinPrice(v []float64) (float64, error) {
	x, y := v[0], v[1]
	return (1 + (x+y+1)*(x+y+1)*(19-14*x+3*x*x-14*y+6*x*y+3*y*y)) *
		(30 + (2*x-3*y)*(2*x-3*y)*(18-32*x+12*x*x+48*y-36*x*y+27*y*y)), nil
}

// ripples has 25 minima within ±2.5, the least of them 0 at (1, 1).
func ripples(x []float64) (sum float64, _ error) {
	for _, v := range x {
		sum += (v-1)*(v-1) + 10*(1-math.Cos(2*math.Pi*v))
	}
	return sum, nil
}

// tiltedValley is a quadratic whose axes mix the parameters and differ widely in steepness.
func tiltedValley(x []float64) (sum float64, _ error) {
	partial, weight := 0.0, 1.0
	for _, v := range x {
		partial += v - 0.3
		sum += weight * partial * partial
		weight *= 3
	}
	return sum, nil
}

func TestKnownMinima(t *testing.T) {
	seeds := uint64(5)
	if testing.Short() {
		seeds = 1
	}
	staircase := func(x []float64) (float64, error) {
		loss, _ := bowl(0.3, -0.4, 1, 0)(x)
		return math.Floor(100 * loss), nil
	}
	for name, c := range map[string]struct {
		Problem
		methods     []Method
		budget      int
		least, near float64
	}{
		"Goldstein–Price": {Problem{Params: cube(2, -2, 2), Func: goldsteinPrice}, []Method{nil, SCE{}, Race{}}, 0, 3, 1e-3},
		"ripples":         {Problem{Params: cube(2, -2.5, 2.5), Func: ripples}, []Method{nil, DDS{}, Race{}}, 0, 0, 1e-2},
		"Rosenbrock":      {Problem{Params: cube(2, -5, 5), Func: rosenbrock}, []Method{nil, SCE{}, CMAES{}, QuasiNewton{}}, 0, 0, 1e-6},
		"Rosenbrock in 8": {Problem{Params: cube(8, -2, 2), Func: rosenbrockChain}, []Method{QuasiNewton{}}, 0, 0, 1e-6},
		"tilted valley":   {Problem{Params: cube(8, -1, 2), Func: tiltedValley}, []Method{CMAES{}, QuasiNewton{}}, 4000, 0, 1e-6},
		"staircase":       {Problem{Params: cube(4, -2, 2), Func: staircase}, []Method{nil, SCE{}, DDS{}, CMAES{}}, 0, 0, 0},
	} {
		for _, method := range c.methods {
			for seed := range seeds {
				if got := mustMinimize(t, c.Problem, Settings{Method: method, Budget: c.budget, Seed: seed, Workers: 1}); got.Loss > c.least+c.near {
					t.Errorf("%s, %T, seed %d: loss %g at %.4f after %d runs, want %g", name, method, seed, got.Loss, got.X, got.Runs, c.least)
				}
			}
		}
	}
}

func TestTheUnitOfTheLossDoesNotMatter(t *testing.T) {
	forEveryMethod(t, func(t *testing.T, method Method) {
		if _, foreign := method.(Gonum); foreign {
			t.Skip("gonum's thresholds are absolute")
		}
		for _, unit := range []float64{1e-100, 1e100} {
			got := mustMinimize(t, Problem{Params: cube(2, 0, 1), Func: func(x []float64) (float64, error) {
				loss, _ := bowl(0.31, 0.77)(x)
				return unit * (loss - 1), nil
			}}, Settings{Method: method})
			if miss, _ := bowl(0.31, 0.77)(got.X); miss > 1e-4 {
				t.Errorf("in units of %g, ended at %v", unit, got.X)
			}
		}
	})
}
