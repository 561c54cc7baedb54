package infiltration

import (
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/parts"
)

// Impervious is a road, a roof or open water: all that reaches it is overland
// flow. Put it in a [Depression] to give it puddles.
type Impervious struct{}

// Step implements [freshet.Process].
//
//lanes:kernel
func (*Impervious) Step(water float64, _ *freshet.Weather, out *freshet.Flux) (drained float64) {
	out.Overland += water
	return 0
}

// Stored returns 0.
func (*Impervious) Stored() float64 { return 0 }

// Validate implements [freshet.Store].
func (*Impervious) Validate(step time.Duration) error {
	return check.All("infiltration.Impervious", check.Step(step))
}

// Depression is the hollows in a surface, which must fill before any overland
// flow leaves it. What they hold evaporates in steps when no water arrives, and
// is offered to the ground again in every step.
type Depression struct {
	Capacity float64         `param:"0,50" unit:"mm" doc:"water that hollows hold, averaged over the surface"`
	Ground   freshet.Process `path:"inline"`      // any soil, or [Impervious]
	Storage  float64         `state:"" unit:"mm"` // water held, mm
}

// Step implements [freshet.Process].
func (d *Depression) Step(water float64, w *freshet.Weather, out *freshet.Flux) (drained float64) {
	if water == 0 {
		evaporated := min(max(w.PET-out.Evaporated, 0), d.Storage)
		d.Storage -= evaporated
		out.Evaporated += evaporated
	}
	above := out.Overland
	out.Overland = 0
	drained = d.Ground.Step(water+d.Storage, w, out)
	d.Storage = min(out.Overland, d.Capacity)
	out.Overland = above + (out.Overland - d.Storage)
	return drained
}

// Stored returns the water in the hollows and in the ground, in mm.
func (d *Depression) Stored() float64 { return d.Storage + d.Ground.Stored() }

// Validate implements [freshet.Store].
func (d *Depression) Validate(step time.Duration) error {
	return check.All("infiltration.Depression", check.Step(step), check.NonNegative("Capacity", d.Capacity),
		check.NonNegative("Storage", d.Storage), check.All("Ground", parts.Validate(d.Ground, step)))
}

// Err returns the first failure that the ground keeps.
func (d *Depression) Err() error { return parts.Err(d.Ground) }
