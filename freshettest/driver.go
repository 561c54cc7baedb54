package freshettest

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/fields"
	"github.com/freshet-hydro/freshet/internal/parts"
)

// A cycle of twenty days: showers, a freeze with snow, a thaw with rain, a
// drought and a cloudburst.
var (
	trialPrecip = [...]float64{8, 20, 0, 12, 25, 0, 15, 0, 0, 18, 0, 0, 0, 0, 0, 0, 80, 5, 0, 0} // mm/d
	trialTemp   = [...]float64{9, 6, 1, -3, -8, -15, -6, -2, 2, 5, 8, 12, 17, 22, 25, 24, 18, 15, 14, 11}
)

func trialWeather(length int, step time.Duration) []freshet.Weather {
	start := time.Date(2024, time.February, 20, 0, 0, 0, 0, time.UTC) // takes in a leap day
	weather := make([]freshet.Weather, length)
	days := step.Hours() / 24
	for i := range weather {
		precip, temp := trialPrecip[i%len(trialPrecip)], trialTemp[i%len(trialTemp)]
		weather[i] = freshet.Weather{
			Time: start.Add(time.Duration(i) * step), Step: step,
			Precip: precip * days, PET: max(0, 0.2*temp) * days, Temp: temp, TempMax: temp + 5,
		}
	}
	return weather
}

// outcome is one step, in mm for a process and rate × seconds for a router,
// whose outflow counts as drained.
type outcome struct {
	freshet.Flux
	input, drained, stored float64
}

func (o outcome) output() float64 { return o.Runoff() + o.Evaporated + o.drained - o.Gained }

// driver steps a process or a router alike.
type driver struct {
	store    freshet.Store
	settings *Settings
	weather  freshet.Weather // arguments of Step, kept here so that passing them does not allocate
	flux     freshet.Flux
}

func (c *checker) drive(store freshet.Store) *driver {
	return &driver{store: store, settings: &c.Settings}
}

func (c *checker) fresh() *driver { return c.drive(fields.Clone(c.original)) }

func (d *driver) step(w freshet.Weather) outcome {
	process, isProcess := d.store.(freshet.Process)
	if !isProcess {
		const wettest = 80 // mm/d, which becomes the peak flow
		seconds := w.Step.Seconds()
		inflow := w.Precip * 86400 / seconds / wettest * d.settings.PeakFlow
		outflow := d.store.(freshet.Router).Route(inflow, w.Step)
		return outcome{input: inflow * seconds, drained: outflow * seconds, stored: d.store.Stored()}
	}
	// Flux starts with something in it, to catch a process that overwrites it.
	above := w.Step.Hours() / 1024
	d.weather, d.flux = w, freshet.Flux{Overland: above, Interflow: above, Baseflow: above, Evaporated: above, Gained: above}
	drained := process.Step(w.Precip, &d.weather, &d.flux)
	f := d.flux
	return outcome{
		freshet.Flux{
			Overland: f.Overland - above, Interflow: f.Interflow - above, Baseflow: f.Baseflow - above,
			Evaporated: f.Evaporated - above, Gained: f.Gained - above,
		},
		w.Precip, drained, d.store.Stored(),
	}
}

// audit runs through the weather, checking the balance and the signs of each
// step, and the state fields after every so many steps.
func (d *driver) audit(weather []freshet.Weather, every int) error {
	before := d.store.Stored()
	for i, w := range weather {
		o := d.step(w)
		err := d.auditStep(w, o, before)
		if err == nil && ((i+1)%every == 0 || i == len(weather)-1) {
			err = errors.Join(negativeState(d.store), d.store.Validate(w.Step))
		}
		if err != nil {
			return fmt.Errorf("step %d, of %v: %w", i+1, w.Step, err)
		}
		before = o.stored
	}
	return nil
}

func (d *driver) auditStep(w freshet.Weather, o outcome, before float64) error {
	if err := parts.Err(d.store); err != nil {
		return err
	}
	if _, isProcess := d.store.(freshet.Process); isProcess && d.weather != w {
		return errors.New("the weather was changed")
	}
	involved := 1 + o.input + math.Abs(before) + math.Abs(o.Gained)
	if residual := o.input - o.output() - (o.stored - before); !(math.Abs(residual) <= 1e-9*involved) || math.IsInf(involved, 0) {
		return fmt.Errorf("water is not conserved: %g came in, %g left and the store changed by %g", o.input, o.output(), o.stored-before)
	}
	if d.settings.Upward {
		o.drained = 0
	}
	names := [...]string{"Stored", "Overland", "Interflow", "Baseflow", "Evaporated", "the returned flow"}
	for i, value := range [...]float64{o.stored, o.Overland, o.Interflow, o.Baseflow, o.Evaporated, o.drained} {
		if value < -1e-14*involved {
			return fmt.Errorf("%s is negative: %g", names[i], value)
		}
	}
	return nil
}

func negativeState(store freshet.Store) error {
	find := func(f fields.Field) error {
		if f.State && !f.Signed && isNegative(f.Value) {
			return fmt.Errorf("the state %s is negative or NaN", f.Path)
		}
		return nil
	}
	if fields.Walk(&store, fields.Visitor{Field: find, NoPaths: true}) == nil {
		return nil
	}
	return fields.Walk(&store, fields.Visitor{Field: find})
}

func isNegative(v reflect.Value) bool {
	if v.Kind() == reflect.Slice || v.Kind() == reflect.Array {
		for i := range v.Len() {
			if isNegative(v.Index(i)) {
				return true
			}
		}
	}
	return v.CanFloat() && !(v.Float() >= 0)
}
