package grid

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/freshet-hydro/freshet/grid/richards"
)

const (
	// soilTolerance is the change of water content that a column's inner step aims at, in m³/m³.
	soilTolerance = 0.05

	// blockSize columns fit in a core's own cache, where they stay while they are
	// fed, solved and read. Saved states depend on it.
	blockSize = 128
)

// columns is the soil of every cell.
type columns struct {
	blocks      []block
	depth       float64   // m
	thickness   []float64 // of each node, m
	thicknessMM []float64 // the same, mm

	// For each soil.
	retention           [][]retention `clone:"share"`
	surfaceConductivity []float64     // mm/s
}

// block is the columns of a run of sites. Its batch holds ponded water only during a step.
type block struct {
	batch    *richards.Batch
	from     int       // its first site
	moisture []float64 // scratch for one column
	err      error     // of its last step
}

func newColumns(w *Watershed, b *basin, settings Settings) (*columns, error) {
	thickness, err := nodeThicknesses(w.Soils, w.soilDepth(), settings)
	if err != nil {
		return nil, err
	}
	c := &columns{depth: w.soilDepth(), thickness: thickness, thicknessMM: slices.Clone(thickness)}
	floats.Scale(mmPerM, c.thicknessMM)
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
	for sites := range slices.Chunk(b.sites, blockSize) {
		batch, err := newBatch(w, sites, thickness, settings)
		if err != nil {
			return nil, err
		}
		c.blocks = append(c.blocks, block{batch: batch, from: blockSize * len(c.blocks), moisture: make([]float64, len(thickness))})
	}
	return c, nil
}

func newBatch(w *Watershed, sites []site, thickness []float64, settings Settings) (*richards.Batch, error) {
	profiles := make([][]richards.Layer, len(sites))
	for i, s := range sites {
		profiles[i] = w.Soils[s.soil].Layers
	}
	batch, err := richards.NewBatch(thickness, profiles, richards.Settings{Tolerance: min(soilTolerance/settings.Refine, 0.2), Workers: 1})
	if err != nil {
		return nil, err
	}
	n, uptake := len(thickness), make([]float64, len(thickness)*len(sites))
	for i := range sites {
		// The sinks have their own limits, so the solver's stress begins only near the wilting point.
		batch.Forcing[i] = richards.Forcing{Uptake: uptake[i*n:][:n:n], StressHead: 0.9 * wiltingHead, Surface: richards.Surface{Detention: math.Inf(1)}}
		if err := batch.SetHead(i, func(depth float64) float64 { return depth - w.WaterTable }); err != nil {
			return nil, err
		}
	}
	return batch, nil
}

// water is what a site's soil holds, in mm.
func (c *columns) water(i int) float64 { return c.blocks[i/blockSize].batch.SoilWater(i % blockSize) }

func (c *columns) meanMoisture(i int) float64 { return c.water(i) / mmPerM / c.depth }

// failure returns the first block's error, with the place of the column that it names.
func (c *columns) failure(b *basin) error {
	for _, block := range c.blocks {
		if block.err == nil {
			continue
		}
		var failed interface{ Column() int }
		if !errors.As(block.err, &failed) {
			return block.err
		}
		return fmt.Errorf("the soil at %v: %w", cellOf(b.ground, b.sites[block.from+failed.Column()].index), block.err)
	}
	return nil
}

// advanceBlock takes a block through one soil step. It writes only to its own sites.
func (s *simulation) advanceBlock(b *block, at moment) {
	s.feedColumns(b, at)
	if b.err = b.batch.Advance(at.dt); b.err == nil {
		s.readColumns(b, at)
	}
}

// feedColumns sets the forcing of the columns for one soil step.
func (s *simulation) feedColumns(b *block, at moment) {
	batch := b.batch
	for column := range batch.Pond {
		i := b.from + column
		c, site, forcing := &s.cells[i], &s.basin.sites[i], &batch.Forcing[column]
		rain, pond, demand := c.rain*at.seconds, s.surface.pond(i), c.demand*at.seconds
		if dried := min(pond, demand*c.exposed); dried > 0 {
			pond, demand = pond-dried, demand-dried
			c.tally.pondEvaporation += dried
		}
		intake := c.intake * at.seconds
		forcing.Rain = min(rain, intake)
		batch.Pond[column] = min(pond, intake-forcing.Rain)
		c.withheld = rain - forcing.Rain + (pond - batch.Pond[column])

		// Clearing only what was asked before saves most of the work in a deep soil.
		clear(forcing.Uptake)
		forcing.Uptake = forcing.Uptake[:0]
		if plants := &s.vegetation[site.land]; demand > 0 {
			forcing.Uptake = forcing.Uptake[:plants.nodes]
			zone := rootZone{s.soil.thicknessMM, s.soil.retention[site.soil], batch.Moisture(b.moisture[:0], column), forcing.Uptake}
			transpired := zone.transpire(plants, demand, c.stress)
			evaporated := zone.evaporate(s.evaporation.C2, plants.cover, demand*c.exposed, transpired*c.exposed)
			c.rootShare = transpired / max(transpired+evaporated, math.SmallestNonzeroFloat64)
		}
		forcing.Base = s.aquifer.baseOf(i, rain+pond, at)
	}
}

// readColumns passes what the columns did to the surface and the aquifer.
func (s *simulation) readColumns(b *block, at moment) {
	batch := b.batch
	for column := range batch.Pond {
		i := b.from + column
		c, flux := &s.cells[i], &batch.Flux[column]
		transpired := c.rootShare * flux.Uptake
		c.tally.transpiration += transpired
		c.tally.soilEvaporation += flux.Uptake - transpired
		// Water that is pushed up through the whole column is seepage, not a loss of recharge.
		seeped := max(0, -flux.Infiltrated)
		c.tally.seepage += seeped
		c.tally.infiltration += flux.Infiltrated + seeped
		c.tally.recharge += flux.Drained + seeped
		s.aquifer.links[i].recharge += flux.Drained / mmPerM
		s.surface.settle(i, batch.Pond[column]+c.withheld, seeped, at)
		batch.Pond[column] = 0
	}
}
