package evaporation_test

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/evaporation"
	"github.com/freshet-hydro/freshet/freshettest"
	"github.com/freshet-hydro/freshet/internal/synthetic"
)

func TestCanopyConforms(t *testing.T) {
	for _, canopy := range []*evaporation.Canopy{
		{Capacity: 2, Storage: 50},
		{Capacity: 5, Winter: 0.1, GrowthSum: 150, GrowthExponent: 2.8, RefreezeDays: 3, Factor: 0.1},
		{Capacity: 5, Winter: 0.1, GrowthSum: 150, GrowthExponent: 2.8, RefreezeDays: 3, Factor: 0.1, InterceptFirst: true, Storage: 50},
	} {
		if err := freshettest.Check(canopy, freshettest.Settings{}); err != nil {
			t.Error(err)
		}
	}
}

func TestCanopyGrowsAndDropsItsLeaves(t *testing.T) {
	canopy := &evaporation.Canopy{Capacity: 4, Winter: 0.25, GrowthSum: 40, GrowthExponent: 2, RefreezeDays: 2}
	var held []float64
	for _, temp := range []float64{20, 20, 20, -1, -1} { // the sum is 10, 30 and 50 at the first three middays
		canopy.Step(10, &freshet.Weather{Step: 24 * time.Hour, Temp: temp}, &freshet.Flux{})
		held = append(held, canopy.Storage)
	}
	if diff := cmp.Diff([]float64{1 + 4.0/16, 1 + 4*9.0/16, 5, 5, 1}, held, cmpopts.EquateApprox(1e-9, 0)); diff != "" {
		t.Error(diff)
	}
}

func TestCanopyTakesOnlyTheDemandThatIsLeft(t *testing.T) {
	canopy, out := &evaporation.Canopy{Capacity: 2}, freshet.Flux{Evaporated: 2}
	drained := canopy.Step(10, &freshet.Weather{Step: time.Hour, PET: 3}, &out)
	if diff := cmp.Diff([]float64{7, 3}, []float64{drained, out.Evaporated}); diff != "" {
		t.Error(diff)
	}
}

// Li and Simonovic's equation 3 lets a leafless canopy of 0.3 mm catch that much a
// day, where 10 °C would evaporate 1 mm.
func TestCanopyInterceptFirstLimitsTheLoss(t *testing.T) {
	for first, want := range map[bool]float64{true: 1.5, false: 5} {
		canopy := &evaporation.Canopy{Capacity: 3, Winter: 0.1, GrowthSum: 1e12, GrowthExponent: 2.8, Factor: 0.1, InterceptFirst: first}
		var out freshet.Flux
		for range 5 {
			canopy.Step(20, &freshet.Weather{Step: 24 * time.Hour, Temp: 10}, &out)
		}
		if math.Abs(out.Evaporated-want) > 1e-9 {
			t.Errorf("InterceptFirst %t: %g mm evaporated, want %g", first, out.Evaporated, want)
		}
	}
}

// Equations 2 and 3 are written out here as a daily loop, through seasons in which
// the leaves grow and fall.
func TestCanopyInterceptFirstFollowsEquations2And3(t *testing.T) {
	canopy := &evaporation.Canopy{Capacity: 3, Winter: 0.1, GrowthSum: 800, GrowthExponent: 2.8, RefreezeDays: 2, Factor: 0.05, InterceptFirst: true}
	var s2, least float64
	for _, w := range synthetic.Weather(1500, 1) {
		drained := canopy.Step(w.Precip, &w, new(freshet.Flux))
		rci := min(w.Precip, 3*(0.1+canopy.Growth())-s2)
		s2, least = max(s2+rci-0.05*max(w.Temp, 0), 0), min(least, rci)
		if diff := cmp.Diff([]float64{w.Precip - rci, s2}, []float64{drained, canopy.Storage}, cmpopts.EquateApprox(0, 1e-12)); diff != "" {
			t.Fatalf("%s: %s", w.Time.Format(time.DateOnly), diff)
		}
	}
	if least == 0 {
		t.Error("the leaves never fell while wet")
	}
	if err := canopy.Validate(time.Hour); err == nil || !strings.Contains(err.Error(), "24h only") {
		t.Errorf("with a step of an hour, error = %v", err)
	}
}
