package calibrate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/freshet-hydro/freshet/internal/check"
)

// Param is one parameter to search for. Equal bounds hold it fixed.
type Param struct {
	Name     string  // for errors and reports; may be empty
	Min, Max float64 // finite bounds, both allowed, in the parameter's own unit
	Log      bool    // search on a logarithmic scale; Min must be above 0

	// Integer allows whole numbers only, which Min and Max must be. A problem
	// with such a parameter remembers its trials, and a point that comes up again
	// is neither run nor counted.
	Integer bool
}

// Problem is a function to minimise. It has exactly one of Func, FuncContext and Batch.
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

	// FuncContext is Func with a context, which ends with the search's, or when the trial
	// is out of time: give it to exec.CommandContext, and an outside program is killed.
	FuncContext func(ctx context.Context, x []float64) (float64, error)

	// TimeLimit is the longest that one call of FuncContext may take; 0 means no
	// limit. A trial that takes longer has failed, whatever it returns, with an
	// error that wraps context.DeadlineExceeded. The search still waits for it to
	// return. Func and Batch cannot be told to stop, so they take no limit.
	TimeLimit time.Duration

	// Batch runs many trials at once, such as on a cluster, and sets each one's Loss or Err.
	// It must leave their order and their X as they are. An error from Batch itself, or a panic,
	// fails them all. It is given all the trials that the method can make at that moment, up
	// to 1024, and is never called twice at once: Workers has no effect. The result has the
	// same bits as with Func, but a journal gains trials only as their batch ends.
	Batch func(trials []Trial) error

	// Width is the number of trials that Batch runs in little more time than one,
	// from 0 to 1024. A search fills a batch up to a multiple of it with guesses at its next
	// trials. Those that it does not come to ask for are dropped, uncounted, so Width
	// changes the time taken and nothing else, but Batch may run more than the budget.
	Width int

	// Constraints limit the parameters together: x is allowed if each returns 0 or
	// less, so x[0] - x[1] keeps the first from passing the second. Any other point
	// is neither run nor counted. They are called often, one at a time, and should
	// be quick. NaN rules a point out, and a panic ends the search. They must leave
	// room: for an equation, leave a parameter out and work it out from the others.
	Constraints []func(x []float64) float64

	// Start is an optional first guess within the bounds and the constraints. It
	// is the first trial, so the result is never worse. Without it a local method
	// starts from the middle of the ranges.
	Start []float64

	// ID stands for what Func depends on besides x, such as a digest of its
	// data. It is optional, and only a journal reads it: there it tells this
	// problem from another even if the two agree at the journal's best trial.
	ID string
}

func (p Problem) validate() error {
	switch set := p.functions(); {
	case len(set) == 0:
		return errors.New("Problem.Func is nil")
	case len(set) > 1:
		return fmt.Errorf("%s are set, and only one can be called; wrap the one that was there, or set it to nil", strings.Join(set, " and "))
	case p.TimeLimit < 0:
		return fmt.Errorf("TimeLimit is %v; it must be 0 or more", p.TimeLimit)
	case p.TimeLimit > 0 && p.Batch != nil:
		return errors.New("TimeLimit cannot stop a Batch, which must keep its own time")
	case p.TimeLimit > 0 && p.FuncContext == nil:
		return errors.New("TimeLimit needs FuncContext, since Func cannot be told to stop")
	}
	for i, constraint := range p.Constraints {
		if constraint == nil {
			return fmt.Errorf("Problem.Constraints[%d] is nil", i)
		}
	}
	if err := check.Range("Width", float64(p.Width), 0, longestBatch); err != nil {
		return err
	}
	if err := validateParams(p.Params); err != nil {
		return err
	}
	if len(p.Start) == 0 {
		return nil
	}
	if err := validatePoint("Start", p.Start, p.Params); err != nil {
		return err
	}
	return check.All("Start", p.breach(p.Start))
}

// functions names those of Func, FuncContext and Batch that are set.
func (p Problem) functions() (set []string) {
	if p.Func != nil {
		set = append(set, "Func")
	}
	if p.FuncContext != nil {
		set = append(set, "FuncContext")
	}
	if p.Batch != nil {
		set = append(set, "Batch")
	}
	return set
}

// notNegative checks a count.
func notNegative(field string, count int) error {
	if count < 0 {
		return fmt.Errorf("%s is %d; it must be 0 or more", field, count)
	}
	return nil
}

func validatePoint(field string, x []float64, params []Param) error {
	if len(x) != len(params) {
		return fmt.Errorf("%s has %d values for %d parameters", field, len(x), len(params))
	}
	for i, p := range params {
		if err := check.All(field, check.Range(p.label(i), x[i], p.Min, p.Max)); err != nil {
			return err
		}
		if p.Integer && !whole(x[i]) {
			return fmt.Errorf("%s: %s is %g; it must be a whole number", field, p.label(i), x[i])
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
		case p.Integer && !(whole(p.Min) && whole(p.Max)):
			return fmt.Errorf("%s ranges from %g to %g; an integer's bounds must be whole numbers", p.label(i), p.Min, p.Max)
		}
		free = free || p.free()
	}
	if !free {
		return errors.New("there is nothing to vary: no parameter has a Max above its Min")
	}
	return nil
}

func whole(x float64) bool { return x == math.Round(x) }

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
