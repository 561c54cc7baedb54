package calibrate

import (
	"cmp"
	"context"
	"fmt"
	"math"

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
// not used. A failed run, or a point that breaks a constraint, costs the effects on
// either side of it; it is an error if that leaves a parameter fewer than two.
//
// μ* depends on Levels, which sets both the grid and the length of a move, so
// compare only results that have the same. A wave that fits a move a whole number
// of times is not seen at all. [Sobol] has no such setting.
func Morris(ctx context.Context, problem Problem, settings MorrisSettings) ([]Effect, error) {
	const owner = "calibrate.Morris"
	paths, levels := cmp.Or(settings.Paths, 20), cmp.Or(settings.Levels, 4)
	problem.Start = nil
	if err := check.All(owner,
		problem.validate(),
		check.Range("Paths", float64(paths), 2, 1e6),
		notNegative("Workers", settings.Workers),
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
	together := max(1, longestBatch/(len(s.axes)+1)) // paths in a batch
	for left := paths; left > 0 && !s.done(); left -= together {
		s.idle = 0 // the paths are counted, so known points cannot keep it going for ever
		walks := make([]morrisPath, min(left, together))
		for i, runs := range tryEach(s, len(walks), func(i int) [][]float64 { return walks[i].draw(s, levels) }) {
			for step, k := range walks[i].order {
				if effect := (runs[step+1].loss - runs[step].loss) / walks[i].jumps[k]; check.IsFinite(effect) {
					measured[k] = append(measured[k], effect)
				}
			}
		}
	}
	if s.err != nil {
		return nil, check.All(owner, s.err)
	}

	if s.checkTail(); s.broken {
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

// A morrisPath moves along each axis once.
type morrisPath struct {
	order []int     // of the axes
	jumps []float64 // along each axis, as a fraction of it
}

// draw makes the path a random one, and returns its points.
func (p *morrisPath) draw(s *search, levels int) [][]float64 {
	intervals := float64(levels - 1)
	u := s.point(func(int, axis) float64 { return float64(s.rng.IntN(levels)) / intervals })
	p.jumps = s.point(func(k int, _ axis) float64 { return math.Copysign(float64(levels/2)/intervals, 0.5-u[k]) })
	p.order = s.rng.Perm(len(u))
	points := [][]float64{s.fromUnit(u)}
	for _, k := range p.order {
		u[k] += p.jumps[k]
		points = append(points, s.fromUnit(u))
		if i := s.axes[k].param; s.params[i].Integer { // the jump is that between the rounded values
			param, from, to := s.params[i], s.values(points[len(points)-2])[i], s.values(points[len(points)-1])[i]
			p.jumps[k] = (param.scaled(to) - param.scaled(from)) / (param.scaled(param.Max) - param.scaled(param.Min))
		}
	}
	return points
}
