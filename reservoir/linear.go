package reservoir

import (
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
)

// Linear releases Storage/K to the stream as baseflow. Nothing drains below it.
type Linear struct {
	K       float64 `param:"1,5000,log" unit:"h" doc:"storage constant: the time in which the outflow falls by a factor of e"`
	Storage float64 `state:"" unit:"mm"` // water held, mm

	decay decay
}

// Step implements [freshet.Process].
func (l *Linear) Step(water float64, w *freshet.Weather, out *freshet.Flux) (drained float64) {
	var released float64
	l.Storage, released = l.decay.cached(hours(w.Step)/l.K).step(l.Storage, water)
	out.Baseflow += released
	return 0
}

// Stored returns the water held, in mm.
func (l *Linear) Stored() float64 { return l.Storage }

// Validate implements [freshet.Store].
func (l *Linear) Validate(step time.Duration) error {
	return check.All("reservoir.Linear", check.Step(step), check.Positive("K", l.K), check.NonNegative("Storage", l.Storage))
}

// hours is step.Hours without its integer divisions.
func hours(step time.Duration) float64 { return float64(step) * (1 / float64(time.Hour)) }
