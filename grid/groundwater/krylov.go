package groundwater

import "gonum.org/v1/gonum/floats"

// maxLinearIterations bounds one linear solve. What it has reached by then is
// still used, and judged by the iteration around it.
const maxLinearIterations = 1000

// misfit measures how far equations are from solved.
type misfit struct {
	head float64 // largest correction that the preconditioner estimates, m
	flow float64 // largest residual, m³/d
}

func (m misfit) within(limit misfit) bool { return m.head <= limit.head && m.flow <= limit.flow }

// krylov holds the vectors of the linear solvers. Those that the matrix reads
// end with its extra zero.
type krylov struct {
	change    []float64 // the solution
	estimate  []float64 // the preconditioned residual
	direction []float64
	product   []float64
	dot       float64 // residual · estimate, from begin

	shadow, search, second []float64 // for unsymmetric matrices only
}

func newKrylov(n int) krylov {
	vector := func(extra int) []float64 { return make([]float64, n+extra) }
	return krylov{
		change: vector(0), estimate: vector(1), direction: vector(1), product: vector(0),
		shadow: vector(0), search: vector(0), second: vector(0),
	}
}

// begin factors the matrix and measures the residual. Either solver may follow.
func (k *krylov) begin(a *matrix, residual []float64) (m misfit) {
	a.factor()
	k.dot, m.head = a.precondition(k.estimate, residual)
	for _, r := range residual {
		m.flow = larger(m.flow, r)
	}
	if !finite(k.dot) {
		m.head = k.dot - k.dot // NaN, which is within no limit
	}
	return m
}

// move adds length × direction to the solution, given the matrix times that
// direction, and returns the largest residual that remains.
func (k *krylov) move(length float64, direction, product, residual []float64) (largest float64) {
	n := len(residual)
	change, direction, product := k.change[:n], direction[:n], product[:n]
	for i := range residual {
		change[i] += length * direction[i]
		residual[i] -= length * product[i]
		largest = larger(largest, residual[i])
	}
	return largest
}

// conjugateGradients solves a symmetric system for change, using up the residual.
func (k *krylov) conjugateGradients(a *matrix, residual []float64, goal misfit) {
	clear(k.change)
	copy(k.direction, k.estimate)
	dot := k.dot
	for range maxLinearIterations {
		length := dot / a.multiply(k.product, k.direction)
		if !finite(length) {
			return
		}
		flow := k.move(length, k.direction, k.product, residual)
		next, head := a.precondition(k.estimate, residual)
		if (misfit{head, flow}).within(goal) {
			return
		}
		floats.AddScaledTo(k.direction, k.estimate, next/dot, k.direction)
		dot = next
	}
}

// biconjugateGradients does the same for any system, by the stabilised method (BiCGSTAB).
func (k *krylov) biconjugateGradients(a *matrix, residual []float64, goal misfit) {
	clear(k.change)
	copy(k.shadow, k.estimate)
	copy(k.search, residual)
	copy(k.direction, k.estimate)
	dot := k.dot
	for range maxLinearIterations {
		a.multiply(k.product, k.direction)
		length := dot / inner(k.shadow, k.product)
		if !finite(length) {
			return
		}
		flow := k.move(length, k.direction, k.product, residual)
		_, head := a.precondition(k.estimate, residual)
		if (misfit{head, flow}).within(goal) {
			floats.Add(k.change, k.estimate[:len(residual)])
			return
		}
		a.multiply(k.second, k.estimate)
		weight := inner(k.second, residual) / inner(k.second, k.second)
		if !finite(weight) {
			return
		}
		k.move(weight, k.estimate, k.second, residual)
		next := inner(k.shadow, residual)
		keep := next / dot * length / weight
		for i, r := range residual {
			k.search[i] = r + keep*(k.search[i]-weight*k.product[i])
		}
		a.precondition(k.direction, k.search)
		dot = next
	}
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
