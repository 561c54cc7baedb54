package chart

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/freshet-hydro/freshet/internal/check"
)

// FloodFrequency draws annual maxima against their return period, (n+1)/rank
// years, with a fitted curve and its confidence limits. The periods are spaced
// as on Gumbel's paper, where that distribution is a straight line. A negative flow
// is an error. The limits are cut off at twice the highest peak or fitted flood,
// or at ten times it on a logarithmic axis, and the legend then says so.
type FloodFrequency struct {
	Title     string    // optional
	Observed  []float64 // optional: one peak a year, in any order, in Unit; drawn in black
	Simulated []Series  // optional, likewise

	ReturnPeriods []float64 // optional, years, increasing from above 1
	Fitted        []float64 // optional, one for each return period, in Unit
	Lower, Upper  []float64 // optional: the limits of Fitted

	// LowThreshold is optional, in Unit. Observed peaks below it are marked as low
	// outliers, and the curve and its limits are left out where Fitted is below it.
	LowThreshold float64

	Unit string // such as "m³/s" or "mm/d"
	Log  bool   // draw flow on a logarithmic axis
}

func (f FloodFrequency) figure() (*figure, error) {
	if err := f.check(); err != nil {
		return nil, err
	}
	variates := make([]float64, len(f.ReturnPeriods))
	for i, years := range f.ReturnPeriods {
		variates[i] = gumbelVariate(years)
	}
	first := 0 // of the periods that the curve describes
	for first < len(f.Fitted) && f.Fitted[first] < f.LowThreshold {
		first++
	}
	p := &panel{y: &axis{label: withUnit("Annual maximum", f.Unit), log: f.Log, fromZero: true}}
	if len(f.Lower) > first {
		limits := mark{shape: band, name: "Confidence limits", colour: paleBlue, points: pair(variates, f.Upper)[first:], lower: pair(variates, f.Lower)[first:]}
		if ceiling := f.ceiling(); ceiling > 0 && slices.ContainsFunc(limits.points, func(at point) bool { return at.y > ceiling }) {
			limits.name, p.y.tight = "Confidence limits, cut off above", true
			limits.points, limits.lower = f.cutOff(limits.points, limits.lower, ceiling)
		}
		p.add(limits)
	}
	if len(f.Fitted) > first {
		p.add(mark{name: "Fitted", colour: blue, width: 2, points: pair(variates, f.Fitted)[first:]})
	}
	addPeaks := func(m mark, points []point) {
		if m.shape, m.width, m.points = dots, 5, points; len(points) > 0 {
			p.add(m)
		}
	}
	observed := plottingPositions(f.Observed)
	low := len(observed)
	for low > 0 && observed[low-1].y < f.LowThreshold {
		low--
	}
	addPeaks(mark{name: "Observed", colour: black}, observed[:low])
	addPeaks(mark{name: "Low outliers", colour: rgb(0x999999)}, observed[low:])
	for i, s := range f.Simulated {
		addPeaks(simulatedLine(i, s.Name, nil), plottingPositions(s.Values))
	}
	x := &axis{label: "Return period (years)"}
	for _, years := range []float64{1.01, 1.25, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 10000} {
		x.named = append(x.named, tick{value: gumbelVariate(years), label: fmt.Sprint(years)})
	}
	return &figure{kind: "Flood frequency", title: f.Title, width: 600, x: x, main: p}, nil
}

func (f FloodFrequency) check() error {
	n := len(f.ReturnPeriods)
	err := cmp.Or(checkFlows("Observed", f.Observed, len(f.Observed)), checkFlows("Fitted", f.Fitted, n),
		checkFlows("Lower", f.Lower, n), checkFlows("Upper", f.Upper, n), check.NonNegative("LowThreshold", f.LowThreshold))
	for i, s := range f.Simulated {
		err = cmp.Or(err, checkFlows(fmt.Sprintf("Simulated[%d].Values", i), s.Values, len(s.Values)))
	}
	if err != nil {
		return err
	}
	if len(f.Lower) != len(f.Upper) {
		return errors.New("the limits Lower and Upper go together, and one is empty")
	}
	for i, lower := range f.Lower {
		if lower > f.Upper[i] {
			return fmt.Errorf("%s[%d] is %g, above Upper[%d], %g", "Lower", i, lower, i, f.Upper[i])
		}
	}
	for i, years := range f.ReturnPeriods {
		if !(years > 1 && years <= huge) || i > 0 && years <= f.ReturnPeriods[i-1] {
			return fmt.Errorf("%s[%d] is %g; they are in years, not probabilities, and must increase from above 1", "ReturnPeriods", i, years)
		}
	}
	return nil
}

func checkFlows(field string, flows []float64, n int) error {
	if i := slices.IndexFunc(flows, func(q float64) bool { return q < 0 }); i >= 0 {
		return fmt.Errorf("%s[%d] is %g; it must be 0 or more, or NaN if missing", field, i, flows[i])
	}
	return checkOptional(field, flows, n, "ReturnPeriods")
}

// ceiling is the highest that the limits may go without flattening the rest.
func (f FloodFrequency) ceiling() (highest float64) {
	flows := slices.Concat(f.Observed, f.Fitted, f.Lower)
	for _, s := range f.Simulated {
		flows = append(flows, s.Values...)
	}
	for _, q := range flows {
		if q > highest {
			highest = q
		}
	}
	if f.Log {
		return 10 * highest
	}
	return 2 * highest
}

// cutOff lowers a band's upper edge to the ceiling. Both edges gain a point where
// it crosses, so that what is left of them keeps its slope.
func (f FloodFrequency) cutOff(upper, lower []point, ceiling float64) (top, bottom []point) {
	same := func(v float64) float64 { return v }
	toAxis, fromAxis := same, same
	if f.Log {
		toAxis, fromAxis = math.Log, math.Exp
	}
	for i, at := range upper {
		if i > 0 && (upper[i-1].y-ceiling)*(at.y-ceiling) < 0 {
			share := (toAxis(ceiling) - toAxis(upper[i-1].y)) / (toAxis(at.y) - toAxis(upper[i-1].y))
			x := upper[i-1].x + share*(at.x-upper[i-1].x)
			top = append(top, point{x, ceiling})
			bottom = append(bottom, point{x, fromAxis((1-share)*toAxis(lower[i-1].y) + share*toAxis(lower[i].y))})
		}
		top, bottom = append(top, point{at.x, min(at.y, ceiling)}), append(bottom, lower[i])
	}
	return top, bottom
}

// plottingPositions places peaks on Gumbel's paper, the largest first.
func plottingPositions(peaks []float64) []point {
	points := exceedance(peaks, nil)
	for i, at := range points {
		points[i].x = gumbelVariate(100 / at.x)
	}
	return points
}

// gumbelVariate is −ln(−ln(1 − 1/T)) for a return period T.
func gumbelVariate(years float64) float64 { return -math.Log(-math.Log1p(-1 / years)) }
