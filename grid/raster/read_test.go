package raster_test

import (
	"bytes"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/freshet-hydro/freshet/grid/raster"
	"github.com/freshet-hydro/freshet/internal/property"
	"github.com/freshet-hydro/freshet/internal/records"
)

func mustRead(t testing.TB, path string) *raster.Map {
	t.Helper()
	m, err := raster.ReadFile(path, raster.ReadSettings{})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func wantError(t *testing.T, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("error %v; want one with %q", err, words)
	}
}

// GDAL 3.6 wrote the files from ramp.asc, taking 40 from the values where the type has a sign.
func TestGeoTIFFsWrittenByGDAL(t *testing.T) {
	ramp := mustRead(t, "testdata/ramp.asc")
	paths, _ := filepath.Glob("testdata/*[0-9]_*.tif")
	if len(paths) != 13 {
		t.Fatalf("found %d files", len(paths))
	}
	for _, path := range append(paths, "testdata/scaled.tif") {
		want := ramp.Apply(func(v float64) float64 {
			if strings.Contains(path, "scaled") {
				return v/2 + 100
			} else if strings.Contains(path, "uint") {
				return v
			}
			return v - 40
		})
		if diff := cmp.Diff(want, mustRead(t, path), cmpopts.EquateNaNs()); diff != "" {
			t.Errorf("%s: %s", path, diff)
		}
	}
	wantError(t, mustRead(t, "testdata/feet.tif").ValidateTerrain(), "in feet")
	for name, words := range map[string]string{"bands": "2 bands", "lerc": "compression 34887", "plain": "not a GeoTIFF", "oblong": "square"} {
		_, err := raster.ReadFile("testdata/refused_"+name+".tif", raster.ReadSettings{})
		wantError(t, err, words)
	}
}

func TestPublishedGeoTIFFInDegrees(t *testing.T) {
	m := mustRead(t, records.Path(t, "data/grid/waerma/dem.tif"))
	x, y := m.Centre(raster.Cell{})
	got := []float64{float64(m.Cols), float64(m.Rows), x - m.CellSize/2, y + m.CellSize/2, m.Values[0], m.At(raster.Cell{Row: 60, Col: 80})}
	want := []float64{166, 128, 101.9543056, 34.1318056, math.NaN(), 4220}
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(0, 1e-7), cmpopts.EquateNaNs()); diff != "" {
		t.Error(diff)
	}
	_, err := raster.NewDrainage(m, raster.DrainageSettings{})
	wantError(t, err, "in degrees")

	var text bytes.Buffer
	if err := m.Write(&text); err != nil {
		t.Fatal(err)
	}
	if again, err := raster.Read(&text, raster.ReadSettings{}); err != nil || again.Unit != raster.Degrees {
		t.Errorf("as ASCII it is no longer in degrees; error %v", err)
	}
}

const small = "ncols 2\nnrows 2\nxllcorner 340620\nyllcorner 100\ncellsize 30\nNODATA_value -9999\n1.5 2\n-9999 4\n"

func TestASCIIAsProgramsWriteIt(t *testing.T) {
	want := &raster.Map{Rows: 2, Cols: 2, West: 340620, South: 100, CellSize: 30, Values: []float64{1.5, 2, math.NaN(), 4}}
	edit := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(small) }
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(small)
	for name, text := range map[string]string{
		"plain": small, "capitals": strings.ToUpper(small), "UTF-16": utf16,
		"Windows":        "\ufeff" + edit("\n", "\r\n") + "\x1a",
		"tabs":           edit(" ", "\t"),
		"centres":        edit("xllcorner 340620", "xllcenter 340635", "yllcorner 100", "yllcenter 115"),
		"dx and dy":      edit("cellsize 30", "dx 30\ndy 30"),
		"decimal commas": edit(".", ","),
		"no mark":        edit("NODATA_value -9999\n", ""),
		"nan":            edit("-9999", "nan"),
		"rounded mark":   edit("value -9999", "value -3.4028234663852886e+38", "-9999", "-3.402823e38"),
	} {
		got, err := raster.Read(strings.NewReader(text), raster.ReadSettings{})
		if diff := cmp.Diff(want, got, cmpopts.EquateNaNs()); diff != "" {
			t.Errorf("%s: error %v\n%s", name, err, diff)
		}
	}
	for words, text := range map[string]string{
		"empty":             "",
		"neither":           "date,flow\n",
		"archive":           "PK\x03\x04",
		"without cellsize":  edit("cellsize 30\n", ""),
		"twice":             "ncols 3\n" + small,
		"whole numbers":     edit("ncols 2", "ncols 2.5"),
		"cell size is -30":  edit("size 30", "size -30"),
		`line 8: "x"`:       edit(" 4\n", " x\n"),
		"ends after 3":      edit(" 4\n", ""),
		"line 9: there are": small + "5",
		"+Inf":              edit("1.5", "inf"),
	} {
		_, err := raster.Read(strings.NewReader(text), raster.ReadSettings{})
		wantError(t, err, words)
	}
}

func TestNoHalfCellShift(t *testing.T) {
	m, err := raster.Read(strings.NewReader(small), raster.ReadSettings{})
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "map.asc")
	if err := m.WriteFile(path); err != nil {
		t.Fatal(err)
	}
	if x, y := mustRead(t, path).Centre(raster.Cell{}); x != 340635 || y != 145 {
		t.Errorf("the first centre is (%g, %g)", x, y)
	}
}

func TestWrittenMapsReadBack(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		value := rapid.OneOf(rapid.Float64(), rapid.SampledFrom([]float64{math.NaN(), -9999, -99999}))
		m := raster.New(rapid.IntRange(1, 5).Draw(t, "rows"), rapid.IntRange(1, 5).Draw(t, "cols"), rapid.Float64Range(1, 1e4).Draw(t, "size"),
			func(raster.Cell) float64 { return value.Draw(t, "value") })
		m.West = rapid.Float64Range(-1e7, 1e7).Draw(t, "west")
		var text bytes.Buffer
		if err := m.Write(&text); err != nil {
			t.Fatal(err)
		}
		got, err := raster.Read(&text, raster.ReadSettings{})
		if diff := cmp.Diff(m, got, cmpopts.EquateNaNs()); diff != "" {
			t.Fatal(err, diff)
		}
	})
}

func TestAHugeClaimAllocatesNothing(t *testing.T) {
	tiff, err := os.ReadFile("testdata/uint8_strips.tif")
	if err != nil {
		t.Fatal(err)
	}
	copy(tiff[18:], "\xff\xff") // the width and the height are the first two tags
	copy(tiff[30:], "\xff\xff")
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for _, start := range []string{
		string(tiff), strings.Replace(small, "nrows 2", "nrows 9e18", 1),
		"II*\x00\x00\x00\x00\xf0", // the directory is 4 GB in
		"II*\x00\x08\x00\x00\x00\x01\x00\x11\x01\x04\x00\x00\x00\x00\x04\x00\x00\x00", // 67 million strips
	} {
		_, err := raster.Read(io.MultiReader(strings.NewReader(start), rand.NewChaCha8([32]byte{})), raster.ReadSettings{}) // without end
		wantError(t, err, "limit of 25000000 cells")
	}
	_, err = readFiles(t, "map.bil", "1234", "map.hdr", strings.Replace(header, "NROWS 1", "NROWS 9e18", 1))
	wantError(t, err, "limit of 25000000 cells")
	runtime.ReadMemStats(&after)
	if used := after.TotalAlloc - before.TotalAlloc; used > 1<<20 {
		t.Errorf("%d bytes allocated", used)
	}
	_, err = raster.Read(strings.NewReader(small), raster.ReadSettings{MaxCells: 3})
	wantError(t, err, "limit of 3 cells")
}

func FuzzReadASCII(f *testing.F) {
	f.Add([]byte(small))
	fuzzRead(f, "testdata/*.asc")
}

func FuzzReadGeoTIFF(f *testing.F) { fuzzRead(f, "testdata/*.tif") }

// fuzzRead requires that a file is refused, or gives a map that can be written and read again.
func fuzzRead(f *testing.F, seeds string) {
	paths, _ := filepath.Glob(seeds)
	for _, path := range paths {
		file, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		m, err := raster.Read(bytes.NewReader(file), raster.ReadSettings{MaxCells: 2000})
		if err != nil {
			return
		}
		wantWritable(t, m)
		streamed, err := raster.Read(io.MultiReader(bytes.NewReader(file)), raster.ReadSettings{MaxCells: 2000})
		if diff := cmp.Diff(m, streamed, cmpopts.EquateNaNs()); diff != "" && len(file) < 1<<20 {
			t.Fatalf("as a stream: error %v\n%s", err, diff)
		}
	})
}

func wantWritable(t *testing.T, m *raster.Map) {
	var text bytes.Buffer
	if err := m.Write(&text); err != nil {
		t.Fatal(err)
	}
	again, err := raster.Read(&text, raster.ReadSettings{})
	if err != nil || again.Count() != m.Count() {
		t.Fatalf("the map does not read back: %v", err)
	}
}
