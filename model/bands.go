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

// A climate is how a band differs from the weather.
type climate struct{ wetness, cooling float64 } // a factor, and °C

func (b *Bands) climate(zone int) climate {
	return climate{b.wetness[zone].factor, b.Lapse * b.height(zone)}
}

// height returns a band's height above the weather, in km.
func (b *Bands) height(zone int) float64 { return (b.Zones[zone].Elevation - b.Elevation) / 1000 }

// lift sets the band's weather, and returns its water.
//
//lanes:kernel
func (c climate) lift(water float64, w, band *freshet.Weather) float64 {
	band.Precip, band.PET, band.Temp, band.TempMax = w.Precip*c.wetness, w.PET, w.Temp-c.cooling, w.TempMax-c.cooling
	return water * c.wetness
}

// A surplus is the part of a band's water that its climate adds.
type surplus struct{ share, wetness float64 }

//lanes:kernel
func (s surplus) report(water float64, out *freshet.Flux) {
	out.Gained += s.share * water * (s.wetness - 1)
}

// Step implements [freshet.Process].
func (b *Bands) Step(water float64, w *freshet.Weather, out *freshet.Flux) (drained float64) {
	for len(b.wetness) < len(b.Zones) {
		b.wetness = append(b.wetness, wetness{0, 1})
	}
	perArea, evaporated := 1/b.Zones.area(), out.Evaporated
	b.weather = *w
	for i := range b.Zones {
		if exponent := b.PrecipGradient * b.height(i); exponent != b.wetness[i].exponent {
			b.wetness[i] = wetness{exponent, math.Exp(exponent)}
		}
		zone, p, c := &b.Zones[i], portion{b.Zones[i].Area * perArea}, b.climate(i)
		p.open(evaporated, &zone.flux)
		drained = p.add(drained, zone.Process.Step(c.lift(water, w, &b.weather), &b.weather, &zone.flux), evaporated, &zone.flux, out)
		surplus{p.share, c.wetness}.report(water, out)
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
