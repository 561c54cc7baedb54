package folder

import (
	"fmt"
	"math"

	"github.com/freshet-hydro/freshet/grid/raster"
)

// checkOutlet looks for signs that the basin found is not the gauge's.
// A known area settles the matter, and otherwise the streams around must.
func (b *Basin) checkOutlet(g gauge, d *delineation) error {
	if math.Abs(b.Area/g.area-1) <= 0.1 {
		return nil
	}
	if !math.IsNaN(g.area) {
		b.warnf("The basin is %.2f km², but outlet.csv gives %g.", b.Area, g.area)
	}
	if d.whole {
		return nil
	}
	b.checkShore(d.open)
	return b.checkStreams(g, d.open)
}

const (
	leastBasin = 25   // cells; fewer, beside a stream many times larger, are a patch of hillside
	leastCreek = 100  // cells
	smallBasin = 200  // cells
	searched   = 1000 // m around the gauge, for a larger stream
)

func (b *Basin) checkStreams(g gauge, open *raster.Drainage) error {
	const confirm = "Move the outlet onto the stream, or give its area_km2 in outlet.csv to confirm it"
	areas, cells := open.Area, b.DEM.Count()
	nearestOver := func(times float64) (distance float64, words string) {
		distance = math.Inf(1)
		var nearest raster.Cell
		for c := range cellsWithData(areas) {
			if areas.At(c) > times*b.Area && g.distance(areas, c) < distance {
				distance, nearest = g.distance(areas, c), c
			}
		}
		x, y := areas.Centre(nearest)
		return distance, fmt.Sprintf("%.0f m away, at (%.10g, %.10g), a stream drains %.3g km²", distance, x, y, areas.At(nearest))
	}
	distance, stream := nearestOver(10)
	if cells < leastBasin && !math.IsInf(distance, 1) {
		return fmt.Errorf("the outlet drains only %d cells (%.3g km²), so it is on a ridge or a hillside; %s. %s", cells, b.Area, stream, confirm)
	}
	if cells >= smallBasin || math.IsInf(distance, 1) {
		if distance, stream = nearestOver(3); distance > max(searched, 5*areas.CellSize) {
			stream = ""
		}
	}
	if stream != "" {
		b.warnf("The outlet drains %.3g km², but %s. %s.", b.Area, stream, confirm)
	}
	if own := areas.At(g.cell); own > b.Area*leastCreek/float64(cells) && own > b.Area/50 && own < b.Area/1.5 {
		b.warnf("The point given is on a stream of %.3g km², but the outlet moved to one of %.3g km² beside it. If the smaller is meant, let the outlet move less.", own, b.Area)
	}
	return nil
}

// checkShore warns of streams that end at no data no lower than where the basin meets it:
// a masked lake or river that reaches the map's border, which no filling can bridge.
func (b *Basin) checkShore(open *raster.Drainage) {
	const waves = 1 // m by which a lake's shore may be uneven
	ground, shore, lost := open.Filled, math.Inf(1), 0.0
	for c := range cellsWithData(b.DEM) {
		if besideGap(ground, c) {
			shore = min(shore, b.DEM.At(c))
		}
	}
	for _, c := range exits(open) {
		if !hasData(b.DEM, c) && besideGap(ground, c) && ground.At(c) >= shore-waves {
			lost += open.Area.At(c)
		}
	}
	if lost > 0.05*b.Area {
		b.warnf("The basin borders on no data in the DEM, and %.2f km² outside it drain into no data from as high or higher. "+
			"If that is a lake or a river that flows on to the outlet, give it a level in the DEM.", lost)
	}
}
