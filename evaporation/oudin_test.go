package evaporation_test

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/evaporation"
)

func TestFillOudinNeedsTimeAndStep(t *testing.T) {
	july := time.Date(2001, time.July, 1, 0, 0, 0, 0, time.UTC)
	for want, bad := range map[string]freshet.Weather{"step 1 of the weather has no Time": {Step: time.Hour}, "2001-07-01 has a Step of 0s": {Time: july}} {
		weather := []freshet.Weather{{Time: july, Step: time.Hour, Temp: 20, PET: 7}, bad}
		if err := evaporation.FillOudin(weather, 45); err == nil || !strings.Contains(err.Error(), want) || weather[0].PET != 7 {
			t.Errorf("got %v and a PET of %g, want %q and 7", err, weather[0].PET, want)
		}
	}
	if _, err := evaporation.Oudin(evaporation.Site{Latitude: 45}, evaporation.Day{TempMax: 20}); err == nil {
		t.Error("Oudin took a day with no date")
	}
}

func TestALongStepHasThePETOfItsDays(t *testing.T) {
	const day = 24 * time.Hour
	for _, month := range []time.Month{time.March, time.September, time.December} {
		start := time.Date(2004, month, 15, 0, 0, 0, 0, time.UTC)
		weather := []freshet.Weather{{Time: start, Step: 30*day + 6*time.Hour, Temp: 8}, {Time: start.Add(30 * day), Step: 6 * time.Hour, Temp: 8}}
		for i := range 30 {
			weather = append(weather, freshet.Weather{Time: start.AddDate(0, 0, i), Step: day, Temp: 8})
		}
		if err := evaporation.FillOudin(weather, 45); err != nil {
			t.Fatal(err)
		}
		var sum float64
		for _, w := range weather[1:] {
			sum += w.PET
		}
		if math.Abs(weather[0].PET-sum) > 1e-12 {
			t.Errorf("%v: %g mm in one step, and %g in its days", month, weather[0].PET, sum)
		}
	}
}
