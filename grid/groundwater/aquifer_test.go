package groundwater_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/freshet-hydro/freshet/grid/groundwater"
)

const day = 24 * time.Hour

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func succeed(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func near(t *testing.T, name string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.10g; want %.10g ± %g", name, got, want, tolerance)
	}
}

func all(value float64) []float64 { return []float64{value} }

func fill(values []float64, value float64) {
	for i := range values {
		values[i] = value
	}
}

// sandbox is one unconfined layer, 20 m thick, in cells of 10 m.
func sandbox(rows, cols int) groundwater.Layout {
	return groundwater.Layout{Rows: rows, Cols: cols, CellSize: 10, Top: all(20),
		Layers: []groundwater.Layer{{Bottom: all(0), Conductivity: all(5), SpecificYield: all(0.2), SpecificStorage: all(1e-4)}}}
}

func TestDupuitMoundFromDry(t *testing.T) {
	a := must(groundwater.New(sandbox(1, 101), groundwater.Settings{}))
	fill(a.Head, 0)
	fill(a.Recharge, 0.002)
	a.FixedHeads = []groundwater.FixedHead{{Cell: 0, Head: 8}, {Cell: 100, Head: 5}}
	succeed(t, a.Steady(t.Context()))
	for i, got := range a.Head {
		x := 10 * float64(i)
		near(t, "head", got, math.Sqrt(64-(64-25)*x/1000+0.002/5*x*(1000-x)), 0.005)
	}
}

func TestAnisotropyFluxAndLeak(t *testing.T) {
	for _, c := range []struct{ rows, cols, transmissivity int }{{1, 11, 100}, {11, 1, 25}} {
		layout := sandbox(c.rows, c.cols)
		layout.Layers[0].Confined, layout.Layers[0].Anisotropy = true, 0.25
		a := must(groundwater.New(layout, groundwater.Settings{}))
		a.Wells = []groundwater.Well{{Cell: 0, Rate: -10}}
		a.Leaks = []groundwater.Leak{{Cell: 10, Level: 3, Conductance: 5}}
		succeed(t, a.Steady(t.Context()))
		near(t, "leak", a.Leaks[0].Flow, 10, 1e-4)
		near(t, "head at the inflow", a.Head[0], 3+10.0/5+10*10/float64(c.transmissivity), 1e-4)
	}
}

// On a long, steep slope the flow is kinematic: T × slope carries all the recharge from above.
func TestSteepSlopeWithCoverAndGradient(t *testing.T) {
	const n, slope, size = 40, 0.2, 200.0
	layout := groundwater.Layout{Rows: 1, Cols: n, CellSize: size, Layers: []groundwater.Layer{{Conductivity: all(1), CoverConductivity: all(20)}}}
	for i := range n {
		layout.Top = append(layout.Top, 2600-slope*size*float64(i))
		layout.Layers[0].Bottom = append(layout.Layers[0].Bottom, layout.Top[i]-10)
	}
	a := must(groundwater.New(layout, groundwater.Settings{}))
	fill(a.Recharge, 0.0005)
	a.Gradients = []groundwater.Gradient{{Cell: n - 1, Slope: slope}}
	succeed(t, a.Steady(t.Context()))
	near(t, "outflow", a.Gradients[0].Flow, 0.0005*n*size*size, 0.01)
	near(t, "thickness in the tenth cell", a.Head[9]-layout.Layers[0].Bottom[9], 0.0005*10*size/slope, 0.1)
	near(t, "head above the top at the foot", a.Head[n-1]-layout.Top[n-1], (0.0005*n*size/slope-10)/20, 1e-3)
}

func TestWellDriesItsCellAndItRewets(t *testing.T) {
	a := must(groundwater.New(sandbox(11, 11), groundwater.Settings{}))
	fill(a.Head, 4)
	centre := a.Cell(0, 5, 5)
	for row := range 11 {
		a.FixedHeads = append(a.FixedHeads, groundwater.FixedHead{Cell: a.Cell(0, row, 0), Head: 4})
	}
	a.Wells = []groundwater.Well{{Cell: centre, Rate: 5000}}
	for _, solve := range []func() error{func() error { return a.Advance(t.Context(), 5*day) }, func() error { return a.Steady(t.Context()) }} {
		succeed(t, solve())
		if got := a.Wells[0].Flow; got < 10 || got > 200 {
			t.Errorf("the well yields %g m³/d", got)
		}
		near(t, "shortfall", a.Budget.Shortfall, 5000-a.Wells[0].Flow, 1e-9)
		near(t, "head at the well", a.Head[centre], 0.005, 0.005)
		near(t, "discrepancy", a.Budget.Residual(), 0, 1e-3)
	}
	a.Wells = nil
	for range 10 {
		succeed(t, a.Advance(t.Context(), 100*day))
	}
	near(t, "recovered head", a.Head[centre], 4, 1e-3)
}

func TestNegativeRechargeReportsWhatIsUnmet(t *testing.T) {
	a := must(groundwater.New(sandbox(1, 1), groundwater.Settings{}))
	a.Head[0], a.Recharge[0] = 0.1, -1
	succeed(t, a.Advance(t.Context(), day))
	near(t, "unmet", a.Unmet[0], 1-0.2*(0.1-a.Head[0]), 1e-12)
	near(t, "head", a.Head[0], 0.0005, 0.0005)
}

func TestRechargePassesThroughADryLayer(t *testing.T) {
	layout := sandbox(1, 20)
	layout.Layers = append(layout.Layers, groundwater.Layer{Bottom: all(-20), Conductivity: all(5)})
	a := must(groundwater.New(layout, groundwater.Settings{}))
	fill(a.Recharge, 0.001)
	a.FixedHeads = []groundwater.FixedHead{{Cell: a.Cell(1, 0, 0), Head: -10}}
	succeed(t, a.Steady(t.Context()))
	near(t, "outflow", a.FixedHeads[0].Flow, 2, 1e-3)
	near(t, "upper head", a.Head[10], 0, 0.01)
}

// hills returns a ragged basin with an aquifer 2 m below the ground, and seepage from every cell.
func hills(random *rand.Rand, side, layers int, relief, k float64, settings groundwater.Settings) *groundwater.Aquifer {
	layout := groundwater.Layout{Rows: side, Cols: side, CellSize: 100, Layers: make([]groundwater.Layer, layers)}
	var drains []groundwater.Drain
	for i := range side * side {
		x, y := float64(i%side), float64(i/side)
		ground := 500 + relief*(0.3*y+5*math.Sin(x/5)*math.Cos(y/7)+0.3*random.Float64())
		layout.Top = append(layout.Top, ground-2)
		layout.Active = append(layout.Active, i == 0 || random.Float64() > 0.05)
		if layout.Active[i] {
			drains = append(drains, groundwater.Drain{Cell: i, Level: ground, Conductance: 1e4})
		}
		for n := range layout.Layers {
			l := &layout.Layers[n]
			l.Bottom, l.Conductivity = append(l.Bottom, ground-2-20*float64(n+1)/float64(layers)), append(l.Conductivity, k*math.Exp(random.NormFloat64()/2))
			l.SpecificYield, l.SpecificStorage = all(0.1), all(1e-4)
		}
	}
	layout.Layers[0].CoverConductivity = all(1)
	a := must(groundwater.New(layout, settings))
	a.Drains, a.Gradients = drains, []groundwater.Gradient{{Cell: 0, Slope: 0.01}}
	return a
}

func rain(random *rand.Rand, a *groundwater.Aquifer) {
	mean := 0.004*random.ExpFloat64() - 0.002
	for i := range a.Recharge {
		a.Recharge[i] = mean + 0.002*(random.Float64()-0.5)
	}
}

func TestRandomBasinsConvergeAndConserveWater(t *testing.T) {
	basins := 300
	if testing.Short() {
		basins = 10
	}
	for seed := range uint64(basins) {
		random := rand.New(rand.NewPCG(seed, 1))
		between := func(lo, hi float64) float64 { return lo * math.Pow(hi/lo, random.Float64()) }
		a := hills(random, 12, 1+random.IntN(3), between(0.01, 50), between(0.01, 200), groundwater.Settings{Tolerance: between(1e-6, 1e-2)})
		a.Wells = []groundwater.Well{{Cell: 0, Rate: between(1, 1e5)}}
		for range 20 {
			rain(random, a)
			step := time.Duration(between(1e-3, 100) * float64(day))
			before := a.Stored()
			if err := a.Advance(t.Context(), step); err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
			b := a.Budget
			gained := (b.Recharge.Net() + b.Wells.Net() + b.Drains.Net() + b.Gradients.Net()) * step.Hours() / 24
			if lost := before + gained - a.Stored(); !(math.Abs(lost) < 1e-11*before+1e-6) {
				t.Errorf("seed %d: lost %g of %g m³", seed, lost, before)
			}
		}
		fill(a.Recharge, 0.001)
		if err := a.Steady(t.Context()); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
}

func TestHeadsAreAllTheStateAndStepsDoNotAllocate(t *testing.T) {
	build := func() *groundwater.Aquifer {
		return hills(rand.New(rand.NewPCG(1, 1)), 15, 2, 5, 30, groundwater.Settings{})
	}
	a, resumed := build(), build()
	random := rand.New(rand.NewPCG(2, 2))
	if n := testing.AllocsPerRun(20, func() { rain(random, a); succeed(t, a.Advance(t.Context(), day)) }); n > 0 {
		t.Errorf("a step allocates %g times", n)
	}
	copy(resumed.Head, a.Head)
	copy(resumed.Recharge, a.Recharge)
	succeed(t, errors.Join(a.Advance(t.Context(), day), resumed.Advance(t.Context(), day)))
	if diff := cmp.Diff(a.Head, resumed.Head) + cmp.Diff(a.Budget, resumed.Budget); diff != "" {
		t.Error(diff)
	}
}

func TestFailureNamesCellAndTimeAndKeepsHeads(t *testing.T) {
	layout := sandbox(3, 3)
	layout.Layers[0].SpecificStorage = nil // full, closed and rigid: there is no room for more water
	a := must(groundwater.New(layout, groundwater.Settings{}))
	succeed(t, a.Advance(t.Context(), 2*day))
	a.Wells = []groundwater.Well{{Cell: 4, Rate: -100}}
	before := slices.Clone(a.Head)
	for want, err := range map[string]error{"day 2": a.Advance(t.Context(), day), "steady state": a.Steady(t.Context())} {
		if err == nil || !strings.Contains(err.Error(), "no convergence") || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "row ") {
			t.Errorf("got %v; want no convergence, a cell and %q", err, want)
		}
	}
	if diff := cmp.Diff(before, a.Head); diff != "" {
		t.Error(diff)
	}
	a.Wells[0].Rate = -math.MaxFloat64
	if err := a.Advance(t.Context(), day); err == nil || !strings.Contains(err.Error(), "no convergence") {
		t.Errorf("got %v after an overflow", err)
	}
	a.Wells[0].Rate = 100
	succeed(t, a.Advance(t.Context(), day))

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, err := range []error{a.Advance(ctx, day), a.Steady(ctx)} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("got %v after cancelling", err)
		}
	}
}

func TestBadInputIsNamed(t *testing.T) {
	for want, spoil := range map[string]func(*groundwater.Layout){
		"0 Rows":                    func(l *groundwater.Layout) { l.Rows = 0 },
		"CellSize":                  func(l *groundwater.Layout) { l.CellSize = -1 },
		"Conductivity has 2 values": func(l *groundwater.Layout) { l.Layers[0].Conductivity = []float64{1, 2} },
		"row 1, column 0":           func(l *groundwater.Layout) { l.Layers[0].Conductivity = []float64{1, 1, math.NaN(), 1} },
		"thickness":                 func(l *groundwater.Layout) { l.Top = all(-1) },
		"SpecificYield":             func(l *groundwater.Layout) { l.Layers[0].SpecificYield = all(20) },
		"no cell is active":         func(l *groundwater.Layout) { l.Active = make([]bool, 4) },
		"Active has 1 value":        func(l *groundwater.Layout) { l.Active = []bool{true} },
	} {
		layout := sandbox(2, 2)
		spoil(&layout)
		if _, err := groundwater.New(layout, groundwater.Settings{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v; want %q", err, want)
		}
	}
	for want, spoil := range map[string]func(*groundwater.Aquifer){
		"Recharge":      func(a *groundwater.Aquifer) { a.Recharge[1] = math.NaN() },
		"lengths":       func(a *groundwater.Aquifer) { a.Head = nil },
		"Wells[0]":      func(a *groundwater.Aquifer) { a.Wells = []groundwater.Well{{Cell: a.Cell(0, 0, 2)}} },
		"Conductance":   func(a *groundwater.Aquifer) { a.Drains = []groundwater.Drain{{Conductance: -1}} },
		"fixed twice":   func(a *groundwater.Aquifer) { a.FixedHeads = make([]groundwater.FixedHead, 2) },
		"FixedHeads[0]": func(a *groundwater.Aquifer) { a.FixedHeads = []groundwater.FixedHead{{Head: -1}} },
		"New":           func(a *groundwater.Aquifer) { *a = groundwater.Aquifer{} },
	} {
		a := must(groundwater.New(sandbox(2, 2), groundwater.Settings{}))
		spoil(a)
		if err := a.Advance(t.Context(), day); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v; want %q", err, want)
		}
	}
}

// BenchmarkBasinDay takes four steps of a thin, very permeable aquifer under about 5,800 cells of hills.
func BenchmarkBasinDay(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 1))
	a := hills(random, 78, 1, 4, 62.5, groundwater.Settings{Tolerance: 1e-4})
	fill(a.Recharge, 0.001)
	succeed(b, a.Steady(b.Context()))
	for b.Loop() {
		rain(random, a)
		for range 4 {
			succeed(b, a.Advance(b.Context(), day/4))
		}
	}
}

func TestCoverStorageTakesWaterThatStoredLeavesOut(t *testing.T) {
	a := must(groundwater.New(sandbox(1, 1), groundwater.Settings{}))
	top, before := a.Head[0], a.Stored()
	a.Recharge[0], a.CoverStorage = 0.01, all(0.05)
	succeed(t, a.Advance(t.Context(), day))
	rise := a.Head[0] - top
	near(t, "the water of the cover and the layer", 100*0.05*rise+a.Stored()-before, 1, 1e-9)
	near(t, "the budget's residual", a.Budget.Residual(), 0, 1e-9)
	for _, bad := range [][]float64{all(-1), {1, 1}} {
		a.CoverStorage = bad
		if err := a.Advance(t.Context(), day); err == nil || !strings.Contains(err.Error(), "CoverStorage") {
			t.Errorf("with %v the error is %v", bad, err)
		}
	}
}
