package grid

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/freshet-hydro/freshet/grid/groundwater"
	"github.com/freshet-hydro/freshet/grid/raster"
	"github.com/freshet-hydro/freshet/internal/check"
)

// headTolerance is the closure of the groundwater's iterations, in m.
const headTolerance = 1e-3

// Aquifer is the ground below the soil. Its layers follow the land's surface.
// Where the water table rises into the soil, the soil carries lateral flow too,
// at its mean saturated conductivity.
type Aquifer struct {
	Layers []AquiferLayer `path:"inline"` // from the top down; at least one

	// Storativity is the water that the aquifer gains for each m that its head
	// rises above the base of the soil, in m/m; 0 means 0.01. It stands for elastic
	// storage and macropores. The smaller it is, the shorter the steps must be.
	Storativity float64 `param:"0.002,0.05,log,optional" doc:"water gained for each m of head above the base of the soil"`

	// Leakance is the seepage to the surface for each m that the head stands above
	// the ground and its ponded water, in 1/d; 0 means 1.
	Leakance float64 `param:"0.01,10,log,optional" unit:"1/d" doc:"seepage for each m of head above the ground"`

	// Water leaves the basin underground through one side of each of the Outflow
	// cells, in every layer, down the Gradient. All other edges are closed.
	Outflow  []raster.Cell
	Gradient float64 `param:"0.0001,0.05,log,optional" doc:"fall of the head outward, m/m"`
}

// AquiferLayer is one stratum of an [Aquifer]. It has a water table while its head is below its top.
type AquiferLayer struct {
	Thickness            float64 `param:"2,100,log" unit:"m" doc:"thickness of the stratum"`
	Conductivity         float64 `param:"0.01,100,log" unit:"m/d" doc:"horizontal conductivity"`
	VerticalConductivity float64 `param:"0.001,10,log,optional" unit:"m/d" doc:"conductivity to other layers"` // 0 means Conductivity
	SpecificYield        float64 `param:"0.01,0.3,log" doc:"share of the volume that drains as the water table falls"`
}

// elasticStorage is the specific storage of every layer but the first, in 1/m.
const elasticStorage = 1e-5

func (a *Aquifer) validate() error {
	if len(a.Layers) == 0 {
		return errors.New("it has no Layers")
	}
	for i, l := range a.Layers {
		err := cmp.Or(check.Range("Thickness", l.Thickness, 0.01, 1e4), check.Positive("Conductivity", l.Conductivity),
			check.NonNegative("VerticalConductivity", l.VerticalConductivity), check.Range("SpecificYield", l.SpecificYield, 1e-4, 1))
		if err != nil {
			return withinEntry("Layers", i, err)
		}
	}
	return cmp.Or(check.Range("Storativity", a.Storativity, 0, 1), check.NonNegative("Leakance", a.Leakance), check.Range("Gradient", a.Gradient, 0, 10))
}

// aquifer is the groundwater, and its links to the soil columns. The solver's
// drains are first the seepage of every site, in order, and then the tile drains.
type aquifer struct {
	flow  *groundwater.Aquifer
	basin *basin `clone:"share"`
	links []link

	layers             int
	soilDepth          float64 // m
	thickness          float64 // of the first layer, m
	yield, storativity float64 // of the first layer, below and above its top
}

func newAquifer(w *Watershed, b *basin, settings Settings) (*aquifer, error) {
	top := w.Aquifer.Layers[0]
	a := &aquifer{basin: b, links: make([]link, len(b.sites)), layers: len(w.Aquifer.Layers), soilDepth: w.soilDepth(),
		thickness: top.Thickness, yield: top.SpecificYield, storativity: cmp.Or(w.Aquifer.Storativity, 0.01)}
	layout := a.layout(w)
	var err error
	if a.flow, err = groundwater.New(layout, groundwater.Settings{Tolerance: headTolerance / settings.Refine}); err != nil {
		return nil, err
	}
	for _, s := range b.sites {
		for k, layer := range layout.Layers {
			a.flow.Head[k*len(layout.Active)+s.index] = max(s.ground-w.WaterTable, layer.Bottom[s.index])
		}
		a.flow.Drains = append(a.flow.Drains, groundwater.Drain{Cell: s.index, Conductance: cmp.Or(w.Aquifer.Leakance, 1) * b.cellArea()})
	}
	for _, s := range b.sites {
		if land := &w.Lands[s.land]; land.DrainRate > 0 {
			if land.DrainDepth > a.soilDepth+a.thickness {
				return nil, fmt.Errorf("the DrainDepth of Lands[%d] is %g; it must be within the soil and the first aquifer layer", s.land, land.DrainDepth)
			}
			a.flow.Drains = append(a.flow.Drains, groundwater.Drain{Cell: s.index, Level: s.ground - land.DrainDepth, Conductance: land.DrainRate * secondsPerDay * b.cellArea()})
		}
	}
	for _, c := range w.Aquifer.Outflow {
		if math.IsNaN(b.ground.At(c)) {
			return nil, fmt.Errorf("the aquifer's Outflow cell at %v is not in the basin", c)
		}
		for k := range a.layers {
			a.flow.Gradients = append(a.flow.Gradients, groundwater.Gradient{Cell: a.flow.Cell(k, c.Row, c.Col), Slope: w.Aquifer.Gradient})
		}
	}
	return a, nil
}

func (a *aquifer) layout(w *Watershed) groundwater.Layout {
	b, depth := a.basin, a.soilDepth
	below := func(depth float64) []float64 {
		return b.ground.Apply(func(level float64) float64 { return level - depth }).Values
	}
	layout := groundwater.Layout{Rows: b.ground.Rows, Cols: b.ground.Cols, CellSize: b.ground.CellSize, Active: make([]bool, len(b.ground.Values)), Top: below(depth)}
	for _, s := range b.sites {
		layout.Active[s.index] = true
	}
	for _, l := range w.Aquifer.Layers {
		depth += l.Thickness
		layout.Layers = append(layout.Layers, groundwater.Layer{Bottom: below(depth), Conductivity: []float64{l.Conductivity},
			VerticalConductivity: []float64{cmp.Or(l.VerticalConductivity, l.Conductivity)}, SpecificYield: []float64{l.SpecificYield}, SpecificStorage: []float64{elasticStorage}})
	}
	layout.Layers[0].SpecificStorage[0] = a.storativity / a.thickness
	layout.Layers[0].CoverConductivity = b.draw(func(i int) float64 { return w.Soils[b.sites[i].soil].meanConductivity(a.soilDepth) }).Values
	return layout
}

// waterTable is the head of a site's first layer, in m below the ground.
func (a *aquifer) waterTable(i int) float64 {
	s := &a.basin.sites[i]
	return s.ground - a.flow.Head[s.index]
}

// stored is in m³.
func (a *aquifer) stored() float64 {
	var owed float64
	for i := range a.links {
		owed += a.links[i].recharge
	}
	return a.flow.Stored() + owed*a.basin.cellArea()
}
