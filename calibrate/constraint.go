package calibrate

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/freshet-hydro/freshet/internal/check"
)

// excesses returns the value of each constraint at x. Its error is a panic.
func (p Problem) excesses(x []float64) ([]float64, error) {
	excess := make([]float64, len(p.Constraints))
	for i, constraint := range p.Constraints {
		if err := check.Guard(func() error { excess[i] = constraint(slices.Clone(x)); return nil }); err != nil {
			return nil, fmt.Errorf("Problem.Constraints[%d], at %v: %w", i, x, err)
		}
	}
	return excess, nil
}

func breaks(excess float64) bool { return !(excess <= 0) }

// breach names the first constraint that x breaks, if any.
func (p Problem) breach(x []float64) error {
	excess, err := p.excesses(x)
	if i := slices.IndexFunc(excess, breaks); i >= 0 {
		return fmt.Errorf("Problem.Constraints[%d] is %g at %v; it must be 0 or less", i, excess[i], x)
	}
	return err
}

// allows reports whether x could be a trial.
func (p Problem) allows(x []float64) bool {
	return validatePoint("x", x, p.Params) == nil && p.breach(x) == nil
}

// cramped warns, and reports true, if no point close to any of the trials is
// allowed. The constraints then amount to an equation, which no search can follow.
func (s *search) cramped() bool {
	const looks, reach = 500, 1e-5 // the reach is a fraction of the range
	for range looks {
		z := s.locate(s.history[s.rng.IntN(len(s.history))].X)
		near := s.point(func(k int, a axis) float64 { return z[k] + reach*a.width*s.rng.NormFloat64() })
		if s.problem.breach(s.values(near)) == nil {
			return false
		}
	}
	const warning = "The constraints leave no room to search: they seem to fix a parameter by the others. Leave it out, and work it out in the function."
	if !slices.Contains(s.warnings, warning) {
		s.warnings = append(s.warnings, warning)
	}
	return true
}

// tryAllowed tries one point that meets the constraints, which random points may
// never do: the middle of the box, or else the first that a search for the least
// excess comes to. If there is none, the search ends.
func (s *search) tryAllowed() {
	ctx, stop := context.WithCancel(s.ctx)
	defer stop()
	var panicked error
	total := func(x []float64) (sum float64, _ error) {
		excess, err := s.problem.excesses(x)
		for _, e := range excess {
			sum += max(0, e)
		}
		if panicked = cmp.Or(panicked, err); sum == 0 {
			stop()
		}
		return sum, err
	}
	middle := s.values(s.point(func(_ int, a axis) float64 { return a.at(0.5) }))
	nearest := middle
	found, _ := Minimize(ctx, Problem{Params: s.params, Func: total, Start: middle}, Settings{Budget: 5000 * len(s.axes), Seed: s.settings.Seed, Workers: 1})
	if found != nil {
		nearest = found.X
	}
	if s.err = cmp.Or(s.ctx.Err(), panicked); s.err != nil {
		return
	}
	if err := s.problem.breach(nearest); err != nil {
		s.err = fmt.Errorf("no point was found that meets the constraints, so give a Start if there is one; at the nearest, %w", err)
		return
	}
	s.box = newBox(s.params, nearest) // as a start it comes back exactly, and so stays allowed
	s.try(s.locate(nearest))
}
