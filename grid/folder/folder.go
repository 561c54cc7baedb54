// Package folder builds a [grid.Watershed] from a folder of maps: a terrain model
// (DEM) and an outlet, soils, geology and land use. It finds the basin, brings every map
// onto the model's cells, and says what it assumed and what looks wrong.
//
// docs/grid/rasters.md lists the files and the checks.
package folder

import (
	"cmp"
	"fmt"

	"github.com/freshet-hydro/freshet/grid"
	"github.com/freshet-hydro/freshet/grid/raster"
	"github.com/freshet-hydro/freshet/internal/check"
)

// Settings adjusts [Read].
type Settings struct {
	CellSize float64 // of the model, m: a whole multiple of the DEM's; 0 means the DEM's
	Snap     float64 // how far the outlet may move to reach the stream, in cells of the DEM; 0 means 2
	Cover    string  // the [Cover] where no map gives one; "" means "arable"

	// Clipped takes all of the DEM's data as the basin, even where some of it seems to drain elsewhere.
	Clipped bool
}

// Basin is what [Read] found in a folder.
type Basin struct {
	// Watershed has the ground, outlet, streams, soils, land uses and aquifer, and a water
	// table 2 m down. Its snow and climate are left to the caller.
	Watershed *grid.Watershed

	// DEM is the ground in m on the DEM's own cells, with no data outside the basin and with
	// its pits unfilled. It shares its north-west corner with the Watershed's maps.
	DEM       *raster.Map
	DEMOutlet raster.Cell // on the DEM
	Area      float64     // on the DEM, km²; that of coarser cells differs a little
	Filled    *raster.Map // how far each cell of the DEM must be raised to drain to the outlet through faces, m

	Notes    []string // what was found, assumed or filled
	Warnings []string // signs that the basin or a map is not the one meant; show these to the user

	dir    string
	factor int // cells of the DEM along the side of one of the model's
}

// Read reads the maps and tables of a folder. What is surely wrong is an error, and
// what may be wrong is among the result's Warnings.
func Read(dir string, settings Settings) (*Basin, error) {
	b := &Basin{Watershed: &grid.Watershed{WaterTable: 2}, dir: dir}
	err := cmp.Or(check.NonNegative("Settings.CellSize", settings.CellSize), check.NonNegative("Settings.Snap", settings.Snap))
	if err == nil {
		err = b.readTerrain(settings)
	}
	if err == nil {
		err = b.readSoils()
	}
	if err == nil {
		err = b.readGeology()
	}
	if err == nil {
		err = b.readLand(cmp.Or(settings.Cover, "arable"))
	}
	if err != nil {
		return nil, fmt.Errorf("folder: %w", err)
	}
	return b, nil
}

func (b *Basin) notef(format string, args ...any) {
	b.Notes = append(b.Notes, fmt.Sprintf(format, args...))
}

func (b *Basin) warnf(format string, args ...any) {
	b.Warnings = append(b.Warnings, fmt.Sprintf(format, args...))
}
