package evaporation

import (
	"math"
	"time"
)

// Site is where the weather was measured.
type Site struct {
	Latitude  float64 // degrees north
	Elevation float64 // m above sea level
}

// Radiation returns the solar radiation at the ground, in MJ/m²/d, from the
// hours of bright sunshine: Ångström's formula with FAO-56's 0.25 and 0.5.
func (s Site) Radiation(date time.Time, sunshine float64) float64 {
	top, daylight := s.sun(date)
	if daylight == 0 {
		return 0
	}
	return (0.25 + 0.5*min(sunshine/daylight, 1)) * top
}

// sun returns the radiation above the atmosphere, in MJ/m²/d, and the hours of
// daylight: FAO-56 equations 21 to 25 and 34.
func (s Site) sun(date time.Time) (radiation, daylight float64) {
	season := 2 * math.Pi * float64(date.YearDay()) / 365
	nearness := 1 + 0.033*math.Cos(season)
	declination := 0.409 * math.Sin(season-1.39)
	latitude := radians(s.Latitude)
	sunset := math.Acos(min(max(-math.Tan(latitude)*math.Tan(declination), -1), 1))
	const solarConstant = 0.0820 // MJ/m²/min
	height := sunset*math.Sin(latitude)*math.Sin(declination) + math.Cos(latitude)*math.Cos(declination)*math.Sin(sunset)
	return 24 * 60 / math.Pi * solarConstant * nearness * height, 24 / math.Pi * sunset
}

// psychrometric returns γ in kPa/°C: FAO-56 equations 7 and 8.
func (s Site) psychrometric() float64 {
	return 0.000665 * 101.3 * math.Pow((293-0.0065*s.Elevation)/293, 5.26)
}

// WindAt2m reduces a wind speed, in m/s, from the height in m at which it was
// measured to 2 m: FAO-56 equation 47.
func WindAt2m(speed, height float64) float64 { return speed * 4.87 / math.Log(67.8*height-5.42) }

func radians(degrees float64) float64 { return degrees * math.Pi / 180 }
