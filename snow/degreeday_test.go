package snow_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/freshettest"
	"github.com/freshet-hydro/freshet/snow"
)

func TestDegreeDayConforms(t *testing.T) {
	if err := freshettest.Check(&snow.DegreeDay{Factor: 3.5, Threshold: 1, SnowCorrection: 1.2}, freshettest.Settings{}); err != nil {
		t.Error(err)
	}
}

func TestDegreeDayCorrectsStoresAndMelts(t *testing.T) {
	for _, steps := range []int{1, 24} {
		pack := &snow.DegreeDay{Factor: 4, MeltTemp: 1, Threshold: 0.5, SnowCorrection: 1.5, RainCorrection: 0.9}
		var got [][3]float64 // drained, gained, pack
		for _, day := range [][2]float64{{20, -5}, {10, 4}, {0, 20}} {
			var out freshet.Flux
			var drained float64
			for range steps {
				drained += pack.Step(day[0]/float64(steps), &freshet.Weather{Step: 24 * time.Hour / time.Duration(steps), Temp: day[1]}, &out)
			}
			got = append(got, [3]float64{drained, out.Gained, pack.Storage})
		}
		if diff := cmp.Diff([][3]float64{{0, 10, 30}, {9 + 12, -1, 18}, {18, 0, 0}}, got, cmpopts.EquateApprox(0, 1e-12)); diff != "" {
			t.Errorf("%d steps a day: %s", steps, diff)
		}
	}
}

func ExampleDegreeDay() {
	pack := &snow.DegreeDay{Factor: 3.5, Storage: 50}
	melt := pack.Step(0, &freshet.Weather{Step: 12 * time.Hour, Temp: 4}, &freshet.Flux{})
	fmt.Printf("%.0f mm melted, %.0f mm left\n", melt, pack.Storage)
	// Output: 7 mm melted, 43 mm left
}
