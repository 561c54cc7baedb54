package routing

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/freshet-hydro/freshet/internal/check"
)

// PipesQuick forecasts a river from its gauges, as Pipes, Quick and Russell did
// on the Fraser. With I a reach's scaled inflow and O its outflow on day j,
//
//	O(j+1) = I(j) + K·(O(j) − I(j−1))
//
// so each reach gives one step of warning, and a chain of them several. It suits
// reaches that water crosses in about one step.
//
// It works from observed flows and holds no water, so it is not a
// [freshet.Router], and it is not Muskingum's method. Its methods never change
// it, and are safe for concurrent use.
type PipesQuick []GaugedReach

// GaugedReach is a stretch of river between gauges. A gauge that is the To of
// no reach is a headwater.
type GaugedReach struct {
	From  []string // the gauges whose flows add up to the inflow
	To    string   // the gauge at the foot
	K     float64  // share of the last error that persists for another step, 0 to 1
	Scale float64  // multiplier on the inflow, for the water that joins between the gauges; 0 means 1

	// Corrections adjust the forecasts at To. They are optional, and not in the paper.
	Corrections []Correction
}

// maxLead bounds the memory that a mistaken lead can ask for.
const maxLead = 10_000

// Forecast returns the flow at every gauge for each of the next lead steps.
//
// past holds each gauge's record up to the time of issue, in any one unit of
// flow. Only the last two values are read, or three if a reach has Corrections,
// and a missing one is an error.
//
// headwaters may be nil. It holds forecasts for any of the headwater gauges,
// from whatever source, starting at the step after the issue. Where one runs
// out or there is none, the last flow is held. A forecast is never below 0.
func (p PipesQuick) Forecast(past, headwaters map[string][]float64, lead int) (map[string][]float64, error) {
	err := cmp.Or(p.validate(), checkLead(lead), p.checkHeadwaters(slices.Sorted(maps.Keys(headwaters))))
	if err != nil {
		return nil, check.All("routing.PipesQuick", err)
	}
	flow := map[string][]float64{}
	for _, gauge := range p.gauges() {
		flow[gauge] = make([]float64, memory+lead)
		if err := p.start(flow[gauge], past[gauge], headwaters[gauge]); err != nil {
			return nil, fmt.Errorf("routing.PipesQuick: the gauge %q: %w", gauge, err)
		}
	}
	p.advance(flow, lead)
	for gauge := range flow {
		flow[gauge] = flow[gauge][memory:]
	}
	return flow, nil
}

// memory is the most past steps that a forecast reads.
const memory = 3

// start fills a gauge's window: its past in the first memory steps, and then
// what is assumed of it if it is a headwater.
func (p PipesQuick) start(window, past, ahead []float64) error {
	needed := memory - 1
	if slices.ContainsFunc(p, func(r GaugedReach) bool { return len(r.Corrections) > 0 }) {
		needed = memory
	}
	if len(past) < needed {
		return fmt.Errorf("there are %d past flows; it needs %d", len(past), needed)
	}
	past = past[len(past)-needed:]
	for _, flow := range past {
		if err := check.NonNegative("one of its last flows", flow); err != nil {
			return err
		}
	}
	if err := check.EachNonNegative("its forecast", ahead); err != nil {
		return err
	}
	copy(window[memory-needed:], past)
	for j := memory + copy(window[memory:], ahead); j < len(window); j++ {
		window[j] = window[j-1]
	}
	return nil
}

// advance fills in the windows of the gauges that reaches lead to.
func (p PipesQuick) advance(flow map[string][]float64, lead int) {
	for j := memory - 1; j < memory-1+lead; j++ {
		for _, reach := range p {
			scale, outflow := reach.scale(), flow[reach.To]
			outflow[j+1] = max(0, scale*reach.inflow(flow, j)+reach.K*(outflow[j]-scale*reach.inflow(flow, j-1)))
		}
	}
	// Each correction was fitted to the plain chain, so none feeds into another.
	for _, reach := range p {
		for _, c := range reach.Corrections {
			if c.Lead <= lead {
				last, before := trend(flow[c.Gauge], memory-1)
				flow[reach.To][memory-1+c.Lead] *= math.Exp(c.Last*last + c.Before*before)
			}
		}
	}
}

func checkLead(lead int) error { return check.Range("the lead", float64(lead), 1, maxLead) }

func (p PipesQuick) checkHeadwaters(forecast []string) error {
	headwaters := p.Headwaters()
	for _, gauge := range forecast {
		if !slices.Contains(headwaters, gauge) {
			return fmt.Errorf("there is a forecast for %q, and the headwaters are %q", gauge, headwaters)
		}
	}
	return nil
}

func (r GaugedReach) scale() float64 {
	if r.Scale == 0 {
		return 1
	}
	return r.Scale
}

// inflow returns the sum of the upper gauges at step j, before scaling.
func (r GaugedReach) inflow(flow map[string][]float64, j int) (sum float64) {
	for _, gauge := range r.From {
		sum += flow[gauge][j]
	}
	return sum
}

// Headwaters lists the gauges that no reach leads to, in the order of the reaches.
func (p PipesQuick) Headwaters() (gauges []string) {
	for _, reach := range p {
		for _, gauge := range reach.From {
			if !slices.ContainsFunc(p, func(r GaugedReach) bool { return r.To == gauge }) {
				gauges = append(gauges, gauge)
			}
		}
	}
	return gauges
}

func (p PipesQuick) gauges() []string {
	gauges := p.Headwaters()
	for _, reach := range p {
		gauges = append(gauges, reach.To)
	}
	return gauges
}

func (p PipesQuick) validate() error {
	if len(p) == 0 {
		return errors.New("it is empty; it needs at least one reach")
	}
	below, feet, gauges := map[string]string{}, map[string]bool{}, p.gauges()
	for i, reach := range p {
		switch {
		case reach.To == "" || len(reach.From) == 0:
			return fmt.Errorf("reach %d needs a To and at least one From", i)
		case feet[reach.To]:
			return fmt.Errorf("two reaches end at %q; list all the gauges above it in one", reach.To)
		}
		feet[reach.To] = true
		if err := cmp.Or(check.Range("K", reach.K, 0, 1), check.NonNegative("Scale", reach.Scale), checkCorrections(reach.Corrections, gauges)); err != nil {
			return fmt.Errorf("the reach to %q: %w", reach.To, err)
		}
		for _, gauge := range reach.From {
			if _, taken := below[gauge]; taken {
				return fmt.Errorf("the gauge %q is in From twice", gauge)
			}
			below[gauge] = reach.To
		}
	}
	for _, reach := range p {
		for gauge, hops := below[reach.To], 0; gauge != "" && hops < len(p); gauge, hops = below[gauge], hops+1 {
			if gauge == reach.To {
				return fmt.Errorf("the gauge %q lies on a cycle", gauge)
			}
		}
	}
	return nil
}
