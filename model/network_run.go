package model

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/screen"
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

	// Warnings is as in [Result], and names the first node that has each fault.
	Warnings []string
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
// where it stopped; run a [Clone] to keep the original as it is.
//
// The cost is in proportion to the number of nodes, and like sub-basins share vector
// lanes. A run may thus take one node several steps ahead of others, so the parts
// of one node must not read those of another.
func RunNetwork(ctx context.Context, network *Network, forcing Forcing, settings NetworkRunSettings) (*NetworkResult, error) {
	if err := network.arrange(); err != nil {
		return nil, err
	}
	if err := network.checkParts(); err != nil {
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
	run := newNetworkRun(network, checked, gauges)
	if err := run.run(ctx, network, settings.Progress); err != nil {
		return nil, err
	}
	result := run.result(network)
	times, _ := screen.Times(checked.clock, 0)
	result.Warnings = screen.Merge([]string{times}, run.warnings(network))
	return result, nil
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

// A large network does not fit in the processor's cache, and stepping all of it
// once for each step would cost up to twice as much for each node. So it is run
// in tiles: a group of nodes takes a block of steps, and then the next group does.
const (
	groupNodes = 128
	blockSteps = 32
)

// networkRun holds the buffers of a run, which a calibration uses again and again.
type networkRun struct {
	sweep
	forcing *checkedForcing
	flow    [][]float64 // by node, m³/s; nil for one that is not recorded
	balance NetworkBalance

	group, block int       // the size of a tile, in nodes and in steps
	pending      []float64 // the sweep's arriving for each step of a block
	scratch      scratch   // for the sub-basins on lanes, if any
}

func newNetworkRun(n *Network, forcing *checkedForcing, gauges []int) *networkRun {
	nodes := len(n.Nodes)
	r := &networkRun{
		sweep:   sweep{weather: forcing.weather, inflow: forcing.inflow, totals: make([]Balance, nodes)},
		forcing: forcing, flow: make([][]float64, nodes), group: nodes, block: 1,
	}
	if nodes > groupNodes && !slices.ContainsFunc(n.Nodes, needsLockstep) {
		r.group, r.block = groupNodes, min(blockSteps, len(forcing.clock))
	}
	r.pending = make([]float64, nodes*r.block)
	for _, node := range gauges {
		r.flow[node] = make([]float64, len(forcing.clock))
	}
	return r
}

// needsLockstep reports whether a node reads the last step of another.
func needsLockstep(node Node) bool {
	_, reads := node.Reach.(*straightReach)
	return reads
}

// run steps a network that has been arranged.
func (r *networkRun) run(ctx context.Context, n *Network, progress func(done, total int)) (err error) {
	defer check.Recover(&err)
	if err := validateAt(n, r.forcing.steps); err != nil {
		return err
	}
	r.open(n)
	teams := r.formTeams(n)
	clock := r.forcing.clock
	stride := r.block // the steps between the moments at which all parts are at one time
	if len(teams) > 0 {
		stride = blockSteps
	}
	stepOf := func(strides int) int { return min(strides*stride, len(clock)) }
	err = inChunks(ctx, (len(clock)+stride-1)/stride, nil, func(from, to int) error {
		for i := from; i < to; i++ {
			err := teams.advance(stepOf(i), stepOf(i+1))
			for first := stepOf(i); first < stepOf(i+1) && err == nil; first += r.block {
				err = r.takeBlock(n, first, min(first+r.block, len(clock)))
			}
			if err != nil {
				return err
			}
		}
		if err := n.Err(); err != nil {
			return fmt.Errorf("model: the run had failed by %s: %w", screen.When(clock, stepOf(to)-1), err)
		}
		if progress != nil {
			teams.store()
			progress(stepOf(to), len(clock))
		}
		return nil
	})
	if teams.store(); err != nil {
		return err
	}
	return r.close(n)
}

// takeBlock takes every node through the steps from one up to another.
func (r *networkRun) takeBlock(n *Network, from, to int) error {
	clock, nodes := r.forcing.clock, len(n.Nodes)
	for visits := range slices.Chunk(n.layout.visits, r.group) {
		for i := from; i < to; i++ {
			r.arriving = r.pending[(i-from)*nodes:][:nodes]
			if err := n.advance(&r.sweep, visits, i, clock[i].Step); err != nil {
				return fmt.Errorf("model: %s: %w", screen.When(clock, i), cmp.Or(n.Err(), err))
			}
			r.record(n, visits, i)
		}
	}
	return nil
}

// record keeps what some of the nodes have done in step i.
func (r *networkRun) record(n *Network, visits []visit, i int) {
	seconds := r.forcing.clock[i].Step.Seconds()
	for _, v := range visits {
		flow := n.Nodes[v.node].Flow
		if gauge := r.flow[v.node]; gauge != nil {
			gauge[i] = flow
		}
		if v.inflow != absent {
			r.balance.Inflow += r.inflow[v.inflow][i] * seconds
		}
		if v.below == absent {
			r.balance.Outflow += flow * seconds
		}
	}
}

// open starts the accounts.
func (r *networkRun) open(n *Network) {
	clear(r.pending) // a trial that failed may have left some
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
		if !check.IsFinite(total.Residual()) || node.Reach != nil && !check.IsFinite(node.Reach.Stored()) {
			return fmt.Errorf("model: a store or a flux of node %q has stopped being a finite number", node.Name)
		}
		if total.isOpen() && !needsOf(node.Process).unknown {
			return errOpenBalance(fmt.Sprintf("in node %q, %s", node.Name, total.gap()))
		}
		toVolume := node.Area * cubicMetresPerMMKm2
		r.balance.Precip += total.Precip * toVolume
		r.balance.Gained += total.Gained * toVolume
		r.balance.Evaporated += total.Evaporated * toVolume
		r.balance.Drained += total.Drained * toVolume
	}
	if r.balance.isOpen() && !needsOf(n).unknown {
		return errOpenBalance(r.balance.gap())
	}
	return nil
}

func (b NetworkBalance) isOpen() bool {
	return Balance{b.Precip + b.Inflow, b.Gained, b.Outflow, b.Evaporated, b.Drained, b.StorageChange}.isOpen()
}

func (b NetworkBalance) gap() string { return fmt.Sprintf("%.3g m³ is unaccounted for", b.Residual()) }

// warnings says what looks wrong with the run that has just ended, but for its times.
func (r *networkRun) warnings(n *Network) (all []string) {
	type demand struct {
		needs
		weather    int
		evaporated bool
	}
	screened := map[demand]bool{} // nodes that ask the same of one record would only repeat the first one's warnings
	for _, v := range n.layout.visits {
		if v.weather == absent {
			continue
		}
		node, weather, total := &n.Nodes[v.node], r.weather[v.weather], r.totals[v.node]
		d := demand{needsOf(node.Process), v.weather, total.Evaporated != 0}
		d.snowfall = nil // each node's own, and only a calibration reads it
		found := balanceWarnings(weather, total)
		if !screened[d] {
			screened[d], found = true, append(weatherWarnings(d.needs, weather, total, longWithoutPET), found...)
		}
		if found != nil {
			all = screen.Merge(all, located(fmt.Sprintf("node %q", node.Name), found))
		}
	}
	if r.balance.isOpen() {
		all = append(all, openBalanceWarning(r.balance.gap()))
	}
	return all
}

func (r *networkRun) result(n *Network) *NetworkResult {
	result := &NetworkResult{Flow: map[string][]float64{}, Balance: r.balance, SubBasins: make(map[string]Balance, len(n.Nodes))}
	for i := range n.Nodes {
		if r.flow[i] != nil {
			result.Flow[n.Nodes[i].Name] = r.flow[i]
		}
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
