package overland

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"github.com/freshet-hydro/freshet/internal/check"
)

const (
	film         = 1e-6    // m; water no deeper than this above the detention does not start to flow
	shortestStep = 1e-4    // s
	spareSteps   = 200_000 // attempts allowed in one call, beyond those that MaxStep forces
)

// solver takes backward Euler steps over the wet cells. Nothing in it carries
// over from one call of Advance to the next.
type solver struct {
	mesh     *mesh `clone:"share"`
	settings Settings

	cells   []cell
	rates   []float64 // of change of each depth at the start of the step, m/s
	damp    set       // cells that hold water, whether or not it flows
	wet     set       // cells that give or take water; it only grows during a call
	inland  set       // wet cells whose neighbours are all wet
	pending set       // cells that wait to be relaxed
	list    []int32   // wet, in order
	rows    []int32   // the place of each wet cell in list
	system  system

	// For each outlet, as a depth on its cell: in the step just solved, and in the call so far.
	leaving, left []float64

	worst int32 // the cell that was furthest from converging
}

// cell is the water on a site.
type cell struct {
	level      float64 // of the water's surface, m
	conveyance float64 // see site.conveyance
	derivative float64
	depth      float64 // m; the current guess at the end of the step
	start      float64 // depth at the start of the step, m
	source     float64 // m/s
	falling    uint8   // a bit for each neighbour that the last iteration sent water to
	reversed   uint8   // a bit for each face whose flow has turned during this step
}

func newSolver(m *mesh, settings Settings) solver {
	n := len(m.sites)
	s := solver{mesh: m, settings: settings, cells: make([]cell, n), damp: newSet(n), wet: newSet(n), inland: newSet(n), pending: newSet(n),
		rates: make([]float64, n), rows: make([]int32, n), list: make([]int32, 0, n), system: newSystem(n),
		leaving: make([]float64, len(m.outlets)), left: make([]float64, len(m.outlets))}
	for i := range s.cells {
		s.cells[i].level = m.sites[i].ground
	}
	return s
}

// load takes in the caller's maps for a call of the given length.
func (s *solver) load(depths, sources []float64, seconds float64) error {
	for _, i := range s.touched() {
		s.cells[i], s.rates[i] = cell{level: s.mesh.sites[i].ground}, 0
	}
	clear(s.left)
	clear(s.damp)
	clear(s.wet)
	clear(s.inland)
	s.list = s.list[:0]
	for at, i := range s.mesh.number {
		depth, source := depths[at], sources[at]
		if i < 0 || depth == 0 && source == 0 {
			continue
		}
		if !(depth >= 0 && source >= 0 && depth+source <= math.MaxFloat64) {
			if err := cmp.Or(check.NonNegative("Depth", depth), check.NonNegative("Source", source)); err != nil {
				return fmt.Errorf("%s: %w", place(at, s.mesh.cols), err)
			}
		}
		site, c := &s.mesh.sites[i], &s.cells[i]
		if filled := depth + source*seconds; filled > site.detention+film {
			s.wet.add(i)
			c.start, c.source = depth, source
			s.setDepth(i, depth)
		} else {
			// A source that cannot make its cell flow is added at once.
			s.damp.add(i)
			c.start, c.depth, c.level = filled, filled, site.ground+filled
		}
	}
	return nil
}

func (s *solver) store(depths, outflows []float64) {
	for k, i := range s.mesh.outlets {
		outflows[s.mesh.sites[i].at] = s.left[k] * s.mesh.cellArea()
	}
	for _, i := range s.touched() {
		depths[s.mesh.sites[i].at] = s.cells[i].start
	}
}

// touched lists the cells that may hold water.
func (s *solver) touched() []int32 {
	for word, wet := range s.wet {
		s.damp[word] |= wet
	}
	s.list = s.damp.appendTo(s.list[:0])
	return s.list
}

func (s *solver) setDepth(i int32, depth float64) {
	site, c := &s.mesh.sites[i], &s.cells[i]
	c.depth, c.level = depth, site.ground+depth
	c.conveyance, c.derivative = site.conveyance(depth)
}

// floor is the depth below which a step cannot drain a cell.
func (s *solver) floor(i int32) float64 { return min(s.cells[i].start, s.mesh.sites[i].detention) }

// advance returns the water that left, as a depth on one cell.
func (s *solver) advance(seconds float64) (left float64, err error) {
	longest := seconds
	if s.settings.MaxStep > 0 {
		longest = min(longest, s.settings.MaxStep.Seconds())
	}
	s.startingRates()
	if len(s.list) == 0 {
		return 0, nil
	}
	dt, attempts := longest, spareSteps+2*seconds/longest
	for remaining := seconds; remaining > 0; attempts-- {
		dt = remaining / math.Ceil(remaining/min(dt, longest)*(1-1e-12))
		out, converged := s.solve(dt)
		var excess float64
		if converged {
			excess = s.relativeError(dt)
			converged = !math.IsNaN(excess)
		}
		if !converged && dt < shortestStep || attempts < 0 {
			return 0, fmt.Errorf("no convergence at %s, %v into the step, with an inner step of %.3g s",
				place(int(s.mesh.sites[s.worst].at), s.mesh.cols), time.Duration((seconds-remaining)*float64(time.Second)), dt)
		}
		if !converged {
			s.reject()
			dt /= 4
			continue
		}
		if excess > 1 && dt > shortestStep {
			s.reject()
			dt *= max(0.1, 0.7/excess)
			continue
		}
		s.accept(dt)
		left += out
		remaining -= dt
		dt *= max(0.5, min(4, 0.85/excess))
	}
	return left, nil
}

// startingRates finds how fast each depth is changing.
func (s *solver) startingRates() {
	s.wetNeighbours()
	s.assemble(1, false)
	for row, i := range s.list {
		s.rates[i] = s.system.rhs[row]
	}
}

// relativeError returns the error of the step just solved, as a multiple of what is allowed.
//
// The estimate is half the difference from a forward Euler step. Passing it through
// the step's own matrix discounts what dies away within the step, such as ripples on a pond.
func (s *solver) relativeError(dt float64) float64 {
	const (
		negligible = 1e-5 // m; every cell counts as moving this much,
		ripple     = 2e-3 // and this fraction of its depth
		passing    = 0.02 // m; the most that counts of water that only passes through
	)
	sys, moved := &s.system, 0.0
	for row, i := range s.list {
		c := &s.cells[i]
		change := sys.depth[row] - c.start
		sys.rhs[row] = (change - dt*s.rates[i]) / 2
		moving := max(sys.depth[row], c.start) - s.mesh.sites[i].detention
		moved += negligible + max(0, min(moving, ripple*moving+math.Abs(change)+min(sys.given[row], passing)))
	}
	sys.solve(0.1 * s.settings.Tolerance * moved)
	return sumAbs(sys.solution) / (s.settings.Tolerance * moved)
}

func (s *solver) accept(dt float64) {
	for k, depth := range s.leaving {
		s.left[k] += depth
	}
	for row, i := range s.list {
		c, depth := &s.cells[i], s.system.depth[row]
		s.rates[i], c.start = (depth-c.start)/dt, depth
		s.setDepth(i, depth)
	}
}

func (s *solver) reject() {
	for _, i := range s.list {
		s.setDepth(i, s.cells[i].start)
	}
}
