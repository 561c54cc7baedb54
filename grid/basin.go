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
	numbers    []int32     // of the site at each place in a map, or −1
	reaches    []reach     // none without Streams
	zoneShares []float64   // of the area, for each weather zone
}

// site is one cell.
type site struct {
	index                       int     // into a map's values
	ground                      float64 // m
	soil, land, zone, formation int     // positions in the watershed's tables
	colder, wetter              float64 // than the weather: °C, and a factor

	reach     int     // the largest in the cell, or else in the first that its water comes to
	stream    float64 // length of the reaches in it, m
	water     float64 // share of it that they cover
	bankSlope float64 // m/m

	// Where perched water comes from; how fast it leaves, as in a descent; and the part of that which the streams take.
	upslope        []descent
	fall, toStream float64
}

func newBasin(w *Watershed) (*basin, error) {
	filled, err := w.drainedTo([]raster.Cell{w.Outlet})
	if err != nil {
		return nil, check.All("Ground", err)
	}
	b := &basin{ground: w.Ground, sites: make([]site, 0, filled.Count()), numbers: make([]int32, len(filled.Values)),
		zoneShares: make([]float64, max(len(w.Climate.Zones), 1))}
	for index, level := range w.Ground.Values {
		if b.numbers[index] = -1; !math.IsNaN(level) {
			colder, wetter := w.Climate.lapse(level)
			b.numbers[index], b.sites = int32(len(b.sites)), append(b.sites, site{index: index, colder: colder, wetter: wetter})
		}
	}
	if w.Streams != nil {
		if b.reaches, err = traceReaches(w, b); err == nil {
			filled, err = w.drainedTo(b.placeReaches())
		}
		if err != nil {
			return nil, check.All("Streams", err)
		}
		b.findNearestReaches(filled)
	}
	if !w.Settings.KeepPits {
		b.ground = filled
	}
	for i := range b.sites {
		b.sites[i].ground = b.ground.Values[b.sites[i].index]
	}
	b.measureSlopes()
	return b, b.classifyAll(w)
}

func (b *basin) classifyAll(w *Watershed) error {
	err := cmp.Or(
		classify(b, "SoilMap", w.SoilMap, "Soils", w.Soils, func(s Soil) int { return s.Code }, func(s *site) *int { return &s.soil }),
		classify(b, "LandMap", w.LandMap, "Lands", w.Lands, func(l LandUse) int { return l.Code }, func(s *site) *int { return &s.land }),
		classify(b, "Aquifer.Map", w.Aquifer.Map, "Aquifer.Formations", w.Aquifer.Formations, func(f Formation) int { return f.Code }, func(s *site) *int { return &s.formation }),
		classify(b, "Climate.Map", w.Climate.Map, "Climate.Zones", w.Climate.Zones, func(z Zone) int { return z.Code }, func(s *site) *int { return &s.zone }))
	for _, s := range b.sites {
		b.zoneShares[s.zone]++
	}
	for z := range b.zoneShares {
		b.zoneShares[z] /= float64(len(b.sites))
	}
	return err
}

// drainedTo returns the ground, raised until every cell drains to one of the outlets through faces.
func (w *Watershed) drainedTo(outlets []raster.Cell) (*raster.Map, error) {
	drainage, err := raster.NewDrainage(w.Ground, raster.DrainageSettings{Outlets: outlets, FacesOnly: true})
	if err != nil {
		return nil, err
	}
	for index, level := range w.Ground.Values {
		if !math.IsNaN(level) && math.IsNaN(drainage.Filled.Values[index]) {
			return nil, fmt.Errorf("%d cells, the first at %v, are not joined to the outlet through faces; clip the map to the outlet's catchment",
				w.Ground.Count()-drainage.Filled.Count(), cellOf(w.Ground, index))
		}
	}
	return drainage.Filled, nil
}

// siteAt returns the site in a cell, or −1.
func (b *basin) siteAt(c raster.Cell) int {
	if math.IsNaN(b.ground.At(c)) {
		return -1
	}
	return int(b.numbers[c.Row*b.ground.Cols+c.Col])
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
