package lanes

import (
	"reflect"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
)

// A Kernel is a method of S in vector form. F takes a Frame and a number of
// steps, and then a block for each of the method's arguments and for its result.
type Kernel[S, F any] struct {
	Run          F
	Rows, Queues int // of its Frame

	OnlyGains bool // see Process

	// Load copies a member into its lane. It returns false for one that would enter
	// a branch marked lanes:never. Store copies its state back, and may be nil.
	Load  func(member S, step time.Duration, f *Frame, lane int) bool
	Store func(member S, f *Frame, lane int)

	// A tap passes a part's Growth after each step to a part below that links to it.
	// Source returns that link, and may be nil.
	Offers bool
	Source func(member S) Tapped
}

// Tapped is the one way in which a part on lanes may read another.
type Tapped = interface{ Growth() float64 }

// A Frame holds the members of one part while they are on lanes. The kernels know its layout.
type Frame struct {
	Bytes  int   // of a Row that are in use: whole vectors
	Rows   []Row // the states, and what follows from the parameters alone
	Queues []Queue
	Tap    *Stream
}

// Bind puts members on lanes, and returns nil if one cannot go. [Group.Store] brings them back.
func Bind[S, F any](g *Group, k *Kernel[S, F], members []S) *Frame {
	lanes := g.lanes()
	f := &Frame{Bytes: 8 * lanes, Rows: make([]Row, k.Rows), Queues: make([]Queue, k.Queues)}
	for lane := range lanes {
		// Load works out both sides of the method's branches, so it may panic where the method does not.
		member, loaded := members[min(lane, len(members)-1)], false // the last fills up its vector
		if _ = check.Guard(func() error { loaded = k.Load(member, g.step, f, lane); return nil }); !loaded {
			return nil
		}
	}
	if k.Store != nil {
		g.stores = append(g.stores, func() {
			for lane, member := range members {
				k.Store(member, f, lane)
			}
		})
	}
	return f
}

// The vector forms of Step and Route. Their last argument may be their first stream.
type (
	Step  = func(f *Frame, steps int, water *Stream, w *Weather, out *Flux, drained *Stream)
	Route = func(f *Frame, steps int, inflow, outflow *Stream)
)

// A Process takes a block of steps for a group.
type Process struct {
	Step      func(steps int, water *Stream, w *Weather, out *Flux, drained *Stream) // water is left as it is, unless it is drained too
	OnlyGains bool                                                                   // it has to do with no flux but Gained, as snow has
}

// A Router takes a block of steps for a group. It turns inflow into outflow.
type Router func(steps int, flow *Stream)

// These are by exact type, as one that embeds a part may have a Step of its own.
var (
	processes = map[reflect.Type]func(*Group, []freshet.Process) Process{}
	routers   = map[reflect.Type]func(*Group, []freshet.Router) Router{}
)

// RegisterStep makes a process's kernel known. It is for init functions.
func RegisterStep[S freshet.Process](k *Kernel[S, Step]) {
	processes[reflect.TypeFor[S]()] = func(g *Group, members []freshet.Process) Process {
		typed := As[S](members)
		f := Bind(g, k, typed)
		if f == nil {
			return Process{}
		}
		if k.Offers {
			f.Tap = new(Stream)
			g.taps = append(g.taps, tap{Map(members, func(m freshet.Process) Tapped { return m.(Tapped) }), f.Tap})
		}
		if k.Source != nil {
			f.Tap = g.tapOn(Map(typed, k.Source))
		}
		return Process{func(steps int, water *Stream, w *Weather, out *Flux, drained *Stream) {
			k.Run(f, steps, water, w, out, drained)
		}, k.OnlyGains}
	}
}

// RegisterRoute makes a router's kernel known. It is for init functions.
func RegisterRoute[S freshet.Router](k *Kernel[S, Route]) {
	routers[reflect.TypeFor[S]()] = func(g *Group, members []freshet.Router) Router {
		f := Bind(g, k, As[S](members))
		if f == nil {
			return nil
		}
		return func(steps int, flow *Stream) { k.Run(f, steps, flow, flow) }
	}
}

// HasKernel reports whether parts of a type can go on lanes.
func HasKernel(t reflect.Type) bool { return processes[t] != nil || routers[t] != nil }

// Map returns what each member holds.
func Map[S, T any](members []S, held func(S) T) []T {
	all := make([]T, len(members))
	for i, member := range members {
		all[i] = held(member)
	}
	return all
}

// As returns the members as the type that they all have.
func As[T, S freshet.Store](members []S) []T {
	return Map(members, func(member S) T { return freshet.Store(member).(T) })
}
