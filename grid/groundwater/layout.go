package groundwater

import (
	"cmp"
	"fmt"

	"github.com/freshet-hydro/freshet/internal/check"
)

// A Layout describes the ground. Each of its maps of numbers has Rows × Cols
// values, or a single value that holds everywhere. Values in inactive cells are not read.
type Layout struct {
	Rows, Cols int       // of every layer
	CellSize   float64   // side of a square cell, m
	Active     []bool    // Rows × Cols, the same for every layer; nil means all. Edges are closed
	Top        []float64 // of the first layer, m
	Layers     []Layer   // from the top down
}

// A Layer lies between the layer above it and its Bottom.
type Layer struct {
	Bottom       []float64 // m
	Conductivity []float64 // hydraulic conductivity from west to east, m/d

	Anisotropy           float64   // conductivity from north to south as a multiple of Conductivity; 0 means 1
	VerticalConductivity []float64 // m/d; nil means Conductivity

	// Leakance is the conductance per unit area to the layer below, 1/d. If nil,
	// it follows from VerticalConductivity and the thicknesses of the two layers.
	Leakance []float64

	// Confined keeps the layer saturated wherever its head stands. Otherwise a cell
	// has a water table while its head is below its top, and is dry at its bottom.
	Confined bool

	SpecificYield   []float64 // water released per metre that a water table falls, m/m; nil means 0
	SpecificStorage []float64 // of a saturated cell, 1/m; nil means 0

	// CoverConductivity is the conductivity of the soil above an unconfined layer, m/d; nil
	// means 0. It adds CoverConductivity × (head − top) to the transmissivity, and no storage.
	CoverConductivity []float64
}

// maxCells keeps cell numbers within an int32.
const maxCells = 1 << 30

func (l Layout) validate() error {
	if l.Rows < 1 || l.Cols < 1 || len(l.Layers) < 1 || float64(l.Rows)*float64(l.Cols)*float64(len(l.Layers)) > maxCells {
		return fmt.Errorf("%d Layers of %d Rows and %d Cols; want at least one of each, and at most %d cells", len(l.Layers), l.Rows, l.Cols, maxCells)
	}
	n := l.Rows * l.Cols
	if l.Active != nil && len(l.Active) != n {
		return fmt.Errorf("the map Active has %d values; want %d", len(l.Active), n)
	}
	required := func(name string, values []float64) error {
		if len(values) != 1 && len(values) != n {
			return fmt.Errorf("the map %s has %d values; want 1 or %d", name, len(values), n)
		}
		return nil
	}
	optional := func(name string, values []float64) error {
		if len(values) == 0 {
			return nil
		}
		return required(name, values)
	}
	err := cmp.Or(check.Positive("CellSize", l.CellSize), required("Top", l.Top))
	for k, layer := range l.Layers {
		err = cmp.Or(err, check.All(fmt.Sprintf("Layers[%d]", k),
			required("Bottom", layer.Bottom), required("Conductivity", layer.Conductivity), check.NonNegative("Anisotropy", layer.Anisotropy),
			optional("VerticalConductivity", layer.VerticalConductivity), optional("Leakance", layer.Leakance), optional("CoverConductivity", layer.CoverConductivity),
			optional("SpecificYield", layer.SpecificYield), optional("SpecificStorage", layer.SpecificStorage)))
	}
	return err
}
