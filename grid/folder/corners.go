package folder

import (
	"fmt"
	"slices"

	"github.com/freshet-hydro/freshet/grid/raster"
)

// delineateThroughCorners finds the basin, and mends a stream that was burnt into the
// DEM from corner to corner. The model's water crosses only faces, so to it such a stream
// is a row of pits. Any DEM has a few such corners; they are left unless they matter.
func (g gauge) delineateThroughCorners(dem *raster.Map) (*delineation, error) {
	plain, err := g.delineate(dem)
	if err != nil {
		return nil, err
	}
	cut, dams, err := cutCorners(dem)
	if err != nil || len(dams) == 0 {
		return plain, err
	}
	mended, err := g.delineate(cut)
	if err != nil {
		return nil, err
	}
	dams = slices.DeleteFunc(dams, func(d dam) bool { return !hasData(mended.basin, d.cell) })
	high := len(slices.DeleteFunc(slices.Clone(dams), func(d dam) bool { return !d.burnt }))
	before, after := plain.basin.Count(), mended.basin.Count()
	moved := before + after - 2*difference(plain.basin, mended.basin).Count()
	if high < 5 && moved <= max(10, after/20) {
		return plain, nil
	}
	mended.warnings = append(mended.warnings, fmt.Sprintf("A stream in the DEM runs diagonally between higher cells, as a burnt one does, and water crosses only faces. "+
		"%d cells of the basin are lowered to join it up; without that the basin is %.2f km².", len(dams), areaOf(plain.basin)))
	return mended, nil
}

// dam is the lower of two cells that stand across a diagonal stream.
type dam struct {
	cell  raster.Cell
	burnt bool // too high for a natural valley
}

// cutCorners returns a copy of the DEM with its dams lowered to the stream.
func cutCorners(dem *raster.Map) (*raster.Map, []dam, error) {
	const leastStream = 10 // cells drained
	drainage, err := raster.NewDrainage(dem, raster.DrainageSettings{})
	if err != nil {
		return nil, nil, err
	}
	isStream := func(c raster.Cell) bool { return drainage.Area.At(c)*1e6 >= leastStream*dem.CellSize*dem.CellSize }
	cut := dem.Apply(func(level float64) float64 { return level })
	var dams []dam
	for from := range cellsWithData(dem) {
		for _, side := range []int{-1, 1} {
			to := raster.Cell{Row: from.Row + 1, Col: from.Col + side}
			low := raster.Cell{Row: from.Row, Col: to.Col}
			if other := (raster.Cell{Row: to.Row, Col: from.Col}); dem.At(other) < dem.At(low) {
				low = other
			}
			height := dem.At(low) - max(dem.At(from), dem.At(to))
			if !(height > 0) || !isStream(from) || !isStream(to) {
				continue
			}
			// A natural bank goes on rising behind its first cell, and the wall of a trench does not.
			behind := max(dem.At(raster.Cell{Row: 2*low.Row - from.Row, Col: 2*low.Col - from.Col}), dem.At(raster.Cell{Row: 2*low.Row - to.Row, Col: 2*low.Col - to.Col}))
			cut.Values[indexOf(dem, low)] = min(cut.At(low), (dem.At(from)+dem.At(to))/2)
			dams = append(dams, dam{low, height > 1 && height > 2*(behind-dem.At(low))})
		}
	}
	return cut, dams, nil
}
