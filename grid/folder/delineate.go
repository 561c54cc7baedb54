package folder

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/freshet-hydro/freshet/grid/raster"
)

// gauge is the outlet as the user gave it.
type gauge struct {
	x, y    float64
	cell    raster.Cell // that holds the point
	radius  float64     // within which it may move, m
	area    float64     // that it is known to drain, km²; NaN if not given
	clipped bool        // see Settings.Clipped
}

func (b *Basin) readGauge(dem *raster.Map, settings Settings) (g gauge, err error) {
	path := b.find("outlet.csv")
	if path == "" {
		return g, fmt.Errorf("%s has no outlet.csv, with the outlet's x and y", b.dir)
	}
	sheet, point, err := readColumns(path, "x", "y")
	if err != nil {
		return g, err
	}
	area, err := optionalColumn(sheet, "area_km2")
	if err != nil {
		return g, err
	}
	if area[0] <= 0 {
		return g, fmt.Errorf("%s: area_km2 is %g; it must be above 0, or left out", path, area[0])
	}
	g = gauge{x: point["x"][0], y: point["y"][0], radius: cmp.Or(settings.Snap, 2) * dem.CellSize, area: area[0], clipped: settings.Clipped}
	if g.cell, err = dem.Locate(g.x, g.y); err != nil {
		if math.Abs(g.x) <= 360 && math.Abs(g.y) <= 90 {
			err = fmt.Errorf("%w; if it is in degrees, gdaltransform -s_srs EPSG:4326 -t_srs EPSG:CODE turns its longitude and latitude into the DEM's x and y", err)
		}
		return g, fmt.Errorf("%s: %w", path, err)
	}
	return g, nil
}

func (g gauge) distance(m *raster.Map, c raster.Cell) float64 {
	x, y := m.Centre(c)
	return math.Hypot(x-g.x, y-g.y)
}

// delineation is one reading of where the basin lies.
type delineation struct {
	basin    *raster.Map // the DEM, clipped
	outlet   raster.Cell
	open     *raster.Drainage // of the whole DEM, with water leaving at any edge
	whole    bool             // the basin is all of the DEM
	how      string
	warnings []string
}

func (g gauge) delineate(dem *raster.Map) (*delineation, error) {
	open, err := raster.NewDrainage(dem, towards())
	if err != nil {
		return nil, err
	}
	d := &delineation{open: open}
	const deepest = -1000 // m; the shore of the Dead Sea is at about -440
	if i := slices.IndexFunc(dem.Values, func(v float64) bool { return v < deepest }); i >= 0 {
		x, y := dem.Centre(cellOf(dem, i))
		d.warnings = append(d.warnings, fmt.Sprintf("The DEM is %.6g m at (%.10g, %.10g). Unless that is the sea bed, it is a mark for no data that the DEM does not declare, and may draw water from the basin.", dem.Values[i], x, y))
	}
	if outlet, onEdge := g.lowestEdge(dem); onEdge && (g.clipped || looksClipped(dem)) {
		d.outlet = outlet
		return d, d.takeClipped(dem, g.clipped)
	}
	if g.clipped {
		return nil, fmt.Errorf("the DEM is said to be clipped to the basin, but the outlet is not within %.4g m of the edge of its data", g.radius)
	}
	if d.outlet, err = open.Snap(g.x, g.y, g.radius); err != nil {
		return nil, fmt.Errorf("outlet.csv: %w", err)
	}
	d.how = fmt.Sprintf("the largest stream in reach, %.0f m from the point given", g.distance(dem, d.outlet))
	return d, d.clip(dem, open)
}

func (d *delineation) clip(dem *raster.Map, drainage *raster.Drainage) error {
	mask, err := drainage.Catchment(d.outlet)
	if err == nil {
		d.basin, err = dem.Clip(mask)
	}
	return err
}

// looksClipped reports whether most of the data's outline is drawn by no data, rather than by the map's border.
func looksClipped(dem *raster.Map) bool {
	lead := 0
	for c := range cellsWithData(dem) {
		for _, n := range beside(c) {
			if !onMap(dem, n) {
				lead--
			} else if !hasData(dem, n) {
				lead++
			}
		}
	}
	return lead >= 0
}

// lowestEdge returns the lowest cell in reach that is on the edge of the data, and the nearest in a tie.
func (g gauge) lowestEdge(dem *raster.Map) (lowest raster.Cell, found bool) {
	for c := range cellsWithData(dem) {
		if c != g.cell && g.distance(dem, c) > g.radius || !anyBeside(c, func(n raster.Cell) bool { return !hasData(dem, n) }) {
			continue
		}
		if !found || cmp.Or(cmp.Compare(dem.At(c), dem.At(lowest)), cmp.Compare(g.distance(dem, c), g.distance(dem, lowest))) < 0 {
			lowest, found = c, true
		}
	}
	return lowest, found
}

// takeClipped takes all of a DEM that was cut along the basin's divide. A collar or a sea
// of no data looks the same, but holds other valleys, whose water would have to climb to
// reach the outlet. A small climb is only a flat or a pit beside the edge.
func (d *delineation) takeClipped(dem *raster.Map, regardless bool) error {
	closed, err := raster.NewDrainage(dem, towards(d.outlet))
	if err != nil {
		return err
	}
	levels := dataOf(dem)
	smallClimb := max(1, 0.01*(slices.Max(levels)-slices.Min(levels))) // m
	outlets, elsewhere := []raster.Cell{d.outlet}, 0.0
	for _, c := range exits(d.open) {
		if closed.Filled.At(c)-dem.At(c) > smallClimb {
			outlets, elsewhere = append(outlets, c), elsewhere+d.open.Area.At(c)
		}
	}
	if regardless || elsewhere <= 0.05*areaOf(dem) {
		d.basin, d.whole, d.how = dem, true, "all of the DEM, which is clipped to it"
		return nil
	}
	parted, err := raster.NewDrainage(dem, towards(outlets...))
	if err != nil {
		return err
	}
	if err := d.clip(dem, parted); err != nil {
		return err
	}
	d.how = "the part of the DEM that slopes to it"
	d.warnings = append(d.warnings, fmt.Sprintf("The outlet is on the edge of the DEM's data, but only %.2f of its %.2f km² drain there, and the rest is left out. "+
		"If all of it is the basin, check the outlet, or say that the DEM is clipped.", areaOf(d.basin), areaOf(dem)))
	return nil
}
