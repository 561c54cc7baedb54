package model

import (
	"math"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/infiltration"
	"github.com/freshet-hydro/freshet/routing"
	"github.com/freshet-hydro/freshet/snow"
)

// SoilAreas divides a sub-watershed for [GAWSER]. The areas are km², or any
// measure of share: only the ratios matter.
type SoilAreas struct {
	Impervious float64 // roads, ditches and streams
	Well       float64 // well drained soil
	Imperfect  float64 // imperfectly drained soil
	Poor       float64 // poorly drained soil
	VeryPoor   float64 // very poorly drained soil
}

// GAWSER returns one sub-watershed of the storm model of Whiteley and Ghate
// (1978), for steps of an hour or less. [GAWSERNetwork] joins five of them.
//
// Rain and degree-hour melt fall on nine zones: "impervious", and each of the
// soils "well", "imperfect", "poor" and "very poor" twice, as in "well tiled" and
// "well recharging". A zone's overland flow fills its depressions, and passes
// through its time-area curve and then one linear reservoir. What percolates
// from a tiled zone is interflow. What percolates from the others is recharge,
// which the model drains and does not return as baseflow.
//
// travel is the time that water takes along the sub-watershed's stream, in
// hours. The values are the report's for Canagagigue Creek in summer, where it
// prints them; docs/papers/gawser.md gives the source of each. The soils start at field
// capacity.
func GAWSER(areas SoilAreas, travel float64) *Routed {
	const (
		tiled   = 40.9 / (40.9 + 56.3) // Table 13
		ditch   = 40 * 60              // speed of water, m/h
		surface = 4 * 60               // m/h
	)
	zones := Mosaic{gawserZone("impervious", areas.Impervious, &infiltration.Impervious{}, travel+1000.0/ditch)}
	for _, soil := range []struct {
		name                              string
		area, limiting, gravity, distance float64 // mm/h, mm, and m from the stream
	}{
		{"well", areas.Well, 6, 20, 500},
		{"imperfect", areas.Imperfect, 4.5, 24, 400},
		{"poor", areas.Poor, 2, 12, 250},
		{"very poor", areas.VeryPoor, 2, 12, 100},
	} {
		base := travel + soil.distance/surface
		zones = append(zones,
			gawserZone(soil.name+" tiled", soil.area*tiled, gawserSoil(soil.limiting, soil.gravity, 1, 27), base),
			gawserZone(soil.name+" recharging", soil.area*(1-tiled), gawserSoil(soil.limiting, soil.gravity, 0, 6*24), base))
	}
	return &Routed{Process: Stack{&snow.DegreeDay{Factor: 3.5}, zones}, Overland: &routing.Nash{N: 1, K: 3.9}}
}

func gawserZone(name string, area float64, ground freshet.Process, base float64) Zone {
	return Zone{Name: name, Area: area, Process: &Routed{
		Process:  &infiltration.Depression{Capacity: 1, Ground: ground},
		Overland: &routing.TimeArea{Base: base, Rise: 0.25, Fall: 0.5},
	}}
}

// gawserSoil returns a soil whose layers' time constants add up to recession, in hours.
func gawserSoil(limiting, gravity, tiled, recession float64) *infiltration.Holtan {
	const upperHours, percolation = 5, 1.4 // h, mm/h
	return &infiltration.Holtan{
		Crop: 0.3, Limiting: limiting, Tiled: tiled, StillInRain: true,
		Growth: infiltration.GrowthIndex{0.1, 0.1, 0.1, 0.1, 0.2, 0.6, 1, 1, 0.7, 0.3, 0.1, 0.1},
		Upper:  infiltration.HoltanLayer{FieldCapacity: 90, Gravity: gravity, Rate: gravity / upperHours, Storage: 90},
		Lower:  infiltration.HoltanLayer{FieldCapacity: 150, Gravity: percolation * (recession - upperHours), Rate: percolation, Storage: 150},
	}
}

// GAWSERNetwork returns Canagagigue Creek, the 18.6 km² watershed of Whiteley and Ghate (1978): the
// [GAWSER] sub-watersheds "301" to "305" with the areas and soils of their Tables
// 1 and 2, joined by variable storage reaches. The gauge is at "305", and all
// five take the weather named "Canagagigue".
//
// The report prints no surveys, so the layout of the streams and their section
// are nominal. As in the report, a sub-watershed's travel time is that at the
// flow q·(its area/the whole area)^0.7, here with q = 1.5 m³/s.
func GAWSERNetwork() *Network {
	const area, outflow = 18.63, 1.5 // km², m³/s
	// A fixed and valid survey cannot fail.
	rating, _ := routing.Section{
		Distance:  []float64{0, 30, 31.5, 33.5, 35, 65},
		Elevation: []float64{2.5, 0.8, 0, 0, 0.8, 2.5},
		Roughness: []float64{0.07, 0.045, 0.045, 0.045, 0.07},
	}.Rating(0.004)
	network := &Network{}
	for _, sub := range []struct {
		name, to string
		area     float64
		soils    SoilAreas
	}{
		{"301", "303", 4.00, SoilAreas{2.38, 26.00, 29.09, 22.00, 20.53}},
		{"302", "303", 1.53, SoilAreas{2.16, 10.00, 55.47, 24.00, 8.37}},
		{"303", "305", 3.82, SoilAreas{3.61, 34.70, 30.00, 20.00, 11.69}},
		{"304", "305", 2.76, SoilAreas{2.68, 32.00, 35.57, 13.00, 16.75}},
		{"305", "", 6.52, SoilAreas{2.90, 49.20, 26.00, 14.00, 7.90}},
	} {
		stream := 1400 * math.Sqrt(sub.area) // m
		travel := rating.TravelTime(stream, outflow*math.Pow(sub.area/area, 0.7))
		node := Node{Name: sub.name, To: sub.to, Area: sub.area, Weather: "Canagagigue", Process: GAWSER(sub.soils, travel)}
		if sub.to != "" {
			node.Reach = &routing.VariableStorage{Length: 2500, Rating: rating}
		}
		network.Nodes = append(network.Nodes, node)
	}
	return network
}
