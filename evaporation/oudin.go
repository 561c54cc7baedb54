package evaporation

import (
	"fmt"
	"math"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/warmth"
)

// FillOudin sets the PET of every step from its temperature and the latitude,
// in degrees north. A step shorter than a day gets its share of the daily rate,
// a longer one the sum over its days, and a missing temperature gives a missing
// PET. A step with no Time or no Step is an error, and then nothing is changed.
//
// It is Oudin's formula as airGR's PE_Oudin has it, with Morton's radiation,
// so that parameters carry over from airGR. That gives about 3% more than
// [Oudin], which uses FAO-56's radiation.
func FillOudin(weather []freshet.Weather, latitude float64) error {
	if err := check.All("evaporation", check.Range("latitude", latitude, -90, 90)); err != nil {
		return err
	}
	for i := range weather {
		// The zero Time is a true date only at the head of a calendar that is counted from it.
		if w := &weather[i]; w.Time.IsZero() && (i+1 == len(weather) || !weather[i+1].Time.Equal(w.Time.Add(w.Step)) || w.Step == 0) {
			return fmt.Errorf("evaporation: step %d of the weather has no Time, which gives the height of the sun", i)
		} else if w.Step <= 0 {
			return fmt.Errorf("evaporation: the weather of %s has a Step of %v; it must be above 0, such as 24 * time.Hour", w.Time.Format(time.DateOnly), w.Step)
		}
	}
	const wholeDay = 24 * time.Hour
	var perDegree [367]float64 // mm/d for each °C above −5, by day of the year
	for i := range weather {
		w := &weather[i]
		w.PET = 0
		for at, left := w.Time, w.Step; left > 0; at, left = at.Add(wholeDay), left-wholeDay {
			day := at.YearDay()
			if perDegree[day] == 0 {
				perDegree[day] = mortonRadiation(radians(latitude), float64(day)) / 2850
			}
			w.PET += max(0, perDegree[day]*(w.Temp+5)) * warmth.Days(min(left, wholeDay))
		}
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
