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
	retention [][]retention `clone:"share"`
	bypass    []float64
}

// block is the columns of a run of sites. Its batch holds ponded water only during a step.
type block struct {
	batch   *richards.Batch
	from    int       // its first site
	scratch []float64 // for the nodes of one column
	water   float64   // in its columns and on the way down from them, summed over its sites, mm
	err     error     // of its last step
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
			nodes = append(nodes, retention{material.Moisture(wiltingHead), material.Moisture(fieldCapacityHead), material.Saturated, material.Ks})
			top += size
		}
		c.retention = append(c.retention, nodes)
		c.bypass = append(c.bypass, soil.Bypass)
	}
	for sites := range slices.Chunk(b.sites, blockSize) {
		batch, err := newBatch(w, sites, thickness, settings)
		if err != nil {
			return nil, err
		}
		c.blocks = append(c.blocks, block{batch: batch, from: blockSize * len(c.blocks), scratch: make([]float64, len(thickness))})
	}
	return c, nil
}

func newBatch(w *Watershed, sites []site, thickness []float64, settings Settings) (*richards.Batch, error) {
	profiles := make([][]richards.Layer, len(sites))
	for i, s := range sites {
		profiles[i] = w.Soils[s.soil].Layers
	}
	batch, err := richards.NewBatch(thickness, profiles, richards.Settings{Tolerance: min(soilTolerance/settings.Refine, 0.2),
		HeadTolerance: math.Inf(1), Workers: 1})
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

// meanMoisture is that of a site's soil, in m³/m³.
func (c *columns) meanMoisture(i int) float64 {
	return c.blocks[i/blockSize].batch.SoilWater(i%blockSize) / mmPerM / c.depth
}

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
