package snow

import (
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/warmth"
)

// DegreeDay melts Factor·(Temp − MeltTemp) mm a day while there is snow. It
// works at any step.
//
// The corrections multiply the gauge's catch; the water that they add or take
// away is reported as Gained.
type DegreeDay struct {
	Factor    float64 `param:"0.5,12,log" unit:"mm/°C/d" doc:"melt per degree-day"`
	MeltTemp  float64 `param:"-3,4" unit:"°C" doc:"air temperature above which snow melts"`
	Threshold float64 `param:"-3,4" unit:"°C" doc:"air temperature below which precipitation is snow"`

	SnowCorrection float64 `param:"0.5,2,optional" doc:"multiplier on snowfall"` // 0 means 1
	RainCorrection float64 `param:"0.6,1.6,optional" doc:"multiplier on rain"`   // 0 means 1

	Storage float64 `state:"" unit:"mm"` // snowpack, mm of water
}

// Step implements [freshet.Process].
//
//lanes:kernel
func (d *DegreeDay) Step(water float64, w *freshet.Weather, out *freshet.Flux) (drained float64) {
	var caught float64
	if w.Temp < d.Threshold {
		caught = corrected(water, d.SnowCorrection)
		d.Storage += caught
	} else {
		caught = corrected(water, d.RainCorrection)
		drained = caught
	}
	out.Gained += caught - water
	if d.Storage > 0 && w.Temp > d.MeltTemp {
		melt := min(d.Factor*(w.Temp-d.MeltTemp)*warmth.Days(w.Step), d.Storage)
		d.Storage -= melt
		drained += melt
	}
	return drained
}

func corrected(depth, correction float64) float64 {
	if correction == 0 {
		return depth
	}
	return depth * correction
}

// Stored returns the snowpack, in mm of water.
func (d *DegreeDay) Stored() float64 { return d.Storage }

// Validate implements [freshet.Store].
func (d *DegreeDay) Validate(step time.Duration) error {
	return check.All("snow.DegreeDay", check.Step(step), check.Positive("Factor", d.Factor),
		check.Finite("MeltTemp", d.MeltTemp), check.Finite("Threshold", d.Threshold),
		check.NonNegative("SnowCorrection", d.SnowCorrection), check.NonNegative("RainCorrection", d.RainCorrection),
		check.NonNegative("Storage", d.Storage))
}
