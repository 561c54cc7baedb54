package model

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/fields"
	"github.com/freshet-hydro/freshet/internal/parts"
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
			return nil, check.All("model: the weather of "+when(weather, i), check.Step(w.Step),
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

// when names a step for an error.
func when(weather []freshet.Weather, i int) string {
	switch w := weather[i]; {
	case w.Time.IsZero():
		return fmt.Sprintf("step %d", i)
	case w.Step > 0 && w.Step%(24*time.Hour) == 0:
		return w.Time.Format(time.DateOnly)
	default:
		return w.Time.Format("2006-01-02 15:04")
	}
}

// checkStructure rejects a model that is nil or has one part in two places.
func checkStructure(store freshet.Store) error { return check.All("model", fields.Distinct(store)) }

// validateAt validates a model at each of the steps that it is about to take.
func validateAt(store freshet.Store, steps []time.Duration) error {
	for _, step := range steps {
		if err := store.Validate(step); err != nil {
			return err
		}
	}
	return parts.Err(store)
}
