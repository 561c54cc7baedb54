package model

import (
	"fmt"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
)

// sweep is the working space for one step of a network.
type sweep struct {
	weather  []freshet.Weather // this step's, in the order of the layout
	inflow   []float64         // this step's, in the order of the layout, m³/s
	arriving []float64         // at each node from above, m³/s; all zero between steps
	flux     freshet.Flux      // Process.Step's argument, kept here so that passing it does not allocate
}

func (s *sweep) resize(l *layout) {
	if len(s.weather) != len(l.weather) || len(s.inflow) != len(l.inflows) || len(s.arriving) != len(l.visits) {
		*s = sweep{
			weather: make([]freshet.Weather, len(l.weather)),
			inflow:  make([]float64, len(l.inflows)), arriving: make([]float64, len(l.visits)),
		}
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
		if err := checkStructure(n); err != nil {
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
	n.advance(step, nil)
	return check.All("model", n.failure())
}

// load checks one step's input and puts it in the working space.
func (n *Network) load(weather map[string]freshet.Weather, inflow map[string]float64, step time.Duration) error {
	l, s := n.layout, &n.scratch
	s.resize(l)
	for k, name := range l.weather {
		var given bool
		if s.weather[k], given = weather[name]; !given {
			return l.noWeather(name)
		}
		if w := &s.weather[k]; !usable(w) {
			_, err := checkWeather(s.weather[k : k+1])
			return fmt.Errorf("%w (in the weather called %q)", err, name)
		} else if w.Step != step {
			return fmt.Errorf("model: the weather called %q has a Step of %v; it must be %v", name, w.Step, step)
		}
	}
	if err := checkInflowNames(l, inflow); err != nil {
		return err
	}
	for k, name := range l.inflows {
		s.inflow[k] = inflow[name]
		if err := check.NonNegative("the inflow", s.inflow[k]); err != nil {
			return fmt.Errorf("model: node %q: %w", name, err)
		}
	}
	return nil
}

// advance takes one step with the input in the working space, and returns the
// flow at the outlet in m³/s. Unless totals is nil, each sub-basin adds to its own.
func (n *Network) advance(step time.Duration, totals []Balance) (flow float64) {
	s := &n.scratch
	toRate := cubicMetresPerMMKm2 / step.Seconds()
	for _, v := range n.layout.visits {
		node := &n.Nodes[v.node]
		flow, s.arriving[v.node] = s.arriving[v.node], 0
		if v.weather != absent {
			w := &s.weather[v.weather]
			s.flux = freshet.Flux{}
			drained := node.Process.Step(w.Precip, w, &s.flux)
			runoff := s.flux.Overland + s.flux.Interflow + s.flux.Baseflow
			flow += runoff * node.Area * toRate
			if totals != nil {
				total := &totals[v.node]
				total.Precip += w.Precip
				total.Gained += s.flux.Gained
				total.Runoff += runoff
				total.Evaporated += s.flux.Evaporated
				total.Drained += drained
			}
		}
		if v.inflow != absent {
			flow += s.inflow[v.inflow]
		}
		node.Flow = flow
		if v.below == absent {
			break
		}
		if node.Reach != nil {
			flow = node.Reach.Route(flow, step)
		}
		s.arriving[v.below] += flow
	}
	return flow
}

// failure names the highest node at which the last step went wrong, if it did.
func (n *Network) failure() error {
	if err := n.Err(); err != nil {
		return err
	}
	for _, v := range n.layout.visits {
		if node := &n.Nodes[v.node]; !finite(node.Flow) {
			return fmt.Errorf("the flow at node %q is %g", node.Name, node.Flow)
		}
	}
	return nil
}
