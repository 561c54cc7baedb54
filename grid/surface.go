package grid

import (
	"cmp"
	"math"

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

	// seeping has left the aquifer, and joins the flow evenly over the time of an aquifer's step. It is in m.
	seeping []float64

	running float64 // storm flow that left it, or the soil, in the last soil step, mm/s over the basin

	// The surface is taken as well mixed, to tell baseflow from the rest at the outlet.
	seeped      float64 // water on it that came from the aquifer, m³
	seepedShare float64 // of what left it in the last soil step
}

func newSurface(w *Watershed, b *basin, settings Settings) (*surface, error) {
	ground := b.ground
	var outlets []overland.Outlet
	for _, site := range b.sites {
		if c, banks := cellOf(ground, site.index), 2*site.stream/ground.CellSize; banks > 0 {
			// An outlet is one cell wide, so its slope stands for the length of the banks too.
			outlets = append(outlets, overland.Outlet{Row: c.Row, Col: c.Col, Slope: banks * banks * site.bankSlope})
		}
	}
	if outlets == nil {
		outlets = []overland.Outlet{{Row: w.Outlet.Row, Col: w.Outlet.Col, Slope: cmp.Or(w.OutletSlope, slopeDownTo(ground, w.Outlet))}}
	}
	flow, err := overland.New(overland.Terrain{
		Rows: ground.Rows, Cols: ground.Cols, CellSize: ground.CellSize, Ground: ground.Values,
		Manning:   b.draw(func(i int) float64 { return w.Lands[b.sites[i].land].Manning }).Values,
		Detention: b.draw(func(i int) float64 { return w.Lands[b.sites[i].land].Detention / mmPerM }).Values,
		Outlets:   outlets,
	}, overland.Settings{Tolerance: surfaceTolerance / settings.Refine})
	return &surface{flow: flow, basin: b, seeping: make([]float64, len(b.sites))}, err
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

// settle takes the pond that a soil step has left on a site, in mm.
// A loss is taken at once, and a gain is
// spread over the coming overland step.
func (s *surface) settle(i int, pond float64, at moment) {
	index := s.basin.sites[i].index
	s.flow.Depth[index] = min(s.flow.Depth[index], pond/mmPerM)
	s.flow.Source[index] = (pond/mmPerM - s.flow.Depth[index]) / at.dt.Seconds()
}

// advance takes the surface through a soil step. With streams, what leaves it is theirs to book.
func (s *surface) advance(at moment, flows *Balance) error {
	for i, seeping := range s.seeping {
		if seeping > 0 {
			released := seeping / float64(at.stepsToRelease())
			s.seeping[i], s.seeped = seeping-released, s.seeped+released*s.basin.cellArea()
			s.flow.Source[s.basin.sites[i].index] += released / at.dt.Seconds()
		}
	}
	outflow, err := s.flow.Advance(at.dt)
	if err != nil {
		return err
	}
	left := s.flow.Stored()
	if s.seepedShare = 0; left+outflow > 0 {
		s.seepedShare = min(1, s.seeped/(left+outflow))
	}
	s.seeped = s.seepedShare * left
	s.running = s.basin.depthOf((1-s.seepedShare)*outflow) / at.seconds
	if len(s.basin.reaches) == 0 {
		flows.Baseflow += s.basin.depthOf(s.seepedShare * outflow)
		flows.Overland += s.basin.depthOf((1 - s.seepedShare) * outflow)
	}
	return nil
}
