package grid

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/freshet-hydro/freshet/grid/raster"
	"github.com/freshet-hydro/freshet/internal/check"
)

// Aquifer is the ground below the soil. Its layers follow the land's surface.
// Where the water table rises into the soil, the soil carries lateral flow too,
// at its mean saturated conductivity.
type Aquifer struct {
	Layers []AquiferLayer `path:"inline"` // from the top down; at least one, unless there are Formations

	// Formations take the place of Layers where the geology varies. All have the same number of layers.
	Formations []Formation
	Map        *raster.Map `clone:"share"` // the Code of each cell's formation

	// Storativity is the water that the aquifer gains, besides what the soil does, for each m that its
	// head rises above the base of the soil, in m/m. 0 means 1e-5 for each m of the first layer.
	Storativity float64 `param:"0.002,0.05,log,optional" doc:"water gained for each m of head above the base of the soil"`

	// Leakance is the seepage to the surface for each m that the head stands above
	// the ground and its ponded water, in 1/d; 0 means 1.
	Leakance float64 `param:"0.01,10,log,optional" unit:"1/d" doc:"seepage for each m of head above the ground"`

	// Water leaves the basin underground through one side of each of the Outflow
	// cells, in every layer, down the Gradient. All other edges are closed.
	Outflow  []raster.Cell
	Gradient float64 `param:"0.0001,0.05,log,optional" doc:"fall of the head outward, m/m"`

	Boundaries []HeadBoundary // where the aquifer meets water outside the model
	Wells      []Well         // their heads are reported in [Period]
}

// AquiferLayer is one stratum of an [Aquifer]. It has a water table while its head is below its top.
type AquiferLayer struct {
	Thickness    float64 `param:"2,100,log" unit:"m" doc:"thickness of the stratum"`
	Conductivity float64 `param:"0.01,100,log" unit:"m/d" doc:"horizontal conductivity"`

	// VerticalConductivity also limits what the first layer takes from the soil. 0 means Conductivity.
	VerticalConductivity float64 `param:"0.001,10,log,optional" unit:"m/d" doc:"conductivity to the soil and to other layers"`
	SpecificYield        float64 `param:"0.01,0.3,log" doc:"share of the volume that drains as the water table falls"`
}

func (l *AquiferLayer) vertical() float64 { return cmp.Or(l.VerticalConductivity, l.Conductivity) }

// Formation is the strata under one part of a basin.
type Formation struct {
	Code   int            // its value in the aquifer's Map
	Name   string         // names it in parameter paths
	Layers []AquiferLayer `path:"inline"` // from the top down
}

// Well pumps water out of the basin, or less than is asked once its cell is all but dry.
type Well struct {
	Cell  raster.Cell // where it is
	Layer int         // that it draws from, counted from 0
	Rate  float64     // m³/d; 0 only observes the head, and a negative rate injects
}

// HeadBoundary joins a cell of the aquifer to water at a given level, such as a lake or the sea.
type HeadBoundary struct {
	Cell        raster.Cell // where it is
	Layer       int         // counted from 0
	Head        float64     // m, on the datum of the ground
	Conductance float64     // flow for each m between the two heads, m²/d; 0 holds the cell at Head, which must not be below the aquifer
}

// formations gives plain Layers the form of a table with one entry.
func (a *Aquifer) formations() []Formation {
	if len(a.Formations) == 0 {
		return []Formation{{Layers: a.Layers}}
	}
	return a.Formations
}

func (a *Aquifer) validate() error {
	switch {
	case len(a.Formations) == 0 && a.Map != nil:
		return errors.New("it has a Map but no Formations")
	case len(a.Formations) > 0 && len(a.Layers) > 0:
		return errors.New("it has both Layers and Formations; give one or the other")
	case len(a.Formations) == 0:
		if err := validateStrata(a.Layers); err != nil {
			return err
		}
	}
	for i, f := range a.Formations {
		err := validateStrata(f.Layers)
		if first := len(a.Formations[0].Layers); err == nil && len(f.Layers) != first {
			err = fmt.Errorf("it has %d Layers, and the first formation has %d", len(f.Layers), first)
		}
		if err != nil {
			return withinEntry("Formations", i, err)
		}
	}
	return cmp.Or(check.Range("Storativity", a.Storativity, 0, 1), check.NonNegative("Leakance", a.Leakance), check.Range("Gradient", a.Gradient, 0, 10))
}

func validateStrata(layers []AquiferLayer) error {
	if len(layers) == 0 {
		return errors.New("it has no Layers")
	}
	for i, l := range layers {
		err := cmp.Or(check.Range("Thickness", l.Thickness, 0.01, 1e4), check.Positive("Conductivity", l.Conductivity),
			check.NonNegative("VerticalConductivity", l.VerticalConductivity), check.Range("SpecificYield", l.SpecificYield, 1e-4, 1))
		if err != nil {
			return withinEntry("Layers", i, err)
		}
	}
	return nil
}
