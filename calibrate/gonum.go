package calibrate

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"

	"github.com/freshet-hydro/freshet/internal/check"
)

// Gonum runs a method of gonum.org/v1/gonum/optimize within this package's
// bounds, budget and history.
//
// The method sees every range as running from 0 to 1, and may step outside: the
// adapter folds such steps smoothly back in. Gradients and Hessians come from
// finite differences, whose trials count against the budget. Only the trials of
// a gradient run in parallel.
type Gonum struct {
	// New returns a fresh method for one search, since gonum's methods hold
	// state. One that draws random numbers must take them from src, which
	// follows Settings.Seed.
	New func(src rand.Source) optimize.Method
}

func (m Gonum) validate(int) error {
	if m.New == nil {
		return errors.New("Gonum: New is nil")
	}
	return nil
}

func (m Gonum) minimize(s *search) bool {
	method := m.New(rand.NewPCG(s.rng.Uint64(), s.rng.Uint64()))
	if method == nil {
		s.err = errors.New("Gonum: New returned nil")
		return false
	}
	start := s.toUnit(s.origin().z)
	if s.done() {
		return false
	}
	for k, u := range start {
		start[k] = unfold(max(1e-3, min(1-1e-3, u))) // on a bound the folded slope is 0
	}
	f := &foldedLoss{s: s}
	problem := optimize.Problem{Func: f.value, Grad: f.gradient, Hess: f.hessian, Status: f.status}
	result, err := optimize.Minimize(problem, start, nil, method)
	if result == nil && s.err == nil {
		s.err = fmt.Errorf("Gonum: %w", err)
	}
	// A line search that can gain no more is an error to gonum; here it only ends the search.
	return err == nil && !result.Status.Early()
}

// foldedLoss presents a search as a function without bounds. Gonum calls its
// methods one at a time.
type foldedLoss struct {
	s    *search
	lost bool // the method has proposed a point that is not finite
}

func (f *foldedLoss) status() (optimize.Status, error) {
	if f.s.done() || f.lost {
		return optimize.FunctionEvaluationLimit, nil
	}
	return optimize.NotTerminated, nil
}

func (f *foldedLoss) point(y []float64) []float64 {
	return f.s.point(func(k int, a axis) float64 { return a.at(fold(y[k])) })
}

func (f *foldedLoss) usable(y []float64) bool {
	f.lost = f.lost || slices.ContainsFunc(y, func(v float64) bool { return !check.IsFinite(v) })
	return !f.lost
}

func (f *foldedLoss) value(y []float64) float64 {
	if !f.usable(y) {
		return math.Inf(1)
	}
	return f.s.try(f.point(y))
}

// gradient takes central differences, and 0 across a failed trial.
func (f *foldedLoss) gradient(slope, y []float64) {
	const h = 1e-6
	if clear(slope); !f.usable(y) {
		return
	}
	var probes [][]float64
	for k := range y {
		for _, by := range []float64{-h, h} {
			moved := slices.Clone(y)
			moved[k] += by
			probes = append(probes, f.point(moved))
		}
	}
	sides := f.s.tryAll(probes)
	for k := range slope {
		if rise := sides[2*k+1].loss - sides[2*k].loss; check.IsFinite(rise) {
			slope[k] = rise / (2 * h)
		}
	}
}

func (f *foldedLoss) hessian(curvature *mat.SymDense, y []float64) {
	fd.Hessian(curvature, f.value, y, &fd.Settings{Formula: fd.Forward, Step: 1e-4})
	for i := range y {
		for j := i; j < len(y); j++ {
			if !check.IsFinite(curvature.At(i, j)) {
				curvature.SetSym(i, j, 0)
			}
		}
	}
}
