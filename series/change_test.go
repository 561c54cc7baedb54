package series_test

import (
	"math"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/series"
)

func TestPrecipDelay(t *testing.T) {
	withPrecip := func(depths ...float64) (weather []freshet.Weather) {
		for i, depth := range depths {
			weather = append(weather, freshet.Weather{Precip: depth, Temp: float64(i)})
		}
		return weather
	}
	weather := withPrecip(1, 2, 3, 4)
	for steps, want := range map[int][]freshet.Weather{
		0: withPrecip(1, 2, 3, 4), 1: withPrecip(4, 1, 2, 3), -1: withPrecip(2, 3, 4, 1),
		6: withPrecip(3, 4, 1, 2), math.MaxInt: withPrecip(2, 3, 4, 1),
	} {
		if diff := cmp.Diff(want, must(series.WeatherChange{PrecipDelay: steps}.Apply(weather))); diff != "" {
			t.Errorf("by %d: %s", steps, diff)
		}
	}
	if got := must(series.WeatherChange{PrecipDelay: 3}.Apply(nil)); got != nil {
		t.Errorf("no weather became %v", got)
	}
}
