package chart

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

// Scatter draws simulated against observed values on equal axes, with the 1:1
// line. A pair with either value missing is left out.
type Scatter struct {
	Title     string    // optional
	Observed  []float64 // in Unit
	Simulated []float64 // one for each observation, in Unit
	Unit      string    // such as "m³/s" or "mm/d"
	Log       bool      // use logarithmic axes
}

func (s Scatter) figure() (*figure, error) {
	n := len(s.Observed)
	if err := cmp.Or(checkValues("Observed", s.Observed, n, ""), checkValues("Simulated", s.Simulated, n, "Observed")); err != nil {
		return nil, err
	}
	x := &axis{label: withUnit("Observed", s.Unit), log: s.Log}
	p := &panel{y: &axis{label: withUnit("Simulated", s.Unit), log: s.Log}}
	pairs := pair(s.Observed, s.Simulated)
	lo, hi := math.Inf(1), math.Inf(-1)
	for _, at := range pairs {
		if x.shows(at.x) && x.shows(at.y) {
			lo, hi = min(lo, at.x, at.y), max(hi, at.x, at.y)
		}
	}
	if lo > hi {
		return nil, nothingToDraw(s.Log)
	}
	p.add(mark{shape: dots, colour: translucent(blue), width: dotSize(n), points: pairs})
	// The 1:1 line also gives both axes the same range.
	p.add(mark{name: "1:1", colour: black, width: 1, dash: dashes[1], points: []point{{lo, lo}, {hi, hi}}})
	return &figure{kind: "Simulated against observed", title: s.Title, width: 480, height: 500, x: x, main: p, equal: true}, nil
}

// FlowDuration draws each flow against the share of the time that it is
// exceeded, at the Weibull position rank/(n+1).
//
// A simulation as long as Observed is taken to cover the same steps, and those
// without an observation are left out of it, so that the curves compare.
type FlowDuration struct {
	Title     string    // optional
	Observed  []float64 // optional, in Unit; drawn in black
	Simulated []Series  // optional, in Unit
	Unit      string    // such as "m³/s" or "mm/d"

	// Linear draws flow on a linear axis. On the usual logarithmic one, a
	// curve ends where the flow reaches zero.
	Linear bool
}

func (d FlowDuration) figure() (*figure, error) {
	if err := checkValues("Observed", d.Observed, len(d.Observed), ""); err != nil {
		return nil, err
	}
	p := &panel{y: &axis{label: withUnit("Flow", d.Unit), fromZero: true}}
	observed := exceedance(d.Observed, nil)
	p.addObserved(observed)
	for i, s := range d.Simulated {
		if err := checkValues(fmt.Sprintf("Simulated[%d].Values", i), s.Values, len(s.Values), ""); err != nil {
			return nil, err
		}
		var mask []float64
		if len(observed) > 0 && len(s.Values) == len(d.Observed) {
			mask = d.Observed
		}
		p.add(simulatedLine(i, s.Name, exceedance(s.Values, mask)))
	}
	// A stream that never flows has no logarithm to draw.
	p.y.log = !d.Linear && slices.ContainsFunc(p.marks, func(m mark) bool { return len(m.points) > 0 && m.points[0].y > tiny })
	x := &axis{label: "Time exceeded (%)", fixed: true, lo: 0, hi: 100}
	return &figure{kind: "Flow duration", title: d.Title, width: 600, x: x, main: p}, nil
}

// exceedance ranks the values, largest first, less those missing from them or
// from mask.
func exceedance(values, mask []float64) []point {
	var kept []float64
	for i, v := range values {
		if !math.IsNaN(v) && (mask == nil || !math.IsNaN(mask[i])) {
			kept = append(kept, v)
		}
	}
	slices.Sort(kept)
	slices.Reverse(kept)
	curve := make([]point, len(kept))
	for i, v := range kept {
		curve[i] = point{100 * float64(i+1) / float64(len(kept)+1), v}
	}
	return curve
}

// Trace draws the trials of a calibration in order, and the best so far.
// Trials far worse than the rest are left off the scale, and the legend counts
// them.
type Trace struct {
	Title    string    // optional
	Values   []float64 // the score of each trial; NaN or infinite for one that failed
	Metric   string    // the axis label, with its unit; "Objective" if empty
	Maximize bool      // larger scores are better, as with NSE
	Log      bool      // use a logarithmic axis, which leaves no positive score off the scale
}

func (t Trace) figure() (*figure, error) {
	sign := 1.0
	if t.Maximize {
		sign = -1
	}
	var losses []float64
	for _, v := range t.Values {
		if math.Abs(v) <= huge {
			losses = append(losses, sign*v)
		}
	}
	if len(losses) == 0 {
		return nil, errors.New("nothing to draw: no trial has a finite score")
	}
	slices.Sort(losses)
	worstShown := huge
	// Trials crowd near the optimum, so the scale follows the spread of all but the worst tenth.
	if spread := losses[len(losses)*9/10] - losses[0]; !t.Log && spread > 0 {
		worstShown = losses[0] + 1.5*spread
	}

	y := &axis{label: cmp.Or(t.Metric, "Objective"), log: t.Log}
	var trials, steps []point
	best := math.Inf(1)
	for i, v := range t.Values {
		if !(math.Abs(v) <= huge) || sign*v > worstShown || !y.shows(v) {
			continue
		}
		at := point{float64(i + 1), v}
		trials = append(trials, at)
		if sign*v < best {
			if len(steps) > 0 {
				steps = append(steps, point{at.x, sign * best})
			}
			steps, best = append(steps, at), sign*v
		}
	}
	steps = append(steps, point{float64(len(t.Values)), sign * best})
	name := "Trials"
	if left := len(t.Values) - len(trials); left > 0 {
		name = fmt.Sprintf("Trials (%d failed or off the scale)", left)
	}
	p := &panel{y: y}
	p.add(mark{shape: dots, name: name, colour: translucent(blue), width: dotSize(len(trials)), points: trials})
	p.add(mark{name: "Best so far", colour: vermilion, width: 2, points: steps})
	return &figure{kind: "Calibration trace", title: t.Title, width: 600, x: &axis{label: "Trial", fromZero: true, whole: true}, main: p}, nil
}
