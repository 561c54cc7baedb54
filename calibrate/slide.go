package calibrate

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// slide improves the best point along the constraints that it touches, the integers
// held. It is the (1+1) evolution strategy of Arnold and Hansen (2012): random steps,
// whose distribution stretches along those that gain and flattens against each
// constraint or bound that refuses one. A refused step costs no run.
func slide(s *search) {
	const firstSigma, tolerance, aim = 0.03, 1e-7, 2.0 / 11 // the aim is the share of steps that gain
	var moving []int
	for k, a := range s.axes {
		if !s.params[a.param].Integer {
			moving = append(moving, k)
		}
	}
	size, n := len(moving), float64(len(moving))
	shape := newStepShape(size)
	sigma, gaining := firstSigma, aim
	path := make([]float64, size)                               // recent steps that gained
	walls := make([][]float64, len(s.problem.Constraints)+size) // recent steps that each constraint, then each axis, refused
	for i := range walls {
		walls[i] = make([]float64, size)
	}
	for !s.done() && sigma*shape.Norm(2) > tolerance {
		step, z := shape.draw(s), slices.Clone(s.best.z)
		outside := make([]float64, size)
		for i, k := range moving {
			a := s.axes[k]
			z[k] += sigma * step[i] * a.width
			outside[i] = max(a.lo-z[k], z[k]-a.hi)
		}
		excess, err := s.problem.excesses(s.values(z))
		if s.err = cmp.Or(s.err, err, s.ctx.Err()); s.err != nil {
			return
		}
		var hit [][]float64
		for i, e := range append(excess, outside...) {
			if breaks(e) {
				floats.Scale(1-1/(n+2), walls[i])
				floats.AddScaled(walls[i], 1/(n+2), step)
				hit = append(hit, walls[i])
			}
		}
		for _, wall := range hit {
			if !shape.stretch(wall, func(float64) float64 { return -0.1 / (n + 2) / float64(len(hit)) }) {
				return
			}
		}
		if len(hit) > 0 {
			continue
		}
		before := s.best.loss
		if gaining *= 11.0 / 12; s.try(z) < before {
			gaining += 1.0 / 12
			rate := 2 / (n*n + 6)
			accumulate(path, step, 2/(n+2), 1)
			shape.stretch(path, func(squared float64) float64 { return math.Sqrt(1+rate*squared/(1-rate)) - 1 })
			shape.Scale(math.Sqrt(1-rate), shape.Dense)
		}
		sigma *= math.Exp((gaining - aim) / (1 - aim) / (1 + n/2))
	}
}

// A stepShape is the matrix A that turns a standard normal vector into a step.
type stepShape struct{ *mat.Dense }

func newStepShape(size int) stepShape {
	return stepShape{mat.DenseCopyOf(mat.NewDiagDense(size, slices.Repeat([]float64{1}, size)))}
}

func (a stepShape) draw(s *search) []float64 {
	size, _ := a.Dims()
	normal, step := make([]float64, size), make([]float64, size)
	for i := range normal {
		normal[i] = s.rng.NormFloat64()
	}
	for i := range step {
		step[i] = floats.Dot(a.RawRowView(i), normal)
	}
	return step
}

// stretch lengthens the steps along v by a fraction that may depend on |w|², where
// w = A⁻¹v. It reports false if the shape has collapsed.
func (a stepShape) stretch(v []float64, fraction func(squared float64) float64) bool {
	var w mat.VecDense
	along := mat.NewVecDense(len(v), v)
	if w.SolveVec(a.Dense, along) != nil {
		return false
	}
	squared := mat.Dot(&w, &w)
	a.RankOne(a.Dense, fraction(squared)/squared, along, &w)
	return true
}
