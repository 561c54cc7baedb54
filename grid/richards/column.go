package richards

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
)

// Column is one column of soil, as a [freshet.Process]. Runoff from its surface
// is overland flow, and it drains what passes its base, which is negative while
// water rises from a water table. Water that a Fixed surface supplies is Gained.
// It works as a literal with only Layers set.
type Column struct {
	Layers  []Layer   // top first
	Cells   []float64 // thicknesses, m; nil means those that [Cells] gives
	Surface Surface   // the upper boundary
	Base    Base      // the lower boundary

	// PlantCover is the share of PET that plants ask of the roots; the rest is asked of
	// the surface. The roots thin out in a straight line to RootDepth, in m.
	PlantCover float64 `param:"0,1,optional" doc:"share of PET that is asked of the roots"`
	RootDepth  float64 `param:"0.1,2,optional" unit:"m" doc:"depth of the roots"`
	StressHead float64 // head below which uptake falls short, m; 0 means −4

	Settings Settings // for the solver

	// InitialHead is the head that all cells start at while Head is nil, in m.
	// 0 means −1, or at rest if the base is a water table.
	InitialHead float64

	Head     []float64 `state:"signed" unit:"m"` // of each cell, m
	Moisture []float64 `state:"" unit:"m³/m³"`   // of each cell; while it is nil, it follows from the heads
	Pond     float64   `state:"" unit:"mm"`      // water on the surface, mm
	NextStep float64   `state:"" unit:"d"`       // the solver's next inner step, d

	solver *columnSolver
	err    error
}

// columnSolver is a batch of one, with what it was built from.
type columnSolver struct {
	*Batch
	layers []Layer
	cells  []float64
	uptake []float64
}

func (c *Column) solverIsCurrent() bool {
	s := c.solver
	return s != nil && s.settings == c.Settings && slices.Equal(s.layers, c.Layers) && slices.Equal(s.cells, c.Cells)
}

func (c *Column) thicknesses() []float64 {
	switch {
	case len(c.Cells) > 0:
		return c.Cells
	case c.solverIsCurrent():
		return c.solver.thickness
	}
	return Cells(c.Layers)
}

// start returns the heads and the water contents, working out those that are not set.
func (c *Column) start(cells []float64) (head, moisture []float64) {
	if len(c.Moisture) > 0 {
		return c.Head, c.Moisture
	}
	var base float64
	for _, thickness := range cells {
		base += thickness
	}
	eachCell(cells, c.Layers, func(i int, depth float64, layer int) {
		h := cmp.Or(c.InitialHead, -1)
		if len(c.Head) > 0 {
			h = c.Head[i]
		} else if c.InitialHead == 0 && c.Base.Kind == WaterTable {
			h = c.Base.Head - (base - depth)
		}
		head, moisture = append(head, h), append(moisture, c.Layers[layer].Soil.tabledMoisture(h))
	})
	return head, moisture
}

// Step implements [freshet.Process]. After a failure it does nothing; see [Column.Err].
func (c *Column) Step(water float64, w *freshet.Weather, out *freshet.Flux) (drained float64) {
	if c.err == nil {
		c.err = c.prepare(w.Step)
	}
	if c.err != nil {
		return 0
	}
	s, demand := c.solver, max(w.PET-out.Evaporated, 0)
	s.Forcing[0] = c.forcing(water, demand*(1-c.PlantCover), c.spreadOverRoots(demand*c.PlantCover))
	s.Pond[0], s.nextStep[0] = c.Pond, c.NextStep
	for i := range s.Batch.cells {
		s.Batch.cells[i].head[0], s.Batch.cells[i].moisture[0] = c.Head[i], c.Moisture[i]
	}
	if err := s.Advance(w.Step); err != nil {
		c.err = fmt.Errorf("richards.Column: the step from %s: %w", w.Time.Format("2006-01-02 15:04"), errors.Unwrap(err))
		return 0
	}
	c.Head, c.Moisture = s.Head(c.Head[:0], 0), s.Moisture(c.Moisture[:0], 0)
	c.Pond, c.NextStep = s.Pond[0], s.nextStep[0]

	flux := s.Flux[0]
	out.Overland += flux.Runoff
	out.Evaporated += flux.Evaporated + flux.Uptake
	if c.Surface.Fixed {
		out.Gained += flux.Infiltrated
	}
	return flux.Drained
}

func (c *Column) forcing(rain, evaporation float64, uptake []float64) Forcing {
	return Forcing{rain, evaporation, uptake, cmp.Or(c.StressHead, -4), c.Surface, c.Base}
}

// prepare builds the solver and the starting state, if they are not there.
func (c *Column) prepare(step time.Duration) error {
	if c.solverIsCurrent() && len(c.Head) == len(c.solver.thickness) && len(c.Moisture) == len(c.Head) {
		return nil
	}
	if err := c.Validate(step); err != nil {
		return err
	}
	cells := c.thicknesses()
	batch, err := NewBatch(cells, [][]Layer{c.Layers}, c.Settings)
	if err != nil {
		return err
	}
	c.solver = &columnSolver{batch, slices.Clone(c.Layers), slices.Clone(c.Cells), make([]float64, 0, len(cells))}
	c.Head, c.Moisture = c.start(cells)
	return nil
}

// spreadOverRoots divides a demand among the cells. Roots below the base take nothing.
func (c *Column) spreadOverRoots(demand float64) []float64 {
	uptake, depth, shareBelow := c.solver.uptake[:0], 0.0, 1.0
	for _, thickness := range c.solver.thickness {
		if demand == 0 || shareBelow == 0 {
			break
		}
		depth += thickness
		rest := max(1-depth/c.RootDepth, 0)
		uptake, shareBelow = append(uptake, demand*(shareBelow-rest*rest)), rest*rest
	}
	return uptake
}

// Stored returns the water in the soil and the pond, in mm.
func (c *Column) Stored() float64 {
	cells := c.thicknesses()
	if len(c.Layers) == 0 || len(cells) == 0 || c.validateState(len(cells)) != nil {
		return c.Pond
	}
	_, moisture := c.start(cells)
	var depth float64
	for i, thickness := range cells {
		depth += moisture[i] * thickness
	}
	return 1000*depth + c.Pond
}

// Validate implements [freshet.Store].
func (c *Column) Validate(step time.Duration) error {
	if err := check.All("richards.Column", check.Step(step), validateLayers(c.Layers), c.Settings.validate()); err != nil {
		return err
	}
	cells, forcing := c.thicknesses(), c.forcing(0, 0, nil)
	var roots error
	if c.PlantCover > 0 {
		roots = check.Positive("with PlantCover set, RootDepth", c.RootDepth)
	}
	return check.All("richards.Column", validateCells(cells), forcing.validate(0), check.Range("PlantCover", c.PlantCover, 0, 1), roots,
		check.Range("InitialHead", c.InitialHead, -mostHead, mostHead), check.NonNegative("Pond", c.Pond),
		c.validateState(len(cells)), check.EachNonNegative("Moisture", c.Moisture))
}

func (c *Column) validateState(cells int) error {
	if len(c.Head) != 0 && len(c.Head) != cells || len(c.Moisture) != 0 && len(c.Moisture) != len(c.Head) {
		return fmt.Errorf("Head has %d values and Moisture %d, for %d cells; give both, Head alone, or neither", len(c.Head), len(c.Moisture), cells)
	}
	for _, head := range c.Head {
		if err := check.Finite("a value of Head", head); err != nil {
			return err
		}
	}
	return nil
}

// Err returns the first failure, which names the cell and the time.
func (c *Column) Err() error { return c.err }
