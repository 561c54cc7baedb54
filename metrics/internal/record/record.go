// Package record checks a series of flows and finds its days and water years,
// for package metrics and those under it.
package record

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"time"
)

// Day is the longest step.
const Day = 24 * time.Hour

// CheckValues requires each value to be 0 or more, or missing, and one to be present.
func CheckValues(name string, values []float64) error {
	const largest = 1e100 // leaves room for sums and cubes
	present := false
	for i, v := range values {
		if v < 0 || v > largest {
			return fmt.Errorf("%s[%d] is %g; it must be from 0 to %g, or NaN if missing", name, i, v, largest)
		}
		present = present || !math.IsNaN(v)
	}
	if !present {
		return fmt.Errorf("%s is empty, or all of it is missing", name)
	}
	return nil
}

// A Calendar dates the steps of a series.
type Calendar struct {
	Start time.Time
	Step  time.Duration
	first time.Month
}

// NewCalendar keeps the offset from UTC that start has, so that every day has
// 24 hours. Water years begin with the month first, or October if it is 0.
func NewCalendar(start time.Time, step time.Duration, first time.Month) (Calendar, error) {
	switch {
	case start.IsZero():
		return Calendar{}, errors.New("the start is not set; it must be the time at which the first step begins")
	case step < time.Second || Day%step != 0:
		return Calendar{}, fmt.Errorf("the step is %v; it must be 24 hours, or a whole fraction of that of a second or more", step)
	case first < 0 || first > time.December:
		return Calendar{}, fmt.Errorf("WaterYearStart is month %d; it must be from 1 to 12", first)
	}
	return Calendar{start.In(time.FixedZone(start.Zone())), step, cmp.Or(first, time.October)}, nil
}

// PerDay is the number of steps in a day.
func (c Calendar) PerDay() int { return int(Day / c.Step) }

// Time returns the start of a step. It counts days apart, as a Duration holds only 292 years.
func (c Calendar) Time(step int) time.Time {
	return c.Start.AddDate(0, 0, step/c.PerDay()).Add(time.Duration(step%c.PerDay()) * c.Step)
}

// Midnight returns the first step that begins on the date of Start: 0, or negative.
func (c Calendar) Midnight() int {
	year, month, day := c.Start.Date()
	return -int(c.Start.Sub(time.Date(year, month, day, 0, 0, 0, 0, c.Start.Location())) / c.Step)
}

// A Year is the steps that begin in a water year. Those of the first and the
// last year may lie outside the series.
type Year struct {
	Name     int // the calendar year in which it ends
	From, To int
}

// Years returns every water year that n steps touch.
func (c Calendar) Years(n int) (years []Year) {
	begins := time.Date(c.Start.Year(), c.first, 1, 0, 0, 0, 0, time.UTC)
	if c.Start.Month() < c.first {
		begins = begins.AddDate(-1, 0, 0)
	}
	date := time.Date(c.Start.Year(), c.Start.Month(), c.Start.Day(), 0, 0, 0, 0, time.UTC)
	for from := c.Midnight() - int(date.Sub(begins)/Day)*c.PerDay(); from < n; {
		next := begins.AddDate(1, 0, 0)
		to := from + int(next.Sub(begins)/Day)*c.PerDay()
		years = append(years, Year{next.AddDate(0, 0, -1).Year(), from, to})
		begins, from = next, to
	}
	return years
}

// Runs returns the stretches of values that have none missing, as From and To.
func Runs(values []float64) (runs [][2]int) {
	for from := 0; from < len(values); from++ {
		to := from
		for to < len(values) && !math.IsNaN(values[to]) {
			to++
		}
		if to > from {
			runs = append(runs, [2]int{from, to})
		}
		from = to
	}
	return runs
}
