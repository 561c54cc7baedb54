package snow

import (
	"math"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/warmth"
)

// CemaNeige is one layer of the daily snow model that airGR pairs with GR4J,
// without hysteresis. It refuses any step but one day. With T the air
// temperature, each day:
//
//	share of snow = (3 − T)/4, held within 0..1
//	Thermal       = min(0, Inertia·Thermal + (1 − Inertia)·T)
//	potential     = min(Storage, Factor·T) if Thermal = 0 and T > 0
//	melt          = potential·(0.1 + 0.9·min(1, Storage/(0.9·AnnualSnowfall)))
type CemaNeige struct {
	Inertia float64 `param:"0,1" doc:"weight of yesterday's thermal state of the snow"` // airGR's CTG
	Factor  float64 `param:"0.3,110,log" unit:"mm/°C/d" doc:"melt per degree-day"`      // airGR's Kf

	// AnnualSnowfall is the mean snowfall, in mm a year; see [AnnualSnowfall].
	// With zero, any snow covers the whole basin.
	AnnualSnowfall float64 `unit:"mm"`

	Storage float64 `state:"" unit:"mm"`       // snowpack, mm of water
	Thermal float64 `state:"signed" unit:"°C"` // thermal state of the pack, 0 °C or below
}

// traceOfSnow is a pack, in mm, so thin that it is melted at once. Melt in
// proportion to the pack would shrink it into the subnormal numbers, on which
// processors are a hundred times slower.
const traceOfSnow = 1e-12

// Step implements [freshet.Process].
//
//lanes:kernel
func (c *CemaNeige) Step(water float64, w *freshet.Weather, _ *freshet.Flux) (drained float64) {
	snowfall := water * snowShare(w.Temp)
	pack := c.Storage + snowfall
	c.Thermal = min(0, c.Inertia*c.Thermal+(1-c.Inertia)*w.Temp)
	var melt float64
	if pack > 0 && c.Thermal == 0 && w.Temp > 0 {
		melt = min(pack, c.Factor*w.Temp)
		if pack < 0.9*c.AnnualSnowfall && pack > traceOfSnow {
			melt *= min(0.1+pack/c.AnnualSnowfall, 1)
		}
	}
	c.Storage = pack - melt
	return water - snowfall + melt
}

func snowShare(temp float64) float64 {
	switch {
	case temp >= 3:
		return 0
	case temp <= -1:
		return 1
	}
	return (3 - temp) / 4
}

// AnnualSnowfall returns the mean snowfall of a record, in mm a year, as
// [CemaNeige] divides rain from snow. Steps with a missing value are skipped.
func AnnualSnowfall(weather []freshet.Weather) float64 {
	var snowfall, days float64
	for i := range weather {
		w := &weather[i]
		if fall := w.Precip * snowShare(w.Temp); !math.IsNaN(fall) {
			snowfall += fall
			days += warmth.Days(w.Step)
		}
	}
	if days == 0 {
		return 0
	}
	return 365.25 * snowfall / days
}

// Stored returns the snowpack, in mm of water.
func (c *CemaNeige) Stored() float64 { return c.Storage }

// Validate implements [freshet.Store].
func (c *CemaNeige) Validate(step time.Duration) error {
	return check.All("snow.CemaNeige", check.Daily(step), check.Range("Inertia", c.Inertia, 0, 1),
		check.Positive("Factor", c.Factor), check.NonNegative("AnnualSnowfall", c.AnnualSnowfall),
		check.NonNegative("Storage", c.Storage), check.Range("Thermal", c.Thermal, -273.15, 0))
}
