// Package freshettest checks that a [freshet.Process] or a [freshet.Router]
// keeps the rules that the rest of the library relies on.
package freshettest

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/fields"
)

// Settings adapts [Check] to a type. The zero value suits most.
type Settings struct {
	// Steps are the time steps to try. Each must divide the longest, and those
	// that Validate refuses are left out. The default is 24 h, 3 h, 30 min and 5 min.
	Steps []time.Duration

	// Length is the length of a run, counted in the longest step. The default is 60.
	Length int

	// PeakFlow is the highest inflow given to a router, in m³/s. The default is 100.
	PeakFlow float64

	// Corners is the most corners of the tagged ranges to try; a seeded sample
	// stands in when there are more. The default is every corner of up to 17
	// parameters, and 1024 corners of more.
	Corners int

	// Upward lets a process draw water from below, so that it drains less than 0.
	Upward bool
}

// Check drives copies of a process or a router through synthetic storms, frost,
// thaw and drought. It returns an error for each of these rules that is broken:
//
//   - Water is conserved in every step, to 1e-9 of the water involved, also when
//     the step changes from call to call.
//   - No store and no outflow is negative or infinite.
//   - Step adds to the Flux and leaves the Weather alone.
//   - A run resumed from a snapshot or a clone continues bit for bit, even in a
//     copy that has run with other parameters.
//   - Results converge as the step is refined, and are close at every step.
//   - A step does not allocate, once the first few have been taken.
//   - At each corner of the tagged ranges, the first two rules hold or Validate
//     gives an error that names a field.
//
// It counts allocations across the program, so call it from a test that is not parallel.
func Check(store freshet.Store, settings Settings) error {
	c, err := newChecker(store, settings)
	if err != nil {
		return fmt.Errorf("freshettest: %w", err)
	}
	var errs []error
	for _, rule := range []struct {
		name  string
		check func() error
	}{
		{"balance", c.balance}, {"restart", c.restart}, {"refinement", c.refinement},
		{"allocation", c.allocation}, {"corners", c.corners},
	} {
		if err := recovered(rule.check); err != nil {
			errs = append(errs, fmt.Errorf("freshettest: %T: %s: %w", store, rule.name, err))
		}
	}
	return errors.Join(errs...)
}

func recovered(check func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v", cause)
		}
	}()
	return check()
}

// checker holds the original store, which is never stepped, and settings with
// the defaults filled in and only the accepted steps, longest first.
type checker struct {
	Settings
	original freshet.Store
	params   []fields.Field
	weather  []freshet.Weather // at the longest step
}

func newChecker(store freshet.Store, settings Settings) (*checker, error) {
	_, isProcess := store.(freshet.Process)
	_, isRouter := store.(freshet.Router)
	if !isProcess && !isRouter {
		return nil, fmt.Errorf("a %T is neither a Process nor a Router", store)
	}
	params, err := fields.Params(store)
	if err != nil {
		return nil, err
	}
	c := &checker{Settings: settings, original: store, params: params}
	if c.Length < 0 || c.Corners < 0 || !(c.PeakFlow >= 0) {
		return nil, errors.New("Settings.Length, PeakFlow and Corners must not be negative")
	}
	c.Length, c.PeakFlow = cmp.Or(c.Length, 60), cmp.Or(c.PeakFlow, 100)

	steps := slices.Clone(c.Steps)
	if len(steps) == 0 {
		steps = []time.Duration{24 * time.Hour, 3 * time.Hour, 30 * time.Minute, 5 * time.Minute}
	}
	slices.Sort(steps)
	c.Steps = nil
	for _, step := range slices.Backward(steps) {
		if step <= 0 || len(c.Steps) > 0 && c.Steps[0]%step != 0 {
			return nil, fmt.Errorf("Settings.Steps has %v; each step must be above 0 and divide the longest", step)
		}
		if refusal := fields.Clone(store).Validate(step); refusal == nil {
			c.Steps = append(c.Steps, step)
		} else if err == nil {
			err = refusal
		}
	}
	if len(c.Steps) == 0 {
		return nil, fmt.Errorf("no step is accepted: %w", err)
	}
	c.weather = trialWeather(c.Length, c.Steps[0])
	return c, nil
}
