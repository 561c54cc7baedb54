package model

import (
	"time"

	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/routing"
)

// RedRiver returns the Red River of Li and Simonovic (2002): three sub-basins of
// [FiveTank], with the paper's areas, above the gauges "Grand Forks", "Emerson"
// and "Ste Agathe". The sub-basins are the nodes "upper", "middle" and "lower",
// and need weather under those names.
//
// As in the paper's equations 27 to 29, each sub-basin's runoff is smoothed once,
// straight to each gauge below it, with a delay that is the sum of those on the
// way. The delays, in hours, are the parameters "upper.Reach.Delay" (the paper's
// td1) and the like, "Grand Forks.Reach.Delay" (t12) and "Emerson.Reach.Delay"
// (t23). The paper prints none of them, so they need calibrating.
//
// The five reaches work as a set. Replace both of those between the gauges, with
// a routing.SMTH3 say, to route from gauge to gauge instead.
func RedRiver() *Network {
	upper, middle, lower := newLocalReach(240), newLocalReach(144), newLocalReach(96)
	toEmerson := newStraightReach(144, upper, nil)
	toSteAgathe := newStraightReach(72, middle, toEmerson)
	return &Network{Nodes: []Node{
		{Name: "upper", To: "Grand Forks", Area: 77959, Process: FiveTank().Process, Reach: upper},
		{Name: "Grand Forks", To: "Emerson", Reach: toEmerson},
		{Name: "middle", To: "Emerson", Area: 24087, Process: FiveTank().Process, Reach: middle},
		{Name: "Emerson", To: "Ste Agathe", Reach: toSteAgathe},
		{Name: "lower", To: "Ste Agathe", Area: 12954, Process: FiveTank().Process, Reach: lower},
		{Name: "Ste Agathe"},
	}}
}

// localReach is an SMTH3 from a sub-basin to its own gauge, which shows the
// reaches below what it was given.
type localReach struct {
	routing.SMTH3
	last strand
}

// strand is one sub-basin's water on its way to one gauge, in the last step.
type strand struct {
	runoff, arrived float64 // m³/s
	delay           float64 // h
}

func newLocalReach(delay float64) *localReach { return &localReach{SMTH3: routing.SMTH3{Delay: delay}} }

func (r *localReach) Route(inflow float64, step time.Duration) (outflow float64) {
	r.last = strand{inflow, r.SMTH3.Route(inflow, step), r.Delay}
	return r.last.arrived
}

// straightReach joins two gauges. It smooths the runoff of each sub-basin above
// it afresh, with a longer delay, and puts that in place of what the sub-basin
// brought to the upper gauge. The water in the reach is the difference between
// the two, so the network still balances.
type straightReach struct {
	Delay  float64      `param:"3,1000,log" unit:"h" doc:"delay from one gauge to the next"`
	Stages [][3]float64 `state:"" unit:"m³/s"` // of each sub-basin's smoothing, nearest first
	Held   float64      `state:"signed" unit:"m³"`

	local     *localReach    // the sub-basin of the upper gauge
	above     *straightReach // the reach into the upper gauge, or nil
	smoothers []routing.SMTH3
	last      []strand
}

func newStraightReach(delay float64, local *localReach, above *straightReach) *straightReach {
	n := 1
	if above != nil {
		n += len(above.last)
	}
	return &straightReach{
		Delay: delay, Stages: make([][3]float64, n),
		local: local, above: above, smoothers: make([]routing.SMTH3, n), last: make([]strand, n),
	}
}

func (r *straightReach) Route(inflow float64, step time.Duration) (outflow float64) {
	other := inflow // from any node that a caller has added, which passes straight through
	for i := range r.last {
		upstream := r.local.last
		if i > 0 {
			upstream = r.above.last[i-1]
		}
		smoother := &r.smoothers[i]
		smoother.Delay, smoother.Stages = upstream.delay+r.Delay, r.Stages[i]
		r.last[i] = strand{upstream.runoff, smoother.Route(upstream.runoff, step), smoother.Delay}
		r.Stages[i] = smoother.Stages
		outflow += r.last[i].arrived
		other -= upstream.arrived
	}
	outflow += max(other, 0)
	r.Held += (inflow - outflow) * step.Seconds()
	return outflow
}

func (r *straightReach) Stored() float64 { return r.Held }

func (r *straightReach) Validate(step time.Duration) error {
	errs := []error{check.Step(step), check.NonNegative("Delay", r.Delay), check.Finite("Held", r.Held),
		check.Range("the length of Stages", float64(len(r.Stages)), float64(len(r.last)), float64(len(r.last)))}
	for i := range r.Stages {
		errs = append(errs, check.EachNonNegative("Stages", r.Stages[i][:]))
	}
	return check.All("model.RedRiver", errs...)
}
