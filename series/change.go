package series

import (
	"slices"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
)

// A WeatherChange makes the weather of a scenario. The zero value changes nothing.
type WeatherChange struct {
	TempShift    float64      // °C added to Temp and TempMax
	PrecipChange float64      // fraction added to precipitation: −0.1 is 10% drier
	PETChange    float64      // fraction added to PET, which does not follow TempShift by itself
	Months       []time.Month // the months to change; all if empty

	// PrecipDelay first moves all precipitation so many steps later, or earlier
	// if it is negative: 30 is a month of daily weather. What passes one end of the
	// record comes in at the other, so the total stays the same.
	PrecipDelay int
}

// Apply returns a changed copy of the weather.
func (c WeatherChange) Apply(weather []freshet.Weather) ([]freshet.Weather, error) {
	errs := []error{
		check.Finite("TempShift", c.TempShift),
		check.AtLeast("PrecipChange", c.PrecipChange, -1),
		check.AtLeast("PETChange", c.PETChange, -1),
	}
	for _, month := range c.Months {
		errs = append(errs, check.Range("a month", float64(month), 1, 12))
	}
	if err := check.All("series.WeatherChange", errs...); err != nil {
		return nil, err
	}
	changed, n := slices.Clone(weather), len(weather)
	for i := range weather {
		changed[(i+n+c.PrecipDelay%n)%n].Precip = weather[i].Precip
	}
	for i := range changed {
		if w := &changed[i]; len(c.Months) == 0 || slices.Contains(c.Months, w.Time.Month()) {
			w.Temp += c.TempShift
			w.TempMax += c.TempShift
			w.Precip *= 1 + c.PrecipChange
			w.PET *= 1 + c.PETChange
		}
	}
	return changed, nil
}
