package raster_test

import (
	"math"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/freshet-hydro/freshet/grid/raster"
	"github.com/freshet-hydro/freshet/internal/property"
	"github.com/freshet-hydro/freshet/internal/records"
)

func drain(t testing.TB, ground *raster.Map, settings raster.DrainageSettings) *raster.Drainage {
	t.Helper()
	d, err := raster.NewDrainage(ground, settings)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func TestFlatReachAndHole(t *testing.T) {
	hole, outlet := raster.Cell{Row: 3, Col: 3}, raster.Cell{Row: 11, Col: 4}
	ground := raster.New(12, 9, 10, func(c raster.Cell) float64 {
		switch {
		case c == hole:
			return math.NaN()
		case c.Row >= 6 && c.Col == 4: // a level reach down to the edge
			return 0
		}
		return 2*math.Abs(float64(c.Col-4)) + float64(12-c.Row)/10
	})
	for _, settings := range []raster.DrainageSettings{{}, {FacesOnly: true}, {Outlets: []raster.Cell{outlet}}} {
		d := drain(t, ground, settings)
		catchment, err := d.Catchment(outlet)
		if err != nil || catchment.Count() != 12*9-1 || !math.IsNaN(catchment.At(hole)) || !math.IsNaN(d.Filled.At(hole)) {
			t.Errorf("%+v: the catchment is %v, error %v", settings, catchment, err)
		}
	}
}

func TestEveryCellDrainsToTheOutlet(t *testing.T) {
	property.Check(t, func(rt *rapid.T) {
		ground := raster.New(6, 7, 100, func(raster.Cell) float64 { return float64(rapid.IntRange(0, 3).Draw(rt, "level")) })
		outlet := raster.Cell{Row: rapid.IntRange(0, 5).Draw(rt, "row")}
		d := drain(t, ground, raster.DrainageSettings{Outlets: []raster.Cell{outlet}, FacesOnly: rapid.Bool().Draw(rt, "faces")})
		if area := d.Area.At(outlet); math.Abs(area-0.42) > 1e-12 {
			rt.Fatalf("the outlet drains %g km²", area)
		}
		for i, level := range d.Filled.Values {
			if level < ground.Values[i] || level > 3.5 {
				rt.Fatalf("ground at %g was filled to %g", ground.Values[i], level)
			}
		}
	})
}

// The published outlet of Sagehen Creek misses the channel by a cell.
func TestSagehenCatchment(t *testing.T) {
	d := drain(t, mustRead(t, records.Path(t, "data/grid/sagehen/dem.asc")), raster.DrainageSettings{})
	published, _ := d.Snap(221298.4, 4369675, 0)
	snapped, err := d.Snap(221298.4, 4369675, 25)
	if err != nil || snapped != (raster.Cell{Row: 128, Col: 234}) || d.Area.At(published) > 0.1 || math.Abs(d.Area.At(snapped)/27.58-1) > 0.005 {
		t.Errorf("%v drains %g km² and %v drains %g; error %v", published, d.Area.At(published), snapped, d.Area.At(snapped), err)
	}
	t.Logf("%.2f km²", d.Area.At(snapped))
}

func TestCoarsen(t *testing.T) {
	nan := math.NaN()
	fine := &raster.Map{Rows: 3, Cols: 4, West: 10, South: 20, CellSize: 5, Values: []float64{1, 4, 7, 5, 4, 7, nan, nan, 2, 2, 9, nan}}
	want := &raster.Map{Rows: 2, Cols: 2, West: 10, South: 15, CellSize: 10, Values: []float64{4, 6, 2, nan}}
	means, _ := fine.Coarsen(2, raster.CoarsenSettings{Coverage: 0.5})
	if diff := cmp.Diff(want, means, cmpopts.EquateNaNs()); diff != "" {
		t.Error(diff)
	}
	want.Values[1], want.Values[3] = 5, 9
	codes, _ := fine.Coarsen(2, raster.CoarsenSettings{Codes: true})
	if diff := cmp.Diff(want, codes, cmpopts.EquateNaNs()); diff != "" {
		t.Error(diff)
	}
	_, err := fine.Coarsen(0, raster.CoarsenSettings{})
	wantError(t, err, "from 1 to 4")
}

func TestMisfits(t *testing.T) {
	level := func(raster.Cell) float64 { return 1 }
	m, shifted := raster.New(2, 2, 30, level), raster.New(2, 2, 30, level)
	shifted.West = 15
	_, err := m.Clip(shifted)
	wantError(t, err, "do not line up")
	_, err = m.Locate(61, 0)
	wantError(t, err, "off the map")
	_, err = raster.NewDrainage(m, raster.DrainageSettings{Outlets: []raster.Cell{{Row: 2}}})
	wantError(t, err, "off the map")
	wantError(t, raster.New(0, 2, 30, level).Validate(), "0 rows")
	wantError(t, m.LinesUp(nil), "nil")
}
