package folder_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/freshet-hydro/freshet/grid/folder"
	"github.com/freshet-hydro/freshet/grid/raster"
	"github.com/freshet-hydro/freshet/internal/records"
)

// site is a synthetic folder, before it is written.
type site struct {
	maps   map[string]*raster.Map
	tables map[string]string
}

func (s site) dem() *raster.Map { return s.maps["dem"] }

func (s site) gaugeAt(row, col int) {
	x, y := s.dem().Centre(raster.Cell{Row: row, Col: col})
	s.tables["outlet.csv"] = fmt.Sprintf("x,y\n%v,%v\n", x, y)
}

// mask takes the data from the DEM's rows top to bottom and columns left to right.
func (s site) mask(top, bottom, left, right int) {
	for row := top; row <= bottom; row++ {
		for col := left; col <= right; col++ {
			s.dem().Values[row*s.dem().Cols+col] = math.NaN()
		}
	}
}

// uniform is one cell that covers any of the test's DEMs.
func uniform(v float64) *raster.Map {
	return raster.New(1, 1, 1e7, func(raster.Cell) float64 { return v })
}

func siteOf(dem *raster.Map) site {
	return site{map[string]*raster.Map{"dem": dem, "sand_pct": uniform(40), "clay_pct": uniform(20)}, map[string]string{}}
}

// valleys is 80 rows of 50 m cells that fall to the south. The western valley has
// columns 0 to 30, and so 6.2 km², with its stream in column 15. The eastern has 31 to 61.
func valleys() site {
	s := siteOf(raster.New(80, 62, 50, func(c raster.Cell) float64 {
		return 100 + 0.25*float64(79-c.Row) + math.Abs(float64(c.Col%31-15))
	}))
	s.gaugeAt(79, 15)
	return s
}

const westernValley = 6.2 // km²

func (s site) read(t *testing.T, settings folder.Settings) (*folder.Basin, error) {
	t.Helper()
	dir := t.TempDir()
	for name, m := range s.maps {
		if err := m.WriteFile(filepath.Join(dir, name+".asc")); err != nil {
			t.Fatal(err)
		}
	}
	for name, text := range s.tables {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	return folder.Read(dir, settings)
}

// expect requires a sound watershed of an area within 2%, and a warning with the words, or none for "".
func (s site) expect(t *testing.T, settings folder.Settings, area float64, warning string) *folder.Basin {
	t.Helper()
	b, err := s.read(t, settings)
	if err != nil {
		t.Fatal(err)
	}
	warnings := strings.Join(b.Warnings, "\n")
	if math.Abs(b.Area/area-1) > 0.02 || !strings.Contains(warnings, warning) || warning == "" && warnings != "" {
		t.Errorf("%g km² and the warnings %q; want %g km² and %q", b.Area, warnings, area, warning)
	}
	if err := b.Watershed.Validate(time.Hour); err != nil {
		t.Error(err)
	}
	return b
}

func (s site) refuse(t *testing.T, settings folder.Settings, words string) {
	t.Helper()
	if _, err := s.read(t, settings); err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("error %v; want one with %q", err, words)
	}
}

func TestAreaAndFillingAreReported(t *testing.T) {
	s := valleys()
	pit := raster.Cell{Row: 40, Col: 15}
	s.dem().Values[40*62+15] -= 3.25 // 3 m below the next cell downstream
	b := s.expect(t, folder.Settings{CellSize: 150}, westernValley, "")
	if b.DEMOutlet != (raster.Cell{Row: 79, Col: 15}) || b.DEM.Count() != 80*31 || b.DEM.At(pit) != s.dem().At(pit) || b.Watershed.Ground.CellSize != 150 {
		t.Errorf("the outlet is %v, on a DEM of %d cells with the pit at %g m", b.DEMOutlet, b.DEM.Count(), b.DEM.At(pit))
	}
	if notes := strings.Join(b.Notes, "\n"); math.Abs(b.Filled.At(pit)-3) > 0.01 || !strings.Contains(notes, "drains 6.20 km²") || !strings.Contains(notes, "more than 3.0") {
		t.Errorf("the pit is filled by %g m, and the notes are\n%s", b.Filled.At(pit), notes)
	}
}

func TestMapsOfOtherCellsAreResampled(t *testing.T) {
	for _, cellSize := range []float64{20, 50, 250} {
		// Larger than the DEM, and off its lines. Everything changes at y = 2000, between rows 39 and 40.
		halves := func(north, south float64) *raster.Map {
			n := int(6000 / cellSize)
			m := raster.New(n, n, cellSize, func(c raster.Cell) float64 { return []float64{north, south}[2*c.Row/n] })
			m.West, m.South = -1013, -1000
			return m
		}
		s := valleys()
		s.maps["sand_pct"], s.maps["clay_pct"], s.maps["geology"] = halves(92, 20), halves(3, 60), halves(7, 3)
		b := s.expect(t, folder.Settings{CellSize: 100}, westernValley, "")
		geology, err := b.Codes("geology")
		w := b.Watershed
		if err != nil || geology.LinesUp(w.Ground) != nil || geology.Count() != w.Ground.Count() {
			t.Fatalf("cells of %g m: geology is not on the model's cells; error %v", cellSize, err)
		}
		for row, want := range map[int]string{0: "sand on 7", 19: "sand on 7", 20: "clay on 3", 39: "clay on 3"} {
			c := raster.Cell{Row: row, Col: 7}
			if got := fmt.Sprint(w.Soils[int(w.SoilMap.At(c))].Name, " on ", geology.At(c)); got != want {
				t.Errorf("cells of %g m: row %d is %s; want %s", cellSize, row, got, want)
			}
		}
		if none, err := b.Codes("wells"); none != nil || err != nil {
			t.Errorf("a map that is not there gives %v, %v", none, err)
		}
	}
}

func TestMapsThatMissPartOfTheBasin(t *testing.T) {
	southern := func(rows int) site {
		s := valleys()
		s.maps["vegetation"] = raster.New(rows, 62, 50, func(c raster.Cell) float64 { return float64(1 + c.Col/10%2) })
		s.tables["vegetation.csv"] = "code,cover\n1,grass\n2,forest\n"
		return s
	}
	southern(78).expect(t, folder.Settings{}, westernValley, "")
	land := southern(50).expect(t, folder.Settings{}, westernValley, "vegetation has no data in 930 cells").Watershed.LandMap
	if north, south := land.Values[:31], land.Values[79*62:][:31]; !slices.Equal(north, south) {
		t.Errorf("the gap has the codes %v; want the nearest, %v", north, south)
	}
	southern(30).refuse(t, folder.Settings{}, "only 930 of")

	s := southern(80)
	s.maps["vegetation"] = uniform(1.5)
	s.refuse(t, folder.Settings{}, "whole numbers")
	s.maps["vegetation"].West = 1e6
	s.refuse(t, folder.Settings{}, "do not overlap")
}

func TestSharesInTheWrongUnit(t *testing.T) {
	for _, c := range []struct {
		sand, clay float64
		words      string
	}{{0.4, 0.2, "fractions"}, {40, 0.2, "fractions"}, {0.4, 20, "fractions"}, {400, 200, "sum at most 100"}} {
		s := valleys()
		s.maps["sand_pct"], s.maps["clay_pct"] = uniform(c.sand), uniform(c.clay)
		s.refuse(t, folder.Settings{}, c.words)
	}
	s := valleys()
	s.maps["sand_pct"], s.maps["clay_pct"] = uniform(97), uniform(0.8)
	s.expect(t, folder.Settings{}, westernValley, "")
	s.maps["impervious_pct"] = uniform(0.3)
	s.expect(t, folder.Settings{}, westernValley, "If it holds fractions")

	s = valleys()
	s.maps["sand_pct"] = raster.New(80, 62, 50, func(c raster.Cell) float64 { return float64(30 * min(c.Row, 1)) })
	s.maps["clay_pct"] = s.maps["sand_pct"]
	s.expect(t, folder.Settings{}, westernValley, "31 cells have next to no sand")
}

func TestProfilesMayGiveMualemsL(t *testing.T) {
	s := valleys()
	s.tables["soil_layers.csv"] = "soil,top_m,bottom_m,ks_m_day,theta_s,theta_r,alpha_per_cm,n,ss_per_m,l\n1,0,1,1,0.4,0.05,0.03,1.5,0,0\n1,1,2,1,0.4,0.05,0.03,1.5,0,\n"
	if layers := s.expect(t, folder.Settings{}, westernValley, "").Watershed.Soils[0].Layers; layers[0].Soil.LOffset != -0.5 || layers[1].Soil.LOffset != 0 {
		t.Errorf("the layers are %+v; want l = 0 above the usual 0.5", layers)
	}
	s.tables["soil_layers.csv"] = strings.Replace(s.tables["soil_layers.csv"], "0.03", "3", 1)
	s.expect(t, folder.Settings{}, westernValley, "a value per metre")
}

func TestACoverIsTheCallersOwn(t *testing.T) {
	first, _ := folder.Cover("Grass")
	first.Rotation[0].Stages[0].LAI = 9
	if second, err := folder.Cover("grass"); err != nil || second.Rotation[0].Stages[0].LAI == 9 {
		t.Errorf("%+v, error %v", second, err)
	}
}

func TestRealFoldersGetNoWarning(t *testing.T) {
	// The areas are those of SHETRAN's mask, and of eight-way drainage on the same DEM.
	// Drainage through faces, to an outlet one cell further down, gives 2.6% more.
	for name, c := range map[string]struct {
		area  float64
		cells []float64
	}{"foston": {58.39, []float64{0, 200, 500, 1000}}, "sagehen": {27.58, []float64{0, 90, 450, 990}}} {
		for _, cell := range c.cells {
			b, err := folder.Read(records.Path(t, "data/grid/"+name), folder.Settings{CellSize: cell})
			if err != nil {
				t.Fatal(err)
			}
			if len(b.Warnings) > 0 || math.Abs(b.Area/c.area-1) > 0.03 {
				t.Errorf("%s at %g m: %g km², and the warnings %q", name, cell, b.Area, b.Warnings)
			}
		}
	}
}
