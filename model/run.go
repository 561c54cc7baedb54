package model

import (
	"context"
	"fmt"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/parts"
	"github.com/freshet-hydro/freshet/internal/screen"
)

// RunSettings adjusts [Run]. The zero value records everything.
type RunSettings struct {
	// FlowOnly keeps only Flow and Balance, which is faster and smaller.
	FlowOnly bool

	// Stores names what to record in [Result.Stores], by path: a part, such as
	// "Bands" for all the snow of [Blend], or a state, such as "Upper.Storage". As
	// in [Free], the end of a path will do, but it must pick just one.
	Stores []string

	// Progress, if set, is called now and then with the steps done so far, and at the end.
	Progress func(done, total int)
}

// Result is a run, step by step. Each slice has one value for each step of the weather.
type Result struct {
	Flow    []float64 // all that reached the stream, mm over the step
	Balance Balance   // totals over the run

	// Warnings says what looks wrong with the weather or the model, such as
	// missing PET. A sound run has none.
	Warnings []string

	// Stores holds each of [RunSettings.Stores] at the end of each step, under the
	// path as it was given. A part gives its Stored: mm on its own area for a
	// process. A state is in its own unit.
	Stores map[string][]float64

	// The rest is nil if the settings ask for flow only.

	Time       []time.Time // start of the step
	Precip     []float64   // precipitation as given, mm over the step
	Overland   []float64   // the part of Flow that came over the surface, mm over the step
	Interflow  []float64   // the part that came through the soil, mm over the step
	Baseflow   []float64   // the part that came from groundwater, mm over the step
	Evaporated []float64   // mm over the step
	Gained     []float64   // from outside the budget, mm over the step
	Drained    []float64   // out of the lowest store, mm over the step; it is no part of Flow
	Stored     []float64   // in all stores at the end of the step, mm
}

// Run validates the process and the weather, and steps through the weather. The
// process is left in its final state, so another Run carries on from there;
// run a [Clone] to keep the original as it is.
//
// A missing or impossible weather value is an error that names its time, and so
// is a flow that is not a finite number. If the run fails or is cancelled
// partway, the process is left where it stopped. A panic in the process is an error,
// and so is a balance that does not close, unless a part of the caller's may be
// the cause: that is a warning.
//
// The steps are taken in the order given, whatever their times, so the first year
// may be repeated to spin a model up. Any other break in the times is a warning.
func Run(ctx context.Context, process freshet.Process, weather []freshet.Weather, settings RunSettings) (*Result, error) {
	steps, regular, err := scanWeather(weather)
	if err != nil {
		return nil, err
	}
	needs, err := checkSteppable(process)
	if err != nil {
		return nil, err
	}
	result := newResult(weather, settings.FlowOnly)
	gauges, err := result.watch(process, settings.Stores)
	if err != nil {
		return nil, err
	}
	if err := result.run(ctx, process, weather, steps, settings.Progress, gauges...); err != nil {
		return nil, err
	}
	result.warn(needs, weather, regular, longWithoutPET)
	return result, nil
}

func (r *Result) warn(n needs, weather []freshet.Weather, regular bool, withoutPET time.Duration) {
	var times string
	if !regular {
		times, _ = screen.Times(weather, 0)
	}
	r.Warnings = screen.Merge([]string{times}, runWarnings(n, weather, r.Balance, withoutPET))
}

func newResult(weather []freshet.Weather, flowOnly bool) *Result {
	r := &Result{Flow: make([]float64, len(weather))}
	if flowOnly {
		return r
	}
	r.Time = make([]time.Time, len(weather))
	for _, series := range []*[]float64{&r.Precip, &r.Overland, &r.Interflow, &r.Baseflow, &r.Evaporated, &r.Gained, &r.Drained, &r.Stored} {
		*series = make([]float64, len(weather))
	}
	return r
}

// run fills the result from weather that has been checked, and uses the given steps.
func (r *Result) run(ctx context.Context, process freshet.Process, weather []freshet.Weather, steps []time.Duration, progress func(done, total int), gauges ...storeGauge) (err error) {
	defer check.Recover(&err)
	if err := validateAt(process, steps); err != nil {
		return err
	}
	r.Balance = Balance{}
	before := process.Stored()
	flux := new(freshet.Flux)
	err = inChunks(ctx, len(weather), progress, func(from, to int) error {
		if len(gauges) == 0 {
			r.advance(process, weather, from, to, flux)
		}
		for i := from; i < to && len(gauges) > 0; i++ {
			r.advance(process, weather, i, i+1, flux)
			for _, gauge := range gauges {
				gauge.values[i] = gauge.read()
			}
		}
		return r.failure(process, weather, from, to)
	})
	return r.close(process, before, err)
}

// close ends the accounts of a run that began with so many mm, and that may have failed with err.
func (r *Result) close(process freshet.Process, before float64, err error) error {
	r.Balance.StorageChange = process.Stored() - before
	if err == nil && r.Balance.isOpen() && !needsOf(process).unknown {
		return errOpenBalance(r.Balance.gap())
	}
	return err
}

// advance is the time loop.
func (r *Result) advance(process freshet.Process, weather []freshet.Weather, from, to int, flux *freshet.Flux) {
	for i := from; i < to; i++ {
		w := &weather[i]
		*flux = freshet.Flux{}
		drained := process.Step(w.Precip, w, flux)
		r.Flow[i] = r.Balance.add(drained, w, flux)
		if r.Time != nil {
			r.Time[i], r.Precip[i] = w.Time, w.Precip
			r.Overland[i], r.Interflow[i], r.Baseflow[i] = flux.Overland, flux.Interflow, flux.Baseflow
			r.Evaporated[i], r.Gained[i], r.Drained[i], r.Stored[i] = flux.Evaporated, flux.Gained, drained, process.Stored()
		}
	}
}

// failure reports what went wrong in the steps just taken, if anything did.
func (r *Result) failure(process freshet.Process, weather []freshet.Weather, from, to int) error {
	if err := parts.Err(process); err != nil {
		return fmt.Errorf("model: the run had failed by %s: %w", screen.When(weather, to-1), err)
	}
	if check.IsFinite(r.Balance.Residual() + process.Stored()) {
		return nil
	}
	for i := from; i < to; i++ {
		if !check.IsFinite(r.Flow[i]) {
			return fmt.Errorf("model: the flow of %s is %g", screen.When(weather, i), r.Flow[i])
		}
	}
	return fmt.Errorf("model: a store or a flux had stopped being a finite number by %s", screen.When(weather, to-1))
}

// inChunks covers total steps with calls to advance, and looks at the context
// and reports progress between them. A step takes from nanoseconds to seconds,
// so the chunks grow from one step until they last about a millisecond.
func inChunks(ctx context.Context, total int, progress func(done, total int), advance func(from, to int) error) error {
	size, started := 1, time.Now()
	for done := 0; done < total; {
		if err := ctx.Err(); err != nil {
			return err
		}
		end := min(done+size, total)
		if err := advance(done, end); err != nil {
			return err
		}
		done = end
		now := time.Now()
		if took := now.Sub(started); took < time.Millisecond/4 {
			size = min(4*size, 1<<14)
		} else if took > 20*time.Millisecond {
			size = max(size/4, 1)
		}
		started = now
		if progress != nil {
			progress(done, total)
		}
	}
	return nil
}
