package chart

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"time"
)

// Hydrograph draws flow against time, under a hyetograph if Precip is given.
// With another Quantity it draws any series in time, such as snow or head.
type Hydrograph struct {
	Title      string      // optional
	Time       []time.Time // start of each step, increasing
	Precip     []float64   // optional, one for each time, in PrecipUnit
	Observed   []float64   // optional, one for each time, in Unit; drawn in black
	Simulated  []Series    // optional, each with a value for each time, in Unit
	Quantity   string      // what the axis shows; "Flow" if empty
	Unit       string      // such as "m³/s" or "mm/d"
	PrecipUnit string      // "mm" if empty
	Log        bool        // draw flow on a logarithmic axis
}

func (h Hydrograph) figure() (*figure, error) {
	times, err := newTimeline("Time", h.Time)
	n := len(h.Time)
	if err := cmp.Or(err,
		checkOptional("Precip", h.Precip, n, "Time"),
		checkOptional("Observed", h.Observed, n, "Time"),
		checkSeries("Simulated", h.Simulated, n)); err != nil {
		return nil, err
	}
	flow := &panel{y: &axis{label: flowLabel(h.Quantity, h.Unit), log: h.Log, fromZero: h.Quantity == ""}}
	flow.addObserved(times.points(h.Observed))
	for i, s := range h.Simulated {
		flow.add(simulatedLine(i, s.Name, times.points(s.Values)))
	}
	f := &figure{kind: "Hydrograph", title: h.Title, x: times.axis(), main: flow}
	if len(h.Precip) > 0 {
		f.height = 480
		f.above = &panel{y: &axis{label: withUnit("Precip.", cmp.Or(h.PrecipUnit, "mm")), fromZero: true, reversed: true}}
		f.above.add(mark{shape: bars, colour: rainBlue, points: barOutline(times, h.Precip)})
	}
	return f, nil
}

// barOutline traces the tops of bars that each span their step.
func barOutline(times timeline, depths []float64) []point {
	outline := make([]point, 0, 2*len(depths))
	for i, depth := range depths {
		if math.IsNaN(depth) {
			depth = 0
		}
		start, end := times.seconds[i], times.seconds[i]+times.step
		if i+1 < len(depths) && !times.skips(i) {
			end = times.seconds[i+1]
		}
		outline = append(outline, point{start, depth}, point{end, depth})
		if times.skips(i) {
			outline = append(outline, point{end, 0}, point{times.seconds[i+1], 0})
		}
	}
	return outline
}

// Components stacks the parts of a flow, such as baseflow, interflow and
// overland flow. A step at which any part is missing is left open.
type Components struct {
	Title    string      // optional
	Time     []time.Time // start of each step, increasing
	Parts    []Series    // bottom first, each with a value of 0 or more for each time, in Unit
	Observed []float64   // optional, one for each time, in Unit; drawn in black
	Quantity string      // what the axis shows; "Flow" if empty
	Unit     string      // such as "m³/s" or "mm/d"
}

func (c Components) figure() (*figure, error) {
	times, err := newTimeline("Time", c.Time)
	n := len(c.Time)
	if err := cmp.Or(err, checkSeries("Parts", c.Parts, n), checkOptional("Observed", c.Observed, n, "Time")); err != nil {
		return nil, err
	}
	if len(c.Parts) == 0 {
		return nil, errors.New("there are no Parts")
	}
	total := make([]float64, n)
	for k, part := range c.Parts {
		for i, v := range part.Values {
			if v < -1e-9 { // anything smaller is rounding
				return nil, fmt.Errorf("Parts[%d].Values[%d] is %g; a stacked part must be 0 or more", k, i, v)
			}
			total[i] += v
		}
	}
	// Each layer is filled from zero, tallest first, so that no seams show.
	p := &panel{y: &axis{label: flowLabel(c.Quantity, c.Unit), fromZero: true}}
	floor := times.points(make([]float64, n))
	for k := len(c.Parts) - 1; k >= 0; k-- {
		p.add(mark{shape: band, name: c.Parts[k].Name, colour: fills[k%len(fills)], points: times.points(total), lower: floor})
		for i, v := range c.Parts[k].Values {
			total[i] = max(total[i]-v, 0)
		}
	}
	p.addObserved(times.points(c.Observed))
	return &figure{kind: "Flow components", title: c.Title, x: times.axis(), main: p}, nil
}

// Fan draws the quantiles of a forecast as nested bands, after or over a record.
// For the predictive bands of a simulation, give the same times as Time and ForecastTime.
type Fan struct {
	Title     string      // optional
	Time      []time.Time // optional: times of the record, which may run on through the forecast
	Observed  []float64   // optional, one for each Time, in Unit; drawn in black
	Simulated []Series    // optional, each with a value for each Time, in Unit

	ForecastTime []time.Time // start of each forecast step, increasing

	// Probabilities increase, from 0 to 1. The first and the last bound the
	// outer band, and so on inward; an odd one in the middle is a line.
	Probabilities []float64

	// Quantiles[k][i] is the quantile for Probabilities[k] at ForecastTime[i], in Unit.
	Quantiles [][]float64

	Quantity string // what the axis shows; "Flow" if empty
	Unit     string // such as "m³/s" or "mm/d"
	Log      bool   // draw flow on a logarithmic axis
}

func (f Fan) figure() (*figure, error) {
	ahead, err := newTimeline("ForecastTime", f.ForecastTime)
	var past timeline
	if err == nil && len(f.Time) > 0 {
		past, err = newTimeline("Time", f.Time)
	}
	if err := cmp.Or(err, f.checkQuantiles(),
		checkOptional("Observed", f.Observed, len(f.Time), "Time"),
		checkSeries("Simulated", f.Simulated, len(f.Time))); err != nil {
		return nil, err
	}
	p := &panel{y: &axis{label: flowLabel(f.Quantity, f.Unit), log: f.Log, fromZero: f.Quantity == ""}}
	n := len(f.Probabilities)
	for k := range n / 2 {
		p.add(mark{
			shape:  band,
			name:   fmt.Sprintf("%.4g–%.4g%%", 100*f.Probabilities[k], 100*f.Probabilities[n-1-k]),
			colour: blend(paleBlue, midBlue, float64(k)/float64(max(n/2-1, 1))),
			points: ahead.points(f.Quantiles[n-1-k]),
			lower:  ahead.points(f.Quantiles[k]),
		})
	}
	if n%2 == 1 {
		name := fmt.Sprintf("%.4g%%", 100*f.Probabilities[n/2])
		if f.Probabilities[n/2] == 0.5 {
			name = "Median"
		}
		width := 2.0
		if len(f.ForecastTime) > 300 { // a thick line would hide the bands
			width = lineWidth(len(f.ForecastTime))
		}
		p.add(mark{name: name, colour: blue, width: width, points: ahead.points(f.Quantiles[n/2])})
	}
	for i, s := range f.Simulated {
		p.add(simulatedLine(i, s.Name, past.points(s.Values)))
	}
	p.addObserved(past.points(f.Observed))
	return &figure{kind: "Forecast", title: f.Title, x: ahead.axis(), main: p}, nil
}

func (f Fan) checkQuantiles() error {
	if len(f.Probabilities) == 0 || len(f.Quantiles) != len(f.Probabilities) {
		return fmt.Errorf("there are %d Probabilities and %d series of Quantiles; they must match and not be empty",
			len(f.Probabilities), len(f.Quantiles))
	}
	for k, p := range f.Probabilities {
		if !(p >= 0 && p <= 1) || k > 0 && p <= f.Probabilities[k-1] {
			return fmt.Errorf("%s[%d] is %g; they must increase, from 0 to 1", "Probabilities", k, p)
		}
		if err := checkValues(fmt.Sprintf("Quantiles[%d]", k), f.Quantiles[k], len(f.ForecastTime), "ForecastTime"); err != nil {
			return err
		}
	}
	return nil
}
