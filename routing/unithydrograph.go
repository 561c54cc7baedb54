package routing

import (
	"errors"
	"slices"
	"time"

	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/transit"
)

// UnitHydrograph spreads each step's inflow over the Base hours that begin
// with that step. It is moved to any step through its S-curve, so three
// ordinates over 72 h are used as they stand at a daily step, and each is
// spread over 24 steps at an hourly one.
type UnitHydrograph struct {
	Base float64 `param:"1,480,log" unit:"h" doc:"time until the last of the water has left"`

	// Ordinates are the relative flows in equal parts of Base. They are scaled to
	// add up to 1. Leave them nil for a symmetric triangle.
	Ordinates []float64

	Queue Queue // water in transit

	cachedSteps     float64
	cachedOrdinates []float64
	weights         []float64
}

// Route implements [freshet.Router].
//
//lanes:kernel
func (u *UnitHydrograph) Route(inflow float64, step time.Duration) (outflow float64) {
	steps := u.Base * float64(time.Hour) / float64(step)
	//lanes:never
	if steps != u.cachedSteps || u.weights == nil || !slices.Equal(u.Ordinates, u.cachedOrdinates) {
		u.weights = transit.Weights(steps, u.sCurve)
		u.cachedSteps, u.cachedOrdinates = steps, slices.Clone(u.Ordinates)
	}
	return u.Queue.route(u.weights, inflow, step)
}

// sCurve returns the share of the water that has left after a share of Base.
func (u *UnitHydrograph) sCurve(share float64) float64 {
	if len(u.Ordinates) == 0 {
		if share <= 0.5 {
			return 2 * share * share
		}
		return 1 - 2*(1-share)*(1-share)
	}
	position := share * float64(len(u.Ordinates))
	whole := min(int(position), len(u.Ordinates)-1)
	return (transit.Sum(u.Ordinates[:whole]) + (position-float64(whole))*u.Ordinates[whole]) / transit.Sum(u.Ordinates)
}

// Stored returns the water in transit, as rate × seconds.
func (u *UnitHydrograph) Stored() float64 { return transit.Sum(u.Queue.Due) }

// Validate implements [freshet.Store].
func (u *UnitHydrograph) Validate(step time.Duration) error {
	if len(u.Ordinates) > 0 && transit.Sum(u.Ordinates) == 0 {
		return errors.New("routing.UnitHydrograph: Ordinates add up to 0; at least one must be above 0")
	}
	return check.All("routing.UnitHydrograph", check.Step(step), check.Positive("Base", u.Base),
		check.EachNonNegative("Ordinates", u.Ordinates), u.Queue.validate("Base", u.Base, step))
}
