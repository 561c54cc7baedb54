package routing

import (
	"math"
	"time"

	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/transit"
)

// Lag shifts flow later without changing its shape. A delay that is not a whole
// number of steps is shared between the two steps that it overlaps, so it can be
// calibrated smoothly.
type Lag struct {
	Delay float64 `param:"0,240" unit:"h" doc:"time by which the flow is shifted"`
	Queue Queue   // water in transit

	cachedSteps float64
	weights     []float64
}

// Route implements [freshet.Router].
//
//lanes:kernel
func (l *Lag) Route(inflow float64, step time.Duration) (outflow float64) {
	//lanes:never
	if steps := l.Delay * float64(time.Hour) / float64(step); steps != l.cachedSteps || l.weights == nil {
		whole, part := math.Modf(steps)
		l.weights = append(make([]float64, int(whole), int(whole)+2), 1-part, part)
		l.cachedSteps = steps
	}
	return l.Queue.route(l.weights, inflow, step)
}

// Stored returns the water in transit, as rate × seconds.
func (l *Lag) Stored() float64 { return transit.Sum(l.Queue.Due) }

// Validate implements [freshet.Store].
func (l *Lag) Validate(step time.Duration) error {
	return check.All("routing.Lag", check.Step(step), l.Queue.validate("Delay", l.Delay, step))
}
