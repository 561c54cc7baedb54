package calibrate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/freshet-hydro/freshet/internal/check"
)

// Simulation is a function from parameters to a series, such as a hydrograph.
type Simulation struct {
	// Params describes the elements of x, in order.
	Params []Param

	// Func returns the series at x, always of the same length. Unless Workers is
	// 1, it is called from several goroutines at once.
	Func func(x []float64) ([]float64, error)

	// Start holds the values to vary from, usually the calibrated ones.
	Start []float64
}

// OneAtATimeSettings control [OneAtATime].
type OneAtATimeSettings struct {
	Change  float64 // fraction by which each parameter is lowered and raised; 0 means 0.1
	Workers int     // the most runs at once; 0 means all cores
}

// Sensitivity is how a series answers to one parameter.
type Sensitivity struct {
	Name            string   // the parameter's
	Lowered, Raised Response // to a lower and to a higher value
}

// Response compares the series Q′ at a changed value with the base series Q.
type Response struct {
	Value float64 // the changed value, in the parameter's unit
	Mean  float64 // the mean of (Q′ − Q)/Q over the steps where Q is not 0, in percent
	Peak  float64 // (max Q′ − max Q)/max Q, in percent
}

// OneAtATime lowers and raises each parameter in turn, the others held, and
// reports the change in the series and in its peak: equations 30 and 31 of Li
// and Simonovic (2002). The results are in the order of the parameters.
//
// The change is a fraction of the value, or of the range for a value of zero,
// and stops at the bounds. An integer's is rounded, and at least 1.
// [Response.Value] tells what was run. Any run that fails is an error.
func OneAtATime(ctx context.Context, sim Simulation, settings OneAtATimeSettings) ([]Sensitivity, error) {
	const owner = "calibrate.OneAtATime"
	if err := check.All(owner,
		sim.validate(),
		check.Range("Change", settings.Change, 0, 1),
		notNegative("Workers", settings.Workers),
	); err != nil {
		return nil, err
	}
	if err := ctx.Err(); err != nil {
		return nil, check.All(owner, err)
	}
	base, err := sim.run(sim.Start)
	if err == nil && slices.Max(base) == 0 {
		err = errors.New("its peak is 0, so changes in percent are undefined")
	}
	if err != nil {
		return nil, fmt.Errorf("%s: the base run: %w", owner, err)
	}
	base = slices.Clone(base) // Func may reuse its buffer

	table, errs := make([]Sensitivity, len(sim.Params)), make([]error, len(sim.Params))
	crew := newCrew(settings.Workers)
	defer crew.dismiss()
	crew.do(ctx, len(table), func(i int) {
		p, value := sim.Params[i], sim.Start[i]
		by := cmp.Or(settings.Change, 0.1) * cmp.Or(max(value, -value), p.Max-p.Min)
		if p.Integer {
			by = max(1, math.Round(by))
		}
		lowered, errLowered := sim.respond(base, i, max(p.Min, value-by))
		raised, errRaised := sim.respond(base, i, min(p.Max, value+by))
		table[i], errs[i] = Sensitivity{p.Name, lowered, raised}, cmp.Or(errLowered, errRaised)
	})
	if err := cmp.Or(ctx.Err(), cmp.Or(errs...)); err != nil {
		return nil, check.All(owner, err)
	}
	return table, nil
}

func (sim Simulation) validate() error {
	if sim.Func == nil {
		return errors.New("Simulation.Func is nil")
	}
	if err := validateParams(sim.Params); err != nil {
		return err
	}
	return validatePoint("Start", sim.Start, sim.Params)
}

func (sim Simulation) run(x []float64) ([]float64, error) {
	series, err := guarded(sim.Func, x)
	if err != nil {
		return nil, err
	}
	if len(series) == 0 {
		return nil, errors.New("the series is empty")
	}
	if t := slices.IndexFunc(series, func(q float64) bool { return !check.IsFinite(q) }); t >= 0 {
		return nil, fmt.Errorf("step %d of the series is %g", t, series[t])
	}
	return series, nil
}

// respond runs with parameter i set to value, and compares with the base series.
func (sim Simulation) respond(base []float64, i int, value float64) (Response, error) {
	x := slices.Clone(sim.Start)
	x[i] = value
	series, err := sim.run(x)
	if err == nil && len(series) != len(base) {
		err = fmt.Errorf("the series has %d steps, but %d in the base run", len(series), len(base))
	}
	if err != nil {
		return Response{}, fmt.Errorf("%s at %g: %w", sim.Params[i].label(i), value, err)
	}
	var change, steps float64
	for t, q := range base {
		if q != 0 {
			change += (series[t] - q) / q
			steps++
		}
	}
	peak := slices.Max(base)
	return Response{Value: value, Mean: 100 * change / steps, Peak: 100 * (slices.Max(series) - peak) / peak}, nil
}
