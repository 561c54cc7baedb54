package model

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync"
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
	for _, name := range names {
		if err := checkObserved(checked.clock, obs[name], settings.Warmup); err != nil {
			return nil, fmt.Errorf("%w (at the gauge %q)", err, name)
		}
	}
	space, err := NewSpace(&Network{Nodes: network.Nodes, layout: l}, settings.Free)
	if err != nil {
		return nil, err
	}
	runs := sync.Pool{New: func() any { return newNetworkRun(network, checked, gauges) }}
	score := func(ctx context.Context, trial *Network) (float64, error) {
		run := runs.Get().(*networkRun)
		defer runs.Put(run)
		if err := run.run(ctx, trial, nil); err != nil {
			return 0, err
		}
		sim := make([][]float64, len(gauges))
		for k, node := range gauges {
			sim[k] = run.flow[node]
		}
		return scoreGauges(names, obs, sim, settings)
	}
	identify := func(d *digest) {
		d.forcing(l, checked)
		for _, name := range names {
			d.text(name)
			d.floats(obs[name]...)
		}
	}
	return search(ctx, space, score, identify, settings)
}

// scoreGauges returns the value that lies the gauges' mean distance from the
// ideal, on the side of their mean score.
func scoreGauges(names []string, obs map[string][]float64, sim [][]float64, settings FitSettings) (float64, error) {
	metric := orNSE(settings.Metric)
	var distance, side float64
	for k, name := range names {
		score, err := metric.Score(obs[name][settings.Warmup:], sim[k][settings.Warmup:])
		if err != nil {
			return 0, fmt.Errorf("model: the gauge %q: %w", name, err)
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
