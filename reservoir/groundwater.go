package reservoir

import (
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
)

// Groundwater releases (Storage − Baseline)/K as baseflow, and nothing while it
// is below the baseline: equations 23 and 24 of Li and Simonovic (2002).
type Groundwater struct {
	K float64 `param:"24,20000,log" unit:"h" doc:"storage constant of the groundwater"`

	// Baseline is the storage at which baseflow stops, in mm. It has no
	// calibration range, since it stops mattering once it has been reached.
	Baseline float64 `unit:"mm"`

	Storage float64 `state:"" unit:"mm"` // water held, mm

	decay decay
}

// Step implements [freshet.Process].
//
//lanes:kernel
func (g *Groundwater) Step(water float64, w *freshet.Weather, out *freshet.Flux) (drained float64) {
	var released float64
	g.Storage, released = g.decay.cached(hours(w.Step)/g.K).stepAbove(g.Baseline, g.Storage, water)
	out.Baseflow += released
	return 0
}

// Stored returns the water held, in mm.
func (g *Groundwater) Stored() float64 { return g.Storage }

// Validate implements [freshet.Store].
func (g *Groundwater) Validate(step time.Duration) error {
	return check.All("reservoir.Groundwater", check.Step(step), check.Positive("K", g.K),
		check.NonNegative("Baseline", g.Baseline), check.NonNegative("Storage", g.Storage))
}
