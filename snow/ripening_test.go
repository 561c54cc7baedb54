package snow_test

import (
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/freshettest"
	"github.com/freshet-hydro/freshet/snow"
)

func TestRipeningConforms(t *testing.T) {
	for _, pack := range []*snow.Ripening{
		{Factor: 3},
		{Factor: 2, Sun: 1, MeltTemp: 1, Chill: 0.2, Retention: 0.1, FullCover: 80, SnowCorrection: 1.2},
	} {
		if err := freshettest.Check(pack, freshettest.Settings{}); err != nil {
			t.Error(err)
		}
	}
}

func TestRipeningPaysOffItsColdFirst(t *testing.T) {
	pack := &snow.Ripening{Factor: 2, Sun: 3, Chill: 0.5, Retention: 0.1}
	var got [][3]float64 // drained, cold, pack
	for _, day := range []freshet.Weather{{Precip: 100, Temp: -4}, {Temp: -20}, {Precip: 2, Temp: 3}, {Temp: 4, PET: 2}} {
		day.Step = 24 * time.Hour
		drained := pack.Step(day.Precip, &day, &freshet.Flux{})
		got = append(got, [3]float64{drained, pack.Cold, pack.Storage})
	}
	if diff := cmp.Diff([][3]float64{{0, 4, 100}, {0, 10, 100}, {0, 2, 102}, {12, 0, 90}}, got, cmpopts.EquateApprox(0, 1e-12)); diff != "" {
		t.Error(diff)
	}
}
