package grid

import (
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/freshet-hydro/freshet/grid/richards"
	"github.com/freshet-hydro/freshet/internal/check"
)

// soilTolerance is the change of water content that a column's inner step aims at, in m³/m³.
const soilTolerance = 0.05

// Soil is a profile. Its last layer runs on to the watershed's SoilDepth, and
// any part below that depth is left out.
type Soil struct {
	Code   int              // its value in the map of soils
	Name   string           // names it in parameter paths
	Layers []richards.Layer `path:"inline"` // from the top down; see [richards.Texture]
}

func (s *Soil) validate() error {
	if len(s.Layers) == 0 {
		return errors.New("it has no Layers")
	}
	for i, layer := range s.Layers {
		if err := first(check.Positive("Thickness", layer.Thickness), layer.Soil.Validate()); err != nil {
			return withinEntry("Layers", i, err)
		}
	}
	return nil
}

// materialAt returns the soil at a depth in m.
func (s *Soil) materialAt(depth float64) richards.Soil {
	for _, layer := range s.Layers {
		if depth -= layer.Thickness; depth < 0 {
			return layer.Soil
		}
	}
	return s.Layers[len(s.Layers)-1].Soil
}

// meanConductivity returns the saturated conductivity along the layers down to a depth in m, in m/d.
func (s *Soil) meanConductivity(depth float64) (mean float64) {
	left := depth
	for _, layer := range s.Layers {
		within := min(layer.Thickness, left)
		mean += layer.Soil.Ks * within / depth
		left -= within
	}
	return mean + s.Layers[len(s.Layers)-1].Soil.Ks*left/depth
}

// columns is the soil of every cell. The batch holds ponded water only during a step.
type columns struct {
	batch     *richards.Batch
	depth     float64   // m
	thickness []float64 // of each node, m

	// For each soil.
	retention           [][]retention `clone:"share"`
	surfaceConductivity []float64     // mm/s
}

func newColumns(w *Watershed, b *basin, settings Settings) (*columns, error) {
	thickness, err := nodeThicknesses(w.Soils, w.soilDepth(), settings)
	if err != nil {
		return nil, err
	}
	c := &columns{depth: w.soilDepth(), thickness: thickness}
	for _, soil := range w.Soils {
		var nodes []retention
		top := 0.0
		for _, size := range thickness {
			material := soil.materialAt(top + size/2)
			nodes = append(nodes, retention{material.Moisture(wiltingHead), material.Moisture(fieldCapacityHead)})
			top += size
		}
		c.retention = append(c.retention, nodes)
		c.surfaceConductivity = append(c.surfaceConductivity, soil.Layers[0].Soil.Ks*mmPerM/secondsPerDay)
	}

	profiles := make([][]richards.Layer, len(b.sites))
	for i, s := range b.sites {
		profiles[i] = w.Soils[s.soil].Layers
	}
	c.batch, err = richards.NewBatch(thickness, profiles, richards.Settings{Tolerance: min(soilTolerance/settings.Refine, 0.2), Workers: workersFor(b, settings)})
	if err != nil {
		return nil, err
	}
	n, uptake := len(thickness), make([]float64, len(thickness)*len(b.sites))
	for i := range b.sites {
		// The sinks have their own limits, so the solver's stress begins only at the wilting point.
		c.batch.Forcing[i] = richards.Forcing{Uptake: uptake[i*n:][:n:n], StressHead: 0.9 * wiltingHead, Surface: richards.Surface{Detention: math.Inf(1)}}
		if err := c.batch.SetHead(i, func(depth float64) float64 { return depth - w.WaterTable }); err != nil {
			return nil, err
		}
	}
	return c, nil
}

// advance adds the place to the solver's error, which knows a column by its number.
func (c *columns) advance(step time.Duration, b *basin) error {
	err := c.batch.Advance(step)
	if err == nil {
		return nil
	}
	var column int
	if _, scanErr := fmt.Sscanf(err.Error(), "richards: column %d", &column); scanErr != nil || column >= len(b.sites) {
		return err
	}
	return fmt.Errorf("the soil at %v: %w", cellOf(b.ground, b.sites[column].index), err)
}

// stored is in mm over the basin.
func (c *columns) stored() (depth float64) {
	for i := range c.batch.Pond {
		depth += c.batch.SoilWater(i)
	}
	return depth / float64(len(c.batch.Pond))
}

func (c *columns) meanMoisture(i int) float64 { return c.batch.SoilWater(i) / mmPerM / c.depth }

// feedColumns sets the forcing of a run of columns for one soil step.
func (s *simulation) feedColumns(zone *rootZone, from, to int, at moment) {
	batch := s.soil.batch
	for i := from; i < to; i++ {
		c, site, forcing := &s.cells[i], &s.basin.sites[i], &batch.Forcing[i]
		rain, pond, demand := c.rain*at.seconds, s.surface.pond(i), c.demand*at.seconds
		if dried := min(pond, demand*c.exposed); dried > 0 {
			pond, demand = pond-dried, demand-dried
			c.tally.pondEvaporation += dried
		}
		intake := c.intake * at.seconds
		forcing.Rain = min(rain, intake)
		batch.Pond[i] = min(pond, intake-forcing.Rain)
		c.withheld = rain - forcing.Rain + (pond - batch.Pond[i])

		// Clearing only what was asked before saves most of the work in a deep soil.
		clear(forcing.Uptake)
		forcing.Uptake = forcing.Uptake[:0]
		if plants := &s.vegetation[site.land]; demand > 0 {
			forcing.Uptake = forcing.Uptake[:plants.nodes]
			zone.retention, zone.moisture, zone.taken = s.soil.retention[site.soil], batch.Moisture(zone.moisture[:0], i), forcing.Uptake
			transpired := zone.transpire(plants, demand, c.stress)
			evaporated := zone.evaporate(s.evaporation.C2, plants.cover, demand*c.exposed, transpired*c.exposed)
			c.rootShare = transpired / max(transpired+evaporated, math.SmallestNonzeroFloat64)
		}
		forcing.Base = s.aquifer.baseOf(i, rain+pond, at)
	}
}

// readColumns passes what the columns did to the surface and the aquifer.
func (s *simulation) readColumns(_ *rootZone, from, to int, at moment) {
	batch := s.soil.batch
	for i := from; i < to; i++ {
		c, flux := &s.cells[i], &batch.Flux[i]
		transpired := c.rootShare * flux.Uptake
		c.tally.transpiration += transpired
		c.tally.soilEvaporation += flux.Uptake - transpired
		// Water that is pushed up through the whole column is seepage, not a loss of recharge.
		seeped := max(0, -flux.Infiltrated)
		c.tally.seepage += seeped
		c.tally.infiltration += flux.Infiltrated + seeped
		c.tally.recharge += flux.Drained + seeped
		s.aquifer.links[i].recharge += flux.Drained / mmPerM
		s.surface.settle(i, batch.Pond[i]+c.withheld, seeped, at)
		batch.Pond[i] = 0
	}
}
