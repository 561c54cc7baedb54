package model

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
)

// sweep is the working space for stepping a network.
type sweep struct {
	weather  [][]freshet.Weather // in the order of the layout
	inflow   [][]float64         // in the order of the layout, m³/s
	arriving []float64           // at each node from above, m³/s; all zero between steps
	totals   []Balance           // of each node's sub-basin, or nil to keep none
	ahead    [][]float64         // by node, the runoff in mm of a sub-basin that has taken the present block already; may be nil
	flux     freshet.Flux        // Process.Step's argument, kept here so that passing it does not allocate
}

// holdOneStep makes room for records of one step.
func (s *sweep) holdOneStep(l *layout) {
	if len(s.weather) == len(l.weather) && len(s.inflow) == len(l.inflows) && len(s.arriving) == len(l.visits) {
		return
	}
	*s = sweep{
		weather:  slices.Collect(slices.Chunk(make([]freshet.Weather, len(l.weather)), 1)),
		inflow:   slices.Collect(slices.Chunk(make([]float64, len(l.inflows)), 1)),
		arriving: make([]float64, len(l.visits)),
	}
}

// Step advances the network by one step, for a program that gets its data as
// time passes, and leaves each node's flow in its Flow field. The maps are keyed
// like those of [Forcing], with inflows in m³/s. The result is that of
// [RunNetwork], bit for bit.
//
// The first call validates the network, and so does one after the step or the
// connections have changed; call Validate yourself after changing a parameter.
// If the network or the input is refused, no water has moved.
func (n *Network) Step(weather map[string]freshet.Weather, inflow map[string]float64, step time.Duration) error {
	if err := n.arrange(); err != nil {
		return err
	}
	if step != n.validated || step <= 0 {
		if err := n.checkParts(); err != nil {
			return err
		}
		if err := n.Validate(step); err != nil {
			return err
		}
		n.validated = step
	}
	if err := n.load(weather, inflow, step); err != nil {
		return err
	}
	err := n.advance(&n.scratch, n.layout.visits, 0, step)
	return check.All("model", cmp.Or(n.Err(), err))
}

// load checks one step's input and puts it in the working space.
func (n *Network) load(weather map[string]freshet.Weather, inflow map[string]float64, step time.Duration) error {
	l, s := n.layout, &n.scratch
	s.holdOneStep(l)
	for k, name := range l.weather {
		var given bool
		if s.weather[k][0], given = weather[name]; !given {
			return l.noWeather(name)
		}
		if w := &s.weather[k][0]; !usable(w) {
			_, err := checkWeather(s.weather[k])
			return fmt.Errorf("%w (in the weather called %q)", err, name)
		} else if w.Step != step {
			return fmt.Errorf("model: the weather called %q has a Step of %v; it must be %v", name, w.Step, step)
		}
	}
	if err := checkInflowNames(l, inflow); err != nil {
		return err
	}
	for k, name := range l.inflows {
		s.inflow[k][0] = inflow[name]
		if err := check.NonNegative("the inflow", s.inflow[k][0]); err != nil {
			return fmt.Errorf("model: node %q: %w", name, err)
		}
	}
	return nil
}

// advance takes some of the nodes through step i of the sweep's records. Those
// above them must have taken it already.
func (n *Network) advance(s *sweep, visits []visit, i int, step time.Duration) error {
	toRate := cubicMetresPerMMKm2 / step.Seconds()
	for _, v := range visits {
		node, flow := &n.Nodes[v.node], s.arriving[v.node]
		s.arriving[v.node] = 0
		if s.ahead != nil && s.ahead[v.node] != nil {
			flow += s.ahead[v.node][i%blockSteps] * node.Area * toRate
		} else if v.weather != absent {
			w := &s.weather[v.weather][i]
			s.flux = freshet.Flux{}
			drained := node.Process.Step(w.Precip, w, &s.flux)
			if s.totals != nil {
				s.totals[v.node].add(drained, w, &s.flux)
			}
			flow += s.flux.Runoff() * node.Area * toRate
		}
		if v.inflow != absent {
			flow += s.inflow[v.inflow][i]
		}
		if node.Flow = flow; !check.IsFinite(flow) {
			clear(s.arriving)
			return fmt.Errorf("the flow at node %q is %g", node.Name, flow)
		}
		if v.below != absent {
			if node.Reach != nil {
				flow = node.Reach.Route(flow, step)
			}
			s.arriving[v.below] += flow
		}
	}
	return nil
}
