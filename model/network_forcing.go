package model

import (
	"errors"
	"fmt"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/screen"
)

// Forcing is the records that drive a [Network]. They all cover the same steps.
type Forcing struct {
	// Weather is keyed by a node's Weather field or, where that is empty, by its
	// Name. Records that no node uses are ignored.
	Weather map[string][]freshet.Weather

	// Inflow holds the mean flow over each step, in m³/s, for each node that has
	// Inflow set, by its Name. No value may be missing.
	Inflow map[string][]float64

	// Step is the length of a step. Only a network with no sub-basin needs it,
	// since weather has its own.
	Step time.Duration
}

// checkedForcing is a Forcing that has been checked, in the order of a layout.
type checkedForcing struct {
	weather [][]freshet.Weather
	inflow  [][]float64
	clock   []freshet.Weather // the Time and Step of each step
	steps   []time.Duration   // the lengths of step in use
}

func (f Forcing) check(l *layout) (*checkedForcing, error) {
	if err := checkInflowNames(l, f.Inflow); err != nil {
		return nil, err
	}
	c := new(checkedForcing)
	for _, name := range l.weather {
		weather, given := f.Weather[name]
		if !given {
			return nil, l.noWeather(name)
		}
		if err := c.addWeather(weather, l.weather[0]); err != nil {
			return nil, fmt.Errorf("%w (in the weather called %q)", err, name)
		}
	}
	if c.clock == nil {
		if err := c.setClock(len(f.Inflow[l.inflows[0]]), f.Step); err != nil {
			return nil, err
		}
	}
	if f.Step != 0 && (len(c.steps) > 1 || c.steps[0] != f.Step) {
		return nil, fmt.Errorf("model: Forcing.Step is %v, and the weather has steps of %v; leave it 0", f.Step, c.steps)
	}
	for _, name := range l.inflows {
		if err := c.addInflow(f.Inflow[name]); err != nil {
			return nil, fmt.Errorf("model: node %q: %w", name, err)
		}
	}
	return c, nil
}

// addWeather takes the clock from the first record, and holds the others to it.
func (c *checkedForcing) addWeather(weather []freshet.Weather, first string) error {
	steps, err := checkWeather(weather)
	if err != nil {
		return err
	}
	if c.clock == nil {
		c.clock, c.steps = weather, steps
	}
	if len(weather) != len(c.clock) {
		return fmt.Errorf("model: there are %d steps, and %q has %d", len(weather), first, len(c.clock))
	}
	for i := range weather {
		if w, tick := &weather[i], &c.clock[i]; w.Step != tick.Step || !w.Time.Equal(tick.Time) {
			return fmt.Errorf("model: step %d is %v from %s, and in %q it is %v from %s",
				i, w.Step, w.Time.Format(time.RFC3339), first, tick.Step, tick.Time.Format(time.RFC3339))
		}
	}
	c.weather = append(c.weather, weather)
	return nil
}

// setClock makes the steps of a network that has no weather.
func (c *checkedForcing) setClock(length int, step time.Duration) error {
	if step <= 0 {
		return fmt.Errorf("model: Forcing.Step is %v; with no weather to give the step, it must be above 0", step)
	}
	if length == 0 {
		return errors.New("model: the inflow is empty")
	}
	c.clock, c.steps = make([]freshet.Weather, length), []time.Duration{step}
	for i := range c.clock {
		c.clock[i].Step = step
	}
	return nil
}

func (c *checkedForcing) addInflow(inflow []float64) error {
	if len(inflow) != len(c.clock) {
		return fmt.Errorf("the inflow has %d values for %d steps", len(inflow), len(c.clock))
	}
	for i, flow := range inflow {
		if !(flow >= 0 && check.IsFinite(flow)) {
			return check.NonNegative("the inflow of "+screen.When(c.clock, i), flow)
		}
	}
	c.inflow = append(c.inflow, inflow)
	return nil
}
