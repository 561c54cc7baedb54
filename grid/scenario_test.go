package grid_test

import (
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/freshet-hydro/freshet/grid"
	"github.com/freshet-hydro/freshet/grid/raster"
	"github.com/freshet-hydro/freshet/model"
)

// patchwork has three land uses in rows, and no data in its last cell.
func patchwork() *grid.Watershed {
	ground := raster.New(3, 3, 100, func(c raster.Cell) float64 { return float64(c.Row + c.Col) })
	ground.Values[8] = math.NaN()
	return &grid.Watershed{Ground: ground, Lands: []grid.LandUse{{Code: 1}, {Code: 2}, {Code: 3}, {Code: 9}},
		LandMap: raster.New(3, 3, 100, func(c raster.Cell) float64 { return float64(c.Row + 1) })}
}

func TestConvertingLandChangesACopyOfTheMap(t *testing.T) {
	corner := raster.Cell{Row: 1, Col: 2}
	for name, c := range map[string]struct {
		edit func(*grid.Watershed) error
		want []float64
	}{
		"two uses":    {func(w *grid.Watershed) error { return w.ConvertLand([]int{1, 3}, 9) }, []float64{9, 9, 9, 2, 2, 2, 9, 9, 9}},
		"a new town":  {func(w *grid.Watershed) error { return w.ConvertLandAround(corner, 3.0/8, 9) }, []float64{1, 1, 9, 2, 9, 9, 3, 3, 3}},
		"an old town": {func(w *grid.Watershed) error { return w.ConvertLandAround(corner, 3.0/8, 3) }, []float64{1, 1, 1, 2, 2, 3, 3, 3, 3}},
		"no map": {func(w *grid.Watershed) error { w.LandMap = nil; return w.ConvertLandAround(corner, 0.1, 9) },
			[]float64{1, 1, 1, 1, 1, 9, 1, 1, math.NaN()}},
	} {
		original := patchwork()
		edited := model.Clone(original)
		if err := c.edit(edited); err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if diff := cmp.Diff(c.want, edited.LandMap.Values, cmpopts.EquateNaNs()); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
		if diff := cmp.Diff(patchwork().LandMap, original.LandMap); diff != "" {
			t.Errorf("%s changed the original: %s", name, diff)
		}
	}
}

func TestARefusedEditChangesNothing(t *testing.T) {
	for want, edit := range map[string]func(*grid.Watershed) error{
		"the code 7 has no entry": func(w *grid.Watershed) error { return w.ConvertLand([]int{1}, 7) },
		"the code 5 has no entry": func(w *grid.Watershed) error { return w.ConvertLand([]int{1, 5}, 2) },
		"there is no Ground":      func(w *grid.Watershed) error { w.Ground = nil; return w.ConvertLand([]int{1}, 2) },
		"Ground and LandMap":      func(w *grid.Watershed) error { w.Ground.CellSize = 50; return w.ConvertLand([]int{1}, 2) },
		"the share is 2":          func(w *grid.Watershed) error { return w.ConvertLandAround(raster.Cell{}, 2, 9) },
		"outside the basin":       func(w *grid.Watershed) error { return w.ConvertLandAround(raster.Cell{Row: 2, Col: 2}, 0.5, 9) },
		"is 0 of the 8 cells":     func(w *grid.Watershed) error { return w.ConvertLandAround(raster.Cell{}, 0.02, 9) },
		"DrainRate is -1":         func(w *grid.Watershed) error { return w.SetDrains(1, -1) },
	} {
		w := patchwork()
		if err := edit(w); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
		if diff := cmp.Diff(patchwork().LandMap, w.LandMap) + cmp.Diff(patchwork().Lands, w.Lands); diff != "" {
			t.Errorf("%s: %s", want, diff)
		}
	}
}
