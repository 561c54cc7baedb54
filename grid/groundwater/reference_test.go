package groundwater_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/freshet-hydro/freshet/grid/groundwater"
	"github.com/freshet-hydro/freshet/internal/records"
)

// compareHeads holds the heads against a column of MODFLOW's, in that table's unit.
func compareHeads(t *testing.T, a *groundwater.Aquifer, table *records.Table, column string, unit float64) {
	t.Helper()
	rows, cols := table.Floats("row"), table.Floats("col")
	var layers []float64
	if table.Has("layer") {
		layers = table.Floats("layer")
	}
	worst := 0.0
	for i, want := range table.Floats(column) {
		layer := 0
		if layers != nil {
			layer = int(layers[i]) - 1
		}
		worst = max(worst, math.Abs(a.Head[a.Cell(layer, int(rows[i])-1, int(cols[i])-1)]/unit-want))
	}
	t.Logf("%s: largest difference %.2g", column, worst)
	if !(worst <= 0.01) {
		t.Errorf("%s differs from MODFLOW by %g; want at most 0.01", column, worst)
	}
}

// compareBudget holds each term within 0.1% of a row of MODFLOW's, and returns the
// largest relative difference. A term below a thousandth of all inflow is measured against that.
func compareBudget(t *testing.T, b groundwater.Budget, table *records.Table, row int, unit float64) (worst float64) {
	t.Helper()
	terms := map[string]groundwater.Term{"storage": b.Storage, "constant_head": b.FixedHeads, "wells": b.Wells, "drains": b.Drains, "recharge": b.Recharge}
	inflow := 0.0
	for name := range terms {
		inflow += table.Floats(name + "_in")[row]
	}
	for name, term := range terms {
		in, out := table.Floats(name + "_in")[row], table.Floats(name + "_out")[row]
		pairs := map[string][2]float64{name + " in": {term.In, in}, name + " out": {term.Out, out}}
		if name == "constant_head" { // MODFLOW splits this term into in and out by face, and we by cell
			pairs = map[string][2]float64{name + " net": {term.Net(), in - out}}
		}
		for column, pair := range pairs {
			got, want := pair[0]/unit, pair[1]
			difference := math.Abs(got-want) / max(math.Abs(want), inflow/1000)
			if worst = max(worst, difference); !(difference <= 0.001) {
				t.Errorf("step %d: %s = %.4f, MODFLOW has %.4f", row+1, column, got, want)
			}
		}
	}
	return worst
}

func TestTWRI(t *testing.T) {
	a := must(twri(groundwater.Settings{}))
	succeed(t, a.Steady(t.Context()))
	// The listing that the USGS distributes with the problem.
	near(t, "constant head, ft³/s", a.Budget.FixedHeads.Out/cfs, 50.076, 0.05)
	near(t, "drains, ft³/s", a.Budget.Drains.Out/cfs, 32.420, 0.03)

	compareHeads(t, a, records.Read(t, "reference/grid/gw_twri_heads.csv"), "head_ft", foot)
	t.Logf("budget within %.2g", compareBudget(t, a.Budget, records.Read(t, "reference/grid/gw_twri_budget.csv"), 0, cfs))
}

func TestUnconfinedAgainstMODFLOW(t *testing.T) {
	heads, budget := records.Read(t, "reference/grid/gw_unconfined_heads.csv"), records.Read(t, "reference/grid/gw_unconfined_budget.csv")
	a := must(unconfined(groundwater.Settings{}))
	worst := 0.0
	for k := range 36 {
		if k == 18 {
			startDrySeason(a)
		}
		succeed(t, a.Advance(t.Context(), 10*day))
		worst = max(worst, compareBudget(t, a.Budget, budget, k, 1))
		if (k+1)%9 == 0 {
			compareHeads(t, a, heads, fmt.Sprintf("head_m_day%d", 10*(k+1)), 1)
		}
	}
	t.Logf("budget within %.2g", worst)
}

// timedClosure is the closure at which MODFLOW is timed.
var timedClosure = groundwater.Settings{Tolerance: 1e-4, Imbalance: 1e-2}

func TestLargeAgainstMODFLOW(t *testing.T) {
	if testing.Short() {
		t.Skip("252,300 cells")
	}
	heads, budget := records.Read(t, "reference/grid/gw_large_heads.csv"), records.Read(t, "reference/grid/gw_large_budget.csv")
	a := must(layered(290, timedClosure))
	worst := 0.0
	for k := range 10 {
		succeed(t, a.Advance(t.Context(), 10*day))
		worst = max(worst, compareBudget(t, a.Budget, budget, k, 1))
	}
	t.Logf("budget within %.2g", worst)
	compareHeads(t, a, heads, "head_m", 1)
}

func TestTheis(t *testing.T) {
	if testing.Short() {
		t.Skip("40,401 cells")
	}
	drawdowns, err := theis(t.Context())
	succeed(t, err)
	worst := 0.0
	for _, d := range drawdowns {
		worst = max(worst, math.Abs(d.Computed/d.Exact-1))
	}
	t.Logf("%d drawdowns within %.2f%%", len(drawdowns), 100*worst)
	if len(drawdowns) == 0 || !(worst <= 0.02) {
		t.Errorf("drawdown differs from Theis's by %.2f%%; want at most 2%%", 100*worst)
	}
}

// BenchmarkLayered builds and runs the three-layer problem: 290 is MODFLOW's
// size, and 92 and 917 have a tenth and ten times its cells.
func BenchmarkLayered(b *testing.B) {
	for _, side := range []int{92, 290, 917} {
		b.Run(fmt.Sprint(side), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				a := must(layered(side, timedClosure))
				for range 10 {
					succeed(b, a.Advance(b.Context(), 10*day))
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*10*3*side*side), "ns/cell-step")
		})
	}
}
