package grid

import (
	"cmp"
	"math"
	"time"

	"github.com/freshet-hydro/freshet/grid/overland"
	"github.com/freshet-hydro/freshet/grid/raster"
)

const (
	// surfaceTolerance is the error of an overland step, as a share of the water that it moves.
	surfaceTolerance = 0.02

	leastOutletSlope = 0.001
)

// surface is the water on the ground.
type surface struct {
	flow  *overland.Surface
	basin *basin `clone:"share"`

	// seeping has left the aquifer, and joins the flow evenly over the aquifer's next step. It is in m.
	seeping []float64

	// The surface is taken as well mixed, to tell baseflow from the rest at the outlet.
	seeped float64   // water on it that came from the aquifer, m³
	risen  []float64 // to each site from below in this soil step, m
}

func newSurface(w *Watershed, b *basin, settings Settings) (*surface, error) {
	ground := b.ground
	flow, err := overland.New(overland.Terrain{
		Rows: ground.Rows, Cols: ground.Cols, CellSize: ground.CellSize, Ground: ground.Values,
		Manning:   b.draw(func(i int) float64 { return w.Lands[b.sites[i].land].Manning }).Values,
		Detention: b.draw(func(i int) float64 { return w.Lands[b.sites[i].land].Detention / mmPerM }).Values,
		Outlets:   []overland.Outlet{{Row: w.Outlet.Row, Col: w.Outlet.Col, Slope: cmp.Or(w.OutletSlope, slopeDownTo(ground, w.Outlet))}},
	}, overland.Settings{Tolerance: surfaceTolerance / settings.Refine})
	return &surface{flow: flow, basin: b, seeping: make([]float64, len(b.sites)), risen: make([]float64, len(b.sites))}, err
}

// slopeDownTo returns the gentlest slope from a neighbour, which is that of the stream.
func slopeDownTo(ground *raster.Map, outlet raster.Cell) float64 {
	rise := math.Inf(1)
	for _, move := range [][2]int{{-1, 0}, {1, 0}, {0, -1}, {0, 1}} {
		if level := ground.At(raster.Cell{Row: outlet.Row + move[0], Col: outlet.Col + move[1]}); !math.IsNaN(level) {
			rise = min(rise, level-ground.At(outlet))
		}
	}
	if math.IsInf(rise, 1) {
		return leastOutletSlope
	}
	return max(rise/ground.CellSize, leastOutletSlope)
}

// depth is a site's water in m.
func (s *surface) depth(i int) *float64 { return &s.flow.Depth[s.basin.sites[i].index] }

// pond is a site's water in mm.
func (s *surface) pond(i int) float64 { return mmPerM * *s.depth(i) }

// stored is in m³.
func (s *surface) stored() float64 {
	var seeping float64
	for _, depth := range s.seeping {
		seeping += depth
	}
	return s.flow.Stored() + seeping*s.basin.cellArea()
}

// settle takes the pond that a soil step has left on a site, and the part of it
// that came up through the soil, in mm. A loss is taken at once, and a gain is
// spread over the coming overland step.
func (s *surface) settle(i int, pond, seeped float64, at moment) {
	index := s.basin.sites[i].index
	released := s.seeping[i] / float64(at.of-at.done)
	s.seeping[i] -= released
	s.risen[i] = released + seeped/mmPerM
	water := pond/mmPerM + released
	s.flow.Depth[index] = min(s.flow.Depth[index], water)
	s.flow.Source[index] = (water - s.flow.Depth[index]) / at.dt.Seconds()
}

func (s *surface) advance(step time.Duration, flows *Balance) error {
	outflow, err := s.flow.Advance(step)
	if err != nil {
		return err
	}
	for _, depth := range s.risen {
		s.seeped += depth * s.basin.cellArea()
	}
	left, share := s.flow.Stored(), 0.0
	if left+outflow > 0 {
		share = min(1, s.seeped/(left+outflow))
	}
	s.seeped = share * left
	flows.Baseflow += s.basin.depthOf(share * outflow)
	flows.Overland += s.basin.depthOf((1 - share) * outflow)
	return nil
}
