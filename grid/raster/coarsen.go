package raster

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/freshet-hydro/freshet/internal/check"
)

// CoarsenSettings adjusts [Map.Coarsen] and [Map.Resample].
type CoarsenSettings struct {
	// Codes marks a map of classes, such as soil types. A coarse cell then takes
	// the commonest code inside it, and the lowest in a tie, in place of the mean.
	Codes bool

	// Coverage is the share of a coarse cell, from 0 to 1, that must have had data
	// for it to have any. With 0, one fine cell is enough; 0.5 keeps a catchment's
	// area about the same.
	Coverage float64
}

// Coarsen returns a map whose cells are factor times as wide, each the mean of
// the cells with data inside it. The north-west corner stays where it is.
func (m *Map) Coarsen(factor int, settings CoarsenSettings) (*Map, error) {
	if err := errors.Join(m.Validate(), check.All("raster", check.Range("Coverage", settings.Coverage, 0, 1))); err != nil {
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
		if inside = slices.DeleteFunc(inside, math.IsNaN); float64(len(inside)) < max(1, settings.Coverage*float64(factor*factor)) {
			return math.NaN()
		}
		if settings.Codes {
			return commonest(inside)
		}
		return stat.Mean(inside, nil)
	})
	coarse.West, coarse.South, coarse.Unit = m.West, m.South-float64(coarse.Rows*factor-m.Rows)*m.CellSize, m.Unit
	return coarse, nil
}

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
