package model

import (
	"cmp"
	"context"
	"runtime"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/awake"
	"github.com/freshet-hydro/freshet/internal/check"
)

// Many is a number of runs, such as one model with many parameter sets or under
// many weathers. Unless Workers is 1, its functions are called from several
// goroutines at once, and in any order.
type Many struct {
	Count int

	// Member returns the model and the weather of run i, from 0 to Count−1. A copy
	// of the model is run, so one may serve every member.
	Member func(i int) (freshet.Process, []freshet.Weather)

	// Done is given what [Run] would return for member i with FlowOnly. The
	// result's memory is used again once Done returns, so copy what you keep.
	Done func(i int, result *Result, err error)

	Workers int // the most cores to use; 0 means all
}

// RunMany runs every member.
func RunMany(ctx context.Context, many Many) (err error) {
	defer check.Recover(&err)
	awake.Share(cmp.Or(many.Workers, runtime.GOMAXPROCS(0)), many.Count, func(_, i int) {
		if ctx.Err() == nil {
			process, weather := many.Member(i)
			result, err := Run(ctx, Clone(process), weather, RunSettings{FlowOnly: true})
			many.Done(i, result, err)
		}
	})
	return ctx.Err()
}
