package evaporation

import (
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/freshet-hydro/freshet/internal/check"
)

// Day is one day's weather. [Oudin] and [Hargreaves] need only the date and
// the temperatures.
type Day struct {
	Time        time.Time // the date
	TempMin     float64   // lowest air temperature, °C
	TempMax     float64   // highest air temperature, °C
	HumidityMin float64   // lowest relative humidity, %
	HumidityMax float64   // highest relative humidity, %
	Wind        float64   // mean speed at 2 m, m/s; see [WindAt2m]
	Radiation   float64   // solar radiation at the ground, MJ/m²/d; see [Site.Radiation]
}

func (d Day) owner() string { return fmt.Sprintf("evaporation: %s", d.Time.Format(time.DateOnly)) }

func (d Day) validateTemperatures(s Site) error {
	if d.Time.IsZero() {
		return errors.New("evaporation: the Day has no Time, which gives the height of the sun")
	}
	return check.All(d.owner(), check.Range("Latitude", s.Latitude, -90, 90),
		check.Range("TempMin", d.TempMin, -100, 70), check.Range("TempMax", d.TempMax, d.TempMin, 70))
}

func (d Day) validate(s Site) error {
	if err := d.validateTemperatures(s); err != nil {
		return err
	}
	return check.All(d.owner(), check.Range("Elevation", s.Elevation, -500, 9000),
		check.Range("HumidityMin", d.HumidityMin, 0, 100), check.Range("HumidityMax", d.HumidityMax, max(d.HumidityMin, 1), 100),
		check.NonNegative("Wind", d.Wind), check.Range("Radiation", d.Radiation, 0, 50))
}

func (d Day) temp() float64 { return (d.TempMin + d.TempMax) / 2 }

// latentHeat returns λ in MJ/kg.
func (d Day) latentHeat() float64 { return 2.501 - 0.002361*d.temp() }

// saturation returns the vapour pressure of saturated air, in kPa: FAO-56 equation 11.
func saturation(temp float64) float64 { return 0.6108 * math.Exp(17.27*temp/(temp+237.3)) }

// slope returns Δ in kPa/°C: FAO-56 equation 13.
func (d Day) slope() float64 {
	t := d.temp()
	return 4098 * saturation(t) / ((t + 237.3) * (t + 237.3))
}

// vapour returns the actual vapour pressure, in kPa: FAO-56 equation 17.
func (d Day) vapour() float64 {
	return (saturation(d.TempMin)*d.HumidityMax + saturation(d.TempMax)*d.HumidityMin) / 200
}

// deficit returns the vapour pressure deficit, in kPa: FAO-56 equation 12.
func (d Day) deficit() float64 { return (saturation(d.TempMin)+saturation(d.TempMax))/2 - d.vapour() }

// netRadiation returns Rn over grass, in MJ/m²/d: FAO-56 equations 37 to 40.
func (d Day) netRadiation(s Site) float64 {
	top, _ := s.sun(d.Time)
	clearness := 0.3 // the lower limit also serves in the polar night
	if clearSky := (0.75 + 2e-5*s.Elevation) * top; clearSky > 0 {
		clearness = min(max(d.Radiation/clearSky, 0.3), 1)
	}
	const albedo = 0.23
	emitted := (blackBody(d.TempMin) + blackBody(d.TempMax)) / 2
	return (1-albedo)*d.Radiation - emitted*(0.34-0.14*math.Sqrt(d.vapour()))*(1.35*clearness-0.35)
}

// blackBody returns σT⁴ in MJ/m²/d.
func blackBody(temp float64) float64 {
	kelvin := temp + 273.16
	return 4.903e-9 * kelvin * kelvin * kelvin * kelvin
}
