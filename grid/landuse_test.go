package grid

import (
	"math"
	"testing"
	"time"
)

func TestRotationThroughLeapYears(t *testing.T) {
	// Winter wheat grows through the new year and the end of February.
	land := LandUse{FirstYear: 2022, Rotation: []Crop{
		{Month: time.October, Stages: []Stage{{Kc: 0.5}, {Days: 200, LAI: 4, Kc: 1}}},
		{Month: time.October, Stages: []Stage{{Kc: 0.4}, {Days: 200, LAI: 2, Kc: 1}}},
	}}
	for year, growth := range map[int]float64{2019: 0.01, 2022: 0.02, 2023: 0.01, 2024: 0.02} {
		for day := range 230 {
			want := growth * float64(day)
			if day > 200 {
				want = 0
			}
			at := time.Date(year, time.October, 1+day, 0, 0, 0, 0, time.UTC)
			if got := land.stageAt(at).LAI; math.Abs(got-want) > 1e-12 {
				t.Fatalf("on %v the LAI is %g; want %g", at, got, want)
			}
		}
	}
}
