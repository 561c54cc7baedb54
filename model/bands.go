package model

import (
	"math"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
)

// Bands is a mosaic by elevation. A zone that lies h km above the weather's
// Elevation is Lapse·h colder and gets e^(PrecipGradient·h) times the water.
// The water that this adds or takes away is reported as Gained. PET is the
// same in every band.
type Bands struct {
	Zones          Mosaic  `path:"inline"` // the bands, each with its Elevation
	Elevation      float64 // of the weather, m
	Lapse          float64 `param:"2,10" unit:"°C/km" doc:"fall of temperature with height"` // about 6.5
	PrecipGradient float64 `param:"-0.3,1,optional" unit:"1/km" doc:"relative rise of precipitation with height"`

	weather freshet.Weather // Step's argument, kept here so that passing it does not allocate
	wetness []wetness
}

// wetness caches factor = e^exponent for one band.
type wetness struct{ exponent, factor float64 }

// Step implements [freshet.Process].
func (b *Bands) Step(water float64, w *freshet.Weather, out *freshet.Flux) (drained float64) {
	for len(b.wetness) < len(b.Zones) {
		b.wetness = append(b.wetness, wetness{0, 1})
	}
	perArea, evaporated := 1/b.Zones.area(), out.Evaporated
	b.weather = *w
	for i := range b.Zones {
		zone, wet := &b.Zones[i], &b.wetness[i]
		height := (zone.Elevation - b.Elevation) / 1000
		if exponent := b.PrecipGradient * height; exponent != wet.exponent {
			*wet = wetness{exponent, math.Exp(exponent)}
		}
		b.weather.Precip = w.Precip * wet.factor
		b.weather.Temp, b.weather.TempMax = w.Temp-b.Lapse*height, w.TempMax-b.Lapse*height
		share := zone.Area * perArea
		drained += zone.step(share, water*wet.factor, evaporated, &b.weather, out)
		out.Gained += share * water * (wet.factor - 1)
	}
	return drained
}

// Stored returns the water in the bands, averaged by area, in mm.
func (b *Bands) Stored() float64 { return b.Zones.Stored() }

// Validate implements [freshet.Store].
func (b *Bands) Validate(step time.Duration) error {
	return check.All("model.Bands", check.Finite("Elevation", b.Elevation), check.Range("Lapse", b.Lapse, -30, 30),
		check.Range("PrecipGradient", b.PrecipGradient, -5, 5), b.Zones.validate(step))
}

// Err returns the first failure that one of the bands keeps.
func (b *Bands) Err() error { return b.Zones.Err() }
