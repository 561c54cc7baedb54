package overland

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// system is the linearised balance of the wet cells, a row for each, in m of depth.
type system struct {
	faces    []face // in order of their upper rows
	diagonal []float64
	pivots   []float64 // reciprocals of the diagonal of the incomplete factors
	rhs      []float64
	solution []float64
	depth    []float64 // at the end of the step
	given    []float64 // to other cells and outlets during the step

	residual, shadow, direction, image, smoothed, product []float64 // scratch for solve
}

// face joins two rows. Over a step it passes
// flow + byUpper × solution[upper] − byLower × solution[lower] from upper to lower.
type face struct {
	upper, lower           int32
	flow, byUpper, byLower float64
}

func newSystem(cells int) system {
	s := system{faces: make([]face, 0, 2*cells)}
	s.resize(cells)
	return s
}

// resize empties the system and gives it the number of rows.
func (s *system) resize(rows int) {
	s.faces = s.faces[:0]
	for _, v := range [...]*[]float64{&s.diagonal, &s.pivots, &s.rhs, &s.solution, &s.depth, &s.given,
		&s.residual, &s.shadow, &s.direction, &s.image, &s.smoothed, &s.product} {
		if cap(*v) < rows {
			*v = make([]float64, rows)
		}
		*v = (*v)[:rows]
	}
	clear(s.diagonal)
	clear(s.rhs)
}

// add fills a face field by field, which is measurably faster than copying one in.
func (s *system) add(upper, lower int32, flow, byUpper, byLower float64) {
	s.faces = append(s.faces, face{})
	f := &s.faces[len(s.faces)-1]
	f.upper, f.lower, f.flow, f.byUpper, f.byLower = upper, lower, flow, byUpper, byLower
	s.diagonal[upper] += byUpper
	s.diagonal[lower] += byLower
	s.rhs[upper] -= flow
	s.rhs[lower] += flow
}

// factor makes the incomplete LU factors. With rows in order down the terrain, they
// are exact for a branching stream, and nearly so wherever backwater is slight. What
// they drop goes onto the diagonal of its column, so that they conserve water and
// raise a pond as a whole.
func (s *system) factor() {
	const lumped = 0.999 // of what is dropped; all of it would leave a deep pit's pivot near zero
	pivots, faces := s.pivots, s.faces
	copy(pivots, s.diagonal)
	for row := range pivots {
		pivots[row] = 1 / pivots[row]
		count, passed := 0, 0.0
		for ; count < len(faces) && int(faces[count].upper) == row; count++ {
			passed += faces[count].byUpper
		}
		passed *= pivots[row]
		for k := range faces[:count] {
			f := &faces[k]
			pivots[f.lower] -= (lumped*passed + (1-lumped)*f.byUpper*pivots[row]) * f.byLower
		}
		faces = faces[count:]
	}
}

// precondition solves with the incomplete factors.
func (s *system) precondition(x, b []float64) {
	pivots, faces := s.pivots, s.faces
	floats.MulTo(x, pivots, b)
	for k := range faces {
		f := &faces[k]
		x[f.lower] += pivots[f.lower] * f.byUpper * x[f.upper]
	}
	for k := len(faces) - 1; k >= 0; k-- {
		f := &faces[k]
		x[f.upper] += pivots[f.upper] * f.byLower * x[f.lower]
	}
}

func (s *system) multiply(product, x []float64) {
	floats.MulTo(product, s.diagonal, x)
	for k := range s.faces {
		f := &s.faces[k]
		product[f.upper] -= f.byLower * x[f.lower]
		product[f.lower] -= f.byUpper * x[f.upper]
	}
}

// solve runs BiCGSTAB until the water unaccounted for, summed over the cells, is
// within the tolerance in m. The matrix conserves water, so that sum also bounds
// the summed error of the solution.
func (s *system) solve(tolerance float64) bool {
	x, r := s.solution, s.residual
	s.precondition(x, s.rhs)
	s.multiply(r, x)
	floats.SubTo(r, s.rhs, r)
	var rho float64
	for range 500 {
		if unaccounted := sumAbs(r); !(unaccounted > tolerance) {
			return unaccounted <= tolerance
		}
		if rho == 0 {
			copy(s.shadow, r)
			copy(s.direction, r)
			rho = floats.Dot(r, r)
		}
		alpha := rho / floats.Dot(s.shadow, s.apply(s.image, s.direction))
		floats.AddScaled(x, alpha, s.smoothed)
		floats.AddScaled(r, -alpha, s.image)
		if sumAbs(r) <= tolerance {
			return true
		}
		omega := floats.Dot(s.apply(s.product, r), r) / floats.Dot(s.product, s.product)
		floats.AddScaled(x, omega, s.smoothed)
		floats.AddScaled(r, -omega, s.product)

		next := floats.Dot(s.shadow, r)
		floats.AddScaled(s.direction, -omega, s.image)
		floats.AddScaledTo(s.direction, r, next/rho*alpha/omega, s.direction)
		rho = next
	}
	return false
}

// apply preconditions v into smoothed, and multiplies that by the matrix.
func (s *system) apply(product, v []float64) []float64 {
	s.precondition(s.smoothed, v)
	s.multiply(product, s.smoothed)
	return product
}

func sumAbs(values []float64) (sum float64) {
	for _, v := range values {
		sum += math.Abs(v)
	}
	return sum
}
