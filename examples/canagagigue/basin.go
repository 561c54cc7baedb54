package main

import (
	"slices"

	"github.com/freshet-hydro/freshet/grid"
	"github.com/freshet-hydro/freshet/grid/raster"
	"github.com/freshet-hydro/freshet/grid/richards"
	"github.com/freshet-hydro/freshet/infiltration"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/snow"
)

// newBasin is the set-up of the thesis's section 3.3 and Table 4.2. The thesis
// prints no soil parameters and no geology, so the soil is the mean loam, and
// the aquifer is a guess.
func newBasin(ground *raster.Map) (*grid.Watershed, error) {
	loam, err := richards.Texture("loam")
	if err != nil {
		return nil, err
	}
	outlet := cellAt(ground, ranked(ground)[0])
	return &grid.Watershed{
		Ground:  ground,
		Outlet:  outlet,
		Soils:   []grid.Soil{{Name: "loam", Layers: []richards.Layer{{Thickness: 2, Soil: loam}}}},
		LandMap: syntheticLandMap(ground, townOf(ground)),
		Lands:   landUses(),
		Aquifer: grid.Aquifer{
			Layers:  []grid.AquiferLayer{{Thickness: 10, Conductivity: 5, SpecificYield: 0.1}},
			Outflow: []raster.Cell{outlet}, Gradient: 0.00996,
		},
		WaterTable: 1,
		Snow:       &snow.DegreeDay{Factor: 3.5},
	}, nil
}

// townOf returns the centre of the town: a cell in the valley, a little way above the outlet.
func townOf(ground *raster.Map) raster.Cell {
	cells := ranked(ground)
	return cellAt(ground, cells[len(cells)/20])
}

// A variant is the basin without frozen soil, as in the thesis, or with it.
type variant struct {
	name  string
	basin *grid.Watershed
	free  []model.Free // what is fitted
	history
}

func newVariants(ground *raster.Map) ([]*variant, error) {
	open, err := newBasin(ground)
	if err != nil {
		return nil, err
	}
	frozen := model.Clone(open)                                                               // the frost is a guess too
	frozen.Frost = infiltration.Frost{ThawSum: 50, Exponent: 1, RefreezeDays: 5, Warmth: 400} // thawed in October
	frozen.FrozenIntake = 1

	// Only what the thesis leaves unprinted is free.
	subsurface := []model.Free{
		{Path: "Ks", Min: 0.03, Max: 5, Log: true},
		{Path: "Conductivity", Min: 0.5, Max: 50, Log: true},
	}
	frost := []model.Free{{Path: "Frost.ThawSum", Min: 5, Max: 200, Log: true}, {Path: "FrozenIntake", Min: 0.1, Max: 20, Log: true}}
	return []*variant{
		{name: "Freshet", basin: open, free: subsurface},
		{name: "Freshet, frozen soil", basin: frozen, free: slices.Concat(subsurface, frost)},
	}, nil
}
