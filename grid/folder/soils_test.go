package folder

import "testing"

func TestTextureTriangle(t *testing.T) {
	// The middle of each class.
	for want, p := range map[string][2]float64{"sand": {92, 3}, "loamy sand": {82, 6}, "sandy loam": {65, 10}, "loam": {40, 20}, "silt loam": {20, 15}, "silt": {7, 6},
		"sandy clay loam": {60, 28}, "clay loam": {32, 34}, "silty clay loam": {10, 34}, "sandy clay": {52, 42}, "silty clay": {7, 47}, "clay": {20, 60}} {
		if got := texture(p[0], p[1]); got != want {
			t.Errorf("%g%% sand and %g%% clay is %s; want %s", p[0], p[1], got, want)
		}
	}
}
