package calibrate

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/freshet-hydro/freshet/internal/check"
)

// MorrisSettings control [Morris].
type MorrisSettings struct {
	Paths    int            // each takes n + 1 runs for n parameters; 0 means 20
	Levels   int            // values of each parameter, an even number; 0 means 4
	Seed     uint64         // picks the paths
	Workers  int            // the most runs at once; 0 means all cores
	Progress func(Progress) // if not nil, called after each run
}

// Effect sums up one parameter's elementary effects: the changes in the
// function, in its own unit, per whole range of the parameter.
type Effect struct {
	Name    string  // the parameter's
	MeanAbs float64 // μ*, the mean size: how much the parameter matters
	Mean    float64 // μ, the mean with signs: which way it acts
	StdDev  float64 // σ: large if it acts nonlinearly or through others
	Samples int     // effects measured: the paths, less those lost to failed runs; 0 if fixed
}

// Morris screens the parameters over their whole ranges by the method of
// elementary effects. Each path starts at a random point of a grid and moves one
// parameter at a time, by about half its range. The results are in the order of
// the parameters.
//
// The problem's Func may return any quantity, not only a loss, and its Start is
// not used. A failed run costs the effects on either side of it; it is an error
// if that leaves a parameter fewer than two.
func Morris(ctx context.Context, problem Problem, settings MorrisSettings) ([]Effect, error) {
	const owner = "calibrate.Morris"
	paths, levels := cmp.Or(settings.Paths, 20), cmp.Or(settings.Levels, 4)
	problem.Start = nil
	if err := check.All(owner,
		problem.validate(),
		check.Range("Paths", float64(paths), 2, 1e6),
		check.NonNegative("Workers", float64(settings.Workers)),
	); err != nil {
		return nil, err
	}
	if levels < 2 || levels%2 != 0 {
		return nil, fmt.Errorf("%s: Levels is %d; it must be even and at least 2", owner, levels)
	}
	budget := paths * (len(newBox(problem.Params, nil).axes) + 1)
	s := newSearch(ctx, problem, Settings{Budget: budget, Seed: settings.Seed, Workers: settings.Workers, Progress: settings.Progress})
	defer s.crew.dismiss()
	measured := make([][]float64, len(s.axes))
	for path := 0; path < paths && !s.done(); path++ {
		for k, effect := range elementaryEffects(s, levels) {
			if check.IsFinite(effect) {
				measured[k] = append(measured[k], effect)
			}
		}
	}
	if s.err != nil {
		return nil, check.All(owner, s.err)
	}

	if s.streak >= doubtfulTail {
		s.checkFunction()
	}
	if s.broken {
		return nil, fmt.Errorf("%s: the function does not work, or has stopped working: %w", owner, s.failure())
	}

	effects := make([]Effect, len(problem.Params))
	for i, p := range problem.Params {
		effects[i].Name = p.Name
	}
	for k, a := range s.axes {
		e := &effects[a.param]
		if e.Samples = len(measured[k]); e.Samples < 2 {
			return nil, fmt.Errorf("%s: too few effects of %s: %w", owner, s.params[a.param].label(a.param), s.failure())
		}
		e.Mean, e.StdDev = stat.MeanStdDev(measured[k], nil)
		for _, effect := range measured[k] {
			e.MeanAbs += math.Abs(effect) / float64(e.Samples)
		}
	}
	return effects, nil
}

// elementaryEffects walks one random path and returns the effect along each
// axis, which is not finite next to a failed run.
func elementaryEffects(s *search, levels int) []float64 {
	intervals := float64(levels - 1)
	u := s.point(func(int, axis) float64 { return float64(s.rng.IntN(levels)) / intervals })
	jumps := s.point(func(k int, _ axis) float64 { return math.Copysign(float64(levels/2)/intervals, 0.5-u[k]) })
	order := s.rng.Perm(len(u))
	path := [][]float64{s.fromUnit(u)}
	for _, k := range order {
		u[k] += jumps[k]
		path = append(path, s.fromUnit(u))
	}
	runs := s.tryAll(path)
	effects := slices.Clone(jumps)
	for i, k := range order {
		effects[k] = (runs[i+1].loss - runs[i].loss) / jumps[k]
	}
	return effects
}
