package richards

import (
	"errors"
	"fmt"
	"math"

	"github.com/freshet-hydro/freshet/internal/check"
)

// Default cells grow from the surface, where evaporation needs them thin.
const (
	topCell     = 0.001 // m
	cellGrowth  = 0.15  // m of thickness for each m of depth
	largestCell = 0.25  // m
)

// Cells returns the default thicknesses, in m, of the cells of a profile. They
// grow from 1 mm at the surface to at most 25 cm, and end where the layers do.
// It returns nil for layers that are not valid.
func Cells(layers []Layer) []float64 {
	if validateLayers(layers) != nil {
		return nil
	}
	// Cells are equally spaced in position(depth) = ∫ dz / (their thickness at z).
	const knee = (largestCell - topCell) / cellGrowth
	kneePosition := math.Log(largestCell/topCell) / cellGrowth
	position := func(depth float64) float64 {
		return math.Log1p(min(depth, knee)*cellGrowth/topCell)/cellGrowth + max(depth-knee, 0)/largestCell
	}
	depthAt := func(position float64) float64 {
		return math.Expm1(min(position, kneePosition)*cellGrowth)*topCell/cellGrowth + max(position-kneePosition, 0)*largestCell
	}
	var cells []float64
	top := 0.0
	for _, layer := range layers {
		bottom := top + layer.Thickness
		from, span := position(top), position(bottom)-position(top)
		count := math.Ceil(span)
		for i := 1.0; i < count; i++ {
			depth := depthAt(from + span*i/count)
			cells, top = append(cells, depth-top), depth
		}
		cells, top = append(cells, bottom-top), bottom
	}
	return cells
}

func validateLayers(layers []Layer) error {
	if len(layers) == 0 {
		return errors.New("there are no layers")
	}
	for i, layer := range layers {
		if err := errors.Join(check.Range("Thickness", layer.Thickness, 1e-5, 1000), layer.Soil.Validate()); err != nil {
			return fmt.Errorf("layer %d: %w", i, err)
		}
	}
	return nil
}

func validateCells(cells []float64) error {
	if len(cells) == 0 {
		return errors.New("there are no cells")
	}
	for i, thickness := range cells {
		if !(thickness >= 1e-6 && thickness <= 1000) {
			return check.Range(fmt.Sprintf("the thickness of cell %d", i), thickness, 1e-6, 1000)
		}
	}
	return nil
}

// eachCell calls visit with each cell's index, the depth of its centre and the
// layer that holds the centre. The last layer runs on to the base.
func eachCell(cells []float64, layers []Layer, visit func(cell int, depth float64, layer int)) {
	layer, top, layerEnd := 0, 0.0, layers[0].Thickness
	for i, thickness := range cells {
		centre := top + thickness/2
		for centre > layerEnd && layer < len(layers)-1 {
			layer++
			layerEnd += layers[layer].Thickness
		}
		visit(i, centre, layer)
		top += thickness
	}
}
