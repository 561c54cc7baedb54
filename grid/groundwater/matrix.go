package groundwater

// The axes along which nodes are joined.
const (
	alongRow = iota
	alongColumn
	downward
)

// matrix has a seven-point stencil. Its entries off the diagonal are zero or
// negative, and are stored without their sign. Slices that are read by
// neighbour have one more element than there are nodes, for those that are missing.
type matrix struct {
	mesh     *mesh `clone:"share"`
	diagonal []float64
	earlier  [][3]float64 // by row: the west, north and upper neighbours
	later    [][3]float64 // by row: the east, south and lower neighbours
	pivots   []float64    // of the incomplete factors
	zeros    []float64    // a row of them
}

func newMatrix(m *mesh) matrix {
	n := len(m.cells)
	return matrix{m, make([]float64, n), make([][3]float64, n+1), make([][3]float64, n+1), make([]float64, n+1), make([]float64, m.cols)}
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
const compensation = 0.999

// factor computes the modified incomplete LU factors without fill, which for a
// symmetric matrix are the modified incomplete Cholesky factors.
//
// It divides each row by its pivot. The matrix is then D − L − U, where L is
// earlier and U is later, and the factors are I − L and I − U. Along the way it
// solves (I − L) r = residual / pivots, and returns |r|² and the largest residual.
// Here and in the sweeps, inner products are weighted by the pivots.
func (a *matrix) factor(r, residual []float64) (square, largest float64) {
	n, layer := len(residual), a.mesh.perLayer
	north, souths, pivots, diagonal := a.mesh.north[:n], a.mesh.south[:n], a.pivots[:n+1], a.diagonal[:n]
	copy(pivots, diagonal)
	var fromWest, last float64
	for i, imbalance := range residual {
		south, below := int(souths[i]), min(i+layer, n)
		toEast, toSouth, toBelow := a.earlier[i+1][alongRow], a.earlier[south][alongColumn], a.earlier[below][downward]
		pivot := pivots[i] - fromWest
		if least := 1e-12*diagonal[i] + 1e-30; pivot < least {
			pivot = least // an enclosed body of water has no pivot of its own
		}
		inverse := 1 / pivot
		fill, earlier, later := compensation*(toEast+toSouth+toBelow), &a.earlier[i], &a.later[i]
		fromWest = later[alongRow] * (fill + (1-compensation)*toEast) * inverse
		scale(earlier, inverse)
		scale(later, inverse)
		pivots[i], diagonal[i] = pivot, diagonal[i]*inverse
		pivots[south] -= later[alongColumn] * (fill + (1-compensation)*toSouth)
		pivots[below] -= later[downward] * (fill + (1-compensation)*toBelow)

		sum := imbalance*inverse + earlier[alongColumn]*r[north[i]]
		if i >= layer {
			sum += earlier[downward] * r[i-layer]
		}
		last = sum + earlier[alongRow]*last
		r[i] = last
		square += pivot * last * last
		largest = larger(largest, imbalance)
	}
	return square, largest
}

func scale(row *[3]float64, by float64) {
	row[alongRow] *= by
	row[alongColumn] *= by
	row[downward] *= by
}

// larger returns the greater of largest and |x|. It passes over a NaN.
func larger(largest, x float64) float64 {
	if x > largest || -x > largest {
		return max(x, -x)
	}
	return largest
}
