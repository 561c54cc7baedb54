package overland

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/freshet-hydro/freshet/internal/check"
)

// Settings adjusts the steps that Advance takes. The zero value is a sensible default.
type Settings struct {
	// Tolerance is the error allowed in a step, as a fraction of the water that the
	// step moves. The error of a hydrograph is roughly proportional to it. 0 means 0.02.
	Tolerance float64

	// MaxStep is the longest step. 0 means no limit.
	MaxStep time.Duration
}

// A Surface is a terrain and the water on it. Make one with New.
//
// Depth is its whole state: a new Surface that is given the same depths
// continues bit for bit. Cells that take no part are neither read nor written.
// A Surface is not safe for concurrent use.
type Surface struct {
	// Depth is the water on each cell, detention included, in m. It may be changed
	// between calls.
	Depth []float64 `state:"" unit:"m"`

	// Source is the rate at which water reaches each cell, in m/s, and must not be
	// negative. It holds until it is changed. Take losses out of Depth.
	Source []float64

	// Outflow is what left through each cell's outlets in the last call, in m³.
	Outflow []float64

	solver solver
}

// New returns a dry surface. It keeps none of the terrain's slices.
func New(terrain Terrain, settings Settings) (*Surface, error) {
	err := check.All("overland", terrain.validate(), check.Range("Tolerance", settings.Tolerance, 0, 1),
		check.NonNegative("MaxStep", settings.MaxStep.Seconds()))
	if err != nil {
		return nil, err
	}
	settings.Tolerance = cmp.Or(settings.Tolerance, 0.02)
	cells := len(terrain.Ground)
	return &Surface{Depth: make([]float64, cells), Source: make([]float64, cells), Outflow: make([]float64, cells),
		solver: newSolver(newMesh(&terrain), settings)}, nil
}

// Advance moves the water on by step, in as many inner steps as it needs, and
// returns the volume that left through the outlets, in m³. It does not allocate.
//
// If the equations cannot be solved, the error names the cell and the time since
// the start of the call. After any error, Depth is as it was.
func (s *Surface) Advance(step time.Duration) (outflow float64, err error) {
	if err := cmp.Or(check.Step(step), s.checkShape()); err != nil {
		return 0, fmt.Errorf("overland: %w", err)
	}
	if err := s.solver.load(s.Depth, s.Source, step.Seconds()); err != nil {
		return 0, fmt.Errorf("overland: %w", err)
	}
	left, err := s.solver.advance(step.Seconds())
	if err != nil {
		return 0, fmt.Errorf("overland: %w", err)
	}
	s.solver.store(s.Depth, s.Outflow)
	return left * s.solver.mesh.cellArea(), nil
}

func (s *Surface) checkShape() error {
	if s.solver.mesh == nil {
		return errors.New("a Surface must be made by New")
	}
	if cells := len(s.solver.mesh.number); len(s.Depth) != cells || len(s.Source) != cells || len(s.Outflow) != cells {
		return fmt.Errorf("there are %d values in Depth, %d in Source and %d in Outflow, but each must have %d", len(s.Depth), len(s.Source), len(s.Outflow), cells)
	}
	return nil
}

// Discharge returns the flow through the outlets at this instant, in m³/s.
// It is NaN if Depth or Source has the wrong length.
func (s *Surface) Discharge() float64 {
	if s.checkShape() != nil {
		return math.NaN()
	}
	m, rate := s.solver.mesh, 0.0
	for _, i := range m.outlets {
		site := &m.sites[i]
		conveyance, _ := site.conveyance(s.Depth[site.at])
		rate += conveyance * site.outlet
	}
	return rate * m.cellArea()
}

// Stored returns the water on the surface, in m³.
// It is NaN if Depth or Source has the wrong length.
func (s *Surface) Stored() float64 {
	if s.checkShape() != nil {
		return math.NaN()
	}
	total := 0.0
	for at, i := range s.solver.mesh.number {
		if i >= 0 {
			total += s.Depth[at]
		}
	}
	return total * s.solver.mesh.cellArea()
}
