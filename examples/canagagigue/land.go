package main

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/freshet-hydro/freshet/grid"
	"github.com/freshet-hydro/freshet/grid/raster"
)

// The codes of the land uses.
const (
	urban = iota + 1
	water
	idle
	hay
	soybean
	corn
	mixed
	woodlot
	tomato
)

// landShares is Table 3.1, in percent. Corn is its row crop and corn system, and hay includes pasture.
var landShares = []struct {
	code    int
	percent float64
}{{urban, 0.2}, {water, 0.08}, {idle, 0.1}, {hay, 8}, {soybean, 14.7}, {corn, 28.2}, {woodlot, 11.2}, {mixed, 37.7}}

// landUses holds the calendars of Tables 3.2 and 3.4, and the calibrated Manning's M of Table 4.2.
func landUses() []grid.LandUse {
	// A stage is its day of growth, LAI, root depth in m and Kc. The thesis sows in May, on no given day.
	crop := func(name string, stages ...[4]float64) grid.Crop {
		c := grid.Crop{Name: name, Month: time.May}
		for _, s := range stages {
			c.Stages = append(c.Stages, grid.Stage{Days: s[0], LAI: s[1], RootDepth: s[2], Kc: s[3]})
		}
		return c
	}
	type s = [4]float64
	bare := s{1, 0, 0, 0.55}
	maize := func(name string, harvest float64) grid.Crop {
		return crop(name, bare, s{34, 0.72, 0.1, 0.55}, s{78, 3.45, 0.9, 1.05}, s{132, 3.45, 0.9, 1.05}, s{harvest, 2.5, 0.9, 0.55})
	}
	grain, silage := maize("grain", 166), maize("silage", 141)
	beans := crop("beans", bare, s{20, 1, 0.1, 0.55}, s{55, 6.22, 0.8, 1}, s{115, 6.22, 0.8, 1}, s{143, 4.22, 0.8, 0.45})
	alfalfa := crop("alfalfa", bare, s{69, 3.2, 0.5, 1.05}, s{70, 0.5, 0.5, 0.5}, s{161, 3.2, 0.5, 1.05}, s{162, 0.5, 0.5, 0.5})
	tomatoes := crop("tomatoes", bare, s{30, 0, 0.1, 0.55}, s{70, 4.5, 0.45, 1.05}, s{115, 4.5, 0.45, 1.05}, s{145, 3.5, 0.45, 0.6})
	pine := crop("pine", s{0, 2.9, 1.2, 1}) // its Kc is not printed

	land := func(code int, name string, manning float64, rotation ...grid.Crop) grid.LandUse {
		return grid.LandUse{Code: code, Name: name, Manning: manning, Detention: 2, Rotation: rotation, FirstYear: firstYear}
	}
	town := land(urban, "urban", 109.1)
	town.Paved = 0.75
	return []grid.LandUse{
		town, land(water, "water", 30), land(idle, "idle", 24), land(hay, "hay", 5, alfalfa),
		land(soybean, "soybean", 7.1, beans), land(corn, "corn", 7.1, grain), land(tomato, "tomato", 7.1, tomatoes),
		land(mixed, "mixed", 7.1, grain, silage, beans, alfalfa, alfalfa), land(woodlot, "woodlot", 1.5, pine),
	}
}

// syntheticLandMap gives each use its printed share, to the nearest cell. The
// town lies around its centre, and the rest is scattered in fields of 400 m.
func syntheticLandMap(ground *raster.Map, town raster.Cell) *raster.Map {
	random := rand.New(rand.NewPCG(1, 0))
	side := max(1, int(400/ground.CellSize))
	fields := raster.New(ground.Rows, ground.Cols, ground.CellSize, func(raster.Cell) float64 { return random.Float64() })
	land := ground.Apply(func(float64) float64 { return 0 })
	for _, index := range ranked(ground) {
		c := cellAt(ground, index)
		land.Values[index] = fields.At(raster.Cell{Row: c.Row / side, Col: c.Col / side})
		if c.Row/side == town.Row/side && c.Col/side == town.Col/side {
			land.Values[index] = -1
		}
	}
	cells := ranked(land)
	left := cells
	for _, use := range landShares {
		count := int(math.Round(use.percent / 100 * float64(len(cells))))
		if use.code == mixed { // the last and largest takes up the rounding
			count = len(left)
		}
		for _, index := range left[:count] {
			land.Values[index] = float64(use.code)
		}
		left = left[count:]
	}
	return land
}
