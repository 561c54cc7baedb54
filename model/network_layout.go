package model

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/freshet-hydro/freshet/internal/check"
)

// layout is a network's names resolved to indices. It is never changed once
// built, so clones share it.
type layout struct {
	wiring  []wiring       // what it was built from
	index   map[string]int // of each node, by name
	visits  []visit        // every node after all those above it; the outlet is last
	weather []string       // the weather records in use
	inflows []string       // the nodes with a measured inflow
}

// wiring is all that a layout takes from a node.
type wiring struct {
	name, to, weather string
	land, inflow      bool
}

func (node *Node) wiring() wiring {
	return wiring{node.Name, node.To, node.Weather, node.Process != nil, node.Inflow}
}

// visit holds a node's index, that of the node below it, and its places in the
// layout's weather and inflows.
type visit struct{ node, below, weather, inflow int }

// absent stands for an index that a visit lacks.
const absent = -1

// currentLayout returns the cached layout, or a new one if the nodes have been
// rewired since. It writes nothing, so it is safe beside Clone.
func (n *Network) currentLayout() (*layout, error) {
	if n == nil {
		return nil, errors.New("model: the network is nil")
	}
	if n.layout != nil && n.layout.describes(n.Nodes) {
		return n.layout, nil
	}
	l, err := newLayout(n.Nodes)
	return l, check.All("model.Network", err)
}

// arrange brings the cached layout up to date.
func (n *Network) arrange() error {
	l, err := n.currentLayout()
	if err == nil && l != n.layout {
		n.layout, n.validated = l, 0
	}
	return err
}

func (l *layout) describes(nodes []Node) bool {
	if len(nodes) != len(l.wiring) {
		return false
	}
	for i := range nodes {
		if nodes[i].wiring() != l.wiring[i] {
			return false
		}
	}
	return true
}

func newLayout(nodes []Node) (*layout, error) {
	if len(nodes) == 0 {
		return nil, errors.New("it is empty; it needs at least one node")
	}
	l := &layout{wiring: make([]wiring, len(nodes)), index: make(map[string]int, len(nodes))}
	for i := range nodes {
		name := nodes[i].Name
		if name == "" {
			return nil, fmt.Errorf("node %d has no Name", i)
		}
		if _, taken := l.index[name]; taken {
			return nil, fmt.Errorf("two nodes are called %q", name)
		}
		l.index[name], l.wiring[i] = i, nodes[i].wiring()
	}
	below, above, err := l.link()
	if err != nil {
		return nil, err
	}
	if err := l.sort(below, above); err != nil {
		return nil, err
	}
	l.assignInputs()
	return l, nil
}

// link finds the node below each one, and counts those directly above it.
func (l *layout) link() (below, above []int, err error) {
	below, above = make([]int, len(l.wiring)), make([]int, len(l.wiring))
	outlet := ""
	for i, w := range l.wiring {
		next, known := l.index[w.to]
		switch {
		case known:
			below[i] = next
			above[next]++
		case w.to != "":
			return nil, nil, fmt.Errorf("node %q dangles: it drains to %q, and no node has that name", w.name, w.to)
		case outlet != "":
			return nil, nil, fmt.Errorf("node %q or %q dangles: neither has a To, and there can be only one outlet", outlet, w.name)
		default:
			below[i], outlet = absent, w.name
		}
	}
	for i, w := range l.wiring {
		if above[i] == 0 && !w.land && !w.inflow {
			return nil, nil, fmt.Errorf("node %q dangles: it has no Process and no Inflow, and no node drains to it", w.name)
		}
	}
	return below, above, nil
}

// sort walks down from each headwater as far as a confluence that still waits
// for another branch. That needs no recursion, and keeps nodes that are listed
// upstream first in their order, which suits the processor's cache.
func (l *layout) sort(below, waiting []int) error {
	l.visits = make([]visit, 0, len(below))
	for start := range below {
		for i := start; i <= start && waiting[i] == 0; {
			l.visits = append(l.visits, visit{i, below[i], absent, absent})
			waiting[i] = absent
			if i = below[i]; i == absent {
				break
			}
			waiting[i]--
		}
	}
	// Each node has one way down, so all that are left lie on a cycle.
	for i, count := range waiting {
		if count > 0 {
			return fmt.Errorf("there is a cycle: %s", l.cycle(i, below))
		}
	}
	return nil
}

func (l *layout) cycle(start int, below []int) string {
	const most = 12
	names := []string{strconv.Quote(l.wiring[start].name)}
	for i := below[start]; i != start; i = below[i] {
		if len(names) == most {
			names = append(names, "…")
			break
		}
		names = append(names, strconv.Quote(l.wiring[i].name))
	}
	return strings.Join(append(names, names[0]), " → ")
}

func (l *layout) assignInputs() {
	places := map[string]int{}
	for k := range l.visits {
		v := &l.visits[k]
		w := l.wiring[v.node]
		if w.land {
			name := cmp.Or(w.weather, w.name)
			if _, listed := places[name]; !listed {
				places[name], l.weather = len(l.weather), append(l.weather, name)
			}
			v.weather = places[name]
		}
		if w.inflow {
			v.inflow, l.inflows = len(l.inflows), append(l.inflows, w.name)
		}
	}
}

// noWeather words the error for a weather record that was not given.
func (l *layout) noWeather(name string) error {
	node := name
	for _, w := range l.wiring {
		if w.land && cmp.Or(w.weather, w.name) == name {
			node = w.name
			break
		}
	}
	return fmt.Errorf("model: node %q needs weather called %q, and there is none", node, name)
}

// checkInflowNames wants an inflow for just the nodes that take one, since one
// that is ignored would be water lost without a word.
func checkInflowNames[T float64 | []float64](l *layout, inflow map[string]T) error {
	for _, name := range l.inflows {
		if _, ok := inflow[name]; !ok {
			return fmt.Errorf("model: node %q needs a measured inflow, and there is none of that name", name)
		}
	}
	if len(inflow) == len(l.inflows) {
		return nil
	}
	for _, name := range sortedNames(inflow) {
		if i, ok := l.index[name]; !ok || !l.wiring[i].inflow {
			return fmt.Errorf("model: there is an inflow for %q, and no node of that name has Inflow set", name)
		}
	}
	return nil
}

func sortedNames[T any](byName map[string]T) []string { return slices.Sorted(maps.Keys(byName)) }
