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
	steps, _, err = scanWeather(weather)
	return steps, err
}

// scanWeather is checkWeather, and also reports whether all is so regular that the times need no second look.
func scanWeather(weather []freshet.Weather) (steps []time.Duration, regular bool, err error) {
	if len(weather) == 0 {
		return nil, false, errors.New("model: the weather is empty")
	}
	for i := 0; i < len(weather); i += plainSteps(weather[i:]) {
		w := &weather[i]
		if regular = i == 0; !usable(w) {
			return nil, false, check.All("model: the weather of "+screen.When(weather, i), check.Step(w.Step),
				check.NonNegative("Precip", w.Precip), check.NonNegative("PET", w.PET),
				check.Range("Temp", w.Temp, lowestTemp, highestTemp), check.Range("TempMax", w.TempMax, lowestTemp, highestTemp))
		}
		if !slices.Contains(steps, w.Step) {
			steps = append(steps, w.Step)
		}
	}
	return steps, regular, nil
}

// plainSteps counts the first step and those after it that are of its length, on
// time, and well within what is usable. Every run pays for this loop, so it
// compares bits, which are in the order of their numbers if those are positive.
func plainSteps(weather []freshet.Weather) int {
	const magnitude = 1<<63 - 1
	deepest, extreme := math.Float64bits(1e300), math.Float64bits(-lowestTemp)
	step, due, pace := weather[0].Step, weather[0].Time.UnixNano(), int64(weather[0].Step)
	if weather[0].Time.IsZero() && weather[len(weather)-1].Time.IsZero() {
		pace = 0
	}
	for i := 1; i < len(weather); i++ {
		w := &weather[i]
		if due += pace; w.Step != step || w.Time.UnixNano() != due || math.Float64bits(w.Precip) > deepest || math.Float64bits(w.PET) > deepest ||
			math.Float64bits(w.Temp)&magnitude > extreme || math.Float64bits(w.TempMax)&magnitude > extreme {
			return i
		}
	}
	return len(weather)
}

func usable(w *freshet.Weather) bool {
	return w.Step > 0 && w.Precip >= 0 && w.PET >= 0 && w.Precip+w.PET <= math.MaxFloat64 &&
		w.Temp >= lowestTemp && w.Temp <= highestTemp && w.TempMax >= lowestTemp && w.TempMax <= highestTemp
}

// checkStructure rejects a model that is nil or has one part in two places.
func checkStructure(store freshet.Store) error { return check.All("model", fields.Distinct(store)) }

// checkSteppable is checkStructure for a model that is stepped as it is, and not as a clone. It returns its needs too.
func checkSteppable(store freshet.Store) (n needs, err error) {
	err = check.All("model", fields.Separate(store, []freshet.Store{store}, n.add))
	return n, err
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
