package model

import (
	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/infiltration"
	"github.com/freshet-hydro/freshet/reservoir"
	"github.com/freshet-hydro/freshet/routing"
	"github.com/freshet-hydro/freshet/snow"
)

// Blend returns the recommended daily model, which [Default] calibrates. It
// needs precipitation, temperature and PET, and nothing about the terrain.
//
// Three ripening snowpacks, at nominal elevations 500 m apart, stand for the
// spread of temperature over the basin; calibrating Lapse sets that spread.
// Their rain and melt feed two structures whose flows are averaged: GR4J, and
// "tanks", a soil that can freeze above two linear stores.
func Blend() Stack {
	band := func(name string, elevation float64) Zone {
		return Zone{Name: name, Area: 1, Elevation: elevation, Process: &snow.Ripening{
			Factor: 2.5, Sun: 1, MeltTemp: 1, Threshold: 1, Chill: 0.2, Retention: 0.1, FullCover: 50,
			SnowCorrection: 1, RainCorrection: 1,
		}}
	}
	tanks := &Routed{
		Process: Stack{
			&infiltration.VariableArea{
				Capacity: 250, Exponent: 2.5, Stress: 0.7, Demand: 1, Sealing: 0.3, Fill: 0.5,
				Frost: infiltration.Frost{ThawSum: 60, Exponent: 1, RefreezeDays: 8, Warmth: 1000},
			},
			&reservoir.Threshold{K: 100, PercolationK: 300},
			&reservoir.Linear{K: 1500},
		},
		Channel: &routing.SMTH3{Delay: 30},
	}
	return Stack{
		&Bands{Lapse: 4, Zones: Mosaic{band("low", -500), band("middle", 0), band("high", 500)}},
		Mosaic{
			{Name: "tanks", Area: 1, Process: tanks},
			{Name: "gr4j", Area: 1, Process: &reservoir.GR4J{X1: 300, X3: 90, X4: 2, Production: 0.3, Routing: 0.5}},
		},
	}
}

// Default returns the recommended recipe: [Blend] with 23 free parameters, the
// snow's being tied across the three packs.
func Default() Recipe {
	return Recipe{
		Name: "blend", Title: "Ripening snow above a blend of GR4J and a soil that freezes",
		New: func([]freshet.Weather) freshet.Process { return Blend() },
		Free: append([]Free{{Path: "Lapse", Min: 0, Max: 12}, {Path: "X2", Min: -40, Max: 6}}, freePaths(
			"Ripening.Factor", "Sun", "MeltTemp", "Ripening.Threshold", "Retention", "FullCover", "SnowCorrection", "RainCorrection",
			"VariableArea.Capacity", "VariableArea.Exponent", "Stress", "Demand", "Sealing", "ThawSum",
			"Threshold.K", "PercolationK", "Linear.K", "Channel.Delay", "X1", "X3", "X4")...),
		Budget: 7000, needsPET: true,
	}
}
