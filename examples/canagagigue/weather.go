package main

import (
	"math"
	"math/rand/v2"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/evaporation"
)

const day = 24 * time.Hour

// normals are Environment Canada's for 1971–2000 at the thesis's station, Waterloo
// Wellington airport, from January: the daily mean and maximum and the standard
// deviation of the month's mean in °C, and the days with precipitation.
var normals = [12]struct{ mean, highest, spread, wetDays float64 }{
	{-7.1, -3.1, 2.8, 18.3}, {-6.4, -2.0, 2.8, 14.3}, {-1.2, 3.3, 2.4, 14.2}, {5.8, 11.1, 1.7, 13.4},
	{12.5, 18.6, 1.9, 12.0}, {17.3, 23.4, 1.4, 11.7}, {19.8, 25.9, 1.1, 10.4}, {18.7, 24.7, 1.2, 11.0},
	{14.3, 20.2, 1.0, 11.5}, {8.2, 13.4, 1.7, 13.3}, {2.3, 6.1, 1.5, 16.1}, {-3.8, -0.2, 2.6, 18.1},
}

// These are assumed, not measured.
const (
	persistence = 0.7 // correlation of one day's temperature anomaly with the next's
	wetSpells   = 0.2 // the same for whether a day is wet

	// With that persistence, a month's mean varies 0.41 times as much as a day's.
	dailyOverMonthlySpread = 1 / 0.41
)

// syntheticWeather returns nine years of generated days. Each month's
// precipitation sums to the printed total. Temperature follows the normals with
// noise, and knows nothing of the real months.
func syntheticWeather(seed uint64) ([]freshet.Weather, error) {
	random := rand.New(rand.NewPCG(seed, 0))
	var weather []freshet.Weather
	anomaly := random.NormFloat64()
	for month := range 12 * years {
		normal := normals[startOf(month).Month()-1]
		for _, precip := range storms(random, daysTo(month+1)-daysTo(month), normal.wetDays, monthlyPrecip(month)) {
			w := freshet.Weather{Time: startOf(0).AddDate(0, 0, len(weather)), Step: day, Precip: precip}
			anomaly = persistence*anomaly + math.Sqrt(1-persistence*persistence)*random.NormFloat64()
			w.Temp = normalTemp(w.Time) + dailyOverMonthlySpread*normal.spread*anomaly
			if err := setRange(&w, normal.highest-normal.mean); err != nil {
				return nil, err
			}
			weather = append(weather, w)
		}
	}
	return weather, nil
}

// setRange gives a day its highest temperature, so many °C above the mean, and its PET by Hargreaves's formula.
func setRange(w *freshet.Weather, halfRange float64) (err error) {
	w.TempMax = w.Temp + halfRange
	w.PET, err = evaporation.Hargreaves(evaporation.Site{Latitude: 43.65}, evaporation.Day{Time: w.Time, TempMin: w.Temp - halfRange, TempMax: w.TempMax})
	return err
}

// monthlyPrecip is in mm. The warm-up year's is not printed, so it gets the mean of the others.
func monthlyPrecip(month int) (total float64) {
	if month >= 12 {
		return precipitation[month/12-1][month%12]
	}
	for _, year := range precipitation {
		total += year[month] / float64(len(precipitation))
	}
	return total
}

// storms shares a total among the days of a month: many small falls, and a few large.
func storms(random *rand.Rand, days int, wetDays, total float64) []float64 {
	depths, usual := make([]float64, days), wetDays/float64(days)
	for floats.Sum(depths) == 0 {
		chance := usual
		for i := range depths {
			wet := random.Float64() < chance
			if chance = usual * (1 - wetSpells); wet {
				depths[i] = math.Pow(random.ExpFloat64(), 1.4) // Weibull, of shape 0.7
				chance += wetSpells
			}
		}
	}
	floats.Scale(total/floats.Sum(depths), depths)
	return depths
}

// normalTemp interpolates between the middles of the months, in °C.
func normalTemp(date time.Time) float64 {
	whole, part := math.Modf(12*(float64(date.YearDay())-0.5)/365.25 + 11.5)
	return (1-part)*normals[int(whole)%12].mean + part*normals[int(whole+1)%12].mean
}
