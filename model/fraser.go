package model

import (
	"slices"
	"time"

	"github.com/freshet-hydro/freshet/infiltration"
	"github.com/freshet-hydro/freshet/reservoir"
	"github.com/freshet-hydro/freshet/routing"
	"github.com/freshet-hydro/freshet/snow"
)

// Fraser returns the snowmelt model of Pipes, Quick and Russell: melt by
// elevation band under a retreating snowline, split between the surface and the
// ground, each with its own lag and recession. The bands go lowest first, and
// elevation is that of the weather, in m. It needs precipitation and the daily
// mean and maximum temperatures, and no PET.
//
// It runs through the whole year, with the snow cover complete in January; see
// [snow.Snowline] for the paper's single season. The paper prints no values, so
// these are plausible starting points that need calibrating.
func Fraser(bands []snow.Band, elevation float64) *Routed {
	return &Routed{
		Process: Stack{
			&snow.Snowline{
				Bands: slices.Clone(bands), Elevation: elevation, Factor: 3, MeltTemp: 4, Lapse: 6.5,
				BareRunoff: 0.5, Winter: time.January, Threshold: 1,
				Ground: &infiltration.Partition{Share: 0.6, Yield: 1},
			},
			&reservoir.Linear{K: 900},
		},
		Overland: routing.Chain{&routing.Lag{Delay: 12}, &routing.Nash{N: 1, K: 96}},
		Baseflow: &routing.Lag{Delay: 48},
	}
}
