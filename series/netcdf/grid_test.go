package netcdf

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

const oneDay = "int time(time) | units=days since 2000-01-01 | bounds=tb | 0"

// gridFile writes pr on a grid in degrees, with its dimensions in either order.
func gridFile(t *testing.T, lats, lons []float64, transposed bool, value func(lat, lon float64) float64) string {
	dims, at := "lat,lon", func(i int) float64 { return value(lats[i/len(lons)], lons[i%len(lons)]) }
	if transposed {
		dims, at = "lon,lat", func(i int) float64 { return value(lats[i%len(lats)], lons[i/len(lats)]) }
	}
	return synthetic(t, classic, fmt.Sprintf("time=1 nv=2 lat=%d lon=%d", len(lats), len(lons)), oneDay, "int tb(time,nv) | 0 1",
		"double lat(lat) | "+count(len(lats), func(i int) float64 { return lats[i] }), "double lon(lon) | "+count(len(lons), func(i int) float64 { return lons[i] }),
		"double pr(time,"+dims+") | units=mm | "+count(len(lats)*len(lons), at))
}

func boxRing(west, east, south, north float64) string {
	return fmt.Sprintf("[[%[1]g,%[3]g],[%[2]g,%[3]g],[%[2]g,%[4]g],[%[1]g,%[4]g],[%[1]g,%[3]g]]", west, east, south, north)
}

func polygon(t *testing.T, rings string) Settings {
	return Settings{Outline: textFile(t, `{"type":"FeatureCollection","features":[{"type":"Feature","geometry":{"type":"Polygon","coordinates":[`+rings+`]}}]}`)}
}

func mean(path string, settings Settings) []float64 {
	return must(ReadFile(path, settings)).Columns[0].Values
}

func TestTheEarthHasItsArea(t *testing.T) {
	if got := 720 * zoneArea(90); math.Abs(got-510065621.7) > 1 { // WGS 84's published surface
		t.Errorf("%.1f km²", got)
	}
}

func TestCellsCountByTheirArea(t *testing.T) {
	path := gridFile(t, []float64{15, 45, 75}, []float64{0, 10}, false, func(lat, _ float64) float64 { return max(0, 1-math.Abs(lat-15)) })
	table := must(ReadFile(path, Settings{}))
	if got := table.Columns[0].Values[0]; math.Abs(got-0.5) > 0.002 { // half of a sphere lies within 30° of the equator
		t.Errorf("the mean is %g", got)
	}
	wantNote(t, table, "whole grid")
}

func TestABasinIsFoundHoweverTheGridRuns(t *testing.T) {
	value := func(lat, lon float64) float64 { return 500 + 2*lat + near(lon, 0) }
	for _, first := range []float64{-175, 5, 185} {
		for _, lats := range [][]float64{{-15, -5, 5, 15}, {15, 5, -5, -15}} {
			lons := sequence(36, func(i int) float64 { return first + 10*float64(i) })()
			path := gridFile(t, lats, lons, lats[0] > 0 && first == 5, value)
			wantValues(t, mean(path, polygon(t, boxRing(-10, 5, 1, 9))), 510+(-5*10+5*5)/15.0)
			wantValues(t, mean(path, polygon(t, boxRing(-124, -123, -14, -13))), 470-125)
			wantValues(t, mean(path, polygon(t, boxRing(177, -179, 1, 9))), 510+(175*3-175)/4.0)
			wantValues(t, mean(path, polygon(t, boxRing(0, 20, -8, 8)+","+boxRing(11, 19, -8, 8))), 500+(5*10+15*2)/12.0)
			mask := synthetic(t, netCDF4, "lat=2 lon=3", "float lat(lat) | 5 -5", "float lon(lon) | -15 -5 5", "float share(lat,lon) | 0 1 0.5 NaN 0.5 0")
			wantValues(t, mean(path, Settings{Outline: mask}), (505+515*0.5+485*0.5)/2)
		}
	}
}

// The overlaps of a jagged outline are checked against counting points inside it.
func TestOutlinesOnStraightAndTurnedGrids(t *testing.T) {
	const n = 16
	for seed := range uint64(6) {
		random := rand.New(rand.NewPCG(seed, 2))
		sin, cos := math.Sincos(float64(seed) * 0.6)
		place := func(row, column float64) point {
			x, y := 0.1*(column-7.5), 0.1*(row-7.5)
			return point{-100 + x*cos - y*sin, 60 + x*sin + y*cos}
		}
		var corners ring
		text := ""
		for i := range 9 {
			s, c := math.Sincos(float64(i) * 2 * math.Pi / 9)
			radius := 0.1 + 0.5*random.Float64()
			corners = append(corners, point{-100 + radius*c, 60 + radius*s})
			text += fmt.Sprintf(",[%v,%v]", corners[i].x, corners[i].y)
		}
		values := sequence(n*n, func(int) float64 { return 10 * random.Float64() })()
		var sum, weight float64
		for i := range n * n * 900 {
			row, column := (float64(i/(n*30))+random.Float64())/30, (float64(i%(n*30))+random.Float64())/30
			p, inside := place(row-0.5, column-0.5), false
			for j, a := range corners {
				b := corners[(j+1)%len(corners)]
				inside = inside != (a.y > p.y != (b.y > p.y) && p.x < a.x+(p.y-a.y)*(b.x-a.x)/(b.y-a.y))
			}
			if w := math.Cos(p.y * math.Pi / 180); inside {
				sum, weight = sum+w*values[int(row)*n+int(column)], weight+w
			}
		}
		centre := func(i int) point { return place(float64(i/n), float64(i%n)) }
		path := synthetic(t, classic, "time=1 j=16 i=16", oneDay, "double z(time,j,i) | "+count(n*n, func(i int) float64 { return values[i] }),
			"double a(j,i) | units=degrees_north | "+count(n*n, func(i int) float64 { return centre(i).y }),
			"double b(j,i) | units=degrees_east | "+count(n*n, func(i int) float64 { return centre(i).x + 360 }))
		if got := mean(path, polygon(t, "["+text[1:]+"]"))[0]; math.Abs(got-sum/weight) > 0.005 {
			t.Errorf("seed %d: the mean is %g, and by counting %g", seed, got, sum/weight)
		}
	}
}

func TestMissingCells(t *testing.T) {
	path := synthetic(t, classic, "time=3 y=2 x=12", "int time(time) | units=days since 2000-01-01 | 0 1 2", "float y(y) | 0 1000", "float x(x) | "+upTo(12),
		"float pr(time,y,x) | units=mm | "+count(72, func(i int) float64 {
			if i%24 >= 12 || i == 24 || i >= 48 && i < 52 { // sea, and then gaps in the land
				return -9999
			}
			return 2
		}))
	table := must(ReadFile(path, Settings{}))
	wantValues(t, table.Columns[0].Values, 2, 2, nan)
	wantNote(t, table, "50.0% of the area")
	wantRefusal(t, path, polygon(t, boxRing(0, 1, 0, 1)), "give a mask")
	wantRefusal(t, path, Settings{Outline: synthetic(t, classic, "y=2 x=1", "float y(y) | 0 1000", "float x(x) | 5", "byte m(y,x) | 1 1")}, "only 50.0% of the basin")
}

func TestBadBasinsAreRefused(t *testing.T) {
	path := gridFile(t, []float64{45, 46, 47}, []float64{7, 8, 9}, false, func(_, _ float64) float64 { return 1 })
	shape := `{"type":"Polygon","coordinates":[` + boxRing(7, 8, 45, 46) + `]}`
	mask := func(lons, values string) Settings {
		return Settings{Outline: synthetic(t, classic, "lat=1 lon=2", "float lat(lat) | 46", "float lon(lon) | "+lons, "float m(lat,lon) | "+values)}
	}
	for cause, settings := range map[string]Settings{
		"outside the grid":  polygon(t, boxRing(45, 46, 7, 8)),
		"covers only 50.0%": polygon(t, boxRing(9, 10, 45, 46)),
		"WGS 84":            polygon(t, boxRing(2600000, 2610000, 1200000, 1210000)),
		"must be longitude": polygon(t, "[[7,45],[8,null],[8,46]]"),
		"no area":           polygon(t, boxRing(7, 7, 45, 46)),
		"several shapes":    {Outline: textFile(t, `{"type":"GeometryCollection","geometries":[`+shape+","+shape+`]}`)},
		"no Polygon":        {Outline: textFile(t, `{"type":"Point","coordinates":[7,45]}`)},
		"neither":           {Outline: textFile(t, "x,y")},
		"from 0 to 1":       mask("7 8", "1 17"),
		"same cells":        mask("7.5 8.5", "1 1"),
		"not the size":      mask("7 9", "1 1"),
		"marks no cell":     mask("7 8", "0 0"),
	} {
		wantRefusal(t, path, settings, cause)
	}
}

func TestSlabsCoverABoxOnceAndFollowItsChunks(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for range 300 {
		draw := func(least int) []int {
			return []int{least + random.IntN(9), least + random.IntN(9), least + random.IntN(9)}
		}
		b, chunk, most := box{draw(0), draw(1)}, draw(1), float64(1+random.IntN(300))
		cells, tileOf, tiles := map[[3]int]int{}, map[[3]int]int{}, 0
		_ = b.split(grow(chunk, b, most), func(tile box) error {
			tiles++
			return tile.split(grow([]int{1, 1, 1}, tile, most), func(s box) error {
				if product(s.count) > most {
					t.Fatalf("a slab of %v holds more than %g", s.count, most)
				}
				for i := range int(product(s.count)) {
					at := [3]int{s.start[0] + i/s.count[2]/s.count[1], s.start[1] + i/s.count[2]%s.count[1], s.start[2] + i%s.count[2]}
					in := [3]int{at[0] / chunk[0], at[1] / chunk[1], at[2] / chunk[2]}
					if cells[at]++; cells[at] > 1 || !slices.Contains([]int{0, tiles}, tileOf[in]) {
						t.Fatalf("cell %v or its chunk is read twice", at)
					}
					tileOf[in] = tiles
				}
				return nil
			})
		})
		if len(cells) != int(product(b.count)) {
			t.Fatalf("%d cells of %v are read", len(cells), b.count)
		}
	}
}

func FuzzOutline(f *testing.F) {
	f.Add([]byte(`{"type":"MultiPolygon","coordinates":[[` + boxRing(7, 8, 45, 46) + `,[]],[]]}`))
	f.Fuzz(func(t *testing.T, text []byte) {
		if o, cause := parseOutline(text); cause == "" {
			if whole := o.clip(rectangle(span{-999, 999}, span{-91, 91})).area(); !(math.Abs(whole-o.area()) < 1) {
				t.Errorf("the area is %g, and %g after clipping to the globe", o.area(), whole)
			}
		}
	})
}
