package model

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/screen"
)

// FitNetwork is [Fit] for a network: it calibrates a copy against several gauges
// at once, and never changes the network itself. obs holds the flow at any of
// the nodes, by name, in m³/s, with a value or NaN for each step of the forcing.
//
// The search minimises the mean distance of the gauges' scores from the metric's
// ideal. With NSE or KGE a small river therefore counts as much as a large one,
// and with RMSE the large one leads. The Score is that far from the ideal: the
// mean NSE, say. Biases of opposite sign do not cancel.
func FitNetwork(ctx context.Context, network *Network, forcing Forcing, obs map[string][]float64, settings FitSettings) (*Fitted[*Network], error) {
	l, err := network.currentLayout()
	if err != nil {
		return nil, err
	}
	checked, err := forcing.check(l)
	if err != nil {
		return nil, err
	}
	if len(obs) == 0 {
		return nil, errors.New("model: there is no gauge to fit")
	}
	names := sortedNames(obs)
	gauges, err := l.gauges(names)
	if err != nil {
		return nil, err
	}
	times, err := screen.Times(checked.clock, settings.Warmup)
	if err != nil {
		return nil, check.All("model", err)
	}
	warnings := []string{times}
	for k, name := range names {
		err := checkObserved(checked.clock, obs[name], settings.Warmup)
		if err == nil {
			err = checkScorable(settings.Metric, checked.clock[settings.Warmup:], obs[name][settings.Warmup:])
		}
		if err != nil {
			return nil, fmt.Errorf("%w (at the gauge %q)", err, name)
		}
		warnings = append(warnings, located(fmt.Sprintf("the basin above %q", name), screenGauge(network, l, checked, gauges[k], obs[name]))...)
	}
	space, err := NewSpace(&Network{Nodes: network.Nodes, layout: l}, settings.Free)
	if err != nil {
		return nil, err
	}
	runs := sync.Pool{New: func() any { return newNetworkRun(network, checked, gauges) }}
	score := func(ctx context.Context, trial *Network, r *review) (float64, error) {
		if r.refuses(trial, checked.steps) {
			return 0, r.obstacle
		}
		run := runs.Get().(*networkRun)
		defer runs.Put(run)
		if err := run.run(ctx, trial, nil); err != nil {
			return 0, err
		}
		sim := make([][]float64, len(gauges))
		for k, node := range gauges {
			sim[k] = run.flow[node]
		}
		if r != nil {
			run.review(r, trial, names, obs, sim, settings.Warmup)
		}
		return scoreGauges(names, checked.clock, obs, sim, settings)
	}
	identify := func(d *digest) {
		d.forcing(l, checked)
		for _, name := range names {
			d.text(name)
			d.floats(obs[name]...)
		}
	}
	return search(ctx, space, score, nil, identify, settings, warnings)
}

// screenGauge holds a gauge's flow, in m³/s, to the mean weather of the land above it.
// It passes over a gauge that a measured inflow reaches.
func screenGauge(n *Network, l *layout, forcing *checkedForcing, gauge int, obs []float64) []string {
	above, areas, area := make([]bool, len(n.Nodes)), make([]float64, len(forcing.weather)), 0.0
	for _, v := range slices.Backward(l.visits) {
		if above[v.node] = v.node == gauge || v.below != absent && above[v.below]; above[v.node] && v.inflow != absent {
			return nil
		}
		if above[v.node] && v.weather != absent {
			areas[v.weather] += n.Nodes[v.node].Area
			area += n.Nodes[v.node].Area
		}
	}
	mean, depths := make([]freshet.Weather, len(obs)), make([]float64, len(obs))
	for i, tick := range forcing.clock {
		mean[i].Time, mean[i].Step = tick.Time, tick.Step
		depths[i] = obs[i] * tick.Step.Seconds() / (area * cubicMetresPerMMKm2)
	}
	for k, weather := range forcing.weather {
		for i := 0; areas[k] > 0 && i < len(mean); i++ {
			mean[i].Precip += weather[i].Precip * areas[k] / area
			mean[i].Temp += weather[i].Temp * areas[k] / area
		}
	}
	return screen.Record(mean, depths)
}

// review fills in the review of the run that has just ended.
func (r *networkRun) review(into *review, n *Network, names []string, obs map[string][]float64, sim [][]float64, warmup int) {
	var land Balance // mm over all the sub-basins
	var area float64
	for i, total := range r.totals {
		area += n.Nodes[i].Area
		land.Runoff, land.Drained = land.Runoff+total.Runoff*n.Nodes[i].Area, land.Drained+total.Drained*n.Nodes[i].Area
	}
	if area > 0 && r.balance.Inflow == 0 {
		land.Runoff, land.Drained = land.Runoff/area, land.Drained/area
		into.obstacle = noFlow(land)
	} else {
		land = Balance{}
	}
	into.warnings = r.warnings(n)
	for k, name := range names {
		into.warnings = append(into.warnings, located(fmt.Sprintf("the basin above %q", name), fitWarnings(obs[name][warmup:], sim[k][warmup:], land))...)
	}
}

// scoreGauges returns the value that lies the gauges' mean distance from the
// ideal, on the side of their mean score.
func scoreGauges(names []string, clock []freshet.Weather, obs map[string][]float64, sim [][]float64, settings FitSettings) (float64, error) {
	metric := orNSE(settings.Metric)
	var distance, side float64
	for k, name := range names {
		score, err := scoreFrom(settings, clock, obs[name][settings.Warmup:], sim[k][settings.Warmup:])
		if err != nil {
			return 0, fmt.Errorf("%w (at the gauge %q)", err, name)
		}
		distance += math.Abs(score - metric.Ideal)
		side += score - metric.Ideal
	}
	return metric.Ideal + math.Copysign(distance/float64(len(names)), side), nil
}

func (d *digest) forcing(l *layout, forcing *checkedForcing) {
	d.integer(int64(forcing.clock[0].Step))
	for k, name := range l.weather {
		d.text(name)
		d.weather(forcing.weather[k])
	}
	for k, name := range l.inflows {
		d.text(name)
		d.floats(forcing.inflow[k]...)
	}
}
