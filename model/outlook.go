package model

import (
	"context"
	"fmt"
	"math"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/parts"
	"github.com/freshet-hydro/freshet/internal/screen"
)

// Outlooks joins a runoff model to a river forecast. It steps the process
// through the weather as [Run] does, and after each step i forecasts the gauge
// for the next lead steps from what is known by then:
//
//	result[i][h−1] = obs[i] · simulated(i + h) / simulated(i)
//
// The steps ahead are simulated with the temperatures and PET of step i and no
// precipitation, which serves for a few days on a large, slow river. For a
// weather forecast, an ensemble or quantiles, use a [Forecaster].
//
// obs may be in any unit, and the result is in the same. result[i] is nil where
// obs[i] is NaN or the simulated flow is 0. It is the form of headwater forecast
// that routing.PipesQuick takes. The process is left in its final state, so a
// live forecast passes one step at a time.
func Outlooks(ctx context.Context, process freshet.Process, weather []freshet.Weather, obs []float64, lead int) ([][]float64, error) {
	const longestLead = 10_000
	steps, err := checkWeather(weather)
	if err != nil {
		return nil, err
	}
	needs, err := checkSteppable(process)
	if err != nil {
		return nil, err
	}
	_, disorder := screen.Times(weather, 0)
	if err := check.All("model", disorder, check.Range("the lead", float64(lead), 1, longestLead), checkReadings(weather, obs)); err != nil {
		return nil, err
	}
	if err := validateAt(process, steps); err != nil {
		return nil, err
	}
	run, flux, before := newResult(weather, true), new(freshet.Flux), process.Stored()
	outlooks := make([][]float64, len(weather))
	for i := range weather {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		run.advance(process, weather, i, i+1, flux)
		if err := run.failure(process, weather, i, i+1); err != nil {
			return nil, err
		}
		if scale := obs[i] / run.Flow[i]; check.IsFinite(scale) {
			if outlooks[i], err = outlook(Clone(process), weather[i], scale, lead); err != nil {
				return nil, fmt.Errorf("model: the outlook from %s: %w", screen.When(weather, i), err)
			}
		}
	}
	run.Balance.StorageChange = process.Stored() - before
	if run.Balance.isOpen() && !needs.unknown {
		return nil, errOpenBalance(run.Balance.gap())
	}
	return outlooks, nil
}

// outlook runs on through dry steps that are otherwise like w, and scales the flow.
func outlook(process freshet.Process, w freshet.Weather, scale float64, lead int) ([]float64, error) {
	flows := make([]float64, lead)
	w.Precip = 0
	for h := range flows {
		w.Time = w.Time.Add(w.Step)
		var flux freshet.Flux
		process.Step(0, &w, &flux)
		flows[h] = max(scale*flux.Runoff(), 0)
		if err := check.Finite("the flow", flows[h]); err != nil {
			return nil, err
		}
	}
	return flows, parts.Err(process)
}

func checkReadings(weather []freshet.Weather, obs []float64) error {
	if len(obs) != len(weather) {
		return fmt.Errorf("there are %d observations for %d steps of weather; they must match, with NaN for a missing one", len(obs), len(weather))
	}
	for i, flow := range obs {
		if flow < 0 || math.IsInf(flow, 0) {
			return check.NonNegative("the observed flow of "+screen.When(weather, i), flow)
		}
	}
	return nil
}
