package evaporation_test

import (
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/evaporation"
	"github.com/freshet-hydro/freshet/freshettest"
)

func TestCanopyConforms(t *testing.T) {
	for _, canopy := range []*evaporation.Canopy{
		{Capacity: 2, Storage: 50},
		{Capacity: 5, Winter: 0.1, GrowthSum: 150, GrowthExponent: 2.8, RefreezeDays: 3, Factor: 0.1},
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
