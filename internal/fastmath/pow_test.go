package fastmath

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestPowAgreesWithMath(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 100_000 {
		x, y := math.Exp(random.Float64()*40-30), random.Float64()*20-10
		if got, want := Pow(x, y), math.Pow(x, y); !(math.Abs(got/want-1) < 1e-9) {
			t.Fatalf("Pow(%g, %g) = %g, want %g", x, y, got, want)
		}
	}
	for _, c := range [][3]float64{{0, 0.1, 0}, {0, 0, 1}, {5, 0, 1}, {1e-300, 8, 0}} {
		if got := Pow(c[0], c[1]); got != c[2] {
			t.Errorf("Pow(%g, %g) = %g, want %g", c[0], c[1], got, c[2])
		}
	}
}
