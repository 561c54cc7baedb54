package model

import (
	"context"
	"fmt"
	"time"
)

// NetworkRunSettings adjusts [RunNetwork]. The zero value records every node.
type NetworkRunSettings struct {
	// Gauges names the nodes whose flow is recorded; empty means all. Naming a
	// few saves time and memory in a large network.
	Gauges []string

	// Progress, if set, is called now and then with the steps done so far, and at the end.
	Progress func(done, total int)
}

// NetworkResult is a run of a [Network].
type NetworkResult struct {
	Time      []time.Time          // start of each step; nil for a network with no sub-basin
	Flow      map[string][]float64 // mean over each step, m³/s, by the node's name
	Balance   NetworkBalance       // totals over the run for the whole network
	SubBasins map[string]Balance   // totals over the run for each node that has a Process, mm on its Area
}

// NetworkBalance accounts for the water of a network's run.
type NetworkBalance struct {
	Precip        float64 // m³
	Inflow        float64 // the measured inflows, m³
	Gained        float64 // from outside the budget, m³; negative for a loss
	Outflow       float64 // at the outlet, m³
	Evaporated    float64 // m³
	Drained       float64 // out of the sub-basins' lowest stores, m³
	StorageChange float64 // in sub-basins and reaches, m³
}

// Residual returns the water that is unaccounted for, in m³. It is zero but for rounding.
func (b NetworkBalance) Residual() float64 {
	return b.Precip + b.Inflow + b.Gained - b.Outflow - b.Evaporated - b.Drained - b.StorageChange
}

// RunNetwork is [Run] for a network: it validates the network and the forcing,
// and steps through the forcing. The network is left in its final state, or
// where it stopped; run a [Clone] to keep the original as it is. The cost is in
// proportion to the number of nodes.
func RunNetwork(ctx context.Context, network *Network, forcing Forcing, settings NetworkRunSettings) (*NetworkResult, error) {
	if err := network.arrange(); err != nil {
		return nil, err
	}
	if err := checkStructure(network); err != nil {
		return nil, err
	}
	checked, err := forcing.check(network.layout)
	if err != nil {
		return nil, err
	}
	gauges, err := network.layout.gauges(settings.Gauges)
	if err != nil {
		return nil, err
	}
	run := newNetworkRun(checked, gauges, len(network.Nodes))
	if err := run.run(ctx, network, settings.Progress); err != nil {
		return nil, err
	}
	return run.result(network), nil
}

// gauges returns the indices of the named nodes, or of all.
func (l *layout) gauges(names []string) (nodes []int, err error) {
	if len(names) == 0 {
		for i := range l.wiring {
			nodes = append(nodes, i)
		}
	}
	for _, name := range names {
		i, known := l.index[name]
		if !known {
			return nil, fmt.Errorf("model: the gauge %q is not a node of the network", name)
		}
		nodes = append(nodes, i)
	}
	return nodes, nil
}

// networkRun holds the buffers of a run, which a calibration uses again and again.
type networkRun struct {
	forcing *checkedForcing
	gauges  []int       // the nodes to record
	flow    [][]float64 // at each gauge, m³/s
	totals  []Balance   // of each node's sub-basin
	balance NetworkBalance
}

func newNetworkRun(forcing *checkedForcing, gauges []int, nodes int) *networkRun {
	r := &networkRun{forcing: forcing, gauges: gauges, flow: make([][]float64, len(gauges)), totals: make([]Balance, nodes)}
	for k := range r.flow {
		r.flow[k] = make([]float64, len(forcing.clock))
	}
	return r
}

// run steps a network that has been arranged.
func (r *networkRun) run(ctx context.Context, n *Network, progress func(done, total int)) error {
	if err := validateAt(n, r.forcing.steps); err != nil {
		return err
	}
	n.scratch.resize(n.layout)
	r.open(n)
	clock := r.forcing.clock
	err := inChunks(ctx, len(clock), progress, func(from, to int) error {
		for i := from; i < to; i++ {
			if outflow := r.step(n, i); !finite(outflow) {
				return fmt.Errorf("model: %s: %w", when(clock, i), n.failure())
			}
		}
		// Asking every part costs about as much as a step, so it is not done in each.
		if from/errInterval == to/errInterval && to < len(clock) {
			return nil
		}
		if err := n.failure(); err != nil {
			return fmt.Errorf("model: the run had failed by %s: %w", when(clock, to-1), err)
		}
		return nil
	})
	if err != nil {
		return err
	}
	return r.close(n)
}

// errInterval is the fewest steps between two looks at the failures that a network's parts keep.
const errInterval = 32

// step takes step i and returns the flow at the outlet.
func (r *networkRun) step(n *Network, i int) (outflow float64) {
	step := r.forcing.clock[i].Step
	r.forcing.load(i, &n.scratch)
	outflow = n.advance(step, r.totals)
	for k, node := range r.gauges {
		r.flow[k][i] = n.Nodes[node].Flow
	}
	seconds := step.Seconds()
	for _, inflow := range n.scratch.inflow {
		r.balance.Inflow += inflow * seconds
	}
	r.balance.Outflow += outflow * seconds
	return outflow
}

// open starts the accounts.
func (r *networkRun) open(n *Network) {
	r.balance = NetworkBalance{StorageChange: -n.Stored()}
	for i := range n.Nodes {
		if process := n.Nodes[i].Process; process != nil {
			r.totals[i] = Balance{StorageChange: -process.Stored()}
		}
	}
}

// close adds the sub-basins' accounts to the network's.
func (r *networkRun) close(n *Network) error {
	r.balance.StorageChange += n.Stored()
	for i := range n.Nodes {
		node, total := &n.Nodes[i], &r.totals[i]
		if node.Process != nil {
			total.StorageChange += node.Process.Stored()
		}
		if !finite(total.Residual()) || node.Reach != nil && !finite(node.Reach.Stored()) {
			return fmt.Errorf("model: a store or a flux of node %q has stopped being a finite number", node.Name)
		}
		toVolume := node.Area * cubicMetresPerMMKm2
		r.balance.Precip += total.Precip * toVolume
		r.balance.Gained += total.Gained * toVolume
		r.balance.Evaporated += total.Evaporated * toVolume
		r.balance.Drained += total.Drained * toVolume
	}
	return nil
}

func (r *networkRun) result(n *Network) *NetworkResult {
	result := &NetworkResult{
		Flow: make(map[string][]float64, len(r.gauges)), Balance: r.balance, SubBasins: make(map[string]Balance, len(n.Nodes)),
	}
	for k, node := range r.gauges {
		result.Flow[n.Nodes[node].Name] = r.flow[k]
	}
	for i := range n.Nodes {
		if n.Nodes[i].Process != nil {
			result.SubBasins[n.Nodes[i].Name] = r.totals[i]
		}
	}
	if len(r.forcing.weather) > 0 {
		result.Time = make([]time.Time, len(r.forcing.clock))
		for i := range result.Time {
			result.Time[i] = r.forcing.clock[i].Time
		}
	}
	return result
}
