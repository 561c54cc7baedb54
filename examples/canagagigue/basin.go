package main

import (
	"cmp"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/grid"
	"github.com/freshet-hydro/freshet/grid/raster"
	"github.com/freshet-hydro/freshet/grid/richards"
	"github.com/freshet-hydro/freshet/infiltration"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/snow"
)

// newBasin is the set-up of the thesis's section 3.3 and Table 4.2. The thesis
// prints no soil parameters and no geology, so the soil is the mean loam, and
// the aquifer and the streams are a guess. See fitted for what is then changed.
func newBasin(t terrain, weather []freshet.Weather) (*grid.Watershed, error) {
	loam, err := richards.Texture("loam")
	if err != nil {
		return nil, err
	}
	ground := t.ground
	outlet := cellAt(ground, ranked(ground)[0])
	return &grid.Watershed{
		Ground:  ground,
		Outlet:  outlet,
		Streams: &grid.Streams{Terrain: t.fine, SourceArea: 0.5},
		Soils:   []grid.Soil{{Name: "loam", Layers: []richards.Layer{{Thickness: 2, Soil: loam}}}},
		LandMap: syntheticLandMap(ground, townOf(ground)),
		Lands:   landUses(),
		Aquifer: grid.Aquifer{
			Layers:  []grid.AquiferLayer{{Thickness: 10, Conductivity: 5, SpecificYield: 0.1}},
			Outflow: []raster.Cell{outlet}, Gradient: 0.00996,
		},
		StartClimate: weather[:daysTo(36)],
		Snow:         &snow.DegreeDay{Factor: 3.5},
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

// A setting is one number that is fitted, and the value that the fit gave it.
type setting struct {
	model.Free
	open, frozen float64 // without frozen soil, and with it
}

// fitted holds what the thesis does not print, and the snow, whose temperatures here are another
// station's. The values are from the monthly runoff of the calibration years alone, on the days of Toronto.
var fitted = []setting{
	{model.Free{Path: "Ks", Min: 0.02, Max: 5, Log: true}, 0.0251, 0.0715},
	{model.Free{Path: "Conductivity", Min: 0.5, Max: 50, Log: true}, 2.41, 2.62},
	{model.Free{Path: "SpecificYield", Min: 0.02, Max: 0.3, Log: true}, 0.073, 0.0396},
	{model.Free{Path: "Kc", Multiply: true, Min: 0.8, Max: 1.4}, 0.919, 1},
	{model.Free{Path: "Snow.Factor", Min: 2, Max: 6}, 3.25, 2.97},
	{model.Free{Path: "Snow.Threshold", Min: -2, Max: 2}, -1.88, -1.64},
	{model.Free{Path: "Frost.ThawSum", Min: 5, Max: 200, Log: true}, 0, 200},
	{model.Free{Path: "FrozenIntake", Min: 0.1, Max: 20, Log: true}, 0, 0.828},
}

func newVariants(t terrain, weather []freshet.Weather) ([]*variant, error) {
	basin, err := newBasin(t, weather)
	if err != nil {
		return nil, err
	}
	open, frozen := &variant{name: "Freshet", basin: basin}, &variant{name: "Freshet, frozen soil", basin: model.Clone(basin)}
	frozen.basin.Frost = infiltration.Frost{Exponent: 1, RefreezeDays: 5, Warmth: 400} // thawed in October
	return []*variant{open, frozen}, cmp.Or(open.set(func(s setting) float64 { return s.open }), frozen.set(func(s setting) float64 { return s.frozen }))
}

// set gives a variant its fitted values. A setting of 0 is not one of its own.
func (v *variant) set(valueOf func(setting) float64) error {
	var values []float64
	for _, s := range fitted {
		if value := valueOf(s); value != 0 {
			v.free, values = append(v.free, s.Free), append(values, value)
		}
	}
	space, err := model.NewSpace(v.basin, v.free)
	if err == nil {
		v.basin = space.At(values)
	}
	return err
}
