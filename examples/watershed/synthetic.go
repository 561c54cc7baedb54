package main

import (
	"cmp"
	"math"
	"time"

	"github.com/freshet-hydro/freshet/examples/internal/demo"
	"github.com/freshet-hydro/freshet/grid"
	"github.com/freshet-hydro/freshet/grid/folder"
	"github.com/freshet-hydro/freshet/grid/raster"
	"github.com/freshet-hydro/freshet/grid/richards"
	"github.com/freshet-hydro/freshet/series"
	"github.com/freshet-hydro/freshet/snow"
)

// syntheticBasin is a winding valley of 3.6 km², with forest on its heights and corn below.
func syntheticBasin(years int) (*basin, error) {
	const rows, cols = 24, 15
	ground := raster.New(rows, cols, 100, func(c raster.Cell) float64 {
		upstream := float64(rows - 1 - c.Row)
		fromStream := math.Abs(float64(c.Col-cols/2) - 2*math.Sin(upstream/4))
		return 300 + 0.8*upstream + 3*fromStream*(1+0.25*math.Sin(upstream))
	})
	arable, err := folder.Cover("arable")
	if err != nil {
		return nil, err
	}
	forest, err := folder.Cover("forest")
	if err != nil {
		return nil, err
	}
	forest.Code = 1
	loam := richards.Soil{Residual: 0.078, Saturated: 0.43, Alpha: 3.6, N: 1.56, Ks: 0.25}
	watershed := &grid.Watershed{
		Ground:     ground,
		Outlet:     raster.Cell{Row: rows - 1, Col: cols / 2},
		Soils:      []grid.Soil{{Name: "loam", Layers: []richards.Layer{{Thickness: 2, Soil: loam}}}},
		LandMap:    ground.Apply(func(level float64) float64 { return min(1, math.Floor(level/328)) }),
		Lands:      []grid.LandUse{arable, forest},
		Aquifer:    grid.Aquifer{Layers: []grid.AquiferLayer{{Thickness: 15, Conductivity: 1, SpecificYield: 0.1}}},
		WaterTable: 2,
		Snow:       &snow.DegreeDay{Factor: 3.5},
	}
	weather, _, err := demo.Basin(min(cmp.Or(years, 3), 1000), 1)
	if err != nil {
		return nil, err
	}
	calendar := series.Table{Start: weather[0].Time, Step: weather[0].Step, Columns: []series.Column{{Values: make([]float64, len(weather))}}}
	return &basin{title: "Synthetic valley", watershed: watershed, weather: weather, years: calendar.WaterYears(time.October)}, nil
}
