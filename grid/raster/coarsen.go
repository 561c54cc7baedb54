package raster

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Coarsen returns a map whose cells are factor times as wide, each the mean of
// the cells with data inside it. The north-west corner stays where it is.
//
// A coarse cell has data if at least half of it had, which keeps a catchment's
// area about the same.
func (m *Map) Coarsen(factor int) (*Map, error) {
	return m.coarsen(factor, func(values []float64) float64 { return stat.Mean(values, nil) })
}

// CoarsenCodes is [Map.Coarsen] for a map of classes, such as soil types. Each
// cell takes the commonest code inside it, and the lowest in a tie.
func (m *Map) CoarsenCodes(factor int) (*Map, error) { return m.coarsen(factor, commonest) }

func commonest(codes []float64) (code float64) {
	slices.Sort(codes)
	most, first := 0, 0
	for i, c := range codes {
		if c != codes[first] {
			first = i
		}
		if run := i - first + 1; run > most {
			code, most = c, run
		}
	}
	return code
}

func (m *Map) coarsen(factor int, merge func([]float64) float64) (*Map, error) {
	if err := m.Validate(); err != nil {
		return nil, err
	}
	if most := max(m.Rows, m.Cols); factor < 1 || factor > most {
		return nil, fmt.Errorf("raster: the factor to coarsen by is %d; it must be from 1 to %d", factor, most)
	}
	var inside []float64
	coarse := New((m.Rows+factor-1)/factor, (m.Cols+factor-1)/factor, m.CellSize*float64(factor), func(c Cell) float64 {
		inside = inside[:0]
		for row := c.Row * factor; row < min((c.Row+1)*factor, m.Rows); row++ {
			inside = append(inside, m.Values[row*m.Cols:][c.Col*factor:min((c.Col+1)*factor, m.Cols)]...)
		}
		if inside = slices.DeleteFunc(inside, math.IsNaN); 2*len(inside) < factor*factor {
			return math.NaN()
		}
		return merge(inside)
	})
	coarse.West, coarse.South, coarse.Unit = m.West, m.South-float64(coarse.Rows*factor-m.Rows)*m.CellSize, m.Unit
	return coarse, nil
}
