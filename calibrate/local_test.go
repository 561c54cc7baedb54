package calibrate

import (
	"math"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestEVOPShowsEffectsAndInteraction(t *testing.T) {
	var steps []Factorial
	mustMinimize(t, Problem{
		Params: []Param{{Min: -10, Max: 10}, {Min: 7, Max: 7}, {Min: -10, Max: 10}},
		Func:   func(x []float64) (float64, error) { return 3*x[0] - x[2] + 0.5*x[0]*x[2], nil },
	}, Settings{Method: EVOP{Observe: func(f Factorial) { steps = append(steps, f) }}, Budget: 7})
	want := []Factorial{{
		Params: [2]int{0, 2}, Low: [2]float64{-2, -2}, High: [2]float64{2, 2},
		Loss:    [2][2]float64{{-2, -10}, {6, 6}},
		Effects: [2]float64{12, -4}, Interaction: 4,
	}}
	if diff := cmp.Diff(want, steps, roughly); diff != "" {
		t.Errorf("the budget allows one whole step (-want +got):\n%s", diff)
	}
}

func TestBeardSolvesSeparateParabolasInOneCycle(t *testing.T) {
	got := mustMinimize(t, Problem{Params: cube(3, -1, 1), Func: bowl(0.3, -0.2, 0.45)}, Settings{Method: Beard{}, Budget: 1 + 3*3})
	if diff := cmp.Diff([]float64{0.3, -0.2, 0.45}, got.X, roughly); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestBeardLimitsItsStepAndBacksOff(t *testing.T) {
	// Far from its minimum this is nearly straight, so Newton's step overshoots.
	problem := Problem{Params: cube(1, 0, 100), Func: func(x []float64) (float64, error) { return math.Hypot(1, x[0]-58), nil }}
	got := mustMinimize(t, problem, Settings{Method: Beard{}})
	if limited, backedOff := got.History[3].X[0], got.History[4].X[0]; limited != 75 || backedOff != 57.5 {
		t.Errorf("stepped from 50 to %g and then %g, want 75 and 57.5", limited, backedOff)
	}
	if math.Abs(got.X[0]-58) > 1e-4 {
		t.Errorf("ended at %g, want 58", got.X[0])
	}
}

func TestFoldIsSmoothAndInvertible(t *testing.T) {
	const h = 1e-3
	for y := -3.0; y < 3; y += h {
		if u, bend := fold(y), fold(y+h)-2*fold(y)+fold(y-h); u < 0 || u > 1 || math.Abs(bend) > 11*h*h {
			t.Fatalf("fold(%g) = %g, with a second difference of %g", y, u, bend)
		}
		if u := fold(y); math.Abs(fold(unfold(u))-u) > 1e-12 {
			t.Fatalf("unfold does not invert fold at %g", u)
		}
	}
}
