package model

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
)

// Many is the members of [RunMany]. Unless Workers is 1, its functions are called
// from several goroutines at once, and in any order.
type Many struct {
	Count int // of members

	// X returns the numbers of member i, from 0 to Count−1, as [Space.At] takes
	// them. With nil, every member is the model that the space was made from.
	X func(i int) []float64

	// Weather holds one record for all, or several of one length: member i takes Weather[i % len(Weather)].
	Weather [][]freshet.Weather

	// Done is given what [Run] would return for member i with FlowOnly, bit for
	// bit, though an error may name a later step. A member's error harms no other. Once Done
	// returns the result is used again, and its Flow ends as NaN: copy what you keep.
	Done func(i int, result *Result, err error)

	Workers int // the most cores to use; 0 means all
}

// RunMany runs a model with many parameter sets, under many weathers, or both, in
// memory that does not grow with their count. Each member starts from the state that
// the model had in [NewSpace]. Members share the processor's vector lanes where
// they can, which is several times as fast as [Run].
//
// It fails if the Many is incomplete or a record is unusable, if X or Done
// panics, or if ctx ends. Done may then have been called for some members only.
func RunMany[P freshet.Process](ctx context.Context, space *Space[P], many Many) error {
	if err := many.validate(); err != nil || space == nil || space.params == nil {
		return check.All("model.RunMany", err, errors.New("the space must come from NewSpace"))
	}
	name := func(k int) string { return fmt.Sprintf("Many.Weather[%d]", k) }
	return check.All("model.RunMany", runMany(ctx, space, many, longWithoutPET, name))
}

func (m Many) validate() error {
	switch {
	case m.Done == nil:
		return errors.New("Many.Done is nil")
	case len(m.Weather) == 0:
		return errors.New("there is no Weather")
	case m.Count < len(m.Weather):
		return fmt.Errorf("Many.Count is %d; it must be the number of members, and at least %d, so that each record in Weather has one", m.Count, len(m.Weather))
	}
	for k, weather := range m.Weather {
		if len(weather) != len(m.Weather[0]) {
			return fmt.Errorf("Many.Weather[%d] has %d steps and Weather[0] has %d; they must match", k, len(weather), len(m.Weather[0]))
		}
	}
	return check.NonNegative("Workers", float64(m.Workers))
}

// runMany is RunMany for a valid Many. withoutPET is the mild weather that a run may have
// with no PET, and name says what an error calls each record.
func runMany[P freshet.Process](ctx context.Context, space *Space[P], many Many, withoutPET time.Duration, name func(record int) string) error {
	steps, regular := make([][]time.Duration, len(many.Weather)), make([]bool, len(many.Weather))
	for k, weather := range many.Weather {
		var err error
		if steps[k], regular[k], err = scanWeather(weather); err != nil {
			return check.All(name(k), err)
		}
	}
	err := newCrowd(space, many.Weather, steps, many.Workers).run(ctx, many.Count, many.X, func(m *member, result *Result, err error) {
		if err == nil {
			k := m.index % len(regular)
			result.warn(m.needs(), many.Weather[k], regular[k], withoutPET)
			flow := result.Flow
			many.Done(m.index, result, nil)
			spoil(flow)
		} else if ctx.Err() == nil {
			many.Done(m.index, nil, err)
		}
	})
	return cmp.Or(err, ctx.Err())
}

// spoil fills a buffer with NaN, so that a caller who has kept it does not take another member's flow for their own.
func spoil(flow []float64) {
	flow[0] = math.NaN()
	for filled := 1; filled < len(flow); filled *= 2 {
		copy(flow[filled:], flow[:filled])
	}
}
