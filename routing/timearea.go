package routing

import (
	"time"

	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/transit"
)

// TimeArea is a [UnitHydrograph] in the shape of a trapezoid: the area that
// begins to contribute in each hour rises, stays level and falls. With Rise and
// Fall at 0 it is a rectangle, and when they add up to 1 a triangle. For a curve
// measured from a map, give the areas between isochrones to a UnitHydrograph
// as its Ordinates.
type TimeArea struct {
	Base float64 `param:"0.25,120,log" unit:"h" doc:"travel time from the farthest point"`
	Rise float64 // share of Base over which the curve rises
	Fall float64 // share of Base over which it falls

	Queue Queue // water in transit

	cachedFor [3]float64
	weights   []float64
}

// Route implements [freshet.Router].
//
//lanes:kernel
func (t *TimeArea) Route(inflow float64, step time.Duration) (outflow float64) {
	steps := t.Base * float64(time.Hour) / float64(step)
	//lanes:never
	if shape := [3]float64{steps, t.Rise, t.Fall}; shape != t.cachedFor || t.weights == nil {
		t.weights, t.cachedFor = transit.Weights(steps, t.sCurve), shape
	}
	return t.Queue.route(t.weights, inflow, step)
}

// sCurve returns the share of the area that contributes after a share of Base.
func (t *TimeArea) sCurve(share float64) float64 {
	height := 1 / (1 - (t.Rise+t.Fall)/2)
	switch left := 1 - share; {
	case share < t.Rise:
		return height * share * share / (2 * t.Rise)
	case left < t.Fall:
		return 1 - height*left*left/(2*t.Fall)
	}
	return height * (share - t.Rise/2)
}

// Stored returns the water in transit, as rate × seconds.
func (t *TimeArea) Stored() float64 { return transit.Sum(t.Queue.Due) }

// Validate implements [freshet.Store].
func (t *TimeArea) Validate(step time.Duration) error {
	return check.All("routing.TimeArea", check.Step(step), check.Positive("Base", t.Base),
		check.Range("Rise", t.Rise, 0, 1), check.Range("Fall", t.Fall, 0, 1), check.Range("Rise + Fall", t.Rise+t.Fall, 0, 1),
		t.Queue.validate("Base", t.Base, step))
}
