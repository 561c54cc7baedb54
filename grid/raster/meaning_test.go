package raster_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/freshet-hydro/freshet/grid/raster"
)

// readFiles writes pairs of a name and its content to a folder, and reads the first.
func readFiles(t *testing.T, files ...string) (*raster.Map, error) {
	dir := t.TempDir()
	for i := 0; i < len(files); i += 2 {
		if err := os.WriteFile(filepath.Join(dir, files[i]), []byte(files[i+1]), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	return raster.ReadFile(filepath.Join(dir, files[0]), raster.ReadSettings{})
}

func wantSame(t *testing.T, name string, want, got *raster.Map, err error) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateNaNs(), cmpopts.EquateApprox(1e-14, 0)); diff != "" {
		t.Errorf("%s: error %v\n%s", name, err, diff)
	}
}

// GDAL 3.6 wrote ramp.asc turned over, with its one gap masked or marked in other ways, and as a .bil.
func TestOneMapStoredInManyWays(t *testing.T) {
	paths, _ := filepath.Glob("testdata/same_*.[bt]i[lf]")
	if len(paths) != 10 {
		t.Fatalf("found %d files", len(paths))
	}
	for _, path := range paths {
		wantSame(t, path, mustRead(t, "testdata/ramp.asc"), mustRead(t, path), nil)
	}
}

// One cell is 5 and the rest 0, so GDAL left out three of the four tiles.
func TestSparseTiles(t *testing.T) {
	if m := mustRead(t, "testdata/sparse.tif"); m.Count() != 18*21 || m.Values[0] != 5 || m.Values[18*21-1] != 0 {
		t.Errorf("with no mark: %v", m.Values)
	}
	if m := mustRead(t, "testdata/sparse_marked.tif"); m.Count() != 1 {
		t.Errorf("with a mark: %v", m.Values)
	}
}

const surveyFoot = 1200.0 / 3937 // m

type meaning struct {
	unit   raster.Unit
	factor float64 // from the file's values to the map's
}

func (c meaning) of(m *raster.Map) *raster.Map {
	m = m.Apply(func(v float64) float64 { return v * c.factor })
	m.Unit = c.unit
	return m
}

const stretched = "the stretched units of a world projection"

func TestUnitsOfGeoTIFFs(t *testing.T) {
	for name, c := range map[string]meaning{
		"code_feet": {raster.Feet, 1}, "km": {"units of 1000 m", 1},
		"web": {raster.WebMercator, 1}, "web_esri": {raster.WebMercator, 1}, "mercator": {stretched, 1},
		"mercator_true": {raster.Metres, 1}, // its false northing puts the map on the equator
		"heights_code":  {raster.Metres, surveyFoot}, "heights_label": {raster.Metres, 0.3048}, "heights_warped": {raster.Metres, 1},
	} {
		m := mustRead(t, "testdata/unit_"+name+".tif")
		wantSame(t, name, c.of(mustRead(t, "testdata/ramp.asc")), m, nil)
		if c.unit != raster.Metres {
			wantError(t, m.ValidateTerrain(), "gdalwarp")
		}
	}
	_, err := raster.ReadFile("testdata/unit_heights_unsure.tif", raster.ReadSettings{})
	wantError(t, err, "-units m or -units ft")
}

const (
	geographic = `GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137,298.257223563]],UNIT["Degree",0.0174532925199433]]`
	projected  = `PROJCS["Feet (not), really",` + geographic + `,PROJECTION["Transverse_Mercator"],UNIT["Meter",1]]`
	vertical   = `VERTCS["NAVD_1988",VDATUM["NAVD"],UNIT["Foot",0.3048]]`
)

var systems = map[string]meaning{
	"": {raster.Metres, 1}, "unknown": {raster.Metres, 1}, geographic: {raster.Degrees, 1}, projected: {raster.Metres, 1},
	projected + "," + vertical:                                                        {raster.Metres, 0.3048},
	`COMPD_CS["",` + geographic + `,VERT_CS["",UNIT["foot",0.3048]]]`:                 {raster.Degrees, 0.3048},
	"\ufeff" + strings.Replace(projected, `"Meter",1`, `"Foot_US", 0.3048006096`, 1):  {raster.Feet, 1},
	strings.Replace(projected, "Transverse_Mercator", "Mercator_Auxiliary_Sphere", 1): {raster.WebMercator, 1},

	`PROJCS["",PROJECTION["Mercator"],UNIT["Meter",1]]`:                                      {raster.Metres, 1}, // on the equator
	`PROJCS["",PROJECTION["Mercator"],PARAMETER["Standard_Parallel_1",41],UNIT["Meter",1]]`:  {stretched, 1},
	`PROJCS["",PROJECTION["Plate_Carree"],PARAMETER["False_Northing",-5e6],UNIT["Meter",1]]`: {stretched, 1},

	`PROJCRS["",CONVERSION["",PARAMETER["False easting",1,LENGTHUNIT["metre",1]]],AXIS["X",north,MERIDIAN[90,ANGLEUNIT["",1]],LENGTHUNIT["foot",0.3048]]]`: {raster.Feet, 1},

	"Projection STATEPLANE\r\nZunits FEET\r\nUnits FEET\r\n": {raster.Feet, surveyFoot},
	"Projection UTM\nZunits NO\nUnits METERS":                {raster.Metres, 1},
	projected[:len(projected)-20]:                            {"units that its coordinate system does not name", 1},
	"EPSG:2227+6360":                                         {raster.Feet, surveyFoot},
}

func TestUnitsInFilesBesideAMap(t *testing.T) {
	plain, _ := readFiles(t, "map.asc", small)
	for text, c := range systems {
		m, err := readFiles(t, "map.asc", small, "map.PRJ", text)
		wantSame(t, text, c.of(plain), m, err)
		m, err = readFiles(t, "map.asc", small, "map.asc.aux.xml", `<PAMDataset><SRS a="1">`+strings.TrimPrefix(text, "\ufeff")+"</SRS></PAMDataset>")
		wantSame(t, text, c.of(plain), m, err)
	}
	const band = `<PAMRasterBand band="1"><NoDataValue>4.0E+00</NoDataValue><UnitType>ft</UnitType><Scale>2</Scale></PAMRasterBand>`
	m, err := readFiles(t, "map.asc", small, "map.asc.aux.xml", band)
	plain.Values[3] = math.NaN()
	wantSame(t, band, meaning{raster.Metres, 2 * 0.3048}.of(plain), m, err)
	_, err = readFiles(t, "map.asc", small, "map.asc.aux.xml", band, "map.prj", "EPSG:26910+5703")
	wantError(t, err, "but the vertical system")
}

func TestVoidsThatAreNotDeclared(t *testing.T) {
	for values, cells := range map[string]int{
		"1 2 3 -32768": 3, "-32767 -99999 9.96921e36 4": 1, "-430 0 255 65535": 4,
		"-32768 -32700 0 1":               4, // among its like
		"NODATA_value -9999 1 2 3 -32768": 4,
	} {
		m, err := readFiles(t, "map.asc", small[:strings.Index(small, "NODATA")]+values)
		if err != nil || m.Count() != cells {
			t.Errorf("%s gives %v, error %v; want %d cells", values, m, err, cells)
		}
	}
	wantError(t, raster.New(1, 1, 30, func(raster.Cell) float64 { return 65535 }).ValidateTerrain(), "mark for no data")
}

func TestNearlySquareCells(t *testing.T) {
	read := func(cols int, height float64) (*raster.Map, error) {
		return readFiles(t, "map.asc", fmt.Sprintf("ncols %d nrows 1 xllcorner 0 yllcorner 1e6 dx 27.1 dy %g %s", cols, height, strings.Repeat("1 ", cols)))
	}
	if m, err := read(100, 27.2); err != nil || math.Abs(m.CellSize*m.CellSize-27.1*27.2) > 1e-9 {
		t.Errorf("%v, error %v; want the area kept", m, err)
	}
	_, err := read(1000, 27.2) // the last cell would move by two
	wantError(t, err, "square")
	_, err = read(1, 28)
	wantError(t, err, "square")
}

const header = "BYTEORDER M\nNROWS 1\nNCOLS 2\nNBITS 16\nNODATA -9999\nULXMAP 15\nULYMAP 115\nXDIM 30\nYDIM 30\n"

func TestBareSamples(t *testing.T) {
	const samples = "\xff\xfe\xd8\xf1" // -2 and -9999
	want := &raster.Map{Rows: 1, Cols: 2, South: 100, CellSize: 30, Values: []float64{-2, math.NaN()}}
	edit := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(header) }
	for text, data := range map[string]string{
		header:                                   samples,
		edit("ORDER M", "ORDER I", "\n", "\r\n"): "\xfe\xff\xf1\xd8",
		header + "SKIPBYTES 1\nTOTALROWBYTES 6\n":                                                         "x" + samples + "xx",
		"ncols 2\nnrows 1\nxllcorner 0\nyllcorner 100\ncellsize 30\nNODATA_value 0,1\nbyteorder MSBFIRST": "\xc0\x00\x00\x00\x3d\xcc\xcc\xcd",
	} {
		m, err := readFiles(t, "map.bil", data, "map.hdr", text)
		wantSame(t, text, want, m, err)
	}
	for words, text := range map[string]string{
		"PIXELTYPE": edit("NODATA -9999\n", ""), "BYTEORDER": edit("BYTEORDER M", ""), "lacks XDIM": edit("XDIM 30", ""),
		"describes 8 bytes": edit("NROWS 1", "NROWS 2"), "describes 2 bytes": edit("NBITS 16", "NBITS 8"),
		"3 bands": header + "NBANDS 3", "skips -1": header + "SKIPBYTES -1", "ENVI": "ENVI\nsamples = 2",
	} {
		_, err := readFiles(t, "map.bil", samples, "map.hdr", text)
		wantError(t, err, words)
	}
	_, err := readFiles(t, "map.bil", samples)
	wantError(t, err, ".hdr beside it")
}

func FuzzReadFile(f *testing.F) {
	for text := range systems {
		f.Add("1234", header, text, "<SRS>"+text+"</SRS><PAMRasterBand><Scale>2</Scale></PAMRasterBand>")
	}
	f.Fuzz(func(t *testing.T, samples, header, projection, auxiliary string) {
		if m, err := readFiles(t, "map.bil", samples, "map.hdr", header, "map.prj", projection, "map.bil.aux.xml", auxiliary); err == nil {
			wantWritable(t, m)
		}
	})
}
