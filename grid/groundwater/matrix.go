package groundwater

// The axes along which nodes are joined.
const (
	alongRow = iota
	alongColumn
	downward
)

// matrix has a seven-point stencil. Its entries off the diagonal are zero or
// negative, and are stored without their sign. Vectors that it reads have one
// more element than there are nodes: a zero that stands for missing neighbours.
type matrix struct {
	mesh     *mesh `clone:"share"`
	diagonal []float64
	earlier  [][3]float64 // by row: the west, north and upper neighbours
	later    [][3]float64 // by row: the east, south and lower neighbours
	inverse  []float64    // one over each pivot of the incomplete factors
}

func newMatrix(m *mesh) matrix {
	n := len(m.cells)
	return matrix{m, make([]float64, n), make([][3]float64, n+1), make([][3]float64, n+1), make([]float64, n+1)}
}

// isolate makes node i's equation say that its head does not change.
func (a *matrix) isolate(i int) {
	m := a.mesh
	a.diagonal[i], a.earlier[i], a.later[i] = 1, [3]float64{}, [3]float64{}
	a.earlier[i+1][alongRow] = 0
	a.earlier[m.south[i]][alongColumn] = 0
	a.later[m.north[i]][alongColumn] = 0
	if i > 0 {
		a.later[i-1][alongRow] = 0
	}
	if i >= m.perLayer {
		a.later[i-m.perLayer][downward] = 0
	}
	if i+m.perLayer < len(m.cells) {
		a.earlier[i+m.perLayer][downward] = 0
	}
}

// compensation is the share of the dropped fill that the modified factorisation
// moves to the diagonal. At 1 the factors would conserve water exactly.
const compensation = 0.99

// factor computes the modified incomplete LU factors without fill, which for a
// symmetric matrix are the modified incomplete Cholesky factors.
func (a *matrix) factor() {
	m, pivots := a.mesh, a.inverse
	n := len(a.diagonal)
	copy(pivots, a.diagonal)
	fromWest := 0.0
	for i, diagonal := range a.diagonal {
		south, below := int(m.south[i]), min(i+m.perLayer, n)
		toEast, toSouth, toBelow := a.earlier[i+1][alongRow], a.earlier[south][alongColumn], a.earlier[below][downward]
		pivot := pivots[i] - fromWest
		if least := 1e-12*diagonal + 1e-30; pivot < least {
			pivot = least // an enclosed body of water has no pivot of its own
		}
		inverse := 1 / pivot
		pivots[i] = inverse
		fill, later := compensation*(toEast+toSouth+toBelow), &a.later[i]
		fromWest = later[alongRow] * (fill + (1-compensation)*toEast) * inverse
		pivots[south] -= later[alongColumn] * (fill + (1-compensation)*toSouth) * inverse
		pivots[below] -= later[downward] * (fill + (1-compensation)*toBelow) * inverse
	}
}

// precondition solves the factors for z, given r. It returns r·z and the largest |z|.
func (a *matrix) precondition(z, r []float64) (dot, largest float64) {
	n, layer := len(r), a.mesh.perLayer
	north, south, inverse := a.mesh.north[:n], a.mesh.south[:n], a.inverse[:n]
	earlier, later := a.earlier[:n], a.later[:n]
	// Each value waits on the one before it, so that term is kept apart and added last.
	last := 0.0
	for i := range r {
		row := &earlier[i]
		sum := r[i] + row[alongColumn]*z[north[i]]
		if i >= layer {
			sum += row[downward] * z[i-layer]
		}
		last = sum*inverse[i] + row[alongRow]*inverse[i]*last
		z[i] = last
	}
	last = 0
	for i := n - 1; i >= 0; i-- {
		row := &later[i]
		sum := row[alongColumn] * z[south[i]]
		if i+layer < n {
			sum += row[downward] * z[i+layer]
		}
		last = (z[i] + sum*inverse[i]) + row[alongRow]*inverse[i]*last
		z[i] = last
		dot += last * r[i]
		largest = larger(largest, last)
	}
	return dot, largest
}

// multiply sets y to the matrix times x, and returns x·y.
func (a *matrix) multiply(y, x []float64) (dot float64) {
	n, layer := len(y), a.mesh.perLayer
	north, south, diagonal := a.mesh.north[:n], a.mesh.south[:n], a.diagonal[:n]
	earlier, later, next := a.earlier[:n], a.later[:n], x[1:][:n]
	west, here := 0.0, x[0]
	for i, east := range next {
		before, after := &earlier[i], &later[i]
		sum := diagonal[i]*here - before[alongRow]*west - after[alongRow]*east -
			before[alongColumn]*x[north[i]] - after[alongColumn]*x[south[i]]
		if i >= layer {
			sum -= before[downward] * x[i-layer]
		}
		if i+layer < n {
			sum -= after[downward] * x[i+layer]
		}
		y[i] = sum
		dot += sum * here
		west, here = here, east
	}
	return dot
}

// larger returns the greater of largest and |x|. It passes over a NaN.
func larger(largest, x float64) float64 {
	if x > largest || -x > largest {
		return max(x, -x)
	}
	return largest
}
