package infiltration

import (
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/warmth"
)

// Partition divides water between the ground and the surface, and holds none: steps
// 2 and 3 of Pipes, Quick and Russell's model of the Fraser River. Of a supply
// of M mm/d,
//
//	Share·M − Offset, held within 0 to M,
//
// drains to the store below, and the rest is overland flow. Both are then
// multiplied by Yield; the water that this adds or takes away is reported as Gained.
type Partition struct {
	Share  float64 `param:"0,1" doc:"share of the rain and melt that soaks in"`                                 // the paper's k2
	Offset float64 `param:"-20,20" unit:"mm/d" doc:"taken off what soaks in; below 0, a light supply all does"` // k3
	Yield  float64 `param:"0.2,2.5,optional" doc:"multiplier on all of the water"`                              // k4; 0 means 1
}

// Step implements [freshet.Process].
//
//lanes:kernel
func (p *Partition) Step(water float64, w *freshet.Weather, out *freshet.Flux) (drained float64) {
	drained = min(max(p.Share*water-p.Offset*warmth.Days(w.Step), 0), water)
	yield := p.Yield
	if yield == 0 {
		yield = 1
	}
	out.Overland += yield * (water - drained)
	out.Gained += (yield - 1) * water
	return yield * drained
}

// Stored returns 0.
func (p *Partition) Stored() float64 { return 0 }

// Validate implements [freshet.Store].
func (p *Partition) Validate(step time.Duration) error {
	return check.All("infiltration.Partition", check.Step(step), check.Range("Share", p.Share, 0, 1),
		check.Finite("Offset", p.Offset), check.NonNegative("Yield", p.Yield))
}
