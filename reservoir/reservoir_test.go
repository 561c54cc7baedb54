package reservoir_test

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/freshettest"
	"github.com/freshet-hydro/freshet/internal/property"
	"github.com/freshet-hydro/freshet/reservoir"
)

func TestConformance(t *testing.T) {
	for _, process := range []freshet.Process{
		&reservoir.Linear{K: 100, Storage: 20},
		&reservoir.Linear{K: 100, DeepK: 40, Storage: 20},
		&reservoir.Threshold{Level: 40, K: 30, PercolationK: 90},
		&reservoir.Threshold{Level: 40, K: 30, Storage: 900},
		&reservoir.Groundwater{K: 600, Baseline: 50, Storage: 10},
		&reservoir.GR4J{X1: 350, X2: -1.5, X3: 90, X4: 1.7, Production: 1, Routing: 0.5},
	} {
		if err := freshettest.Check(process, freshettest.Settings{}); err != nil {
			t.Error(err)
		}
	}
}

// feed gives water evenly over a span cut into n steps, and returns the totals.
func feed(p freshet.Process, water float64, span time.Duration, n int) (out freshet.Flux, drained float64) {
	for range n {
		drained += p.Step(water/float64(n), &freshet.Weather{Step: span / time.Duration(n)}, &out)
	}
	return out, drained
}

func TestLinearDecaysAlikeInADayOr24Hours(t *testing.T) {
	for _, n := range []int{1, 24} {
		store := &reservoir.Linear{K: 240, Storage: 100}
		feed(store, 0, 24*time.Hour, n)
		if diff := cmp.Diff(100*math.Exp(-0.1), store.Storage, cmpopts.EquateApprox(1e-14, 0)); diff != "" {
			t.Errorf("%d steps: %s", n, diff)
		}
	}
}

func TestLinearWithADeepOutletMatchesTheClosedForm(t *testing.T) {
	// The inflow is 2 mm/h, and the outlets together have K = 7.5 h.
	left := 40*math.Exp(-24/7.5) + 2*7.5*(1-math.Exp(-24/7.5))
	want := []float64{left, 0.75 * (88 - left), 0.25 * (88 - left)}
	for _, n := range []int{1, 24} {
		store := &reservoir.Linear{K: 10, DeepK: 30, Storage: 40}
		out, drained := feed(store, 48, 24*time.Hour, n)
		if diff := cmp.Diff(want, []float64{store.Storage, out.Baseflow, drained}, cmpopts.EquateApprox(1e-13, 0)); diff != "" {
			t.Errorf("%d steps: %s", n, diff)
		}
	}
}

func TestThresholdMatchesTheClosedForm(t *testing.T) {
	// 2 mm/h fills the 10 mm of room in 5 h; the outlets together have K = 7.5 h.
	store := &reservoir.Threshold{Level: 50, K: 10, PercolationK: 30, Storage: 40}
	out, drained := feed(store, 48, 24*time.Hour, 1)
	excess := 2 * 7.5 * (1 - math.Exp(-19/7.5))
	want := []float64{50 + excess, 0.75 * (38 - excess), 0.25 * (38 - excess)}
	if diff := cmp.Diff(want, []float64{store.Storage, out.Interflow, drained}, cmpopts.EquateApprox(1e-13, 0)); diff != "" {
		t.Error(diff)
	}
}

func TestGroundwaterRecedesToItsBaseline(t *testing.T) {
	store := &reservoir.Groundwater{K: 48, Baseline: 30, Storage: 40}
	out, _ := feed(store, 0, 48*time.Hour, 2)
	if diff := cmp.Diff(10*(1-1/math.E), out.Baseflow, cmpopts.EquateApprox(1e-13, 0)); diff != "" {
		t.Error(diff)
	}
}

func TestThresholdIsTheSameAtAnyStep(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		draw := func(name string, lo, hi float64) float64 { return rapid.Float64Range(lo, hi).Draw(t, name) }
		whole := reservoir.Threshold{Level: draw("level", 0, 100), K: draw("k", 0.5, 500), PercolationK: draw("down", 1, 500), Storage: draw("storage", 0, 150)}
		cut, water := whole, draw("water", 0, 100)
		wantOut, wantDrained := feed(&whole, water, 24*time.Hour, 1)
		out, drained := feed(&cut, water, 24*time.Hour, rapid.SampledFrom([]int{2, 24, 144}).Draw(t, "steps"))
		want, got := []float64{whole.Storage, wantOut.Interflow, wantDrained}, []float64{cut.Storage, out.Interflow, drained}
		if diff := cmp.Diff(want, got, cmpopts.EquateApprox(0, 1e-10)); diff != "" {
			t.Fatal(diff)
		}
	})
}

func TestValidateNamesTheField(t *testing.T) {
	for want, process := range map[string]freshet.Process{
		"K is 0":             &reservoir.Linear{},
		"Storage is -1":      &reservoir.Linear{K: 1, Storage: -1},
		"DeepK is -2":        &reservoir.Linear{K: 1, DeepK: -2},
		"Level is NaN":       &reservoir.Threshold{K: 1, Level: math.NaN()},
		"step of 24h only":   &reservoir.GR4J{X1: 1, X3: 1, X4: 1},
		"Baseline is -5; it": &reservoir.Groundwater{K: 1, Baseline: -5},
	} {
		if err := process.Validate(time.Hour); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error = %v, want one with %q", err, want)
		}
	}
}
