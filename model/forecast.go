package model

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/screen"
)

// ForecastSettings adjusts [Forecaster.Forecast]. The zero value forecasts
// under the weather of past years.
type ForecastSettings struct {
	// Weather holds one weather forecast, or the equally likely members of an
	// ensemble. Each starts at [Forecaster.Next] and has at least the steps
	// asked for. If it is empty, each past year that the forecaster was fed
	// lends a member, from the same date; 29 February falls back on 1 March.
	Weather [][]freshet.Weather

	Workers int // members to run at once; 0 means all cores
}

// Forecast is the flow to expect over the coming steps. Its spread covers the
// model's error and the differences between members: under a single weather
// forecast, it takes that weather as certain.
type Forecast struct {
	Time []time.Time // start of each step
	Mean []float64   // expected flow for each step, mm over the step

	// Samples[i] holds equally likely flows for step i, smallest first, in mm
	// over the step. metrics.CRPS scores them, and the share above a threshold
	// is the chance of exceeding it. They do not join up into hydrographs.
	Samples [][]float64

	// Simulated[m][i] is the model's flow for step i under member m, with no
	// correction, in mm over the step. Past years come latest first.
	Simulated [][]float64

	// Warnings is as in [Result]. It covers the last year that the forecaster was
	// fed, and names the first member that has each fault.
	Warnings []string
}

// Quantile returns, for each step, the flow in mm that has probability p of not
// being exceeded: 0.5 gives the median, and 0.05 and 0.95 bound a 90% interval.
// Tails beyond 1 in 400 are cut off, and a p outside 0 to 1 gives NaN.
func (f *Forecast) Quantile(p float64) []float64 {
	flows := make([]float64, len(f.Samples))
	for i, samples := range f.Samples {
		if !(p >= 0 && p <= 1) || len(samples) == 0 {
			flows[i] = math.NaN()
			continue
		}
		rank := max(p*float64(len(samples))-0.5, 0) // sample k stands at (k + ½)/n
		below := int(rank)
		above := min(below+1, len(samples)-1)
		flows[i] = samples[below] + (rank-float64(below))*(samples[above]-samples[below])
	}
	return flows
}

// Forecast returns the flow of the next steps, from [Forecaster.Next] on. It
// leaves the forecaster as it is, and gives the same bits whenever it is asked.
// An update waits for the forecasts that are under way.
func (f *Forecaster) Forecast(ctx context.Context, steps int, settings ForecastSettings) (*Forecast, error) {
	f.mu.RLock()
	defer f.mu.RUnlock()
	if err := cmp.Or(f.usable(), check.All("model: forecast",
		check.AtLeast("steps", float64(steps), 1), check.NonNegative("Workers", float64(settings.Workers)))); err != nil {
		return nil, err
	}
	if f.errors == nil {
		return nil, errors.New("model: the forecaster has had no Update, so it has no time to forecast from")
	}
	members, err := f.members(steps, settings.Weather)
	if err != nil {
		return nil, err
	}
	forecast := new(Forecast)
	if forecast.Simulated, forecast.Warnings, err = f.simulate(ctx, members, settings.Workers); err != nil {
		return nil, err
	}
	forecast.Warnings = append(f.historyWarnings(), forecast.Warnings...)
	forecast.Samples = f.errors.Predict(forecast.Simulated)
	for i, samples := range forecast.Samples {
		forecast.Time = append(forecast.Time, members[0][i].Time)
		forecast.Mean = append(forecast.Mean, stat.Mean(samples, nil))
	}
	return forecast, nil
}

// members returns the weather to forecast under, cut to the steps.
func (f *Forecaster) members(steps int, given [][]freshet.Weather) ([][]freshet.Weather, error) {
	if len(given) == 0 {
		return f.pastYears(steps)
	}
	members := make([][]freshet.Weather, len(given))
	for m, weather := range given {
		if len(weather) < steps {
			return nil, fmt.Errorf("model: Weather[%d] has %d steps, and the forecast needs %d", m, len(weather), steps)
		}
		members[m] = weather[:steps]
		if err := f.checkFollows(members[m]); err != nil {
			return nil, fmt.Errorf("model: Weather[%d]: %w", m, err)
		}
	}
	return members, nil
}

// pastYears returns the weather that followed today's date in each past year,
// moved to the coming steps.
func (f *Forecaster) pastYears(steps int) (members [][]freshet.Weather, err error) {
	for years := 1; years <= f.settings.Years; years++ {
		back := int(f.next.Sub(f.next.AddDate(-years, 0, 0)).Round(f.step) / f.step)
		if back < steps || back > len(f.past) {
			continue
		}
		weather, start := make([]freshet.Weather, steps), f.next
		for i := range weather {
			weather[i], start = f.past[len(f.past)-back+i].at(start, f.step), start.Add(f.step)
		}
		members = append(members, weather)
	}
	if len(members) == 0 {
		return nil, fmt.Errorf("model: no past year has %d steps from this date among the %d that the forecaster keeps; feed it a longer record, or give ForecastSettings.Weather",
			steps, len(f.past))
	}
	return members, nil
}

// simulate runs a copy of the process under each member.
func (f *Forecaster) simulate(ctx context.Context, members [][]freshet.Weather, workers int) ([][]float64, []string, error) {
	name := func(m int) string { return fmt.Sprintf("member %d of the forecast", m) }
	flows, warnings, errs := make([][]float64, len(members)), make([][]string, len(members)), make([]error, len(members))
	// Any mild weather needs PET, but for a night.
	withoutPET := min(time.Duration(len(members[0]))*f.step/4, longWithoutPET)
	if f.step < 24*time.Hour {
		withoutPET = max(withoutPET, 18*time.Hour)
	}
	err := runMany(ctx, &Space[freshet.Process]{base: f.process, idle: new(sync.Pool)}, Many{
		Count: len(members), Weather: members, Workers: workers,
		Done: func(m int, result *Result, err error) {
			if errs[m] = check.All(name(m), err); err == nil {
				flows[m], warnings[m] = slices.Clone(result.Flow), located(name(m), result.Warnings)
			}
		},
	}, withoutPET, name)
	if err := cmp.Or(err, cmp.Or(errs...)); err != nil { // the same one whatever the order of work
		return nil, nil, err
	}
	return flows, screen.Merge(warnings...), nil
}
