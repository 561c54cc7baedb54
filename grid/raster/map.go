package raster

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Unit is the unit of a map's coordinates.
type Unit string

// The units that the readers tell apart. A rarer one is described in words, such as "units of 1000 m".
const (
	Metres  Unit = "" // also where a file does not say
	Feet    Unit = "feet"
	Degrees Unit = "degrees"

	// WebMercator is the unit of EPSG:3857, which is cos(latitude) m on the ground.
	WebMercator Unit = "Web Mercator units"
)

// Map is a value for each cell of a north-up grid.
type Map struct {
	Rows, Cols  int       // size, in cells
	West, South float64   // outer edges of the south-west cell, in Unit
	CellSize    float64   // side of a cell, in Unit
	Unit        Unit      // of the coordinates, not of the values
	Values      []float64 // row by row from the north-west corner; NaN is no data
}

// Cell is a place on a map.
type Cell struct {
	Row, Col int // from 0, at the north-west corner
}

// String counts from 0, as the fields do.
func (c Cell) String() string { return fmt.Sprintf("row %d, column %d (from 0)", c.Row, c.Col) }

// New returns a map in metres with its corner at the origin, and the given
// function's value in each cell. A size below 1 gives a map that fails Validate.
func New(rows, cols int, cellSize float64, value func(Cell) float64) *Map {
	m := &Map{Rows: rows, Cols: cols, CellSize: cellSize, Values: make([]float64, max(rows, 0)*max(cols, 0))}
	for i := range m.Values {
		m.Values[i] = value(m.cell(i))
	}
	return m
}

// Apply returns a map of the same grid that holds f of each value. Cells with no data stay so.
func (m *Map) Apply(f func(value float64) float64) *Map {
	result := m.blank()
	for i, v := range m.Values {
		if !math.IsNaN(v) {
			result.Values[i] = f(v)
		}
	}
	return result
}

// Clip returns a copy with no data wherever the mask has none.
func (m *Map) Clip(mask *Map) (*Map, error) {
	if err := m.LinesUp(mask); err != nil {
		return nil, err
	}
	result := m.blank()
	for i, v := range mask.Values {
		if !math.IsNaN(v) {
			result.Values[i] = m.Values[i]
		}
	}
	return result, nil
}

// blank returns a map of the same grid with no data.
func (m *Map) blank() *Map {
	result := *m
	result.Values = noData(len(m.Values))
	return &result
}

func noData(n int) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = math.NaN()
	}
	return values
}

// At returns the value of a cell, or NaN if it is off the map.
func (m *Map) At(c Cell) float64 {
	if !m.holds(c) {
		return math.NaN()
	}
	return m.Values[m.index(c)]
}

func (m *Map) holds(c Cell) bool { return c.Row >= 0 && c.Row < m.Rows && c.Col >= 0 && c.Col < m.Cols }
func (m *Map) index(c Cell) int  { return c.Row*m.Cols + c.Col }
func (m *Map) cell(i int) Cell   { return Cell{i / m.Cols, i % m.Cols} }
func (m *Map) north() float64    { return m.South + float64(m.Rows)*m.CellSize }

// Count returns the number of cells that have data.
func (m *Map) Count() (cells int) {
	for _, v := range m.Values {
		if !math.IsNaN(v) {
			cells++
		}
	}
	return cells
}

// Centre returns the coordinates of the middle of a cell.
func (m *Map) Centre(c Cell) (x, y float64) {
	return m.West + (float64(c.Col)+0.5)*m.CellSize, m.north() - (float64(c.Row)+0.5)*m.CellSize
}

// Locate returns the cell that holds a point, or an error if it is off the map.
func (m *Map) Locate(x, y float64) (Cell, error) {
	row, col := math.Floor((m.north()-y)/m.CellSize), math.Floor((x-m.West)/m.CellSize)
	if !(row >= 0 && row < float64(m.Rows) && col >= 0 && col < float64(m.Cols)) {
		return Cell{}, fmt.Errorf("raster: the point (%.10g, %.10g) is off the map, which has %s", x, y, m.extent())
	}
	return Cell{int(row), int(col)}, nil
}

func (m *Map) extent() string {
	return fmt.Sprintf("%d rows and %d columns of %.10g from the corner (%.10g, %.10g)", m.Rows, m.Cols, m.CellSize, m.West, m.South)
}

// Validate reports a map whose fields contradict each other.
func (m *Map) Validate() error {
	switch {
	case m == nil:
		return errors.New("raster: the map is nil")
	case m.Rows < 1 || m.Cols < 1 || len(m.Values)/m.Cols != m.Rows || len(m.Values)%m.Cols != 0:
		return fmt.Errorf("raster: the map has %d values for %d rows and %d columns", len(m.Values), m.Rows, m.Cols)
	case !(m.CellSize > 0) || math.IsInf(m.CellSize, 0):
		return fmt.Errorf("raster: the cell size is %g; it must be finite and above 0", m.CellSize)
	case math.IsNaN(m.West+m.South) || math.IsInf(m.West+m.north(), 0):
		return fmt.Errorf("raster: the corner is (%g, %g); it must be finite", m.West, m.South)
	}
	for i, v := range m.Values {
		if math.IsInf(v, 0) {
			return fmt.Errorf("raster: %v is %g; it must be a finite number or no data", m.cell(i), v)
		}
	}
	return nil
}

// LinesUp returns an error unless both maps have the same cells, to within a hundredth of one.
func (m *Map) LinesUp(other *Map) error {
	if err := errors.Join(m.Validate(), other.Validate()); err != nil {
		return err
	}
	shift := max(math.Abs(m.West-other.West), math.Abs(m.South-other.South),
		math.Abs(m.CellSize-other.CellSize)*float64(max(m.Rows, m.Cols)))
	if m.Rows != other.Rows || m.Cols != other.Cols || shift > m.CellSize/100 {
		return fmt.Errorf("raster: the maps do not line up: one has %s, and the other %s", m.extent(), other.extent())
	}
	return nil
}

// ValidateTerrain is Validate for a map that slopes and areas are taken from,
// which must also have data, and coordinates in metres.
func (m *Map) ValidateTerrain() error {
	if err := m.Validate(); err != nil {
		return err
	}
	if m.Unit != Metres {
		return fmt.Errorf("raster: the map is in %s (cells of %.6g); %s", m.Unit, m.CellSize, m.projectionAdvice())
	}
	if m.Count() == 0 {
		return errors.New("raster: no cell of the map has data")
	}
	// The readers keep the largest integers of each type, as maps of other things may mean them.
	isLargest := func(v float64) bool {
		return v == math.MaxInt16 || v == math.MaxUint16 || v == math.MaxInt32 || v == math.MaxUint32
	}
	aboveEverest := func(v float64) bool { return v > 9000 && !isLargest(v) }
	if i := slices.IndexFunc(m.Values, isLargest); i >= 0 && !slices.ContainsFunc(m.Values, aboveEverest) {
		return fmt.Errorf("raster: %v is %.10g, which is no height but a mark for no data; declare it, as with gdal_edit.py -a_nodata", m.cell(i), m.Values[i])
	}
	return nil
}
