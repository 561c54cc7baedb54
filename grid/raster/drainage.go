package raster

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/freshet-hydro/freshet/internal/check"
)

// DrainageSettings adjusts [NewDrainage].
type DrainageSettings struct {
	// Outlets, if there are any, are the only cells where water leaves, as in a
	// terrain model clipped to its basin. Otherwise it leaves at any outer edge.
	Outlets []Cell

	// FacesOnly lets water pass to the four cells that share a face, as it does in
	// a finite-difference model, and not to all eight neighbours.
	FacesOnly bool

	// Slope is the least gradient given to flats and filled pits, in m/m. 0 means 1e-4.
	Slope float64
}

// Drainage says where the water of each cell goes: to the neighbour with the
// steepest descent, once pits and flats are treated.
type Drainage struct {
	// Filled is the ground in m, raised just enough that every cell drains to an
	// outlet. A hole of no data is not an outlet, and stays as it is. If Outlets
	// are given, a cell that has no path to one has no data.
	Filled *Map

	// Area is the area that drains through each cell, its own included, in km².
	Area *Map

	order []int // cells, each after the one that it drains to
	next  []int // the cell that each drains to, or -1
}

// NewDrainage treats the pits and flats of a terrain model by flooding it inward
// from its outlets, lowest cell first, and finds the direction of flow.
func NewDrainage(ground *Map, settings DrainageSettings) (*Drainage, error) {
	if err := ground.ValidateTerrain(); err != nil {
		return nil, err
	}
	if err := check.All("raster", check.Range("Slope", settings.Slope, 0, 1)); err != nil {
		return nil, err
	}
	f := flood{ground: ground, filled: ground.blank(), moves: neighbours[:], rise: cmp.Or(settings.Slope, 1e-4) * ground.CellSize}
	if settings.FacesOnly {
		f.moves = neighbours[:4]
	}
	for _, outlet := range settings.Outlets {
		if err := ground.hasData(outlet); err != nil {
			return nil, err
		}
		f.reach(ground.index(outlet), math.Inf(-1))
	}
	if len(settings.Outlets) == 0 {
		f.fromEdges()
	}
	f.spread()

	d := &Drainage{Filled: f.filled, order: f.order, next: make([]int, len(ground.Values))}
	for _, i := range d.order {
		d.next[i] = f.steepest(i)
	}
	for _, outlet := range settings.Outlets {
		d.next[ground.index(outlet)] = -1
	}
	d.Area = d.Filled.Apply(func(float64) float64 { return ground.CellSize * ground.CellSize / 1e6 })
	for _, i := range slices.Backward(d.order) {
		if below := d.next[i]; below >= 0 {
			d.Area.Values[below] += d.Area.Values[i]
		}
	}
	return d, nil
}

func (m *Map) hasData(outlet Cell) error {
	if math.IsNaN(m.At(outlet)) {
		return fmt.Errorf("raster: the outlet at %v is off the map or has no data; the map has %s", outlet, m.extent())
	}
	return nil
}

// Snap moves a point onto the stream: it returns the cell that drains the
// largest area among the point's own and those whose centres lie within radius m.
func (d *Drainage) Snap(x, y, radius float64) (Cell, error) {
	if err := check.All("raster", check.NonNegative("the radius", radius)); err != nil {
		return Cell{}, err
	}
	own, err := d.Area.Locate(x, y)
	if err != nil {
		return Cell{}, err
	}
	best, largest := own, 0.0
	for _, i := range d.order {
		c := d.Area.cell(i)
		centreX, centreY := d.Area.Centre(c)
		if area := d.Area.Values[i]; area > largest && (c == own || math.Hypot(centreX-x, centreY-y) <= radius) {
			best, largest = c, area
		}
	}
	if largest == 0 {
		return Cell{}, fmt.Errorf("raster: no cell within %g m of (%.10g, %.10g) has data", radius, x, y)
	}
	return best, nil
}

// Catchment returns a map that is 1 where water drains through the outlet, and
// has no data elsewhere. Pass it to [Map.Clip].
func (d *Drainage) Catchment(outlet Cell) (*Map, error) {
	if err := d.Filled.hasData(outlet); err != nil {
		return nil, err
	}
	mask := d.Filled.blank()
	mask.Values[mask.index(outlet)] = 1
	for _, i := range d.order {
		if below := d.next[i]; below >= 0 && mask.Values[below] == 1 {
			mask.Values[i] = 1
		}
	}
	return mask, nil
}
