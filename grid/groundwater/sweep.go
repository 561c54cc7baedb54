package groundwater

// A run is a stretch of nodes whose neighbours along each axis are stretches too,
// so that a sweep can go through plain slices. Each field is a first node.
type run struct {
	from, to                   int
	north, south, above, below int // −1 if missing
}

func findRuns(m *mesh) (runs []run) {
	n := len(m.cells)
	present := func(i int) int {
		if i < 0 || i >= n {
			return -1
		}
		return i
	}
	for i := range n {
		next := run{i, i + 1, present(int(m.north[i])), present(int(m.south[i])), present(i - m.perLayer), present(i + m.perLayer)}
		if i > 0 && m.joinsEast[i-1] {
			if last := &runs[len(runs)-1]; (last.north < 0) == (next.north < 0) && (last.south < 0) == (next.south < 0) {
				last.to++
				continue
			}
		}
		runs = append(runs, next)
	}
	return runs
}

// beside returns a vector from a run's first neighbour on, or zeros if it has none.
func (a *matrix) beside(vector []float64, first int) []float64 {
	if first < 0 {
		return a.zeros
	}
	return vector[first:]
}

// backward solves (I − U) t = p, and returns the largest |t|.
func (a *matrix) backward(t, p []float64) (largest float64) {
	last := 0.0 // each value waits on the one before, so that term is added last
	for k := len(a.mesh.runs) - 1; k >= 0; k-- {
		s := &a.mesh.runs[k]
		later := a.later[s.from:s.to]
		n := len(later)
		south, below := a.beside(t, s.south)[:n], a.beside(t, s.below)[:n]
		t, p := t[s.from:][:n], p[s.from:][:n]
		for i := n - 1; i >= 0; i-- {
			row := &later[i]
			last = p[i] + row[alongColumn]*south[i] + row[downward]*below[i] + row[alongRow]*last
			t[i] = last
			largest = larger(largest, last)
		}
	}
	return largest
}

// forward replaces t, from backward, with the preconditioned product
//
//	q = (I − L)⁻¹ (D − L − U) (I − U)⁻¹ p = t + (I − L)⁻¹ (p + (D − 2I) t).
//
// The second form, Eisenstat's, needs no product with the matrix. It returns p·q and |q|².
func (a *matrix) forward(t, p, scratch []float64) (dot, square float64) {
	last := 0.0
	for k := range a.mesh.runs {
		s := &a.mesh.runs[k]
		earlier := a.earlier[s.from:s.to]
		n := len(earlier)
		north, above := a.beside(scratch, s.north)[:n], a.beside(scratch, s.above)[:n]
		diagonal, pivots := a.diagonal[s.from:][:n], a.pivots[s.from:][:n]
		t, p, scratch := t[s.from:][:n], p[s.from:][:n], scratch[s.from:][:n]
		for i := range earlier {
			row := &earlier[i]
			last = p[i] + (diagonal[i]-2)*t[i] + row[alongColumn]*north[i] + row[downward]*above[i] + row[alongRow]*last
			q := t[i] + last
			weighted := pivots[i] * q
			dot += weighted * p[i]
			square += weighted * q
			scratch[i], t[i] = last, q
		}
	}
	return dot, square
}

// moveAndTurn moves a length along p, makes the next direction from the residual
// and keep × p, and does backward on it into q. It returns |r|².
func (k *krylov) moveAndTurn(a *matrix, length, keep float64) (square float64) {
	last := 0.0
	for j := len(a.mesh.runs) - 1; j >= 0; j-- {
		s := &a.mesh.runs[j]
		later := a.later[s.from:s.to]
		n := len(later)
		south, below, pivots := a.beside(k.q, s.south)[:n], a.beside(k.q, s.below)[:n], a.pivots[s.from:][:n]
		change, r, p, q := k.change[s.from:][:n], k.r[s.from:][:n], k.p[s.from:][:n], k.q[s.from:][:n]
		for i := n - 1; i >= 0; i-- {
			row, residual, direction := &later[i], r[i]-length*q[i], p[i]
			square += pivots[i] * residual * residual
			change[i] += length * direction
			direction = residual + keep*direction
			last = direction + row[alongColumn]*south[i] + row[downward]*below[i] + row[alongRow]*last
			r[i], p[i], q[i] = residual, direction, last
		}
	}
	return square
}
