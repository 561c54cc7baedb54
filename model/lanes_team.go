package model

import (
	"reflect"
	"slices"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/fields"
	"github.com/freshet-hydro/freshet/internal/lanes"
	"github.com/freshet-hydro/freshet/routing"
)

// A shape is what the members of a team have in common.
type shape struct {
	parts          []reflect.Type // depth first, with nil after each list and for a missing router
	vector, single int            // the parts that have a kernel, and those that must run member by member
	solver         bool           // a part can fail, as a solver can, and may be too large to copy for a whole team
}

// suits takes the shape of a model that does not contain itself, and reports
// whether lanes would hasten many like it through the weather.
func (s *shape) suits(process freshet.Process, weather []freshet.Weather, steps []time.Duration) bool {
	const fewestSteps = 8 // to repay the moving of the members onto the lanes
	if lanes.PerVector == 0 || len(steps) > 1 || len(weather) < fewestSteps {
		return false
	}
	*s = shape{parts: s.parts[:0]}
	s.add(process)
	return s.vector > s.single && !s.solver
}

func (s *shape) add(part freshet.Store) {
	if s.parts = append(s.parts, reflect.TypeOf(part)); fields.IsNil(part) {
		return
	}
	switch part := part.(type) {
	case Stack:
		addEach(s, part, func(p freshet.Process) freshet.Store { return p })
	case routing.Chain:
		addEach(s, part, func(r freshet.Router) freshet.Store { return r })
	case Mosaic:
		addEach(s, part, func(z Zone) freshet.Store { return z.Process })
	case *Bands:
		s.add(part.Zones)
	case *Routed:
		s.add(part.Process)
		for _, router := range part.routers() {
			s.add(router)
		}
	default:
		if _, fallible := part.(interface{ Err() error }); fallible {
			s.solver = true
		} else if lanes.HasKernel(reflect.TypeOf(part)) {
			s.vector++
		} else {
			s.single++
		}
	}
}

func addEach[E any](s *shape, list []E, part func(E) freshet.Store) {
	for _, element := range list {
		s.add(part(element))
	}
	s.parts = append(s.parts, nil)
}

// A seat is a member of a team.
type seat struct {
	process freshet.Process
	weather []freshet.Weather
	total   *Balance
	flow    []float64
	queued  func() int // the length of its queues, if that is quickly known
	err     error      // its panic
}

// A team is up to lanes.Width members of one shape, which take their steps together.
type team struct {
	seats   []*seat
	scratch *scratch

	group *lanes.Group    // nil if the members are not on lanes
	block func(steps int) // takes the group through a block, and leaves its flow in the scratch's water
	flows [][]float64     // of the seats
}

// advance takes the steps from one up to another, and writes the flows from the
// index at on. The first step of all is taken off the lanes, to fill the parts' caches.
func (t *team) advance(from, to, at int) {
	if from == 0 {
		t.advanceEach(0, 1, at)
		if t.seats[0].queued != nil { // a vector takes as long as its longest queue
			slices.SortStableFunc(t.seats, func(a, b *seat) int { return a.queued() - b.queued() })
		}
		if t.err() == nil {
			t.board()
		}
		from, at, t.flows = 1, at+1, lanes.Map(t.seats, func(s *seat) []float64 { return s.flow })
	}
	if t.group == nil {
		t.advanceEach(from, to, at)
		return
	}
	for t.group.At = from; t.group.At < to; t.group.At += lanes.Block {
		steps := min(lanes.Block, to-t.group.At)
		t.block(steps)
		lanes.Scatter(steps, &(*t.scratch)[0].water, t.flows, at+t.group.At-from)
	}
	for lane, s := range t.seats {
		s.err = t.group.Errs[lane]
	}
}

func (t *team) advanceEach(from, to, at int) {
	flux := new(freshet.Flux)
	for _, s := range t.seats {
		if s.err == nil {
			s.err = check.Guard(func() error {
				run := Result{Flow: s.flow[at:], Balance: *s.total}
				run.advance(s.process, s.weather[from:], 0, to-from, flux)
				*s.total = run.Balance
				return nil
			})
		}
	}
}

// err returns a member's panic, if there has been one.
func (t *team) err() error {
	for _, s := range t.seats {
		if s.err != nil {
			return s.err
		}
	}
	return nil
}

// store brings the members' states and totals up to date.
func (t *team) store() {
	if t.group != nil {
		t.group.Store()
	}
}

// scratch is the blocks that pass between parts: the team's own, whose flux is all 0
// between blocks, and then those of its compositions, by how deep they lie. Teams that take turns share one.
type scratch []*level

// A level holds no pointer, so that Go allocates it on whole cache lines.
type level struct {
	water, total, evaporated lanes.Stream
	weather                  lanes.Weather
	flux                     lanes.Flux
}
