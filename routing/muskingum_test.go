package routing_test

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/freshettest"
	"github.com/freshet-hydro/freshet/internal/property"
	"github.com/freshet-hydro/freshet/internal/records"
	"github.com/freshet-hydro/freshet/routing"
)

func routeAll(router freshet.Router, inflows []float64, step time.Duration) []float64 {
	outflows := make([]float64, len(inflows))
	for i, inflow := range inflows {
		outflows[i] = router.Route(inflow, step)
	}
	return outflows
}

func TestMuskingumAndTimeAreaConform(t *testing.T) {
	for _, router := range []freshet.Router{
		&routing.Muskingum{K: 10, X: 0.4},
		&routing.Muskingum{K: 60, X: 0.2, Weighted: 20, Outflow: 20},
		&routing.Muskingum{K: 0.1, X: 0.5},
		&routing.TimeArea{Base: 30},
		&routing.TimeArea{Base: 7.3, Rise: 0.2, Fall: 0.5},
	} {
		if err := freshettest.Check(router, freshettest.Settings{}); err != nil {
			t.Errorf("%+v: %v", router, err)
		}
	}
}

func TestMuskingumMatchesChow(t *testing.T) {
	table := records.Read(t, "reference/lumped/muskingum_chow.csv")
	inflow, exact := table.Floats("inflow"), table.Floats("outflow_exact")
	const k, x = 2.3, 0.15
	for _, textbook := range []bool{true, false} { // the step is one at which the two agree
		in, out := inflow[0], exact[0]
		reach := &routing.Muskingum{K: k, X: x, Textbook: textbook, Weighted: x*in + (1-x)*out + (in-out)/(2*k), Outflow: out}
		got := routeAll(reach, inflow[1:], time.Hour)
		if diff := cmp.Diff(exact[1:], got, cmpopts.EquateApprox(1e-10, 0)); diff != "" {
			t.Error(diff)
		}
		if diff := cmp.Diff(table.Floats("outflow_textbook")[1:], got, cmpopts.EquateApprox(0, 0.51)); diff != "" {
			t.Error(diff)
		}
	}
}

func TestMuskingumMatchesAndRefitsWilsonsFlood(t *testing.T) {
	table := records.Read(t, "reference/lumped/muskingum_wilson.csv")
	inflow, observed := table.Floats("inflow"), table.Floats("outflow")
	route := func(k, x float64) []float64 {
		return routeAll(&routing.Muskingum{K: k, X: x, Textbook: true, Weighted: 22, Outflow: 22}, inflow, 6*time.Hour)
	}
	if diff := cmp.Diff(table.Floats("linear"), route(29.164649, 0.221065), cmpopts.EquateApprox(1e-10, 0)); diff != "" {
		t.Error(diff)
	}
	best, err := calibrate.Minimize(t.Context(), calibrate.Problem{
		Params: []calibrate.Param{{Name: "K", Min: 1, Max: 100}, {Name: "X", Min: 0, Max: 0.5}},
		Func: func(x []float64) (float64, error) {
			return math.Pow(floats.Distance(observed, route(x[0], x[1]), 2), 2), nil
		},
	}, calibrate.Settings{Method: calibrate.HookeJeeves{}})
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff([]float64{29.164649, 0.221065, 605.6334118}, append(best.X, best.Loss), cmpopts.EquateApprox(1e-5, 0)); diff != "" {
		t.Error(diff)
	}
}

func TestMuskingumStaysInRangeAndKeepsItsWater(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		reach := &routing.Muskingum{K: math.Pow(10, rapid.Float64Range(-3, 4).Draw(t, "log K")), X: rapid.Float64Range(0, 0.5).Draw(t, "X")}
		var held, involved, highest float64
		for _, inflow := range rapid.SliceOfN(rapid.SampledFrom([]float64{0, 0, 0.01, 3, 100}), 1, 60).Draw(t, "inflows") {
			step := time.Duration(rapid.IntRange(1, 3000).Draw(t, "minutes")) * time.Minute
			outflow := reach.Route(inflow, step)
			highest = max(highest, inflow)
			held, involved = held+(inflow-outflow)*step.Seconds(), involved+inflow*step.Seconds()
			if !(outflow >= 0 && outflow <= highest && reach.Stored() >= 0) || math.Abs(held-reach.Stored()) > 1e-11*involved {
				t.Fatalf("outflow %g; holds %g, and should hold %g", outflow, reach.Stored(), held)
			}
		}
	})
}

func TestMuskingumSettlesWithoutOscillatingAtALongStep(t *testing.T) {
	got := routeAll(&routing.Muskingum{K: 6, X: 0.2}, []float64{8, 8, 8, 0, 0}, 24*time.Hour)
	if diff := cmp.Diff([]float64{6, 8, 8, 2, 0}, got, cmpopts.EquateApprox(0, 1e-12)); diff != "" {
		t.Error(diff)
	}
}

func TestTimeAreaShapes(t *testing.T) {
	for _, c := range []struct {
		curve routing.TimeArea
		want  []float64
	}{
		{routing.TimeArea{Base: 4}, []float64{0.25, 0.25, 0.25, 0.25, 0}},
		{routing.TimeArea{Base: 4, Rise: 0.25, Fall: 0.25}, []float64{1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6, 0}},
		{routing.TimeArea{Base: 4, Fall: 1}, []float64{7.0 / 16, 5.0 / 16, 3.0 / 16, 1.0 / 16, 0}},
		{routing.TimeArea{Base: 3.7, Rise: 0.5, Fall: 0.5}, pulseResponse(&routing.UnitHydrograph{Base: 3.7}, time.Hour, 5)},
	} {
		if diff := cmp.Diff(c.want, pulseResponse(&c.curve, time.Hour, 5), cmpopts.EquateApprox(0, 1e-12)); diff != "" {
			t.Errorf("%+v: %s", c.curve, diff)
		}
	}
}

func ExampleMuskingum() {
	// At a step this short, the textbook formula answers a pulse with a negative flow.
	for _, textbook := range []bool{true, false} {
		reach := &routing.Muskingum{K: 10, X: 0.4, Textbook: textbook}
		var outflows []float64
		for _, inflow := range slices.Concat([]float64{0, 100}, make([]float64, 6)) {
			outflows = append(outflows, reach.Route(inflow, time.Hour))
		}
		fmt.Printf("%.1f\n", outflows)
	}
	// Output:
	// [0.0 -53.8 23.7 20.0 16.9 14.3 12.1 10.3]
	// [0.0 0.0 10.0 10.0 10.0 10.0 9.2 7.8]
}
