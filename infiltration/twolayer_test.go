package infiltration_test

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/freshettest"
	"github.com/freshet-hydro/freshet/infiltration"
	"github.com/freshet-hydro/freshet/internal/synthetic"
)

func prairieSoil() *infiltration.TwoLayer {
	return &infiltration.TwoLayer{
		Infiltration: 12, InfiltrationExponent: 1.5, Exponent: 2,
		Upper: infiltration.Layer{Capacity: 15, Factor: 0.15, Interflow: 1, Percolation: 10, Residual: 0.1, Storage: 7},
		Lower: infiltration.Layer{Capacity: 42, Factor: 0.1, Interflow: 0.3, Percolation: 0.5, Residual: 0.2, Storage: 20},
		Frost: infiltration.Frost{ThawSum: 50, Exponent: 5.5, RefreezeDays: 3, Warmth: 100},
	}
}

func TestTwoLayerConforms(t *testing.T) {
	var settings freshettest.Settings
	if testing.Short() {
		settings.Corners = 200
	}
	if err := freshettest.Check(prairieSoil(), settings); err != nil {
		t.Error(err)
	}
}

func TestTwoLayerRecessionMatchesTheClosedForm(t *testing.T) {
	// With λ = 2, dS/dt = −c·(S/Capacity)², so 1/S grows by c/Capacity² a day.
	soil := &infiltration.TwoLayer{Exponent: 2, Upper: infiltration.Layer{Capacity: 20, Interflow: 8, Storage: 20}, Lower: infiltration.Layer{Capacity: 50, Percolation: 5, Storage: 40}}
	for range 10 {
		soil.Step(0, &freshet.Weather{Step: 24 * time.Hour}, &freshet.Flux{})
	}
	want := []float64{1 / (1.0/20 + 10*8.0/400), 1 / (1.0/40 + 10*5.0/2500)}
	if diff := cmp.Diff(want, []float64{soil.Upper.Storage, soil.Lower.Storage}, cmpopts.EquateApprox(1e-8, 0)); diff != "" {
		t.Error(diff)
	}
}

// printedEquations steps the paper's equations by Euler's method, and returns
// the day's overland flow, interflow, evaporation and percolation.
func printedEquations(soil *infiltration.TwoLayer, w freshet.Weather, steps int) (totals [4]float64) {
	saturation := func(l infiltration.Layer) float64 { return max(0, (l.Storage/l.Capacity-l.Residual)/(1-l.Residual)) }
	dt, temp := 1/float64(steps), max(w.Temp, 0)
	for range steps {
		s, u := saturation(soil.Upper), saturation(soil.Lower)
		sPower, uPower := math.Pow(s, soil.Exponent), math.Pow(u, soil.Exponent)
		entering, down := min(w.Precip, soil.Infiltration/math.Pow(s, soil.InfiltrationExponent)), 0.0
		if s-u > 0.01 {
			down = soil.Upper.Percolation * math.Pow(s-u, 3)
		}
		soil.Upper.Storage += dt * (entering - (soil.Upper.Factor*temp+soil.Upper.Interflow)*sPower - down)
		soil.Lower.Storage += dt * (down - (soil.Lower.Factor*temp+soil.Lower.Interflow+soil.Lower.Percolation)*uPower)
		totals[0] += dt * (w.Precip - entering)
		totals[1] += dt * (soil.Upper.Interflow*sPower + soil.Lower.Interflow*uPower)
		totals[2] += dt * temp * (soil.Upper.Factor*sPower + soil.Lower.Factor*uPower)
		totals[3] += dt * soil.Lower.Percolation * uPower
	}
	return totals
}

func TestTwoLayerAtADailyStepFollowsThePrintedEquations(t *testing.T) {
	soil, exact := prairieSoil(), prairieSoil()
	soil.Frost = infiltration.Frost{}
	var got, want [4]float64
	for _, w := range synthetic.Weather(730, 3) {
		var out freshet.Flux
		drained := soil.Step(w.Precip, &w, &out)
		day := printedEquations(exact, w, 500)
		for i, value := range [...]float64{out.Overland, out.Interflow, out.Evaporated, drained} {
			got[i], want[i] = got[i]+value, want[i]+day[i]
		}
	}
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(0.02, 0)); diff != "" {
		t.Error(diff)
	}
}

func TestFrozenSoilShedsAllWater(t *testing.T) {
	soil, out := prairieSoil(), freshet.Flux{}
	soil.Frost.Warmth, soil.Upper.Storage = 0, 0
	soil.Step(10, &freshet.Weather{Step: 24 * time.Hour, Temp: -1}, &out)
	if out.Overland != 10 || soil.Upper.Storage != 0 {
		t.Errorf("%g mm ran off and %g mm entered, want 10 and 0", out.Overland, soil.Upper.Storage)
	}
}

func TestFrostRefreezesAfterTheSameTimeAtAnyStep(t *testing.T) {
	for _, steps := range []int{1, 24, 144} {
		frost := infiltration.Frost{ThawSum: 50, Exponent: 2, RefreezeDays: 3, Warmth: 80}
		var thawed float64
		for i := range 3 * steps {
			if thawed = frost.Advance(-5, 24*time.Hour/time.Duration(steps)); thawed != 1 && i < 3*steps-1 {
				t.Fatalf("%d steps a day: frozen after only %d", steps, i+1)
			}
		}
		if thawed != 0 {
			t.Errorf("%d steps a day: thawed = %g after three cold days", steps, thawed)
		}
	}
}

func ExampleFrost() {
	frost := infiltration.Frost{ThawSum: 20, Exponent: 2, RefreezeDays: 5}
	for range 3 {
		fmt.Printf("%.2f\n", frost.Advance(8, 24*time.Hour))
	}
	// Output:
	// 0.04
	// 0.36
	// 1.00
}
