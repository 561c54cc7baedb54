package model

import (
	"errors"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/parts"
)

// Routed delays the runoff of a process. Each of the three components passes
// through its own router, and then all of them together through Channel. A nil
// router passes water straight on. What the process drains is not delayed.
type Routed struct {
	Process freshet.Process `path:"inline"` // the land

	Overland  freshet.Router // for overland flow
	Interflow freshet.Router // for interflow
	Baseflow  freshet.Router // for baseflow
	Channel   freshet.Router // for their sum

	// Area turns depths into the m³/s that routers are given, in km². Only a
	// router that is not linear needs it; 0 means 1 km².
	Area float64

	// InChannel is the overland flow, interflow and baseflow now in Channel, in
	// mm. Its outflow is divided among the three as if it were well mixed.
	InChannel [3]float64 `state:"" unit:"mm"`

	units conversion
}

// conversion turns mm over a step on an area into m³/s, and back.
type conversion struct {
	step            time.Duration
	area            float64
	toRate, toDepth float64
}

// Step implements [freshet.Process].
func (r *Routed) Step(water float64, w *freshet.Weather, out *freshet.Flux) (drained float64) {
	var above freshet.Flux
	r.setAside(&above, out)
	drained = r.Process.Step(water, w, out)
	if r.units.step != w.Step || r.units.area != r.Area {
		toRate := r.volumePerMM() / w.Step.Seconds()
		r.units = conversion{w.Step, r.Area, toRate, 1 / toRate}
	}
	if r.Overland != nil {
		out.Overland = r.depth(r.Overland.Route(r.rate(out.Overland), w.Step))
	}
	if r.Interflow != nil {
		out.Interflow = r.depth(r.Interflow.Route(r.rate(out.Interflow), w.Step))
	}
	if r.Baseflow != nil {
		out.Baseflow = r.depth(r.Baseflow.Route(r.rate(out.Baseflow), w.Step))
	}
	if r.Channel != nil {
		r.leaveChannel(r.Channel.Route(r.enterChannel(out), w.Step), out)
	}
	r.rejoin(&above, out)
	return drained
}

// setAside keeps the runoff of the stores above out of the routers.
//
//lanes:kernel
func (*Routed) setAside(above, out *freshet.Flux) {
	above.Overland, above.Interflow, above.Baseflow = out.Overland, out.Interflow, out.Baseflow
	out.Overland, out.Interflow, out.Baseflow = 0, 0, 0
}

//lanes:kernel
func (*Routed) rejoin(above, out *freshet.Flux) {
	out.Overland, out.Interflow, out.Baseflow = above.Overland+out.Overland, above.Interflow+out.Interflow, above.Baseflow+out.Baseflow
}

//lanes:kernel
func (r *Routed) rate(depth float64) float64 { return depth * r.units.toRate }

//lanes:kernel
func (r *Routed) depth(rate float64) float64 { return rate * r.units.toDepth }

//lanes:kernel
func (r *Routed) enterChannel(out *freshet.Flux) (rate float64) {
	return r.rate(out.Overland + out.Interflow + out.Baseflow)
}

//lanes:kernel
func (r *Routed) leaveChannel(rate float64, out *freshet.Flux) {
	out.Overland, out.Interflow, out.Baseflow = r.mix(out.Overland, out.Interflow, out.Baseflow, r.depth(rate))
}

// mix adds the three inflows to the channel's content and divides its outflow.
// Water that was in the channel before the run counts as baseflow.
func (r *Routed) mix(overland, interflow, baseflow, leaving float64) (float64, float64, float64) {
	overland, interflow, baseflow = overland+r.InChannel[0], interflow+r.InChannel[1], baseflow+r.InChannel[2]
	held := overland + interflow + baseflow
	if leaving >= held {
		r.InChannel = [3]float64{}
		return overland, interflow, baseflow + (leaving - held)
	}
	if !(leaving > 0) { // a textbook router may dip below zero
		r.InChannel[0], r.InChannel[1], r.InChannel[2] = overland, interflow, baseflow-leaving
		return 0, 0, leaving
	}
	share := leaving / held
	// The trace keeps a component that is no longer fed out of the subnormal
	// numbers, which are slow. It only labels the outflow, and adds no water.
	const trace = 1e-100
	kept := 1 - share
	r.InChannel[0], r.InChannel[1], r.InChannel[2] = overland*kept+trace, interflow*kept+trace, baseflow*kept+trace
	return overland * share, interflow * share, baseflow * share
}

// volumePerMM returns m³ per mm of depth.
func (r *Routed) volumePerMM() float64 {
	if r.Area == 0 {
		return 1000
	}
	return 1000 * r.Area
}

func (r *Routed) routers() [4]freshet.Router {
	return [...]freshet.Router{r.Overland, r.Interflow, r.Baseflow, r.Channel}
}

// Stored returns the water in the process and in transit, in mm.
func (r *Routed) Stored() float64 {
	var volume float64
	for _, router := range r.routers() {
		if router != nil {
			volume += router.Stored()
		}
	}
	return r.Process.Stored() + volume/r.volumePerMM()
}

// Validate implements [freshet.Store].
func (r *Routed) Validate(step time.Duration) error {
	if endless(r, 0) {
		return errors.New("model.Routed: it contains itself")
	}
	names := [...]string{"model.Routed: Overland", "model.Routed: Interflow", "model.Routed: Baseflow", "model.Routed: Channel"}
	for i, router := range r.routers() {
		if router != nil {
			if err := check.All(names[i], parts.Validate(router, step)); err != nil {
				return err
			}
		}
	}
	return check.All("model.Routed", check.Step(step), check.NonNegative("Area", r.Area),
		check.EachNonNegative("InChannel", r.InChannel[:]), check.All("Process", parts.Validate(r.Process, step)))
}

// Err returns the first failure that the process or a router keeps.
func (r *Routed) Err() error {
	return parts.FirstErr[freshet.Store](r.Process, r.Overland, r.Interflow, r.Baseflow, r.Channel)
}
