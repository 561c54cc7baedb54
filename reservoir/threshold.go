package reservoir

import (
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
)

// Threshold holds water up to Level, as a soil does up to field capacity. The
// excess above Level leaves by two linear outlets: excess/K goes sideways as
// interflow, and excess/PercolationK drains to the store below. It is the field
// reservoir of Harrison (1980), and does not evaporate.
type Threshold struct {
	Level        float64 `param:"0,300" unit:"mm" doc:"storage below which nothing leaves"`
	K            float64 `param:"1,5000,log" unit:"h" doc:"storage constant of the side outlet"`
	PercolationK float64 `param:"1,5000,log,optional" unit:"h" doc:"storage constant of the bottom outlet"` // 0 closes it

	Storage float64 `state:"" unit:"mm"` // water held, mm

	decay decay
}

// Step implements [freshet.Process].
//
//lanes:kernel
func (t *Threshold) Step(water float64, w *freshet.Weather, out *freshet.Flux) (drained float64) {
	side, down := 1/t.K, 0.0
	if t.PercolationK > 0 {
		down = 1 / t.PercolationK
	}
	var released float64
	t.Storage, released = t.decay.cached(hours(w.Step)*(side+down)).stepAbove(t.Level, t.Storage, water)
	drained = released * (down / (side + down))
	out.Interflow += released - drained
	return drained
}

// Stored returns the water held, in mm.
func (t *Threshold) Stored() float64 { return t.Storage }

// Validate implements [freshet.Store].
func (t *Threshold) Validate(step time.Duration) error {
	return check.All("reservoir.Threshold", check.Step(step),
		check.NonNegative("Level", t.Level), check.Positive("K", t.K),
		check.NonNegative("PercolationK", t.PercolationK), check.NonNegative("Storage", t.Storage))
}
