package overland

import (
	"cmp"
	"fmt"
	"math"

	"github.com/freshet-hydro/freshet/internal/check"
)

// Terrain describes the ground. Each slice has Rows × Cols values.
type Terrain struct {
	Rows, Cols int       // size, in cells
	CellSize   float64   // side of a cell, m
	Ground     []float64 // level, m; NaN marks a cell that takes no part
	Manning    []float64 // Manning's M, the reciprocal of n, m^(1/3)/s
	Detention  []float64 // depth that must gather before any flows, m; nil means none
	Outlets    []Outlet  // where water leaves; with none, it all stays
}

// An Outlet is a cell that drains at normal depth across one cell's width.
type Outlet struct {
	Row, Col int     // from 0, at the north-west corner
	Slope    float64 // of the bed beyond the cell, m/m
}

func (t *Terrain) validate() error {
	if t.Rows < 1 || t.Cols < 1 || t.Rows > math.MaxInt32/t.Cols {
		return fmt.Errorf("the size Rows × Cols is %d × %d, but must be from 1 to %d cells", t.Rows, t.Cols, math.MaxInt32)
	}
	err := cmp.Or(check.Positive("CellSize", t.CellSize), t.checkLength("Ground", t.Ground), t.checkLength("Manning", t.Manning))
	if t.Detention != nil {
		err = cmp.Or(err, t.checkLength("Detention", t.Detention))
	}
	if err != nil {
		return err
	}
	for at, ground := range t.Ground {
		if math.IsNaN(ground) {
			continue
		}
		if err := cmp.Or(check.Finite("Ground", ground), check.Positive("Manning", t.Manning[at]), check.NonNegative("Detention", t.detention(at))); err != nil {
			return fmt.Errorf("%s: %w", place(at, t.Cols), err)
		}
	}
	for k, o := range t.Outlets {
		if o.Row < 0 || o.Row >= t.Rows || o.Col < 0 || o.Col >= t.Cols || math.IsNaN(t.Ground[o.Row*t.Cols+o.Col]) {
			return fmt.Errorf("outlet %d is at row %d, column %d, where there is no ground", k, o.Row, o.Col)
		}
		if err := check.Positive("Slope", o.Slope); err != nil {
			return fmt.Errorf("outlet %d: %w", k, err)
		}
	}
	return nil
}

func (t *Terrain) checkLength(field string, values []float64) error {
	if len(values) != t.Rows*t.Cols {
		return fmt.Errorf("%s has %d values, but must have %d × %d", field, len(values), t.Rows, t.Cols)
	}
	return nil
}

func (t *Terrain) detention(at int) float64 {
	if t.Detention == nil {
		return 0
	}
	return t.Detention[at]
}

func place(at, cols int) string { return fmt.Sprintf("row %d, column %d", at/cols, at%cols) }
