package folder

import (
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/freshet-hydro/freshet/grid/raster"
)

func indexOf(m *raster.Map, c raster.Cell) int  { return c.Row*m.Cols + c.Col }
func cellOf(m *raster.Map, i int) raster.Cell   { return raster.Cell{Row: i / m.Cols, Col: i % m.Cols} }
func hasData(m *raster.Map, c raster.Cell) bool { return !math.IsNaN(m.At(c)) }

func onMap(m *raster.Map, c raster.Cell) bool {
	return c.Row >= 0 && c.Row < m.Rows && c.Col >= 0 && c.Col < m.Cols
}

// isGap reports a cell that is on the map and has no data.
func isGap(m *raster.Map, c raster.Cell) bool { return onMap(m, c) && !hasData(m, c) }

// beside returns the cells that share a face with c.
func beside(c raster.Cell) [4]raster.Cell {
	return [4]raster.Cell{{Row: c.Row - 1, Col: c.Col}, {Row: c.Row, Col: c.Col + 1}, {Row: c.Row + 1, Col: c.Col}, {Row: c.Row, Col: c.Col - 1}}
}

func anyBeside(c raster.Cell, is func(raster.Cell) bool) bool {
	cells := beside(c)
	return slices.ContainsFunc(cells[:], is)
}

func besideGap(m *raster.Map, c raster.Cell) bool {
	return anyBeside(c, func(n raster.Cell) bool { return isGap(m, n) })
}

func cellsWithData(m *raster.Map) iter.Seq[raster.Cell] {
	return func(yield func(raster.Cell) bool) {
		for i, v := range m.Values {
			if !math.IsNaN(v) && !yield(cellOf(m, i)) {
				return
			}
		}
	}
}

func dataOf(m *raster.Map) []float64 { return slices.DeleteFunc(slices.Clone(m.Values), math.IsNaN) }

// areaOf returns the area that has data, in km².
func areaOf(m *raster.Map) float64 { return float64(m.Count()) * m.CellSize * m.CellSize / 1e6 }

// difference returns a − b, for maps of the same cells.
func difference(a, b *raster.Map) *raster.Map {
	result := *a
	result.Values = floats.SubTo(make([]float64, len(a.Values)), a.Values, b.Values)
	return &result
}

// towards drains a map as the watershed does: through faces, and only at the outlets if any are given.
func towards(outlets ...raster.Cell) raster.DrainageSettings {
	return raster.DrainageSettings{Outlets: outlets, FacesOnly: true}
}

// exits returns the cells where water leaves a drainage.
func exits(d *raster.Drainage) (cells []raster.Cell) {
	for c := range cellsWithData(d.Filled) {
		if !anyBeside(c, func(n raster.Cell) bool { return d.Filled.At(n) < d.Filled.At(c) }) {
			cells = append(cells, c)
		}
	}
	return cells
}
