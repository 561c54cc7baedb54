package chart

import (
	"cmp"
	"fmt"
)

// XY draws lines and points on two numeric axes.
type XY struct {
	Title  string  // optional
	X, Y   Axis    // the horizontal and the vertical axis
	Curves []Curve // drawn in order, each in its own colour
}

// Axis describes one axis of an [XY] chart.
type Axis struct {
	Label    string // with its unit, such as "Depth (m)"
	Log      bool   // logarithmic
	Reversed bool   // values grow downward or to the left, as depth does
}

// Curve is one set of points of an [XY] chart.
type Curve struct {
	Name  string    // shown in the legend; curves without one are left out of it
	X, Y  []float64 // of equal length, in the units of the axes; NaN leaves a gap
	Style Style     // a solid line by default

	// Color picks one of the chart's colours, counting from 1, so that curves
	// can share one: a solution and its reference, say. With 0 the curve takes
	// the colour of its place in the list.
	Color int
}

// Style is the way that a [Curve] is drawn.
type Style int

// The styles of a curve.
const (
	Line       Style = iota // a solid line
	Dashed                  // a dashed line
	Points                  // a dot at each point
	LinePoints              // a solid line with a dot at each point
)

func (c XY) figure() (*figure, error) {
	p := &panel{y: c.Y.axis()}
	for i, curve := range c.Curves {
		field := fmt.Sprintf("Curves[%d]", i)
		n := len(curve.X)
		if err := cmp.Or(checkValues(field+".X", curve.X, n, ""), checkValues(field+".Y", curve.Y, n, "X")); err != nil {
			return nil, err
		}
		if curve.Color < 0 {
			return nil, fmt.Errorf("%s.Color is %d; it must be 0 or more", field, curve.Color)
		}
		colour := strokes[(cmp.Or(curve.Color, i+1)-1)%len(strokes)]
		m := mark{name: curve.Name, colour: colour, width: 1.6, points: pair(curve.X, curve.Y)}
		switch curve.Style {
		case Line:
		case Dashed:
			m.dash = dashes[1]
		case Points:
			m.shape, m.width = dots, dotSize(n)
		case LinePoints:
			m.shape = dottedLine
		default:
			return nil, fmt.Errorf("%s.Style is %d; it must be Line, Dashed, Points or LinePoints", field, curve.Style)
		}
		p.add(m)
	}
	return &figure{kind: "Chart", title: c.Title, width: 600, x: c.X.axis(), main: p}, nil
}

func (a Axis) axis() *axis { return &axis{label: a.Label, log: a.Log, reversed: a.Reversed} }
