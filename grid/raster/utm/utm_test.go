package utm_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/freshet-hydro/freshet/grid/raster"
	"github.com/freshet-hydro/freshet/grid/raster/utm"
	"github.com/freshet-hydro/freshet/internal/property"
)

// The coordinates are from GDAL 3.6's gdaltransform -s_srs EPSG:4326 -t_srs EPSG:zone.
func TestPointsAgreeWithGDAL(t *testing.T) {
	for _, c := range []struct {
		zone                      utm.Zone
		longitude, latitude, x, y float64
	}{
		{32611, -120.24, 39.43, 221119.7587, 4369506.9990},
		{32611, 239.76, 39.43, 221119.7587, 4369506.9990},
		{32756, 151.2, -33.9, 333568.9410, 6247473.3368},
		{32633, 12.01, 60.5, 335786.0952, 6710827.7099},
		{32647, 101.98, 34.11, 774887.6510, 3778363.6302},
		{32660, -179.5, -16.8, 873138.8474, -1860727.2601},
		{32633, 26.5, 79, 743438.4490, 8794042.4759},
	} {
		if x, y, err := c.zone.Point(c.longitude, c.latitude); err != nil || !(math.Hypot(x-c.x, y-c.y) < 0.002) {
			t.Errorf("%v: got (%.4f, %.4f), error %v", c, x, y, err)
		}
	}
}

// GDAL 3.6 projected the synthetic hills, which have a hole, with
// gdalwarp -t_srs EPSG:zone -tr 25 25 -tap -et 0 -wo XSCALE=1 -wo YSCALE=1 -r method.
func TestMapsAgreeWithGDAL(t *testing.T) {
	read := func(name string) *raster.Map {
		m, err := raster.ReadFile("testdata/"+name+".tif", raster.ReadSettings{})
		if err != nil {
			t.Fatal(err)
		}
		return m
	}
	for name, wantZone := range map[string]utm.Zone{"degrees": 32733, "web": 32610} {
		for _, method := range []string{"bilinear", "near"} {
			got, zone, err := utm.Project(read(name), utm.Settings{CellSize: 25, Codes: method == "near"})
			want := read(name + "_" + method)
			if err != nil || zone != wantZone || got.Count() != want.Count() {
				t.Fatalf("%s, %s: zone %d, error %v, or not %d cells", name, method, zone, err, want.Count())
			}
			for i, v := range want.Values {
				c, _ := got.Locate(want.Centre(raster.Cell{Row: i / want.Cols, Col: i % want.Cols}))
				if !math.IsNaN(v) && !(math.Abs(got.At(c)-v) < 0.002) {
					t.Fatalf("%s, %s: %v is %g; want %g", name, method, c, got.At(c), v)
				}
			}
		}
	}
}

func inDegrees(west, south, size float64, value func(raster.Cell) float64) *raster.Map {
	m := raster.New(40, 40, size, value)
	m.West, m.South, m.Unit = west, south, raster.Degrees
	return m
}

// A map of x + 2y, from each cell's point in the zone, must project to that of its own coordinates.
func TestCellsLandWhereTheirPointsDo(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		m := inDegrees(rapid.Float64Range(-180, 360).Draw(t, "west"), rapid.Float64Range(-70, 70).Draw(t, "south"), 1.0/3600, func(raster.Cell) float64 { return 0 })
		_, zone, err := utm.Project(m, utm.Settings{})
		if err != nil {
			t.Fatal(err)
		}
		for i := range m.Values {
			x, y, _ := zone.Point(m.Centre(raster.Cell{Row: i / m.Cols, Col: i % m.Cols}))
			m.Values[i] = x + 2*y
		}
		got, _, err := utm.Project(m, utm.Settings{CellSize: rapid.Float64Range(10, 70).Draw(t, "size")})
		if err != nil {
			t.Fatal(err)
		}
		middle := raster.Cell{Row: got.Rows / 2, Col: got.Cols / 2}
		if x, y := got.Centre(middle); !(math.Abs(got.At(middle)-x-2*y) < 0.1) {
			t.Fatalf("the middle is %g; want %g", got.At(middle), x+2*y)
		}
	})
}

func TestLargeCellsTakeTheMeanOrTheCommonest(t *testing.T) {
	stripes := inDegrees(3, 0, 1.0/3600, func(c raster.Cell) float64 { return float64(8 * (c.Row % 4 / 3)) })
	for codes, want := range map[bool]float64{false: 2, true: 0} {
		m, _, err := utm.Project(stripes, utm.Settings{CellSize: 4 * 30.7, Codes: codes})
		if err != nil {
			t.Fatal(err)
		}
		if got := m.At(raster.Cell{Row: 5, Col: 5}); !(math.Abs(got-want) < 0.01) {
			t.Errorf("Codes %t: %g; want %g", codes, got, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	level := func(raster.Cell) float64 { return 1 }
	small := inDegrees(10, 50, 0.001, level)
	for words, c := range map[string]struct {
		m *raster.Map
		utm.Settings
	}{
		"nil":              {},
		"is in metres":     {m: raster.New(1, 1, 30, level)},
		"must fit":         {m: inDegrees(0, 0, 1, level)},
		"latitude is 85":   {m: inDegrees(0, 85, 0.001, level)},
		"too far":          {small, utm.Settings{Zone: 32611}},
		"zone is 32":       {small, utm.Settings{Zone: 32}},
		"CellSize":         {small, utm.Settings{CellSize: -1}},
		"limit of 2500000": {small, utm.Settings{CellSize: 1e-9}},
	} {
		if _, _, err := utm.Project(c.m, c.Settings); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("error %v; want one with %q", err, words)
		}
	}
}

func ExampleProject() {
	dem := raster.New(100, 100, 1.0/3600, func(c raster.Cell) float64 { return 2000 - float64(c.Col) })
	dem.West, dem.South, dem.Unit = -120.26, 39.42, raster.Degrees

	dem, zone, err := utm.Project(dem, utm.Settings{})
	if err != nil {
		panic(err)
	}
	x, y, err := zone.Point(-120.24, 39.43) // the outlet
	fmt.Printf("EPSG:%d, cells of %g m, outlet at (%.0f, %.0f) %v\n", zone, dem.CellSize, x, y, err)
	// Output: EPSG:32610, cells of 31 m, outlet at (737558, 4368132) <nil>
}
