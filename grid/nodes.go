package grid

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

const (
	nodeGrowth = 1.3 // of thickness, from one node to the next
	mostNodes  = 500

	// By default the thickest node is usualNode, in m, halved at most so many times.
	usualNode    = 0.25
	mostHalvings = 2
)

// halvingsFor returns how often the default nodes are halved to be no thicker than the capillary fringe
// of any layer, about 1/Alpha. A node holds the water content of its centre, so a thicker one fills
// all at once as the water table passes, and the table rises too little and too much by turns.
// Whole halvings keep the nodes the same over most changes of Alpha.
func halvingsFor(w *Watershed) (halvings int) {
	alpha := 0.0
	for _, soil := range w.Soils {
		top := 0.0
		for _, layer := range soil.Layers {
			if top < w.soilDepth() {
				alpha = max(alpha, layer.Soil.Alpha)
			}
			top += layer.Thickness
		}
	}
	for node := usualNode; halvings < mostHalvings && node*alpha > 1; node /= 2 {
		if w.soilDepth()/(node/2) > mostNodes/2 { // the rest are for the top and the layers' boundaries
			break
		}
		halvings++
	}
	return halvings
}

// halvedNodes ends the shape of a state whose default nodes are halved.
func halvedNodes(halvings int) string {
	return fmt.Sprintf(", default nodes divided by %d", 1<<halvings)
}

// halvingsIn reads them from a state's shape, since a state keeps its nodes whatever the soils have become.
func halvingsIn(shape string) int {
	halvings := mostHalvings
	for halvings > 0 && !strings.HasSuffix(shape, halvedNodes(halvings)) {
		halvings--
	}
	return halvings
}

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
