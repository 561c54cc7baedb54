package infiltration_test

import (
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/freshettest"
	"github.com/freshet-hydro/freshet/infiltration"
)

func TestPartitionConforms(t *testing.T) {
	if err := freshettest.Check(&infiltration.Partition{Share: 0.6, Offset: 2, Yield: 0.8}, freshettest.Settings{}); err != nil {
		t.Error(err)
	}
}

func TestPartitionHoldsTheGroundsPartWithinTheSupply(t *testing.T) {
	for _, c := range []struct {
		split infiltration.Partition
		water float64
		want  [3]float64 // drained, overland, gained
	}{
		{infiltration.Partition{Share: 0.5, Offset: 2}, 20, [3]float64{8, 12, 0}},
		{infiltration.Partition{Share: 0.5, Offset: 2}, 3, [3]float64{0, 3, 0}},
		{infiltration.Partition{Share: 0.5, Offset: -2}, 3, [3]float64{3, 0, 0}},
		{infiltration.Partition{Share: 0.5, Offset: 2, Yield: 0.75}, 20, [3]float64{6, 9, -5}},
	} {
		var flux freshet.Flux
		drained := c.split.Step(c.water, &freshet.Weather{Step: 24 * time.Hour}, &flux)
		if diff := cmp.Diff(c.want, [3]float64{drained, flux.Overland, flux.Gained}); diff != "" {
			t.Errorf("%+v, %g mm: %s", c.split, c.water, diff)
		}
	}
}
