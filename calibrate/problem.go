package calibrate

import (
	"errors"
	"fmt"
	"math"

	"github.com/freshet-hydro/freshet/internal/check"
)

// Param is one parameter to search for. Equal bounds hold it fixed.
type Param struct {
	Name     string  // for errors and reports; may be empty
	Min, Max float64 // finite bounds, both allowed, in the parameter's own unit
	Log      bool    // search on a logarithmic scale; Min must be above 0
}

// Problem is a function to minimise.
type Problem struct {
	// Params describes the elements of x, in order.
	Params []Param

	// Func returns the loss at x, which is in the parameters' own units and
	// never out of bounds. It may keep or change x. Unless Settings.Workers is
	// 1, it is called from several goroutines at once.
	//
	// A trial that returns an error, NaN or an infinity, or panics, has failed:
	// it is recorded, and the search moves away from it. One that fails after the
	// search's context has ended is dropped, so Func may give up on that context.
	Func func(x []float64) (float64, error)

	// Batch, if not nil, is called in place of Func, which may then be nil. It runs
	// many trials at once, such as on a cluster, and sets the Loss or the Err of each.
	// An error from Batch itself, or a panic, fails them all. It is given all the
	// trials that the method can make at that moment, up to about a thousand, and is
	// never called twice at once: Workers has no effect. The result has the same bits
	// as with Func, but a journal gains trials only as their batch ends.
	Batch func(trials []Trial) error

	// Width is the number of trials that Batch runs in little more time than one,
	// or 0. A search fills a batch up to a multiple of it with guesses at its next
	// trials. Those that it does not come to ask for are dropped, uncounted, so Width
	// changes the time taken and nothing else, but Batch may run more than the budget.
	Width int

	// Start is an optional first guess within the bounds. It is the first
	// trial, so the result is never worse. Without it a local method starts
	// from the middle of the ranges.
	Start []float64

	// ID stands for what Func depends on besides x, such as a digest of its
	// data. It is optional, and only a journal reads it: there it tells this
	// problem from another even if the two agree at the journal's best trial.
	ID string
}

func (p Problem) validate() error {
	if p.Func == nil && p.Batch == nil {
		return errors.New("Problem.Func is nil")
	}
	if err := check.Range("Problem.Width", float64(p.Width), 0, longestBatch); err != nil {
		return err
	}
	if err := validateParams(p.Params); err != nil {
		return err
	}
	if len(p.Start) == 0 {
		return nil
	}
	return validatePoint("Start", p.Start, p.Params)
}

func validatePoint(field string, x []float64, params []Param) error {
	if len(x) != len(params) {
		return fmt.Errorf("%s has %d values for %d parameters", field, len(x), len(params))
	}
	for i, p := range params {
		if err := check.All(field, check.Range(p.label(i), x[i], p.Min, p.Max)); err != nil {
			return err
		}
	}
	return nil
}

func validateParams(params []Param) error {
	free := false
	for i, p := range params {
		switch {
		case !check.IsFinite(p.Max - p.Min):
			return fmt.Errorf("%s ranges from %g to %g; the range must be finite", p.label(i), p.Min, p.Max)
		case p.Min > p.Max:
			return fmt.Errorf("%s ranges from %g to %g; Min must not be above Max", p.label(i), p.Min, p.Max)
		case p.Log && p.Min <= 0:
			return fmt.Errorf("%s has Min %g; on a logarithmic scale it must be above 0", p.label(i), p.Min)
		}
		free = free || p.free()
	}
	if !free {
		return errors.New("there is nothing to vary: no parameter has a Max above its Min")
	}
	return nil
}

func (p Param) label(index int) string {
	if p.Name == "" {
		return fmt.Sprintf("parameter %d", index)
	}
	return fmt.Sprintf("parameter %q", p.Name)
}

func (p Param) free() bool { return p.scaled(p.Min) < p.scaled(p.Max) }

// scaled returns a value on the scale that the parameter is searched on.
func (p Param) scaled(x float64) float64 {
	if p.Log {
		return math.Log(x)
	}
	return x
}
