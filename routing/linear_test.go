package routing_test

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/freshettest"
	"github.com/freshet-hydro/freshet/internal/property"
	"github.com/freshet-hydro/freshet/internal/records"
	"github.com/freshet-hydro/freshet/routing"
)

func TestLinearRoutersConform(t *testing.T) {
	for _, router := range []freshet.Router{
		&routing.SMTH3{Delay: 60, Stages: [3]float64{5, 5, 5}},
		&routing.SMTH3{Delay: 120, Euler: true},
		&routing.Nash{N: 5, K: 9},
		&routing.Lag{},
		&routing.Lag{Delay: 31.3},
		&routing.UnitHydrograph{Base: 50},
		&routing.UnitHydrograph{Base: 72, Ordinates: []float64{2, 5, 3}},
		routing.Chain{&routing.Lag{Delay: 5}, &routing.Nash{N: 1, K: 30}},
	} {
		if err := freshettest.Check(router, freshettest.Settings{}); err != nil {
			t.Error(err)
		}
	}
}

// pulseResponse returns the outflows after one step of unit inflow.
func pulseResponse(router freshet.Router, step time.Duration, steps int) []float64 {
	outflows := []float64{router.Route(1, step)}
	for len(outflows) < steps {
		outflows = append(outflows, router.Route(0, step))
	}
	return outflows
}

func TestSMTH3MatchesTheClosedForm(t *testing.T) {
	// After a unit step in the inflow, with x = 3t/Delay, the volume that has
	// left is t − Delay + (Delay/3)·e^−x·(3 + 2x + x²/2).
	const delay = 30.0
	volume := func(t float64) float64 {
		x := 3 * t / delay
		return t - delay + delay/3*math.Exp(-x)*(3+2*x+x*x/2)
	}
	for _, step := range []time.Duration{time.Hour, 24 * time.Hour} {
		for _, router := range []freshet.Router{&routing.SMTH3{Delay: delay}, &routing.Nash{N: 3, K: delay / 3}} {
			for i := range 10 {
				h := step.Hours()
				if got, want := router.Route(1, step), (volume(h*float64(i+1))-volume(h*float64(i)))/h; math.Abs(got-want) > 1e-12 {
					t.Errorf("%T, step %d of %v: outflow = %g, want %g", router, i, step, got, want)
				}
			}
		}
	}
}

func TestEulerSMTH3MatchesVensim(t *testing.T) {
	ref := records.Read(t, "reference/lumped/smth3_vensim.csv")
	inflow, delay := ref.Floats("input"), ref.Floats("averaging_time")
	for column, start := range map[string]float64{"smooth3": inflow[0], "smooth3i": ref.Floats("initial_value")[0]} {
		router := &routing.SMTH3{Euler: true, Stages: [3]float64{start, start, start}}
		var got []float64
		for i := range inflow {
			router.Delay = delay[i]
			got = append(got, router.Route(inflow[i], 15*time.Minute))
		}
		if diff := cmp.Diff(ref.Floats(column), got, cmpopts.EquateApprox(0, 5e-6)); diff != "" {
			t.Errorf("%s: %s", column, diff)
		}
	}
}

func TestEulerSMTH3RefusesAStageShorterThanTheStep(t *testing.T) {
	if err := (&routing.SMTH3{Delay: 48, Euler: true}).Validate(24 * time.Hour); err == nil {
		t.Error("no error")
	}
}

func TestPulseResponses(t *testing.T) {
	const day = 24 * time.Hour
	for _, c := range []struct {
		router freshet.Router
		step   time.Duration
		want   []float64
	}{
		{&routing.Lag{Delay: 30}, day, []float64{0, 0.75, 0.25, 0}},
		{&routing.UnitHydrograph{Base: 72, Ordinates: []float64{2, 5, 3}}, day, []float64{0.2, 0.5, 0.3, 0}},
		{&routing.UnitHydrograph{Base: 48, Ordinates: []float64{1, 3}}, day / 2, []float64{0.125, 0.125, 0.375, 0.375, 0}},
		{&routing.UnitHydrograph{Base: 96}, day, []float64{0.125, 0.375, 0.375, 0.125, 0}},
		{routing.Chain{&routing.Lag{Delay: 12}, &routing.Lag{Delay: 36}}, day, []float64{0, 0.25, 0.5, 0.25, 0}},
	} {
		if diff := cmp.Diff(c.want, pulseResponse(c.router, c.step, len(c.want)), cmpopts.EquateApprox(0, 1e-15)); diff != "" {
			t.Errorf("%T: %s", c.router, diff)
		}
	}
}

func TestMeanDelayIsAsSet(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		delay, n := rapid.Float64Range(3, 40).Draw(t, "delay"), rapid.IntRange(1, 6).Draw(t, "n")
		for _, router := range []freshet.Router{&routing.Lag{Delay: delay}, &routing.Nash{N: n, K: delay / float64(n)}} {
			var mean float64
			for hour, share := range pulseResponse(router, time.Hour, 1200) {
				mean += float64(hour) * share
			}
			if math.Abs(mean-delay) > 1e-6 {
				t.Fatalf("%T: mean delay = %g h, want %g", router, mean, delay)
			}
		}
	})
}

func ExampleChain() {
	reach := routing.Chain{&routing.Lag{Delay: 24}, &routing.Nash{N: 2, K: 12}}
	for _, inflow := range []float64{100, 0, 0, 0} {
		fmt.Printf("%.1f m³/s\n", reach.Route(inflow, 24*time.Hour))
	}
	// Output:
	// 0.0 m³/s
	// 27.1 m³/s
	// 51.4 m³/s
	// 17.1 m³/s
}

func TestAQueueTooLongToRebinIsRefused(t *testing.T) {
	lag := &routing.Lag{Delay: 1, Queue: routing.Queue{Due: make([]float64, 1000), Step: math.MaxInt64}}
	if err := lag.Validate(time.Second); err == nil {
		t.Error("a queue of 1e13 steps was accepted")
	}
}
