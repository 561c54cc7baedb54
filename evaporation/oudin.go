package evaporation

import (
	"math"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/warmth"
)

// FillOudin sets the PET of every step from its temperature and the latitude,
// in degrees north. A step shorter than a day gets its share of the daily rate,
// and a missing temperature gives a missing PET.
//
// It is Oudin's formula as airGR's PE_Oudin has it, with Morton's radiation,
// so that parameters carry over from airGR. That gives about 3% more than
// [Oudin], which uses FAO-56's radiation.
func FillOudin(weather []freshet.Weather, latitude float64) error {
	if err := check.All("evaporation", check.Range("latitude", latitude, -90, 90)); err != nil {
		return err
	}
	var perDegree [367]float64 // mm/d for each °C above −5, by day of the year
	for i := range weather {
		w := &weather[i]
		day := w.Time.YearDay()
		if perDegree[day] == 0 {
			perDegree[day] = mortonRadiation(radians(latitude), float64(day)) / 2850
		}
		w.PET = max(0, perDegree[day]*(w.Temp+5)) * warmth.Days(w.Step)
	}
	return nil
}

// mortonRadiation returns the day's mean radiation above the atmosphere, in W/m².
func mortonRadiation(latitude, day float64) float64 {
	declination := 0.4093 * math.Sin(day/58.1-1.405)
	noon := max(0.001, math.Cos(latitude-declination)) // cosine of the zenith angle
	swing := math.Cos(latitude) * math.Cos(declination)
	halfDay := math.Acos(min(max(1-noon/swing, -1), 1))
	mean := max(0.001, noon+swing*(math.Sin(halfDay)/halfDay-1))
	return 446 * halfDay * mean * (1 + math.Cos(day/58.1)/30)
}
