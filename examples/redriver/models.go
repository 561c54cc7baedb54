package main

import (
	"slices"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/evaporation"
	"github.com/freshet-hydro/freshet/model"
)

// The nodes of model.RedRiver, upstream first.
var (
	subBasins  = []string{"upper", "middle", "lower"}
	gaugeNames = []string{"Grand Forks", "Emerson", "Ste Agathe"}
)

// fitted is a parameter with its value.
type fitted struct {
	model.Free
	value float64
}

// tanks and delays are what Table I leaves out, with the values that -gauges finds
// on the Wild Rice's weather. As in the paper, the sub-basins share their tanks.
var (
	tanks = []fitted{
		{model.Free{Path: "DegreeDay.Factor", Min: 0.45, Max: 4.5, Log: true}, 1.59}, // α/c1, for c1 from 1 to 10
		{model.Free{Path: "RefreezeDays", Min: 1, Max: 60, Log: true}, 17.2},
		{model.Free{Path: "Threshold"}, 4},
		{model.Free{Path: "Canopy.Winter"}, 0.543},
		{model.Free{Path: "Canopy.Factor"}, 0.6},
		{model.Free{Path: "Infiltration"}, 500},
		{model.Free{Path: "InfiltrationExponent"}, 1.58},
		{model.Free{Path: "TwoLayer.Exponent"}, 1},
		{model.Free{Path: "Upper.Factor"}, 0.0673},
		{model.Free{Path: "Upper.Interflow"}, 0.0223},
		{model.Free{Path: "Upper.Percolation"}, 0.0136},
		{model.Free{Path: "Lower.Factor"}, 0.0466},
		{model.Free{Path: "Lower.Interflow"}, 0.01},
		{model.Free{Path: "Lower.Percolation"}, 0.397},
		{model.Free{Path: "Groundwater.K"}, 1010},
	}
	// With no flow at Grand Forks only sums of delays are fixed, so a reach is held to 1 to 10 days.
	delays = []fitted{
		{model.Free{Path: "upper.Reach.Delay"}, 602},
		{model.Free{Path: "middle.Reach.Delay"}, 834},
		{model.Free{Path: "lower.Reach.Delay"}, 864},
		{model.Free{Path: "Grand Forks.Reach.Delay", Min: 24, Max: 240}, 234},
		{model.Free{Path: "Emerson.Reach.Delay", Min: 24, Max: 240}, 39.7},
	}
)

// withValues returns a copy of the network with the parameters set.
func withValues(network *model.Network, params []fitted) (*model.Network, error) {
	var values []float64
	for _, p := range params {
		values = append(values, p.value)
	}
	space, err := model.NewSpace(network, freed(params))
	if err != nil {
		return nil, err
	}
	return space.At(values), nil
}

func freed(params []fitted) (free []model.Free) {
	for _, p := range params {
		free = append(free, p.Free)
	}
	return free
}

// fiveTanks is model.FiveTank with the paper's limit on interception.
func fiveTanks() *model.Routed {
	basin := model.FiveTank()
	basin.Process.(model.Stack)[1].(*evaporation.Canopy).InterceptFirst = true
	return basin
}

// redRiver has Table I's values, and the library's defaults for the rest.
func redRiver() *model.Network {
	river := model.RedRiver()
	for _, name := range subBasins {
		river.Node(name).Process = fiveTanks().Process
	}
	return river
}

func calibratedRedRiver() (*model.Network, error) {
	return withValues(redRiver(), slices.Concat(tanks, delays))
}

// assiniboine has its own row of Table I. With no record to calibrate on, it
// borrows the Red River's tanks and keeps the delay of model.FiveTank.
func assiniboine() (*model.Network, error) {
	river, err := withValues(&model.Network{Nodes: []model.Node{{Name: "Assiniboine", Area: 16496, Process: fiveTanks()}}}, tanks)
	if err != nil {
		return nil, err
	}
	return withValues(river, []fitted{
		{model.Free{Path: "DegreeDay.Factor", Min: 0, Max: 1, Multiply: true}, 0.40 / 0.45}, // its α over the Red's, with the same c1
		{model.Free{Path: "Upper.Capacity"}, 20}, {model.Free{Path: "Lower.Capacity"}, 40},
		{model.Free{Path: "Frost.Exponent"}, 4.5}, {model.Free{Path: "Canopy.Capacity"}, 5},
	})
}

func everywhere(weather []freshet.Weather) model.Forcing {
	return model.Forcing{Weather: map[string][]freshet.Weather{"upper": weather, "middle": weather, "lower": weather}}
}
