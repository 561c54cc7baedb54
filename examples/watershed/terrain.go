package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/freshet-hydro/freshet/grid/raster"
)

// readTerrain finds the basin in the DEM, and coarsens it.
func (f *folder) readTerrain() error {
	path := f.findMap("dem")
	if path == "" {
		return fmt.Errorf("%s has no dem.asc or dem.tif", f.dir)
	}
	dem, err := raster.ReadFile(path, raster.ReadSettings{})
	if err != nil {
		return err
	}
	if err := dem.ValidateTerrain(); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	f.factor = max(1, int(math.Round(f.cell/dem.CellSize)))
	if f.cell != 0 && !(math.Abs(float64(f.factor)*dem.CellSize/f.cell-1) < 0.01) {
		return fmt.Errorf("-cell is %g; it must be a whole multiple of the DEM's %g m", f.cell, dem.CellSize)
	}
	outlet, err := f.delineate(dem)
	if err != nil {
		return err
	}
	if f.station == nil {
		f.station = new(dem.At(outlet))
	}
	if dem, err = dem.Clip(f.catchment); err != nil {
		return err
	}
	return f.coarsen(dem, outlet)
}

// coarsen sets the ground and the outlet. It keeps the coarse cells that lie
// mostly in the basin, and those that carry a stream, so that a narrow valley stays whole.
func (f *folder) coarsen(dem *raster.Map, outlet raster.Cell) error {
	towards := func(outlet raster.Cell) raster.DrainageSettings {
		return raster.DrainageSettings{Outlets: []raster.Cell{outlet}, FacesOnly: true}
	}
	fine, err := raster.NewDrainage(dem, towards(outlet))
	if err != nil {
		return err
	}
	streamArea := min(10*math.Pow(float64(f.factor)*dem.CellSize/1000, 2), fine.Area.At(outlet))
	streams := fine.Area.Apply(func(area float64) float64 {
		if area < streamArea {
			return math.NaN()
		}
		return area
	})
	ground, err := dem.Coarsen(f.factor, raster.CoarsenSettings{})
	if err != nil {
		return err
	}
	// What coarsens once does so again.
	mostly, _ := dem.Coarsen(f.factor, raster.CoarsenSettings{Coverage: 0.5})
	streams, _ = streams.Coarsen(f.factor, raster.CoarsenSettings{})
	for i := range ground.Values {
		if math.IsNaN(mostly.Values[i]) && math.IsNaN(streams.Values[i]) {
			ground.Values[i] = math.NaN()
		}
	}

	outlet = raster.Cell{Row: outlet.Row / f.factor, Col: outlet.Col / f.factor}
	coarse, err := raster.NewDrainage(ground, towards(outlet))
	if err != nil {
		return err
	}
	if loose := ground.Count() - coarse.Filled.Count(); loose > 0 {
		f.notef("%d of %d cells are not joined to the outlet through faces, and are left out.", loose, ground.Count())
	}
	f.watershed.Outlet = outlet
	f.watershed.Ground, err = ground.Clip(coarse.Filled)
	return err
}

// delineate sets the catchment and returns its outlet. An outlet on the edge of
// the data shows that the DEM is clipped to the basin already.
func (f *folder) delineate(dem *raster.Map) (outlet raster.Cell, err error) {
	path := f.find("outlet.csv")
	if path == "" {
		return outlet, fmt.Errorf("%s has no outlet.csv, with the outlet's x and y", f.dir)
	}
	_, point, err := readColumns(path, "x", "y")
	if err != nil {
		return outlet, err
	}
	x, y := point["x"][0], point["y"][0]
	if outlet, err = dem.Locate(x, y); err != nil {
		return outlet, fmt.Errorf("%s: %w", path, err)
	}
	if dem.Count() < len(dem.Values) && onEdge(dem, outlet) {
		f.notef("The outlet is on the edge of the DEM's data, so all of it is taken as the basin.")
		f.catchment = dem
		return outlet, nil
	}
	drainage, err := raster.NewDrainage(dem, raster.DrainageSettings{FacesOnly: true})
	if err != nil {
		return outlet, err
	}
	if outlet, err = drainage.Snap(x, y, f.snap*dem.CellSize); err != nil {
		return outlet, fmt.Errorf("%s: %w", path, err)
	}
	x, y = dem.Centre(outlet)
	f.notef("The outlet is on the stream at (%.10g, %.10g), and drains %.2f km².", x, y, drainage.Area.At(outlet))
	f.catchment, err = drainage.Catchment(outlet)
	return outlet, err
}

func onEdge(m *raster.Map, c raster.Cell) bool {
	beside := func(rows, cols int) float64 { return m.At(raster.Cell{Row: c.Row + rows, Col: c.Col + cols}) }
	return !math.IsNaN(m.At(c)) && slices.ContainsFunc([]float64{beside(-1, 0), beside(1, 0), beside(0, -1), beside(0, 1)}, math.IsNaN)
}
