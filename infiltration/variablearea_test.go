package infiltration_test

import (
	"math"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/freshettest"
	"github.com/freshet-hydro/freshet/infiltration"
)

func TestVariableAreaConforms(t *testing.T) {
	for _, soil := range []*infiltration.VariableArea{
		{Capacity: 100, Exponent: 1},
		{Capacity: 200, Exponent: 3, Stress: 0.7, Demand: 1.1, Sealing: 0.6, Fill: 1, Frost: infiltration.Frost{ThawSum: 40, Exponent: 1, RefreezeDays: 3}},
	} {
		if err := freshettest.Check(soil, freshettest.Settings{}); err != nil {
			t.Error(err)
		}
	}
}

func TestVariableAreaMatchesClosedForms(t *testing.T) {
	// With an exponent of 2 an empty soil fills as tanh, and under stress it dries exponentially.
	wetted, dried := &infiltration.VariableArea{Capacity: 100, Exponent: 2}, &infiltration.VariableArea{Capacity: 100, Stress: 0.8, Fill: 0.6}
	wetted.Step(120, &freshet.Weather{Step: 24 * time.Hour}, &freshet.Flux{})
	dried.Step(0, &freshet.Weather{Step: 24 * time.Hour, PET: 8}, &freshet.Flux{})
	if diff := cmp.Diff([]float64{math.Tanh(1.2), 0.6 * math.Exp(-0.1)}, []float64{wetted.Fill, dried.Fill}, cmpopts.EquateApprox(2e-3, 0)); diff != "" {
		t.Error(diff)
	}
}

func TestSealedFrozenGroundTakesNothing(t *testing.T) {
	soil := &infiltration.VariableArea{Capacity: 100, Exponent: 4, Sealing: 1, Fill: 0.2, Frost: infiltration.Frost{ThawSum: 40, Exponent: 1}}
	if drained := soil.Step(10, &freshet.Weather{Step: time.Hour, Temp: -1}, &freshet.Flux{}); drained != 10 {
		t.Errorf("%g mm drained, want all 10", drained)
	}
}
