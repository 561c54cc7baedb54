package chart

import (
	"cmp"
	"errors"
	"fmt"
	"math"
)

// FloodFrequency draws annual maxima against their return period, (n+1)/rank
// years, with a fitted curve and its confidence limits. The periods are spaced
// as on Gumbel's paper, where that distribution is a straight line.
type FloodFrequency struct {
	Title     string    // optional
	Observed  []float64 // optional: one peak a year, in any order, in Unit; drawn in black
	Simulated []Series  // optional, likewise

	ReturnPeriods []float64 // optional, years, increasing from above 1
	Fitted        []float64 // optional, one for each return period, in Unit
	Lower, Upper  []float64 // optional: the limits of Fitted

	Unit string // such as "m³/s" or "mm/d"
	Log  bool   // draw flow on a logarithmic axis
}

func (f FloodFrequency) figure() (*figure, error) {
	n := len(f.ReturnPeriods)
	if err := cmp.Or(checkValues("Observed", f.Observed, len(f.Observed), ""), checkOptional("Fitted", f.Fitted, n, "ReturnPeriods"),
		checkOptional("Lower", f.Lower, n, "ReturnPeriods"), checkOptional("Upper", f.Upper, n, "ReturnPeriods")); err != nil {
		return nil, err
	}
	if len(f.Lower) != len(f.Upper) {
		return nil, errors.New("the limits Lower and Upper go together, and one is empty")
	}
	variates := make([]float64, n)
	for i, years := range f.ReturnPeriods {
		if !(years > 1 && years <= huge) || i > 0 && years <= f.ReturnPeriods[i-1] {
			return nil, fmt.Errorf("%s[%d] is %g; they must increase, from above 1 year", "ReturnPeriods", i, years)
		}
		variates[i] = gumbelVariate(years)
	}
	p := &panel{y: &axis{label: withUnit("Annual maximum", f.Unit), log: f.Log, fromZero: true}}
	if len(f.Lower) > 0 {
		p.add(mark{shape: band, name: "Confidence limits", colour: paleBlue, points: pair(variates, f.Upper), lower: pair(variates, f.Lower)})
	}
	if len(f.Fitted) > 0 {
		p.add(mark{name: "Fitted", colour: blue, width: 2, points: pair(variates, f.Fitted)})
	}
	addPeaks := func(m mark, peaks []float64) {
		m.shape, m.width, m.points = dots, 5, exceedance(peaks, nil)
		for i, at := range m.points {
			m.points[i].x = gumbelVariate(100 / at.x)
		}
		if len(m.points) > 0 {
			p.add(m)
		}
	}
	addPeaks(mark{name: "Observed", colour: black}, f.Observed)
	for i, s := range f.Simulated {
		if err := checkValues(fmt.Sprintf("Simulated[%d].Values", i), s.Values, len(s.Values), ""); err != nil {
			return nil, err
		}
		addPeaks(simulatedLine(i, s.Name, nil), s.Values)
	}
	x := &axis{label: "Return period (years)"}
	for _, years := range []float64{1.01, 1.25, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 10000} {
		x.named = append(x.named, tick{value: gumbelVariate(years), label: fmt.Sprint(years)})
	}
	return &figure{kind: "Flood frequency", title: f.Title, width: 600, x: x, main: p}, nil
}

// gumbelVariate is −ln(−ln(1 − 1/T)) for a return period T.
func gumbelVariate(years float64) float64 { return -math.Log(-math.Log1p(-1 / years)) }
