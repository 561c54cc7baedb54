package grid_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/grid"
	"github.com/freshet-hydro/freshet/internal/records"
	"github.com/freshet-hydro/freshet/internal/synthetic"
	"github.com/freshet-hydro/freshet/model"
)

// summed joins each run of so many steps into one.
func summed(weather []freshet.Weather, steps int) (long []freshet.Weather) {
	for part := range slices.Chunk(weather, steps) {
		sum := part[0]
		for _, w := range part[1:] {
			sum.Step, sum.Precip, sum.PET = sum.Step+w.Step, sum.Precip+w.Precip, sum.PET+w.PET
		}
		long = append(long, sum)
	}
	return long
}

// inShowers puts each day's rain into one hour, and its PET into the daylight.
func inShowers(daily []freshet.Weather, hourOf func(day int) int) []freshet.Weather {
	hourly := divided(daily, 24)
	for k := range hourly {
		day, hour := k/24, k%24
		sunUntil := func(hour int) float64 { return -math.Cos(math.Pi*float64(min(max(hour-6, 0), 12))/12) / 2 }
		hourly[k].Precip, hourly[k].PET = 0, daily[day].PET*(sunUntil(hour+1)-sunUntil(hour))
		if hour == hourOf(day) {
			hourly[k].Precip = daily[day].Precip
		}
	}
	return hourly
}

// pines is one cell of forest with no snow, whose leaves hold so many mm for each unit of their index.
func pines(interception float64) *grid.Watershed {
	w := valley(1, 1)
	w.Lands[0].Rotation[0].Stages[0].LAI, w.Evaporation.Interception, w.Snow = 2.9, interception, nil
	return w
}

// checkCanopyAtEachStep returns the share of the rain that is lost: at the default Interception, and at a high one.
func checkCanopyAtEachStep(t *testing.T, hourly []freshet.Weather) (shares [2]float64) {
	for k, interception := range []float64{0, 0.3} {
		var lost []float64
		var rain float64
		for _, hours := range []int{24, 4, 1} {
			w := pines(interception)
			run(t, w, summed(hourly, hours))
			b := endPeriod(t, w).Balance
			lost, rain = append(lost, b.CanopyEvaporation), b.Precip
		}
		t.Logf("with an Interception of %g, the canopy loses %.1f of %.0f mm", interception, lost, rain)
		near(t, "the most that it loses over the least", slices.Max(lost)/slices.Min(lost), 1, 0.1)
		shares[k] = lost[0] / rain
	}
	return shares
}

func TestCanopyEvaporatesAlikeAtAnyStep(t *testing.T) {
	year := synthetic.Weather(365, 1)
	t.Run("even rain", func(t *testing.T) {
		near(t, "the canopy's share of precipitation", checkCanopyAtEachStep(t, divided(year, 24))[0], 0.07, 0.04) // much of it falls in a cold winter
	})
	t.Run("showers at any hour", func(t *testing.T) {
		checkCanopyAtEachStep(t, inShowers(year, func(day int) int { return 7 * day % 24 }))
	})
	t.Run("showers after dark", func(t *testing.T) { checkCanopyAtEachStep(t, inShowers(year, func(int) int { return 22 })) })
}

func TestCanopyCountsTheDaysOfWeatherWithNoTimes(t *testing.T) {
	loss := func(weather []freshet.Weather) float64 {
		w := pines(0)
		run(t, w, weather)
		return endPeriod(t, w).Balance.CanopyEvaporation
	}
	hourly := inShowers(steady(6, 10, 3), func(int) int { return 12 })
	want := loss(hourly)
	for i := range hourly {
		hourly[i].Time = time.Time{}
	}
	near(t, "the canopy's loss", loss(hourly), want, 1e-9)
}

func TestCanopyEvaporatesAlikeOnRealHours(t *testing.T) {
	table := records.Read(t, "data/hourly/hupsel.csv")
	rain, pet := table.Floats("precip_mm"), table.Floats("pet_mm")
	var hourly []freshet.Weather
	for k, at := range table.Times("time") {
		hourly = append(hourly, freshet.Weather{Time: at, Step: time.Hour, Precip: rain[k], PET: pet[k], Temp: 10, TempMax: 10})
	}
	const twoYears = 731 * 24
	t.Run("days from midnight", func(t *testing.T) {
		for _, share := range checkCanopyAtEachStep(t, hourly[:twoYears]) {
			near(t, "the canopy's share of the rain", share, 0.2, 0.1) // as forests lose
		}
	})
	t.Run("days from nine", func(t *testing.T) { checkCanopyAtEachStep(t, hourly[9:][:twoYears]) })
}

func TestCanopyCatchesWhatItCanDry(t *testing.T) {
	const capacity = 0.3 * 2.9
	for _, c := range []struct{ rain, pet, want float64 }{
		{0.5, 4, 0.5},
		{10, 4, capacity + 0.2*(10-capacity)},
		{100, 4, capacity + 4},
		{100, 0, capacity},
	} {
		w, weather := pines(0.3), steady(5, 0, c.pet)
		weather[1].Precip = c.rain
		run(t, w, divided(weather, 24))
		b := endPeriod(t, w).Balance
		near(t, "the catch", b.CanopyEvaporation+b.Change.Canopy, c.want, 1e-9)
	}
	w := pines(0.3)
	run(t, w, steady(100, 10, 0))
	near(t, "the catch of 100 days that dry nothing", endPeriod(t, w).Balance.Change.Canopy, capacity, 1e-9)
}

func TestCanopyResumesInTheMiddleOfAStorm(t *testing.T) {
	weather, unbroken, resumed := divided(steady(4, 20, 2), 24), pines(0.3), pines(0.3)
	run(t, unbroken, weather[:30])
	if err := model.Restore(resumed, snapshot(t, unbroken)); err != nil {
		t.Fatal(err)
	}
	run(t, unbroken, weather[30:])
	run(t, resumed, weather[30:])
	if got, want := endPeriod(t, resumed).Balance, endPeriod(t, unbroken).Balance; got != want {
		t.Errorf("the balance is %+v; want %+v", got, want)
	}
}
