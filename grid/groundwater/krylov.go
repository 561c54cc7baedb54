package groundwater

import (
	"gonum.org/v1/gonum/floats"

	"github.com/freshet-hydro/freshet/internal/check"
)

// maxLinearIterations bounds one linear solve. What it has reached by then is
// still used, and judged by the iteration around it.
const maxLinearIterations = 1000

// misfit measures how far equations are from solved.
type misfit struct {
	head float64 // largest correction that the preconditioner estimates, m
	flow float64 // largest residual, m³/d
}

func (m misfit) within(limit misfit) bool { return m.head <= limit.head && m.flow <= limit.flow }

// krylov holds the vectors of the linear solvers, which work on the
// preconditioned system of matrix.forward. Each ends with a zero, for missing neighbours.
type krylov struct {
	change  []float64 // the solution: a correction to the heads
	r, p, q []float64 // residual, search direction, and the direction's product
	scratch []float64
	square  float64 // |r|² at the beginning

	shadow, second []float64 // for unsymmetric matrices only
}

func newKrylov(n int) (k krylov) {
	for _, vector := range []*[]float64{&k.change, &k.r, &k.p, &k.q, &k.scratch, &k.shadow, &k.second} {
		*vector = make([]float64, n+1)
	}
	return k
}

// begin factors the matrix and measures the residual. Either solver may follow.
func (k *krylov) begin(a *matrix, residual []float64) (m misfit) {
	k.square, m.flow = a.factor(k.r, residual)
	m.head = a.backward(k.q, k.r)
	if !check.IsFinite(k.square) {
		m.head = k.square - k.square // NaN, which is within no limit
	}
	return m
}

// solve sets change so that the residual shrinks by the given factor.
func (k *krylov) solve(a *matrix, symmetric bool, reduction float64) {
	clear(k.change)
	copy(k.p, k.r)
	if goal := reduction * reduction * k.square; symmetric {
		k.conjugateGradients(a, goal)
	} else {
		k.biconjugateGradients(a, goal)
	}
	a.backward(k.change, k.change)
}

// conjugateGradients iterates until |r|² falls to the goal.
func (k *krylov) conjugateGradients(a *matrix, goal float64) {
	square := k.square
	for range maxLinearIterations {
		pq, qq := a.forward(k.q, k.p, k.scratch)
		length := square / pq
		if !check.IsFinite(length) {
			return
		}
		// Knowing the next |r|² ahead lets all the updates share one pass through memory.
		next := length*length*qq - square
		if next <= goal {
			floats.AddScaled(k.change[:len(a.diagonal)], length, k.p[:len(a.diagonal)])
			return
		}
		square = k.moveAndTurn(a, length, next/square)
	}
}

// biconjugateGradients does the same for any matrix, by the stabilised method (BiCGSTAB).
func (k *krylov) biconjugateGradients(a *matrix, goal float64) {
	floats.MulTo(k.shadow[:len(a.diagonal)], k.r[:len(a.diagonal)], a.pivots[:len(a.diagonal)])
	dot := k.square
	for range maxLinearIterations {
		a.forward(k.q, k.p, k.scratch)
		length := dot / inner(k.shadow, k.q)
		if !check.IsFinite(length) || k.move(a, length, k.p, k.q) <= goal {
			return
		}
		a.backward(k.second, k.r)
		along, square := a.forward(k.second, k.r, k.scratch)
		weight := along / square
		if !check.IsFinite(weight) || k.move(a, weight, k.r, k.second) <= goal {
			return
		}
		next := inner(k.shadow, k.r)
		keep := next / dot * length / weight
		for i := range a.diagonal {
			k.p[i] = k.r[i] + keep*(k.p[i]-weight*k.q[i])
		}
		a.backward(k.q, k.p)
		dot = next
	}
}

// move goes a length along a direction whose product is given, and returns |r|².
func (k *krylov) move(a *matrix, length float64, direction, product []float64) (square float64) {
	n := len(a.diagonal)
	change, r, direction, product := k.change[:n], k.r[:n], direction[:n], product[:n]
	for i, pivot := range a.pivots[:n] {
		change[i] += length * direction[i]
		r[i] -= length * product[i]
		square += pivot * r[i] * r[i]
	}
	return square
}

// inner returns x·y. The order of gonum's sum may depend on where a slice lies in
// memory, and a copy of an aquifer has to give the same bits.
func inner(x, y []float64) float64 {
	var even, odd float64
	y = y[:len(x)]
	for i := 1; i < len(x); i += 2 {
		even += x[i-1] * y[i-1]
		odd += x[i] * y[i]
	}
	if last := len(x) - 1; last%2 == 0 {
		even += x[last] * y[last]
	}
	return even + odd
}
