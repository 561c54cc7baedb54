package snow

import (
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/warmth"
)

// Ripening is a snowpack that must ripen before it releases water, and that
// melts faster under a high sun. It works at any step. With T the air temperature:
//
//	share of snow = ½ + (Threshold − T)/4, held within 0..1
//	energy        = Factor·(T − MeltTemp) a day, plus Sun·PET
//	melt          = energy·min(1, 0.1 + Storage/FullCover)
//
// PET stands in for radiation. Negative energy chills the pack instead, and the
// Cold that builds up must be paid off by melt or rain before any water leaves.
// With only Factor set, it melts as a [DegreeDay] does.
type Ripening struct {
	Factor    float64 `param:"0.5,10,log" unit:"mm/°C/d" doc:"melt per degree-day"`
	Sun       float64 `param:"0,6,optional" doc:"melt by sunshine, in mm for each mm of PET"`
	MeltTemp  float64 `param:"-3,7" unit:"°C" doc:"air temperature above which warmth melts snow"`
	Threshold float64 `param:"-3,4" unit:"°C" doc:"air temperature at which half the precipitation is snow"`

	Chill     float64 `param:"0.01,1,log,optional" doc:"share of negative energy that chills the pack"`
	Retention float64 `param:"0,0.4,optional" doc:"most melt and rain that a cold pack holds back, as a share of its water"`
	FullCover float64 `param:"1,600,log,optional" unit:"mm" doc:"snowpack below which the ground shows through"`

	// The water that these add or take away is reported as Gained.
	SnowCorrection float64 `param:"0.6,2,log,optional" doc:"multiplier on snowfall"` // 0 means 1
	RainCorrection float64 `param:"0.7,1.5,log,optional" doc:"multiplier on rain"`   // 0 means 1

	Storage float64 `state:"" unit:"mm"` // snowpack, mm of water
	Cold    float64 `state:"" unit:"mm"` // water that the pack can still refreeze or hold, mm
}

// Step implements [freshet.Process].
//
//lanes:kernel
func (r *Ripening) Step(water float64, w *freshet.Weather, out *freshet.Flux) (drained float64) {
	rain := 0.0
	if water != 0 {
		snowfall := water * snowShare(w.Temp-r.Threshold+1)
		caught := corrected(snowfall, r.SnowCorrection)
		rain = corrected(water-snowfall, r.RainCorrection)
		out.Gained += caught + rain - water
		r.Storage += caught
	}
	if r.Storage == 0 {
		return rain
	}
	energy := r.Factor*(w.Temp-r.MeltTemp)*warmth.Days(w.Step) + r.Sun*w.PET
	melt := 0.0
	if energy < 0 {
		r.Cold = min(r.Cold-r.Chill*energy, r.Retention*r.Storage)
	} else if melt = energy; r.Storage < 0.9*r.FullCover {
		melt *= 0.1 + r.Storage/r.FullCover
	}
	drained = rain + melt - r.Cold
	switch pack := r.Storage + rain; {
	case drained <= 0:
		r.Storage, r.Cold = pack, -drained
		return 0
	case drained >= pack:
		r.Storage, r.Cold = 0, 0
		return pack
	default:
		r.Storage, r.Cold = pack-drained, 0
		return drained
	}
}

// Stored returns the snowpack, in mm of water.
func (r *Ripening) Stored() float64 { return r.Storage }

// Validate implements [freshet.Store].
func (r *Ripening) Validate(step time.Duration) error {
	return check.All("snow.Ripening", check.Step(step), check.Positive("Factor", r.Factor), check.NonNegative("Sun", r.Sun),
		check.Finite("MeltTemp", r.MeltTemp), check.Finite("Threshold", r.Threshold),
		check.NonNegative("Chill", r.Chill), check.Range("Retention", r.Retention, 0, 1), check.NonNegative("FullCover", r.FullCover),
		check.NonNegative("SnowCorrection", r.SnowCorrection), check.NonNegative("RainCorrection", r.RainCorrection),
		check.NonNegative("Storage", r.Storage), check.NonNegative("Cold", r.Cold))
}
