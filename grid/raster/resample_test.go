package raster_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"gonum.org/v1/gonum/floats"

	"github.com/freshet-hydro/freshet/grid/raster"
)

func TestResampleWeighsByArea(t *testing.T) {
	nan := math.NaN()
	m := &raster.Map{Rows: 1, Cols: 3, CellSize: 100, Values: []float64{10, 50, nan}}
	onto := &raster.Map{Rows: 1, Cols: 4, West: -75, CellSize: 100, Values: []float64{0, 0, 0, 0}}
	for settings, want := range map[raster.CoarsenSettings][]float64{
		{}: {10, 20, 50, nan}, {Codes: true}: {10, 10, 50, nan}, {Coverage: 0.75}: {nan, 20, 50, nan},
	} {
		got, err := m.Resample(onto, settings)
		if err != nil || got.LinesUp(onto) != nil || !cmp.Equal(got.Values, want, cmpopts.EquateNaNs()) {
			t.Errorf("%+v: %+v, error %v; want %v", settings, got, err, want)
		}
	}
	for want, other := range map[string]*raster.Map{
		"do not overlap": {Rows: 1, Cols: 1, West: 300, CellSize: 100, Values: []float64{0}},
		"in degrees":     {Rows: 1, Cols: 1, CellSize: 100, Unit: raster.Degrees, Values: []float64{0}},
		"nil":            nil,
	} {
		if _, err := m.Resample(other, raster.CoarsenSettings{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v; want one with %q", err, want)
		}
	}
}

func TestResampleKeepsTheMeanAndAgreesWithCoarsen(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		m := raster.New(12, 12, 30, func(raster.Cell) float64 { return float64(random.IntN(4)) })
		m.West, m.South = 1e6*random.Float64(), 5e6*random.Float64()
		n := 1 + random.IntN(40)
		onto := raster.New(n, n, 360/float64(n), func(raster.Cell) float64 { return 0 })
		onto.West, onto.South = m.West, m.South
		got, err := m.Resample(onto, raster.CoarsenSettings{})
		if err != nil || !(math.Abs(floats.Sum(got.Values)/float64(n*n)-floats.Sum(m.Values)/144) < 1e-9) {
			t.Fatalf("the mean changes on %d cells a side; error %v", n, err)
		}
		codes := raster.CoarsenSettings{Codes: true}
		want, _ := m.Coarsen(1+random.IntN(5), codes)
		if got, err = m.Resample(want, codes); err != nil || !cmp.Equal(got, want) {
			t.Fatalf("%s; error %v", cmp.Diff(got, want), err)
		}
	}
}
