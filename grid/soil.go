package grid

import (
	"cmp"
	"errors"

	"github.com/freshet-hydro/freshet/grid/richards"
	"github.com/freshet-hydro/freshet/internal/check"
)

// Soil is a profile. Its last layer runs on to the watershed's SoilDepth, and
// any part below that depth is left out. Water passes from there to a deeper water
// table as it would through more of the last layer.
type Soil struct {
	Code   int              // its value in the map of soils
	Name   string           // names it in parameter paths
	Layers []richards.Layer `path:"inline"` // from the top down; see [richards.Texture]

	// Bypass is the share of the rain and melt that cracks and root holes take straight to the base
	// of the soil. It falls to nothing as the topsoil dries from field capacity to the wilting point.
	Bypass float64 `param:"0,0.8,optional" doc:"share of the water that macropores take to the base of the soil"`
}

func (s *Soil) validate() error {
	if len(s.Layers) == 0 {
		return errors.New("it has no Layers")
	}
	for i, layer := range s.Layers {
		if err := cmp.Or(check.Positive("Thickness", layer.Thickness), layer.Soil.Validate()); err != nil {
			return withinEntry("Layers", i, err)
		}
	}
	return check.Range("Bypass", s.Bypass, 0, 1)
}

// materialAt returns the soil at a depth in m.
func (s *Soil) materialAt(depth float64) richards.Soil {
	for _, layer := range s.Layers {
		if depth -= layer.Thickness; depth < 0 {
			return layer.Soil
		}
	}
	return s.Layers[len(s.Layers)-1].Soil
}

// meanConductivity returns the saturated conductivity along the layers down to a depth in m, in m/d.
func (s *Soil) meanConductivity(depth float64) (mean float64) {
	left := depth
	for _, layer := range s.Layers {
		within := min(layer.Thickness, left)
		mean += layer.Soil.Ks * within / depth
		left -= within
	}
	return mean + s.Layers[len(s.Layers)-1].Soil.Ks*left/depth
}
