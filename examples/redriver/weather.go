package main

import (
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/examples/internal/demo"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/series"
)

// monthly is precipitation in mm from January on. The paper gives about 500 mm a
// year, almost two thirds of it from May to July, and 13 mm a month from November
// to February.
var monthly = [12]float64{13, 13, 28, 28, 100, 115, 105, 28, 24, 20, 13, 13}

// prairieWeather returns two synthetic water years with those totals. The river
// flows north, so each sub-basin is colder than the one above and thaws later.
func prairieWeather(seed uint64) (model.Forcing, error) {
	weather, _, err := demo.Basin(2, seed)
	if err != nil {
		return model.Forcing{}, err
	}
	month := func(t time.Time) int { return 12*t.Year() + int(t.Month()) }
	totals := map[int]float64{}
	for _, w := range weather {
		totals[month(w.Time)] += w.Precip
	}
	for i := range weather {
		w := &weather[i]
		w.Precip *= monthly[w.Time.Month()-1] / totals[month(w.Time)]
		w.Temp = 5 + 1.25*(w.Temp-5) // a continental range, about −12 to 22 °C
		w.TempMax = w.Temp + 6
	}
	forcing := model.Forcing{Weather: map[string][]freshet.Weather{}}
	for i, name := range subBasins {
		if forcing.Weather[name], err = (series.WeatherChange{TempShift: -1.5 * float64(i)}).Apply(weather); err != nil {
			return model.Forcing{}, err
		}
	}
	return forcing, nil
}

// The nodes of model.RedRiver, upstream first.
var (
	subBasins  = []string{"upper", "middle", "lower"}
	gaugeNames = []string{"Grand Forks", "Emerson", "Ste Agathe"}
)
