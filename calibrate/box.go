package calibrate

import (
	"math"
	"math/rand/v2"
)

// A box is the space that methods search: one axis for each parameter that is
// not fixed, logarithmic where the parameter asks for it. Throughout the
// package, x is in the caller's units, z is a point in the box, and u is the
// same point with every axis stretched to run from 0 to 1.
type box struct {
	params []Param
	start  []float64 // as x; may be empty
	axes   []axis
}

type axis struct {
	param         int // index in params
	lo, hi, width float64
	start         float64 // NaN without a start
}

func newBox(params []Param, start []float64) box {
	b := box{params: params, start: start}
	for i, p := range params {
		if !p.free() {
			continue
		}
		a := axis{param: i, lo: p.scaled(p.Min), hi: p.scaled(p.Max), start: math.NaN()}
		if p.Integer { // so that the bounds have as much of the axis as the numbers between them
			a.lo, a.hi = p.scaled(p.Min-0.5), p.scaled(p.Max+0.5)
		}
		a.width = a.hi - a.lo
		if len(start) > 0 {
			a.start = p.scaled(start[i])
		}
		b.axes = append(b.axes, a)
	}
	return b
}

// clamp keeps z on the axis. It also closes a gap to a bound that is only the
// rounding of repeated steps, such as 0.5 less five times 0.1.
func (a axis) clamp(z float64) float64 {
	switch rounding := 1e-15 * a.width; {
	case z <= a.lo+rounding:
		return a.lo
	case z >= a.hi-rounding:
		return a.hi
	}
	return z
}

// at returns the point a fraction u of the way along the axis.
func (a axis) at(u float64) float64 {
	if u >= 1 {
		return a.hi // which lo + width can miss
	}
	return a.clamp(a.lo + u*a.width)
}

// values converts z to x. The bounds and the start come back exactly, although
// exp(log(x)) need not be x.
func (b box) values(z []float64) []float64 {
	x := make([]float64, len(b.params))
	for i, p := range b.params {
		x[i] = p.Min
	}
	for k, a := range b.axes {
		switch p := b.params[a.param]; {
		case z[k] == a.start:
			x[a.param] = b.start[a.param]
		case !(z[k] > a.lo):
			x[a.param] = p.Min
		case z[k] >= a.hi:
			x[a.param] = p.Max
		case p.Log:
			x[a.param] = max(p.Min, min(p.Max, math.Exp(z[k])))
		default:
			x[a.param] = z[k]
		}
		if p := &b.params[a.param]; p.Integer {
			if x[a.param] = max(p.Min, min(p.Max, math.Round(x[a.param]))); x[a.param] == 0 {
				x[a.param] = 0 // and not −0, which has another key and prints with its sign
			}
		}
	}
	return x
}

// locate converts x to z.
func (b box) locate(x []float64) []float64 {
	return b.point(func(_ int, a axis) float64 { return b.params[a.param].scaled(x[a.param]) })
}

// integers counts the axes of whole numbers.
func (b box) integers() (count int) {
	for _, a := range b.axes {
		if b.params[a.param].Integer {
			count++
		}
	}
	return count
}

// point builds a z, or a u, one axis at a time.
func (b box) point(coordinate func(k int, a axis) float64) []float64 {
	z := make([]float64, len(b.axes))
	for k, a := range b.axes {
		z[k] = coordinate(k, a)
	}
	return z
}

func (b box) fromUnit(u []float64) []float64 {
	return b.point(func(k int, a axis) float64 { return a.at(u[k]) })
}

func (b box) toUnit(z []float64) []float64 {
	return b.point(func(k int, a axis) float64 { return (z[k] - a.lo) / a.width })
}

// scatter returns a Latin hypercube: each axis is cut into count equal parts,
// and each part holds one of the points.
func (b box) scatter(count int, rng *rand.Rand) [][]float64 {
	points := make([][]float64, count)
	for i := range points {
		points[i] = make([]float64, len(b.axes))
	}
	for k, a := range b.axes {
		for i, part := range rng.Perm(count) {
			points[i][k] = a.at((float64(part) + rng.Float64()) / float64(count))
		}
	}
	return points
}

// foldMargin is the part of the range, at each end, over which fold bends.
const foldMargin = 0.05

// fold maps the whole number line smoothly onto 0..1, for methods that know no
// bounds. It is the identity but for the margins, where it bends as a parabola
// to touch the bound, and beyond them it mirrors. An optimum on a bound thus
// becomes an ordinary smooth minimum.
func fold(y float64) float64 {
	const span = 1 + 2*foldMargin
	y = math.Abs(math.Remainder(y+foldMargin, 2*span)) // from 0 to span
	u := y - foldMargin
	switch {
	case u < foldMargin:
		u = y * y / (4 * foldMargin)
	case u > 1-foldMargin:
		u = 1 - (span-y)*(span-y)/(4*foldMargin)
	}
	if nearest := math.Round(u); math.Abs(u-nearest) < 1e-8 {
		return nearest // so that a bound can be reached exactly
	}
	return u
}

// unfold is the inverse of fold.
func unfold(u float64) float64 {
	switch {
	case u < foldMargin:
		return math.Sqrt(4*foldMargin*u) - foldMargin
	case u > 1-foldMargin:
		return 1 + foldMargin - math.Sqrt(4*foldMargin*(1-u))
	}
	return u
}
