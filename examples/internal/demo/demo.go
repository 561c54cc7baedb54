// Package demo generates the synthetic basin that examples use when they are given no record.
package demo

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/evaporation"
	"github.com/freshet-hydro/freshet/internal/synthetic"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/reservoir"
	"github.com/freshet-hydro/freshet/snow"
)

// The synthetic basin's size and place.
const (
	Area     = 500.0 // km²
	Latitude = 49.0  // degrees north
)

// Basin returns synthetic daily weather from 1 October 2000, and a synthetic
// gauge's flow in mm a day. The flow comes from a composition that is none of
// the ready-made models, with an error of about 10% that persists for days, so
// a fit to it is good but never perfect.
func Basin(years int, seed uint64) (weather []freshet.Weather, flow []float64, err error) {
	weather = synthetic.Weather(years*1461/4, seed)
	if err := evaporation.FillOudin(weather, Latitude); err != nil {
		return nil, nil, err
	}
	truth := model.Stack{
		&model.Bands{Lapse: 6.5, Zones: model.Mosaic{
			{Area: 2, Elevation: -250, Process: &snow.DegreeDay{Factor: 4, Threshold: 1}},
			{Area: 1, Elevation: 400, Process: &snow.DegreeDay{Factor: 3, Threshold: 1, SnowCorrection: 1.15}},
		}},
		&evaporation.Canopy{Capacity: 1},
		&reservoir.GR4J{X1: 220, X2: -0.4, X3: 70, X4: 2.6, Production: 0.5, Routing: 0.5},
	}
	result, err := model.Run(context.Background(), truth, weather, model.RunSettings{FlowOnly: true})
	if err != nil {
		return nil, nil, err
	}
	random, drift := rand.New(rand.NewPCG(seed, 1)), 0.0
	for i := range result.Flow {
		drift = 0.85*drift + 0.05*random.NormFloat64()
		result.Flow[i] *= math.Exp(drift)
	}
	return weather, result.Flow, nil
}
