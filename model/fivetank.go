package model

import (
	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/evaporation"
	"github.com/freshet-hydro/freshet/infiltration"
	"github.com/freshet-hydro/freshet/reservoir"
	"github.com/freshet-hydro/freshet/routing"
	"github.com/freshet-hydro/freshet/snow"
)

// FiveTank returns the prairie snowmelt model of Li and Simonovic (2002): snow,
// canopy, two layers of soil that freeze and thaw, and groundwater, smoothed by
// SMTH3 in the Channel. It needs precipitation and temperature, and no PET.
//
// The eight values of the paper's Table I are those for the Red River. The
// paper prints no others, so the rest are plausible starting points that need
// calibrating. For the paper's limit on interception, set InterceptFirst in the
// [evaporation.Canopy].
func FiveTank() *Routed {
	const refreezeDays = 10
	canopy := &evaporation.Canopy{
		Capacity: 3, GrowthSum: 800, GrowthExponent: 2.8, // Table I
		Winter: 0.1, RefreezeDays: refreezeDays, Factor: 0.1,
	}
	soil := &infiltration.TwoLayer{
		Infiltration: 30, InfiltrationExponent: 1, Exponent: 1.5,
		Upper:      infiltration.Layer{Capacity: 15 /* Table I */, Factor: 0.1, Interflow: 0.2, Percolation: 3, Storage: 7},
		Lower:      infiltration.Layer{Capacity: 42 /* Table I */, Factor: 0.15, Interflow: 0.1, Percolation: 0.2, Storage: 20},
		Frost:      infiltration.Frost{ThawSum: 50, Exponent: 5.5 /* both Table I */, RefreezeDays: refreezeDays, Warmth: 2000},
		Vegetation: canopy,
	}
	canopy.Warmth = soil.Frost.Warmth // a water year starts with the ground thawed and the leaves out
	return &Routed{
		Process: Stack{
			&snow.DegreeDay{Factor: 4.5 /* Table I */, SnowCorrection: 1, RainCorrection: 1},
			canopy,
			soil,
			&reservoir.Groundwater{K: 2400, Storage: 10},
		},
		Channel: &routing.SMTH3{Delay: 120},
	}
}

// fiveTankRecipe frees 22 parameters. The canopy and the soil share one time to refreeze.
func fiveTankRecipe() Recipe {
	return Recipe{
		Name: "fivetank", Title: "Five tanks of Li and Simonovic",
		New: func([]freshet.Weather) freshet.Process { return FiveTank() },
		Free: append(freePaths(
			"DegreeDay.Factor", "MeltTemp", "Threshold", "SnowCorrection", "Canopy.Capacity", "GrowthSum", "Canopy.Factor",
			"Infiltration", "TwoLayer.Exponent", "Upper.Capacity", "Upper.Factor", "Upper.Interflow", "Upper.Percolation",
			"Lower.Capacity", "Lower.Factor", "Lower.Interflow", "Lower.Percolation", "ThawSum", "Frost.Exponent",
			"Groundwater.K", "Channel.Delay"), Free{Path: "RefreezeDays", Min: 1, Max: 60, Log: true}),
		Budget: 8000,
	}
}
