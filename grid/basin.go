package grid

import (
	"cmp"
	"fmt"
	"math"

	"github.com/freshet-hydro/freshet/grid/raster"
	"github.com/freshet-hydro/freshet/internal/check"
)

// basin is the cells of a watershed, as its maps describe them. It is never
// written once it is made.
type basin struct {
	ground     *raster.Map // with pits treated
	sites      []site      // row by row
	zoneShares []float64   // of the area, for each weather zone
}

// site is one cell.
type site struct {
	index            int     // into a map's values
	ground           float64 // m
	soil, land, zone int     // positions in the watershed's tables
	colder, wetter   float64 // than the weather: °C, and a factor
}

func newBasin(w *Watershed) (*basin, error) {
	ground, err := w.treatedGround()
	if err != nil {
		return nil, check.All("Ground", err)
	}
	b := &basin{ground: ground, sites: make([]site, 0, ground.Count()), zoneShares: make([]float64, max(len(w.Climate.Zones), 1))}
	for index, level := range ground.Values {
		if !math.IsNaN(level) {
			colder, wetter := w.Climate.lapse(w.Ground.Values[index])
			b.sites = append(b.sites, site{index: index, ground: level, colder: colder, wetter: wetter})
		}
	}
	err = cmp.Or(
		classify(b, "SoilMap", w.SoilMap, "Soils", w.Soils, func(s Soil) int { return s.Code }, func(s *site) *int { return &s.soil }),
		classify(b, "LandMap", w.LandMap, "Lands", w.Lands, func(l LandUse) int { return l.Code }, func(s *site) *int { return &s.land }),
		classify(b, "Climate.Map", w.Climate.Map, "Climate.Zones", w.Climate.Zones, func(z Zone) int { return z.Code }, func(s *site) *int { return &s.zone }))
	for _, s := range b.sites {
		b.zoneShares[s.zone]++
	}
	for z := range b.zoneShares {
		b.zoneShares[z] /= float64(len(b.sites))
	}
	return b, err
}

// treatedGround makes every cell drain to the outlet through faces.
func (w *Watershed) treatedGround() (*raster.Map, error) {
	drainage, err := raster.NewDrainage(w.Ground, raster.DrainageSettings{Outlets: []raster.Cell{w.Outlet}, FacesOnly: true})
	if err != nil {
		return nil, err
	}
	for index, level := range w.Ground.Values {
		if !math.IsNaN(level) && math.IsNaN(drainage.Filled.Values[index]) {
			return nil, fmt.Errorf("%d cells, the first at %v, are not joined to the outlet through faces; clip the map to the outlet's catchment",
				w.Ground.Count()-drainage.Filled.Count(), cellOf(w.Ground, index))
		}
	}
	if w.Settings.KeepPits {
		return w.Ground, nil
	}
	return drainage.Filled, nil
}

func cellOf(m *raster.Map, index int) raster.Cell {
	return raster.Cell{Row: index / m.Cols, Col: index % m.Cols}
}

// classify looks up each cell's code in a table. With no map, the table may have one entry only.
func classify[E any](b *basin, mapName string, codes *raster.Map, tableName string, table []E, codeOf func(E) int, slot func(*site) *int) error {
	if codes == nil {
		if len(table) > 1 {
			return fmt.Errorf("%s has %d entries, so %s must say where each is", tableName, len(table), mapName)
		}
		return nil
	}
	if err := b.ground.LinesUp(codes); err != nil {
		return check.All("Ground and "+mapName, err)
	}
	positions := map[float64]int{}
	for position, entry := range table {
		code := float64(codeOf(entry))
		if _, twice := positions[code]; twice {
			return fmt.Errorf("%s has the code %g twice", tableName, code)
		}
		positions[code] = position
	}
	for i := range b.sites {
		s := &b.sites[i]
		code := codes.Values[s.index]
		position, known := positions[code]
		switch {
		case math.IsNaN(code):
			return fmt.Errorf("%s has no data at %v, which is in the basin", mapName, cellOf(codes, s.index))
		case !known:
			return fmt.Errorf("%s has the code %g at %v, which has no entry in %s", mapName, code, cellOf(codes, s.index), tableName)
		}
		*slot(s) = position
	}
	return nil
}

// cellArea is in m².
func (b *basin) cellArea() float64 { return b.ground.CellSize * b.ground.CellSize }

// depthOf spreads a volume in m³ over the basin, in mm.
func (b *basin) depthOf(volume float64) float64 {
	return mmPerM * volume / (b.cellArea() * float64(len(b.sites)))
}

// draw returns a map with a value for each site.
func (b *basin) draw(value func(i int) float64) *raster.Map {
	m := b.ground.Apply(func(float64) float64 { return 0 })
	for i, s := range b.sites {
		m.Values[s.index] = value(i)
	}
	return m
}
