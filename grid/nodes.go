package grid

import (
	"fmt"
	"math"
	"slices"
)

const (
	nodeGrowth = 1.3 // of thickness, from one node to the next
	mostNodes  = 500
)

// nodeThicknesses divides the soil into nodes, in m from the top. The boundaries
// of the soils' layers fall between nodes, unless they are too close together.
func nodeThicknesses(soils []Soil, depth float64, settings Settings) ([]float64, error) {
	var boundaries []float64
	for _, soil := range soils {
		bottom := 0.0
		for _, layer := range soil.Layers[:len(soil.Layers)-1] {
			if bottom += layer.Thickness; bottom < depth-settings.TopNode {
				boundaries = append(boundaries, bottom)
			}
		}
	}
	slices.Sort(boundaries)

	var nodes []float64
	top := 0.0
	for _, bottom := range append(boundaries, depth) {
		wanted := func(at float64) float64 { return min(settings.TopNode+(nodeGrowth-1)*at, settings.ThickestNode) }
		if bottom < depth && bottom-top < wanted(top)/3 {
			continue
		}
		from, at := len(nodes), top
		for len(nodes) == from || at+wanted(at)/2 < bottom {
			nodes = append(nodes, wanted(at))
			at += wanted(at)
		}
		for k := from; k < len(nodes); k++ {
			nodes[k] *= (bottom - top) / (at - top)
		}
		top = bottom
	}
	if len(nodes) > mostNodes {
		return nil, fmt.Errorf("SoilDepth and Settings.ThickestNode give %d nodes; the most is %d", len(nodes), mostNodes)
	}
	return nodes, nil
}

// divisions returns the number of equal steps, none longer than most, that make up a length.
func divisions(length, most float64) int { return max(1, int(math.Ceil(length/most-1e-9))) }
