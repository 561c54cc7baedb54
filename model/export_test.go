package model

import "github.com/freshet-hydro/freshet"

// PartsOnLanes says how a team of copies of a model would run, which its results never show.
func PartsOnLanes(process freshet.Process, weather []freshet.Weather) (boards bool, single int) {
	t := team{scratch: new(scratch)}
	for range 2 {
		t.seats = append(t.seats, &seat{process: Clone(process), weather: weather, total: new(Balance), flow: make([]float64, 1)})
	}
	if t.advance(0, 1, 0); t.group == nil {
		return false, 0
	}
	return true, len(t.group.Single)
}

// BuiltIn has a value of each of the library's parts.
var BuiltIn = builtIn
