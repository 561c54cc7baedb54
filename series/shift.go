package series

import (
	"slices"

	"github.com/freshet-hydro/freshet"
)

// ShiftPrecip returns a copy of the weather in which the precipitation comes the
// given number of steps later, or earlier if it is negative: 30 is a month of
// daily weather. What passes one end of the record comes in at the other, so
// the total stays the same. Temperature and PET stay where they are.
func ShiftPrecip(weather []freshet.Weather, steps int) []freshet.Weather {
	shifted, n := slices.Clone(weather), len(weather)
	for i := range weather {
		shifted[(i+n+steps%n)%n].Precip = weather[i].Precip
	}
	return shifted
}
