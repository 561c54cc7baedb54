package model

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"sync"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/screen"
	"github.com/freshet-hydro/freshet/internal/updating"
)

// ForecasterSettings adjusts [NewForecaster].
type ForecasterSettings struct {
	Warmup int // first steps whose readings are ignored, while the stores settle
	Years  int // of past weather to keep for ensembles, at most 200; 0 means 30
}

const defaultYears, mostYears = 30, 200

// A Forecaster keeps a model up to date, and corrects it with gauge readings.
//
// Make one from a calibrated process with [NewForecaster] and feed it the record
// so far with [Forecaster.Update]. From then on, at every step, call Update and
// then [Forecaster.Forecast]. To stop, call [Forecaster.WriteFile]; to resume,
// call [LoadForecaster] and feed it from [Forecaster.Next] on. The example
// shows the whole loop.
//
// The readings never alter the model's stores. From them the forecaster learns
// how the model's error carries forward and fades at each lead, and how far
// off the corrected flow still is. That takes a year or two of readings; until
// then it leans on a guess, and its quantiles are not to be trusted.
//
// Flows are mm over the step; series.FlowToDepth and series.DepthToFlow convert
// m³/s. All methods are safe for concurrent use.
type Forecaster struct {
	mu       sync.RWMutex
	process  freshet.Process
	settings ForecasterSettings
	step     time.Duration       // 0 before the first update
	next     time.Time           // at a fixed offset from UTC, which is all that a file can keep
	past     []pastWeather       // of the steps up to next
	errors   *updating.Corrector // nil before the first update
	failure  error               // of the process, which is then in no state to go on from
}

// pastWeather is Precip, PET, Temp and TempMax.
type pastWeather [4]float64

func (p pastWeather) at(start time.Time, step time.Duration) freshet.Weather {
	return freshet.Weather{Time: start, Step: step, Precip: p[0], PET: p[1], Temp: p[2], TempMax: p[3]}
}

// NewForecaster returns a forecaster that runs its own copy of the process,
// starting from the process's present state.
func NewForecaster(process freshet.Process, settings ForecasterSettings) (*Forecaster, error) {
	if err := checkStructure(process); err != nil {
		return nil, err
	}
	if err := check.All("model.ForecasterSettings",
		check.NonNegative("Warmup", float64(settings.Warmup)),
		check.Range("Years", float64(settings.Years), 0, mostYears)); err != nil {
		return nil, err
	}
	settings.Years = cmp.Or(settings.Years, defaultYears)
	return &Forecaster{process: Clone(process), settings: settings}, nil
}

// Next returns the start of the step that [Forecaster.Update] expects, which is
// also the first step of a forecast. It is the zero time before any update.
func (f *Forecaster) Next() time.Time {
	f.mu.RLock()
	defer f.mu.RUnlock()
	return f.next
}

// mostFlow, in mm over a step, is beyond any river and keeps sums of squares finite.
const mostFlow = 1e9

// Update advances by one step, given its weather and the flow observed over it:
// mm, or NaN if there is no reading.
//
// Steps have one length and follow one another with none left out; days may keep
// to a local clock that changes. A step that is repeated, skipped or out of order is an error, as is missing weather or a
// negative reading, and the forecaster is then as it was. If the process itself
// fails, every later call returns that error; resume from a saved file.
func (f *Forecaster) Update(w freshet.Weather, obs float64) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	weather := []freshet.Weather{w}
	if err := f.checkUpdate(weather, obs); err != nil {
		return err
	}
	result := newResult(weather, true)
	if f.failure = result.run(context.Background(), f.process, weather, nil, nil); f.failure != nil {
		return f.failure
	}

	if f.errors == nil {
		f.step, f.errors = w.Step, updating.New(w.Step)
	}
	if f.errors.Steps < f.settings.Warmup {
		obs = math.NaN()
	}
	f.errors.Add(obs, result.Flow[0], f.step)
	f.next = atFixedOffset(screen.Next(&w))
	f.past = append(f.past, pastWeather{w.Precip, w.PET, w.Temp, w.TempMax})
	if extra := len(f.past) - int(time.Duration(f.settings.Years)*366*24*time.Hour/f.step) - 1; extra > 0 {
		f.past = f.past[extra:]
	}
	return nil
}

func (f *Forecaster) checkUpdate(weather []freshet.Weather, obs float64) error {
	if err := f.usable(); err != nil {
		return err
	}
	steps, err := checkWeather(weather)
	if err != nil {
		return err
	}
	if weather[0].Time.IsZero() {
		return errors.New("model: a forecaster needs the Time of each step")
	}
	if f.errors != nil {
		if err := f.checkFollows(weather); err != nil {
			return fmt.Errorf("model: %w", err)
		}
	}
	if obs < 0 || obs > mostFlow {
		return fmt.Errorf("model: the reading of %s is %g; it must be from 0 to %g mm, or NaN if missing", screen.When(weather, 0), obs, mostFlow)
	}
	return validateAt(f.process, steps)
}

func (f *Forecaster) usable() error {
	if f.process == nil {
		return errors.New("model: a Forecaster must be made by NewForecaster, LoadForecaster or ReadForecaster")
	}
	return f.failure
}

// checkFollows requires the weather to be that of the steps from next on.
func (f *Forecaster) checkFollows(weather []freshet.Weather) error {
	due := f.next
	for i, w := range weather {
		if w.Step != f.step {
			return fmt.Errorf("the step of %s is %v; this forecaster's is %v", screen.When(weather, i), w.Step, f.step)
		}
		if !screen.OnTime(&w, due) {
			return fmt.Errorf("the weather is for %s, but the step that is due starts at %s", w.Time.Format(time.RFC3339), due.Format(time.RFC3339))
		}
		due = screen.Next(&w)
	}
	return nil
}

// atFixedOffset drops the zone's rules, and any seconds of its offset.
func atFixedOffset(t time.Time) time.Time {
	if _, offset := t.Zone(); offset/60 != 0 {
		return t.Round(0).In(time.FixedZone("", offset/60*60))
	}
	return t.Round(0).UTC()
}
