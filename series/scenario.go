package series

import (
	"slices"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
)

// A Scenario is a change to the weather. The zero value changes nothing.
type Scenario struct {
	TempShift    float64      // °C added to Temp and TempMax
	PrecipChange float64      // fraction added to precipitation: −0.1 is 10% drier
	PETChange    float64      // fraction added to PET, which does not follow TempShift by itself
	Months       []time.Month // the months to change; all if empty
}

// Apply returns a changed copy of the weather.
func (s Scenario) Apply(weather []freshet.Weather) ([]freshet.Weather, error) {
	errs := []error{
		check.Finite("TempShift", s.TempShift),
		check.AtLeast("PrecipChange", s.PrecipChange, -1),
		check.AtLeast("PETChange", s.PETChange, -1),
	}
	for _, month := range s.Months {
		errs = append(errs, check.Range("a month", float64(month), 1, 12))
	}
	if err := check.All("series.Scenario", errs...); err != nil {
		return nil, err
	}
	changed := slices.Clone(weather)
	for i := range changed {
		if w := &changed[i]; len(s.Months) == 0 || slices.Contains(s.Months, w.Time.Month()) {
			w.Temp += s.TempShift
			w.TempMax += s.TempShift
			w.Precip *= 1 + s.PrecipChange
			w.PET *= 1 + s.PETChange
		}
	}
	return changed, nil
}
