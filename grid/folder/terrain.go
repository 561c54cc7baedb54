package folder

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/freshet-hydro/freshet/grid"
	"github.com/freshet-hydro/freshet/grid/raster"
)

// sourceArea drains to the source of a stream, in km².
const sourceArea = 0.5

// readTerrain finds the basin in the DEM, and coarsens it.
func (b *Basin) readTerrain(settings Settings) error {
	path := b.findMap("dem")
	if path == "" {
		return fmt.Errorf("%s has no dem.asc or dem.tif", b.dir)
	}
	dem, err := raster.ReadFile(path, raster.ReadSettings{})
	if err != nil {
		return err
	}
	if err := dem.ValidateTerrain(); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	b.factor = max(1, int(math.Round(settings.CellSize/dem.CellSize)))
	if settings.CellSize != 0 && !(math.Abs(float64(b.factor)*dem.CellSize/settings.CellSize-1) < 0.01) {
		return fmt.Errorf("the cell size is %g; it must be a whole multiple of the DEM's %g m", settings.CellSize, dem.CellSize)
	}
	gauge, err := b.readGauge(dem, settings)
	if err != nil {
		return err
	}
	holes := fillHoles(dem)
	found, err := gauge.delineateThroughCorners(dem)
	if err != nil {
		return err
	}
	b.DEM, b.DEMOutlet, b.Area = found.basin, found.outlet, areaOf(found.basin)
	x, y := dem.Centre(b.DEMOutlet)
	b.notef("The outlet is at (%.10g, %.10g), and drains %.2f km²: %s.", x, y, b.Area, found.how)
	b.Warnings = append(b.Warnings, found.warnings...)
	b.checkHoles(holes)
	if err := b.checkOutlet(gauge, found); err != nil {
		return err
	}
	fine, err := raster.NewDrainage(b.DEM, towards(b.DEMOutlet))
	if err != nil {
		return err
	}
	b.reportFilling(fine.Filled)
	return b.coarsen(fine)
}

// reportFilling says how far the pits must be raised for all the basin to drain.
func (b *Basin) reportFilling(filled *raster.Map) {
	b.Filled = difference(filled, b.DEM)
	depths := dataOf(b.Filled)
	b.notef("Filling the DEM's pits raises %s.", describeFilling(depths))
	if deep := shareAbove(depths, 2); deep > 0.05 || slices.Max(depths) > 50 {
		b.warnf("Filling raises %.1f%% of the basin by over 2 m, and one cell by %.0f m. Look for an outlet above the valley floor, "+
			"an embankment across the stream, or a mark for no data that the DEM does not declare.", 100*deep, slices.Max(depths))
	}
}

func describeFilling(depths []float64) string {
	const noticeable = 0.01 // m
	return fmt.Sprintf("%.1f%% of the cells by over 1 cm, and none by more than %.2f m", 100*shareAbove(depths, noticeable), slices.Max(depths))
}

func shareAbove(values []float64, limit float64) float64 {
	return float64(floats.Count(func(v float64) bool { return v > limit }, values)) / float64(len(values))
}

// coarsen sets the ground, the outlet and the streams. It keeps the coarse cells that lie
// mostly in the basin, and those that carry a stream, so that a narrow valley stays whole.
func (b *Basin) coarsen(fine *raster.Drainage) error {
	dem, outlet := b.DEM, b.DEMOutlet
	streamArea := min(10*math.Pow(float64(b.factor)*dem.CellSize/1000, 2), fine.Area.At(outlet))
	streams := fine.Area.Apply(func(area float64) float64 {
		if area < streamArea {
			return math.NaN()
		}
		return area
	})
	ground, err := dem.Coarsen(b.factor, raster.CoarsenSettings{})
	if err != nil {
		return err
	}
	// What coarsens once does so again.
	mostly, _ := dem.Coarsen(b.factor, raster.CoarsenSettings{Coverage: 0.5})
	streams, _ = streams.Coarsen(b.factor, raster.CoarsenSettings{})
	for i := range ground.Values {
		if math.IsNaN(mostly.Values[i]) && math.IsNaN(streams.Values[i]) {
			ground.Values[i] = math.NaN()
		}
	}

	outlet = raster.Cell{Row: outlet.Row / b.factor, Col: outlet.Col / b.factor}
	coarse, err := raster.NewDrainage(ground, towards(outlet))
	if err != nil {
		return err
	}
	report := b.notef
	loose := ground.Count() - coarse.Filled.Count()
	if loose > ground.Count()/50 {
		report = b.warnf
	}
	if loose > 0 {
		report("%d of %d cells are not joined to the outlet through faces, and are left out. A lake or a river marked as no data can cut a basin in two.", loose, ground.Count())
	}
	w := b.Watershed
	w.Outlet, w.Streams = outlet, &grid.Streams{Terrain: dem, SourceArea: sourceArea}
	if w.Ground, err = ground.Clip(coarse.Filled); err == nil && b.factor > 1 {
		b.notef("The model's cells of %g m cover %.2f km². Filling their pits raises %s.", ground.CellSize, areaOf(w.Ground), describeFilling(dataOf(difference(coarse.Filled, ground))))
	}
	return err
}
