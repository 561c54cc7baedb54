package model

import "github.com/freshet-hydro/freshet"

// PartsOnLanes says how a team of copies of a model would run, which its results never show.
func PartsOnLanes(process freshet.Process, weather []freshet.Weather) (vector, single int) {
	t := team{scratch: new(scratch)}
	for range 2 {
		t.add(Clone(process), weather, new(Balance), make([]float64, 1))
	}
	if t.advance(0, 1, 0); t.group == nil {
		return 0, 0
	}
	return len(t.group.Vector), len(t.group.Single)
}
