package grid

import (
	"cmp"
	"fmt"
	"math"

	"github.com/freshet-hydro/freshet/grid/groundwater"
	"github.com/freshet-hydro/freshet/grid/raster"
	"github.com/freshet-hydro/freshet/internal/check"
)

const (
	// The groundwater's iterations close to these: in m, and in m/d over a cell. With small
	// cells and a water table in the soil, the first alone would leave the flows noisy.
	headTolerance, flowTolerance = 1e-3, 1e-4

	// elasticStorage is the specific storage of the layers, in 1/m.
	elasticStorage = 1e-5

	// holdingLeakance, in 1/d, keeps a cell within 1 mm of a boundary's head at a flow of 0.1 m/d.
	holdingLeakance = 100
)

// aquifer is the groundwater, and its links to the soil columns. The solver's drains
// are the seepage of every site, in order, then the bed of every reach, then the tile drains.
type aquifer struct {
	flow  *groundwater.Aquifer
	basin *basin `clone:"share"`
	rocks []rock `clone:"share"` // for each site
	tiled []int  `clone:"share"` // the site of each tile drain
	links []link

	layers    int
	soilDepth float64 // m
}

// rock is the first layer under a site.
type rock struct {
	thickness          float64 // m
	along, down, cover float64 // conductivities: its own two, and the soil's mean, m/d
	yield, storativity float64 // below and above its top
}

// transmissivity is in m²/d, for a head that stands rise m above the base of the soil. Its derivative follows.
func (r *rock) transmissivity(rise float64) (t, slope float64) {
	if rise > 0 {
		return r.along*r.thickness + r.cover*rise, r.cover
	}
	return r.along * max(0, r.thickness+rise), r.along
}

// water is what the layer holds beyond being just full, in m, if it stores so much above its top.
func (r *rock) water(rise, storativity float64) float64 {
	if rise > 0 {
		return rise * storativity
	}
	return rise * r.yield
}

func newAquifer(w *Watershed, b *basin, settings Settings) (*aquifer, error) {
	formations := w.Aquifer.formations()
	a := &aquifer{basin: b, links: make([]link, len(b.sites)), layers: len(formations[0].Layers), soilDepth: w.soilDepth()}
	for _, s := range b.sites {
		top := &formations[s.formation].Layers[0]
		a.rocks = append(a.rocks, rock{top.Thickness, top.Conductivity, top.vertical(), w.Soils[s.soil].meanConductivity(a.soilDepth),
			top.SpecificYield, cmp.Or(w.Aquifer.Storativity, elasticStorage*top.Thickness)})
	}
	layout := a.layout(formations)
	var err error
	if a.flow, err = groundwater.New(layout, groundwater.Settings{Tolerance: headTolerance / settings.Refine, Imbalance: flowTolerance * b.cellArea() / settings.Refine}); err != nil {
		return nil, err
	}
	a.flow.CoverStorage = make([]float64, len(layout.Active))
	for _, s := range b.sites {
		for k, layer := range layout.Layers {
			a.flow.Head[k*len(layout.Active)+s.index] = max(s.ground-w.WaterTable, layer.Bottom[s.index])
		}
	}
	return a, cmp.Or(a.addDrains(w), check.All("Aquifer", a.addBoundaries(&w.Aquifer, layout.Layers[a.layers-1].Bottom)))
}

func (a *aquifer) layout(formations []Formation) groundwater.Layout {
	b := a.basin
	level := b.draw(func(i int) float64 { return b.sites[i].ground - a.soilDepth }).Values
	layout := groundwater.Layout{Rows: b.ground.Rows, Cols: b.ground.Cols, CellSize: b.ground.CellSize, Active: make([]bool, len(level)), Top: level}
	for _, s := range b.sites {
		layout.Active[s.index] = true
	}
	for k := range a.layers {
		draw := func(value func(*AquiferLayer) float64) []float64 {
			return b.draw(func(i int) float64 { return value(&formations[b.sites[i].formation].Layers[k]) }).Values
		}
		bottom := draw(func(l *AquiferLayer) float64 { return l.Thickness })
		for index := range bottom {
			bottom[index] = level[index] - bottom[index]
		}
		level = bottom
		layout.Layers = append(layout.Layers, groundwater.Layer{Bottom: bottom, Conductivity: draw(func(l *AquiferLayer) float64 { return l.Conductivity }),
			VerticalConductivity: draw((*AquiferLayer).vertical), SpecificYield: draw(func(l *AquiferLayer) float64 { return l.SpecificYield }),
			SpecificStorage: []float64{elasticStorage}})
	}
	layout.Layers[0].SpecificStorage = b.draw(func(i int) float64 { return a.rocks[i].storativity / a.rocks[i].thickness }).Values
	layout.Layers[0].CoverConductivity = b.draw(func(i int) float64 { return a.rocks[i].cover }).Values
	return layout
}

func (a *aquifer) addDrains(w *Watershed) error {
	b := a.basin
	for _, s := range b.sites {
		a.flow.Drains = append(a.flow.Drains, groundwater.Drain{Cell: s.index, Level: s.ground, Conductance: cmp.Or(w.Aquifer.Leakance, 1) * b.cellArea()})
	}
	for _, r := range b.reaches {
		a.flow.Drains = append(a.flow.Drains, groundwater.Drain{Cell: b.sites[r.site].index})
	}
	for i, s := range b.sites {
		if land, r := &w.Lands[s.land], &a.rocks[i]; land.DrainRate > 0 {
			if land.DrainDepth > a.soilDepth+r.thickness {
				return fmt.Errorf("the DrainDepth of Lands[%d] is %g; it must be within the soil and the first aquifer layer", s.land, land.DrainDepth)
			}
			a.flow.Drains = append(a.flow.Drains, groundwater.Drain{Cell: s.index, Level: s.ground - land.DrainDepth, Conductance: land.DrainRate * secondsPerDay * b.cellArea()})
			a.tiled = append(a.tiled, i)
		}
	}
	return nil
}

// drains returns the solver's drains by kind.
func (a *aquifer) drains() (seepage, beds, tiles []groundwater.Drain) {
	all, sites, reaches := a.flow.Drains, len(a.links), len(a.basin.reaches)
	return all[:sites], all[sites:][:reaches], all[sites+reaches:][:len(a.tiled)]
}

// highestHead above the ground, in m, is more than any lake or artesian water in a cell has.
const highestHead = 100

// addBoundaries needs the level of the last layer's bottom, in m.
func (a *aquifer) addBoundaries(given *Aquifer, bottom []float64) error {
	locate := func(c raster.Cell, layer int) (int, error) {
		if math.IsNaN(a.basin.ground.At(c)) {
			return 0, fmt.Errorf("the cell at %v is not in the basin", c)
		}
		return a.flow.Cell(layer, c.Row, c.Col), check.Range("Layer", float64(layer), 0, float64(a.layers-1))
	}
	for _, c := range given.Outflow {
		for k := range a.layers {
			cell, err := locate(c, k)
			if err != nil {
				return check.All("an Outflow cell", err)
			}
			a.flow.Gradients = append(a.flow.Gradients, groundwater.Gradient{Cell: cell, Slope: given.Gradient})
		}
	}
	for i, well := range given.Wells {
		cell, err := locate(well.Cell, well.Layer)
		if err = cmp.Or(err, check.Finite("Rate", well.Rate)); err != nil {
			return withinEntry("Wells", i, err)
		}
		a.flow.Wells = append(a.flow.Wells, groundwater.Well{Cell: cell, Rate: well.Rate})
	}
	for i, b := range given.Boundaries {
		cell, err := locate(b.Cell, b.Layer)
		if err = cmp.Or(err, check.Finite("Head", b.Head), check.NonNegative("Conductance", b.Conductance)); err != nil {
			return withinEntry("Boundaries", i, err)
		}
		if base := bottom[a.flow.Cell(0, b.Cell.Row, b.Cell.Col)]; b.Conductance == 0 && b.Head < base {
			return withinEntry("Boundaries", i, fmt.Errorf("its Head is %g m, below the aquifer's base at %.6g m, so no cell can be held there; "+
				"give a level on the datum of Ground and not a depth, or a Conductance for a leak to deeper water", b.Head, base))
		}
		if ground := a.basin.ground.Values[a.flow.Cell(0, b.Cell.Row, b.Cell.Col)]; b.Head > ground+highestHead {
			return withinEntry("Boundaries", i, fmt.Errorf("its Head is %g m, over %d m above the ground at %.6g m; give a level in m on the datum of Ground", b.Head, highestHead, ground))
		}
		a.flow.Leaks = append(a.flow.Leaks, groundwater.Leak{Cell: cell, Level: b.Head, Conductance: cmp.Or(b.Conductance, holdingLeakance*a.basin.cellArea())})
	}
	return nil
}

// waterTable is the head of a site's first layer, in m below the ground.
func (a *aquifer) waterTable(i int) float64 {
	s := &a.basin.sites[i]
	return s.ground - a.flow.Head[s.index]
}

// rise is the same head, in m above the base of the soil.
func (a *aquifer) rise(i int) float64 { return a.soilDepth - a.waterTable(i) }

// stored is in m³.
func (a *aquifer) stored() float64 {
	var owed float64
	for i := range a.links {
		owed += a.links[i].owed
	}
	return a.flow.Stored() + owed*a.basin.cellArea()
}
