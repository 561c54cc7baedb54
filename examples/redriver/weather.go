package main

import (
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/examples/internal/demo"
	"github.com/freshet-hydro/freshet/model"
)

// warmup is the first of the two synthetic years, in days.
const warmup = 365

// climates have the paper's totals. The Red gets about 500 mm a year, almost two
// thirds of it from May to July, and 13 mm a month from November to February. The
// Assiniboine gets 450 mm, 27% of it as snow, here from November to March. The
// temperatures are ours: it is colder northward, down the Red.
var climates = map[string]struct {
	monthly [12]float64 // mm, from January on
	mean    float64     // °C
}{
	"upper": {redMonthly, 5}, "middle": {redMonthly, 3.5}, "lower": {redMonthly, 2},
	"Assiniboine": {[12]float64{24, 22, 27, 25, 45, 75, 65, 55, 40, 24, 24, 24}, 1},
}

var redMonthly = [12]float64{13, 13, 28, 28, 100, 115, 105, 28, 24, 20, 13, 13}

// prairieWeather returns two synthetic water years for each sub-basin of a river.
func prairieWeather(river *model.Network, seed uint64) (model.Forcing, error) {
	forcing := model.Forcing{Weather: map[string][]freshet.Weather{}}
	base, _, err := demo.Basin(2, seed)
	if err != nil {
		return forcing, err
	}
	month := func(t time.Time) int { return 12*t.Year() + int(t.Month()) }
	totals := map[int]float64{}
	for _, w := range base {
		totals[month(w.Time)] += w.Precip
	}
	for name, climate := range climates {
		if river.Node(name) == nil {
			continue
		}
		for _, w := range base {
			w.Precip *= climate.monthly[w.Time.Month()-1] / totals[month(w.Time)]
			w.Temp = climate.mean + 1.25*(w.Temp-5) // a continental range, about ±17 °C
			w.TempMax = w.Temp + 6
			forcing.Weather[name] = append(forcing.Weather[name], w)
		}
	}
	return forcing, nil
}
