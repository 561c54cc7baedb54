package events

import (
	"math"
	"time"

	"github.com/freshet-hydro/freshet"
)

// A Burst is a synthetic storm with one peak, in its middle.
type Burst struct {
	Start     time.Time
	Depth     float64 // mm
	Hours     float64 // of rain
	Peakiness float64 // greatest intensity over the mean: 1 is uniform, and 2 a triangle
}

// Weather returns the storm and the dry weather after it, so many hours in all.
func (b Burst) Weather(hours float64, step time.Duration) []freshet.Weather {
	weather := make([]freshet.Weather, int(hours/step.Hours()))
	for i := range weather {
		weather[i] = freshet.Weather{
			Time: b.Start.Add(time.Duration(i) * step), Step: step, Temp: 10, TempMax: 10,
			Precip: b.fallen(float64(i+1)*step.Hours()) - b.fallen(float64(i)*step.Hours()),
		}
	}
	return weather
}

// fallen returns the rain so far, in mm.
func (b Burst) fallen(hours float64) float64 {
	share := min(hours/b.Hours, 1)
	if share < 0.5 {
		return b.Depth * math.Pow(2*share, b.Peakiness) / 2
	}
	return b.Depth * (1 - math.Pow(2-2*share, b.Peakiness)/2)
}
