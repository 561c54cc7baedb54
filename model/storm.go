package model

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/screen"
	"github.com/freshet-hydro/freshet/metrics"
	"github.com/freshet-hydro/freshet/reservoir"
)

// A Storm is a short record that a model runs through on its own, from a
// starting state that belongs to the storm. Package storm finds them in a long
// record.
type Storm struct {
	Name    string            // for tables and errors; empty means its first time
	Weather []freshet.Weather // the rain and the recession after it

	// Observed is the flow in each step, in mm over the step, with NaN where it
	// is missing. Only [FitStorms] needs it.
	Observed []float64

	// Added is flow that the model does not make, such as baseflow or a dam's
	// release, in mm over each step. It is added to the model's; nil means none.
	Added []float64

	// Deficit is how far the soil starts below field capacity, in mm, as for
	// [SetDeficit]. Stores that take no deficit start as they are.
	Deficit float64

	// Start, if set, is then given the copy of the process that is about to run,
	// with its trial parameters, and may change any state. It must be safe for
	// concurrent use.
	Start func(process freshet.Process)
}

// StormResult is a run through one [Storm].
type StormResult struct {
	Name string    // the storm's
	Flow []float64 // the model's flow and the storm's Added, mm over the step

	// PeakError and VolumeError compare Flow with the observed flow, in percent.
	// They are positive if it is too high, and NaN if there is no observed flow.
	PeakError, VolumeError float64

	Run   *Result       // the model's own flow, its components, its water balance and its warnings
	Zones []ZoneBalance // of each zone of every Mosaic and Bands in the model, outermost first
}

// StormRunSettings adjusts [RunStorms].
type StormRunSettings struct {
	// Progress, if set, is called after each storm.
	Progress func(done, total int)
}

// RunStorms runs a fresh copy of the process through each storm, and never
// changes the process itself.
func RunStorms(ctx context.Context, process freshet.Process, storms []Storm, settings StormRunSettings) ([]StormResult, error) {
	checked, err := checkStorms(process, storms)
	if err != nil {
		return nil, err
	}
	results := make([]StormResult, len(storms))
	for i, storm := range checked {
		trial := storm.started(process)
		zones := tallyZones(trial)
		run := newResult(storm.Weather, false)
		if err := run.run(ctx, trial, storm.Weather, storm.steps, nil); err != nil {
			return nil, storm.named(err)
		}
		run.warn(needsOf(process), storm.Weather, false, longWithoutPET)
		r := StormResult{Name: storm.Name, Run: run, Flow: storm.withAdded(slices.Clone(run.Flow)), Zones: zones.balances()}
		if r.PeakError, r.VolumeError, err = storm.errorsOf(r.Flow); err != nil {
			r.PeakError, r.VolumeError = math.NaN(), math.NaN()
		}
		results[i] = r
		if settings.Progress != nil {
			settings.Progress(i+1, len(storms))
		}
	}
	return results, nil
}

// checkedStorm is a named storm that can be run.
type checkedStorm struct {
	Storm
	steps []time.Duration
}

func checkStorms(process freshet.Process, storms []Storm) ([]checkedStorm, error) {
	if len(storms) == 0 {
		return nil, errors.New("model: there are no storms")
	}
	if err := checkStructure(process); err != nil {
		return nil, err
	}
	hasSoil := SetDeficit(Clone(process), 0)
	checked := make([]checkedStorm, len(storms))
	for i, storm := range storms {
		s := &checked[i]
		s.Storm = storm
		if len(s.Weather) > 0 && !s.Weather[0].Time.IsZero() {
			s.Name = cmp.Or(s.Name, screen.When(s.Weather, 0))
		}
		s.Name = cmp.Or(s.Name, fmt.Sprint(i))
		if err := s.check(hasSoil); err != nil {
			return nil, s.named(err)
		}
	}
	return checked, nil
}

func (s *checkedStorm) check(hasSoil bool) (err error) {
	if s.steps, err = checkWeather(s.Weather); err != nil {
		return err
	}
	if slices.ContainsFunc(s.Observed, func(flow float64) bool { return !math.IsNaN(flow) }) {
		if err := checkObserved(s.Weather, s.Observed, 0); err != nil {
			return err
		}
	}
	if s.Added != nil && len(s.Added) != len(s.Weather) {
		return fmt.Errorf("model: Added has %d values for %d steps of weather; they must match", len(s.Added), len(s.Weather))
	}
	if s.Deficit != 0 && !hasSoil {
		return fmt.Errorf("model: Deficit is %g, but no store of the model takes one; use Start to set its state", s.Deficit)
	}
	return check.All("model", check.EachNonNegative("Added", s.Added), check.Finite("Deficit", s.Deficit))
}

func (s *checkedStorm) named(err error) error { return fmt.Errorf("storm %s: %w", s.Name, err) }

// started returns a copy of the process in the storm's starting state.
func (s *checkedStorm) started(process freshet.Process) freshet.Process {
	process = Clone(process)
	SetDeficit(process, s.Deficit)
	if s.Start != nil {
		s.Start(process)
	}
	return process
}

func (s *checkedStorm) withAdded(flow []float64) []float64 {
	for i, added := range s.Added {
		flow[i] += added
	}
	return flow
}

func (s *checkedStorm) errorsOf(flow []float64) (peak, volume float64, err error) {
	if peak, err = metrics.PeakError(s.Observed, flow); err != nil {
		return 0, 0, err
	}
	volume, err = metrics.PercentBias(s.Observed, flow)
	return peak, volume, err
}

// SetDeficit puts each soil of a process so many mm below field capacity, or
// above it if the deficit is negative, and reports whether there was any soil.
//
// A soil is a reservoir.Threshold, whose Level is its field capacity, or any part
// with a method SetDeficit(float64), such as infiltration.Holtan. A part with
// that method answers for the parts inside it.
func SetDeficit(process freshet.Process, deficit float64) (found bool) {
	eachPart(process, func(part any) (enter bool) {
		switch soil := part.(type) {
		case interface{ SetDeficit(float64) }:
			soil.SetDeficit(deficit)
		case *reservoir.Threshold:
			soil.Storage = max(soil.Level-deficit, 0)
		default:
			return true
		}
		found = true
		return false
	})
	return found
}
