package utm

import (
	"cmp"
	"fmt"
	"math"
	"strconv"

	"github.com/freshet-hydro/freshet/grid/raster"
	"github.com/freshet-hydro/freshet/internal/check"
)

// Settings adjusts [Project].
type Settings struct {
	Zone     Zone    // 0 means that of the map's centre; give the DEM's for the maps that go with it
	CellSize float64 // m; 0 means a cell's side from north to south, to two figures
	Codes    bool    // the map holds classes, which are not to be blended
	MaxCells int     // the most that the result may have; 0 means 25 million
}

// Project returns a map in [raster.Degrees] or [raster.WebMercator] on square cells in
// metres, and their zone. The edges of the cells lie at multiples of their size.
//
// A cell is interpolated bilinearly, or with Codes takes the code under its centre, and has
// no data if there is none under its centre. A cell that is k times as large as the old ones
// takes the mean or the commonest of k by k such points, if half of them have data.
func Project(m *raster.Map, settings Settings) (*raster.Map, Zone, error) {
	if err := cmp.Or(m.Validate(), check.All("utm", check.NonNegative("CellSize", settings.CellSize), check.NonNegative("MaxCells", float64(settings.MaxCells)))); err != nil {
		return nil, 0, err
	}
	if m.Unit != raster.Degrees && m.Unit != raster.WebMercator {
		return nil, 0, fmt.Errorf("utm: the map is in %s; only one in degrees or Web Mercator can be projected", cmp.Or(m.Unit, "metres"))
	}
	old := source{m, settings.Codes}
	longitude, latitude := old.place(0.5, 0.5)
	zone := cmp.Or(settings.Zone, zoneAt(longitude, latitude))
	west, south, east, north, err := old.bounds(zone)
	if err != nil {
		return nil, 0, err
	}
	side := old.side(latitude)
	round, _ := strconv.ParseFloat(strconv.FormatFloat(side, 'g', 2, 64), 64)
	size, limit := cmp.Or(settings.CellSize, round), cmp.Or(settings.MaxCells, 25_000_000)
	west, south = math.Floor(west/size), math.Floor(south/size)
	rows, cols := math.Ceil(north/size)-south, math.Ceil(east/size)-west
	if !(rows >= 1 && cols >= 1 && rows*cols <= float64(limit)) {
		return nil, 0, fmt.Errorf("utm: cells of %g m would make %.0f rows and %.0f columns, outside the limit of %d cells (MaxCells); clip the map or raise CellSize", size, rows, cols, limit)
	}
	result := &raster.Map{Rows: int(rows), Cols: int(cols), West: west * size, South: south * size, CellSize: size}
	const mostPoints = 32 // along a cell's side
	if err := old.fill(result, zone.projection(), int(max(1, min(mostPoints, math.Round(size/side))))); err != nil {
		return nil, 0, err
	}
	return result, zone, nil
}

// source is a map in degrees or Web Mercator.
type source struct {
	*raster.Map
	codes bool
}

// place returns the point at shares of the map's width and height from its south-west corner.
func (s source) place(across, up float64) (longitude, latitude float64) {
	x, y := s.West+across*float64(s.Cols)*s.CellSize, s.South+up*float64(s.Rows)*s.CellSize
	if s.Unit == raster.WebMercator {
		return x / radius / degree, math.Atan(math.Sinh(y/radius)) / degree
	}
	return x, y
}

// position returns where a place is on the map, in cells from its north-west corner.
func (s source) position(longitude, latitude float64) (row, col float64) {
	middle, _ := s.place(0.5, 0.5)
	x, y := around(middle, longitude), latitude
	if s.Unit == raster.WebMercator {
		x, y = radius*x*degree, radius*math.Asinh(math.Tan(y*degree))
	}
	return float64(s.Rows) - (y-s.South)/s.CellSize, (x - s.West) / s.CellSize
}

// side returns about how long a cell is from north to south, m.
func (s source) side(latitude float64) float64 {
	if s.Unit == raster.WebMercator {
		return s.CellSize * math.Cos(latitude*degree)
	}
	return s.CellSize * degree * radius
}

// bounds returns the rectangle in a zone that holds the map.
func (s source) bounds(zone Zone) (west, south, east, north float64, err error) {
	const steps = 128 // along each edge, which is curved
	west, south, east, north = math.Inf(1), math.Inf(1), math.Inf(-1), math.Inf(-1)
	for i := range steps + 1 {
		along := float64(i) / steps
		for _, at := range [][2]float64{{along, 0}, {along, 1}, {0, along}, {1, along}} {
			x, y, err := zone.Point(s.place(at[0], at[1]))
			if err != nil {
				return 0, 0, 0, 0, fmt.Errorf("%w; the whole map must fit the zone", err)
			}
			west, south, east, north = min(west, x), min(south, y), max(east, x), max(north, y)
		}
	}
	return west, south, east, north, nil
}

// fill gives the result its values, a row at a time, from k by k points in each cell.
func (s source) fill(result *raster.Map, p projection, k int) error {
	// Over this many metres a row is straight on the old map, to a few millimetres.
	const straight = 250
	step := result.CellSize / float64(k)
	points := &raster.Map{Rows: k, Cols: k * result.Cols, CellSize: step, Values: make([]float64, k*k*result.Cols)}
	span := int(max(1, min(straight/step, float64(points.Cols))))
	result.Values = make([]float64, 0, result.Rows*result.Cols)
	for row := range result.Rows {
		for line := range k {
			y := result.South + (float64((result.Rows-row)*k-line)-0.5)*step
			locate := func(i int) (row, col float64) { return s.position(p.inverse(result.West+(float64(i)+0.5)*step, y)) }
			var fromRow, fromCol float64
			toRow, toCol := locate(0)
			for i := range points.Cols {
				if i%span == 0 {
					fromRow, fromCol = toRow, toCol
					toRow, toCol = locate(i + span)
				}
				share := float64(i%span) / float64(span)
				points.Values[line*points.Cols+i] = s.at(fromRow+share*(toRow-fromRow), fromCol+share*(toCol-fromCol))
			}
		}
		cells, err := points.Coarsen(k, raster.CoarsenSettings{Codes: s.codes, Coverage: 0.5})
		if err != nil {
			return err
		}
		result.Values = append(result.Values, cells.Values...)
	}
	return nil
}

// at returns the value at a position. It sums departures from the cell
// under it, so that a level lake stays exactly so.
func (s source) at(row, col float64) float64 {
	if !(row >= 0 && row < float64(s.Rows) && col >= 0 && col < float64(s.Cols)) {
		return math.NaN()
	}
	under := s.At(raster.Cell{Row: int(row), Col: int(col)})
	if s.codes || math.IsNaN(under) {
		return under
	}
	var departure, weights float64
	top, left := math.Floor(row-0.5), math.Floor(col-0.5)
	for _, r := range [2]float64{top, top + 1} {
		for _, c := range [2]float64{left, left + 1} {
			if v := s.At(raster.Cell{Row: int(r), Col: int(c)}); !math.IsNaN(v) {
				weight := (1 - math.Abs(row-0.5-r)) * (1 - math.Abs(col-0.5-c))
				departure, weights = departure+weight*(v-under), weights+weight
			}
		}
	}
	return under + departure/weights
}
