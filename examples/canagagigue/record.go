package main

import (
	"fmt"
	"slices"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/examples/internal/readflags"
	"github.com/freshet-hydro/freshet/series"
)

const (
	// assumedRange is between a day's lowest and highest temperature, in °C, where the record has only the mean.
	assumedRange = 8

	// longestGap is the most of a record that is filled at a stretch, in days.
	longestGap = 7
)

// recordedWeather reads the nine years from a station's daily record, and moves them to the creek:
// so many °C colder, and with each month's precipitation scaled to the printed total.
// It also returns the number of values that it filled.
func recordedWeather(path string, colder float64) (weather []freshet.Weather, filled int, err error) {
	table, err := readflags.ReadFile(path)
	if err != nil {
		return nil, 0, err
	}
	from, to := startOf(0), startOf(12*years)
	if table = table.Between(from, to); table.Step != day || table.Len() != daysTo(12*years) {
		return nil, 0, fmt.Errorf("%s must have a row for each day from %s to %s", path, from.Format(time.DateOnly), to.Add(-day).Format(time.DateOnly))
	}
	table, gaps, err := table.Fill(series.FillSettings{})
	if err != nil {
		return nil, 0, err
	}
	for _, gap := range gaps {
		if filled += gap.Steps; gap.Steps > longestGap {
			return nil, 0, fmt.Errorf("%s: %s is missing for %d days from %s; the most that is filled is %d", path, gap.Column, gap.Steps, gap.Start.Format(time.DateOnly), longestGap)
		}
	}
	if weather, err = table.Weather(series.WeatherSettings{}); err != nil {
		return nil, 0, err
	}
	hasRange := slices.ContainsFunc(weather, func(w freshet.Weather) bool { return w.TempMax > w.Temp })
	for i := range weather {
		w, halfRange := &weather[i], assumedRange/2.0
		if hasRange {
			halfRange = w.TempMax - w.Temp
		}
		if w.Temp -= colder; err == nil {
			err = setRange(w, halfRange)
		}
	}
	if err != nil {
		return nil, 0, fmt.Errorf("%s: %w", path, err)
	}
	return weather, filled, scaleMonths(weather, path)
}

// scaleMonths leaves the warm-up year as it is, since its totals are not printed.
func scaleMonths(weather []freshet.Weather, path string) error {
	for month := 12; month < 12*years; month++ {
		days := weather[daysTo(month):daysTo(month+1)]
		var total float64
		for _, w := range days {
			total += w.Precip
		}
		if total == 0 {
			return fmt.Errorf("%s has no precipitation in %s, when the creek had %g mm", path, startOf(month).Format("January 2006"), monthlyPrecip(month))
		}
		for i := range days {
			days[i].Precip *= monthlyPrecip(month) / total
		}
	}
	return nil
}
