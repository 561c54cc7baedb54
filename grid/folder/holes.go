package folder

import (
	"math"
	"slices"

	"github.com/freshet-hydro/freshet/grid/raster"
)

// fillHoles levels each patch of no data that data surrounds, as a lake at its lowest
// shore, and returns the cells that it filled. Left open, a hole would dam the stream
// that crosses it and turn all the land above into another basin.
func fillHoles(dem *raster.Map) (filled []raster.Cell) {
	seen := make([]bool, len(dem.Values))
	for i, v := range dem.Values {
		if seen[i] || !math.IsNaN(v) {
			continue
		}
		seen[i] = true
		patch, shore, enclosed := []raster.Cell{cellOf(dem, i)}, math.Inf(1), true
		for k := 0; k < len(patch); k++ {
			for _, c := range beside(patch[k]) {
				switch {
				case !onMap(dem, c):
					enclosed = false
				case hasData(dem, c):
					shore = min(shore, dem.At(c))
				case !seen[indexOf(dem, c)]:
					seen[indexOf(dem, c)], patch = true, append(patch, c)
				}
			}
		}
		if !enclosed {
			continue
		}
		for _, c := range patch {
			dem.Values[indexOf(dem, c)] = shore
		}
		filled = append(filled, patch...)
	}
	return filled
}

// checkHoles warns of the holes in the basin or on its rim.
func (b *Basin) checkHoles(holes []raster.Cell) {
	holes = slices.DeleteFunc(holes, func(c raster.Cell) bool {
		return !hasData(b.DEM, c) && !anyBeside(c, func(n raster.Cell) bool { return hasData(b.DEM, n) })
	})
	if len(holes) > 0 {
		x, y := b.DEM.Centre(holes[0])
		b.warnf("The DEM has no data in %d cells in or beside the basin, the first at (%.10g, %.10g). Each hole is taken as level ground at its lowest shore, "+
			"as for a lake; if that is wrong, fill it in the DEM.", len(holes), x, y)
	}
}
