package routing

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/freshet-hydro/freshet/internal/check"
)

// Rating is a channel's steady flow at a series of water levels, lowest first.
// The first row is the dry bed, with no area and no flow, and every column
// increases. Rows are joined by straight lines, and the last line runs on above
// the table. [Section.Rating] works one out from a survey.
//
// The methods need a rating that Validate accepts.
type Rating struct {
	Stage []float64 // water level, m
	Area  []float64 // wetted cross-section, m²
	Flow  []float64 // m³/s
}

// FlowAt returns the flow at a water level in m, in m³/s.
func (r Rating) FlowAt(stage float64) float64 { return lookUp(r.Stage, r.Flow, stage) }

// StageAt returns the water level at a flow in m³/s, in m.
func (r Rating) StageAt(flow float64) float64 { return lookUp(r.Flow, r.Stage, flow) }

// TravelTime returns the hours that water takes to pass through a reach of a
// length in m, at a steady flow in m³/s. A flood wave is faster.
func (r Rating) TravelTime(length, flow float64) float64 {
	if len(r.Flow) > 1 {
		flow = max(flow, r.Flow[1]) // the velocity is the same all along the first line
	}
	return length * lookUp(r.Flow, r.Area, flow) / flow / 3600
}

// Validate reports whether the table is as [Rating] describes it.
func (r Rating) Validate() error {
	rows := len(r.Stage)
	if rows < 2 || len(r.Area) != rows || len(r.Flow) != rows {
		return fmt.Errorf("routing.Rating: Stage, Area and Flow have %d, %d and %d values; they must match, with at least 2",
			rows, len(r.Area), len(r.Flow))
	}
	return check.All("routing.Rating", check.Range("Area[0]", r.Area[0], 0, 0), check.Range("Flow[0]", r.Flow[0], 0, 0),
		increasing("Stage", r.Stage), increasing("Area", r.Area), increasing("Flow", r.Flow))
}

// increasing requires finite values, each above the one before.
func increasing(field string, values []float64) error {
	for i, v := range values {
		if check.Finite(field, v) != nil {
			return check.Finite(fmt.Sprintf("%s[%d]", field, i), v)
		}
		if i > 0 && v <= values[i-1] {
			return fmt.Errorf("%s[%d] is %g; it must be above the %g before it", field, i, v, values[i-1])
		}
	}
	return nil
}

// lineOf returns the row at which the table's line through x starts.
func lineOf(xs []float64, x float64) int {
	above, _ := slices.BinarySearchFunc(xs, x, func(row, x float64) int { return cmp.Or(cmp.Compare(row, x), -1) })
	return min(max(above-1, 0), len(xs)-2)
}

// lookUp interpolates a table. It is level below the first row, and runs on above the last.
func lookUp(xs, ys []float64, x float64) float64 {
	i := lineOf(xs, x)
	return ys[i] + max(x-xs[i], 0)*(ys[i+1]-ys[i])/(xs[i+1]-xs[i])
}
