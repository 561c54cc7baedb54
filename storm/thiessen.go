package storm

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/freshet-hydro/freshet/internal/check"
)

// Point is a place on a projected map. Degrees of longitude and latitude will not do.
type Point struct {
	X, Y float64 // east and north, in m or any one unit of length
}

// Thiessen returns the share of a basin that is nearest to each gauge. The
// boundary lists the basin's corners in either direction, and must not cross
// itself. A gauge may lie outside it.
func Thiessen(gauges, boundary []Point) ([]float64, error) {
	if len(gauges) == 0 || len(boundary) < 3 {
		return nil, fmt.Errorf("storm: there are %d gauges and %d corners; it takes at least 1 and 3", len(gauges), len(boundary))
	}
	if err := check.All("storm", checkPoints("gauge", gauges), checkPoints("corner", boundary)); err != nil {
		return nil, err
	}
	whole := signedArea(boundary)
	if whole == 0 {
		return nil, errors.New("storm: the boundary encloses no area")
	}
	weights := make([]float64, len(gauges))
	for i, gauge := range gauges {
		cell := boundary
		for j, other := range gauges {
			if j != i && other == gauge {
				return nil, fmt.Errorf("storm: gauges %d and %d are both at %v", i, j, gauge)
			} else if j != i {
				cell = nearerTo(gauge, other, cell)
			}
		}
		share := signedArea(cell) / whole
		if !(share > -1e-9) {
			return nil, errors.New("storm: the boundary crosses itself; list its corners in order")
		}
		weights[i] = max(share, 0)
	}
	return weights, nil
}

func checkPoints(kind string, points []Point) error {
	for i, p := range points {
		if err := check.All(fmt.Sprint(kind, " ", i), check.Finite("X", p.X), check.Finite("Y", p.Y)); err != nil {
			return err
		}
	}
	return nil
}

// nearerTo cuts a polygon down to what is nearer to one gauge than to another.
// Pieces of a concave polygon stay joined by edges that enclose nothing.
func nearerTo(gauge, other Point, polygon []Point) (kept []Point) {
	beyond := func(p Point) float64 {
		return (p.X-(gauge.X+other.X)/2)*(other.X-gauge.X) + (p.Y-(gauge.Y+other.Y)/2)*(other.Y-gauge.Y)
	}
	for i, from := range polygon {
		to := polygon[(i+1)%len(polygon)]
		a, b := beyond(from), beyond(to)
		if a <= 0 {
			kept = append(kept, from)
		}
		if a <= 0 != (b <= 0) {
			share := a / (a - b)
			kept = append(kept, Point{from.X + share*(to.X-from.X), from.Y + share*(to.Y-from.Y)})
		}
	}
	return kept
}

// signedArea works from the first corner, so that large map coordinates lose no digits.
func signedArea(polygon []Point) (area float64) {
	for i := 2; i < len(polygon); i++ {
		o, a, b := polygon[0], polygon[i-1], polygon[i]
		area += ((a.X-o.X)*(b.Y-o.Y) - (b.X-o.X)*(a.Y-o.Y)) / 2
	}
	return area
}

// Mean returns the weighted mean of several gauges' records, step by step. The
// weights need not add up to 1. A step is NaN if a gauge that has any weight is
// missing; for such steps, call [Thiessen] again without that gauge.
func Mean(records [][]float64, weights []float64) ([]float64, error) {
	if len(records) != len(weights) {
		return nil, fmt.Errorf("storm: there are %d records and %d weights; they must match", len(records), len(weights))
	}
	total := floats.Sum(weights)
	if err := check.All("storm", check.EachNonNegative("weights", weights), check.Positive("the sum of the weights", total)); err != nil {
		return nil, err
	}
	mean := make([]float64, len(records[0]))
	for i, record := range records {
		if len(record) != len(mean) {
			return nil, fmt.Errorf("storm: record %d has %d steps and record 0 has %d; they must match", i, len(record), len(mean))
		}
		if err := checkGappy(fmt.Sprintf("storm: records[%d]", i), record); err != nil {
			return nil, err
		}
		if weights[i] > 0 {
			floats.AddScaled(mean, weights[i]/total, record)
		}
	}
	return mean, nil
}
