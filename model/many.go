package model

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
)

// Many is a number of runs, such as of one model with many parameter sets or
// under many weathers. Unless Workers is 1, its functions are called from several
// goroutines at once, and in any order.
type Many struct {
	Count int // of members

	// Model returns the model of member i, from 0 to Count−1, such as [Space.At] of
	// its parameters. A copy of it is run, so one may serve every member.
	Model func(i int) freshet.Process

	// Weather holds one record for all, or several: member i takes Weather[i % len(Weather)].
	Weather [][]freshet.Weather

	// Done is given what [Run] would return for member i with FlowOnly, bit for
	// bit. A member's error harms no other. The result's memory is used again once
	// Done returns, so score it there, and copy what you keep.
	Done func(i int, result *Result, err error)

	Workers int // the most cores to use; 0 means all
}

// RunMany runs all the members, in memory that does not grow with their count.
// Neighbours that have one structure, and weather of one length, share the
// processor's vector lanes, which is several times as fast as [Run].
//
// It fails only if the Many is incomplete, if Model or Done panics, or if ctx
// ends. Done may then have been called for some of the members only.
func RunMany(ctx context.Context, many Many) error { return runMany(ctx, many, longWithoutPET) }

func runMany(ctx context.Context, many Many, withoutPET time.Duration) error {
	if err := check.All("model.RunMany", many.validate()); err != nil {
		return err
	}
	type scan struct {
		steps   []time.Duration
		regular bool
		err     error
	}
	scans := make([]scan, len(many.Weather))
	for k, weather := range many.Weather {
		s := &scans[k]
		s.steps, s.regular, s.err = scanWeather(weather)
	}
	err := check.Guard(func() error {
		shareRuns(ctx, many.Workers, many.Count, func(r *runner, i int) {
			process, weather, s := many.Model(i), many.Weather[i%len(scans)], scans[i%len(scans)]
			needs, err := checkSteppable(process)
			if s.err != nil {
				err = s.err
			}
			if err != nil {
				many.Done(i, nil, err)
				return
			}
			r.add(member{Clone(process), weather, s.steps, func(result *Result, err error) {
				if err != nil {
					result = nil
				} else {
					result.warn(needs, weather, s.regular, withoutPET)
				}
				if err == nil || ctx.Err() == nil {
					many.Done(i, result, err)
				}
			}})
		})
		return nil
	})
	if err != nil {
		return fmt.Errorf("model.RunMany: %w", err)
	}
	return ctx.Err()
}

func (m Many) validate() error {
	switch {
	case m.Model == nil || m.Done == nil:
		return errors.New("Model and Done must both be set")
	case len(m.Weather) == 0:
		return errors.New("there is no Weather")
	case m.Count < len(m.Weather):
		return fmt.Errorf("Count is %d; it must be at least the number of records in Weather, %d", m.Count, len(m.Weather))
	}
	return check.NonNegative("Workers", float64(m.Workers))
}
