package model

import (
	"errors"
	"math"
	"slices"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/fields"
	"github.com/freshet-hydro/freshet/internal/parts"
	"github.com/freshet-hydro/freshet/internal/screen"
)

// Air temperatures outside these limits, in °C, are a code for a missing value or in kelvin.
const (
	lowestTemp  = -98
	highestTemp = 100
)

// checkWeather rejects missing and impossible values, and returns the lengths of step in use.
func checkWeather(weather []freshet.Weather) (steps []time.Duration, err error) {
	if len(weather) == 0 {
		return nil, errors.New("model: the weather is empty")
	}
	var last time.Duration
	for i := range weather {
		w := &weather[i]
		if !usable(w) {
			return nil, check.All("model: the weather of "+screen.When(weather, i), check.Step(w.Step),
				check.NonNegative("Precip", w.Precip), check.NonNegative("PET", w.PET),
				check.Range("Temp", w.Temp, lowestTemp, highestTemp), check.Range("TempMax", w.TempMax, lowestTemp, highestTemp))
		}
		if w.Step != last && !slices.Contains(steps, w.Step) {
			steps = append(steps, w.Step)
		}
		last = w.Step
	}
	return steps, nil
}

func usable(w *freshet.Weather) bool {
	return w.Step > 0 && w.Precip >= 0 && w.PET >= 0 && w.Precip+w.PET <= math.MaxFloat64 &&
		w.Temp >= lowestTemp && w.Temp <= highestTemp && w.TempMax >= lowestTemp && w.TempMax <= highestTemp
}

// checkStructure rejects a model that is nil or has one part in two places.
func checkStructure(store freshet.Store) error { return check.All("model", fields.Distinct(store)) }

// checkSteppable is checkStructure for a model that is stepped as it is, and not as a clone.
func checkSteppable(store freshet.Store) error {
	return check.All("model", fields.Separate(store, []freshet.Store{store}))
}

// validateAt validates a model at each of the steps that it is about to take.
func validateAt(store freshet.Store, steps []time.Duration) (err error) {
	defer check.Recover(&err)
	for _, step := range steps {
		if err := store.Validate(step); err != nil {
			return err
		}
	}
	return parts.Err(store)
}
