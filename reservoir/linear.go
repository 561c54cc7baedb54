package reservoir

import (
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
)

// Linear releases Storage/K to the stream as baseflow. With a DeepK it also
// drains Storage/DeepK to the store below, like the spring reservoir of Harrison (1980).
type Linear struct {
	K       float64 `param:"1,5000,log" unit:"h" doc:"storage constant: the time in which the outflow falls by a factor of e"`
	DeepK   float64 `param:"1,5000,log,optional" unit:"h" doc:"storage constant of the deep outlet"` // 0 closes it
	Storage float64 `state:"" unit:"mm"`                                                             // water held, mm

	decay decay
}

// Step implements [freshet.Process].
//
//lanes:kernel
func (l *Linear) Step(water float64, w *freshet.Weather, out *freshet.Flux) (drained float64) {
	ratio, deepShare := hours(w.Step)/l.K, 0.0
	if l.DeepK > 0 {
		ratio, deepShare = ratio+hours(w.Step)/l.DeepK, l.K/(l.K+l.DeepK)
	}
	var released float64
	l.Storage, released = l.decay.cached(ratio).step(l.Storage, water)
	drained = released * deepShare
	out.Baseflow += released - drained
	return drained
}

// Stored returns the water held, in mm.
func (l *Linear) Stored() float64 { return l.Storage }

// Validate implements [freshet.Store].
func (l *Linear) Validate(step time.Duration) error {
	return check.All("reservoir.Linear", check.Step(step), check.Positive("K", l.K),
		check.NonNegative("DeepK", l.DeepK), check.NonNegative("Storage", l.Storage))
}

// hours is step.Hours without its integer divisions.
func hours(step time.Duration) float64 { return float64(step) * (1 / float64(time.Hour)) }
