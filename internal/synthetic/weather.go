// Package synthetic generates weather for tests and examples. None of it was observed.
package synthetic

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/freshet-hydro/freshet"
)

// Weather returns daily weather from 1 October 2000 for a basin with cold
// winters and about 850 mm of precipitation a year. Wet days come in spells,
// and temperature is a seasonal wave with persistent noise.
func Weather(days int, seed uint64) []freshet.Weather {
	random := rand.New(rand.NewPCG(seed, 0))
	start := time.Date(2000, time.October, 1, 0, 0, 0, 0, time.UTC)
	weather := make([]freshet.Weather, days)
	anomaly, wetChance := 0.0, 0.25
	for i := range weather {
		date := start.AddDate(0, 0, i)
		summer := -math.Cos(2 * math.Pi * float64(date.YearDay()-18) / 365.25)
		anomaly = 0.75*anomaly + 2.4*random.NormFloat64()
		w := freshet.Weather{Time: date, Step: 24 * time.Hour, Temp: 5 + 14*summer + anomaly}
		w.TempMax = w.Temp + 5
		w.PET = max(0, (w.Temp+5)*(0.1+0.06*summer))
		if random.Float64() < wetChance {
			w.Precip, wetChance = 6.2*random.ExpFloat64(), 0.58
		} else {
			wetChance = 0.25
		}
		weather[i] = w
	}
	return weather
}

// Divide cuts each step into steps of a length that divides it, with the same
// temperatures and the depths spread evenly.
func Divide(weather []freshet.Weather, step time.Duration) []freshet.Weather {
	var divided []freshet.Weather
	for _, w := range weather {
		n := int(w.Step / step)
		w.Step, w.Precip, w.PET = step, w.Precip/float64(n), w.PET/float64(n)
		for range n {
			divided = append(divided, w)
			w.Time = w.Time.Add(step)
		}
	}
	return divided
}
