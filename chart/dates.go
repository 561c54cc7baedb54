package chart

import (
	"math"
	"time"
)

// Lengths in seconds. The month and the year are means, used only to choose a spacing.
const (
	minute = 60.0
	hour   = 60 * minute
	day    = 24 * hour
	year   = 365.25 * day
	month  = year / 12
)

var dateSpacings = []float64{
	1, 2, 5, 15, 30,
	minute, 2 * minute, 5 * minute, 15 * minute, 30 * minute,
	hour, 2 * hour, 3 * hour, 6 * hour, 12 * hour,
	day, 2 * day, 4 * day, 7 * day, 14 * day,
	month, 2 * month, 3 * month, 6 * month,
}

// dateTicks returns ticks at round times of the calendar, between two times in
// seconds since 1970. The larger unit is named under the first tick, and again
// wherever it changes.
func dateTicks(lo, hi float64, most int, zone *time.Location) (ticks []tick) {
	least := (hi - lo) / float64(most)
	spacing := year * roundStep(max(least/year, 1))
	for _, s := range dateSpacings {
		if s >= least {
			spacing = s
			break
		}
	}
	nth, layout, layoutBelow := calendar(time.Unix(int64(math.Floor(lo)), 0).In(zone), spacing)
	named := ""
	for n := 0; ; n++ {
		t := nth(n)
		at := float64(t.Unix())
		if at > hi {
			return ticks
		}
		// A clock change can map two round times to one instant.
		if at < lo || len(ticks) > 0 && at <= ticks[len(ticks)-1].value {
			continue
		}
		next := tick{value: at, label: t.Format(layout)}
		if below := t.Format(layoutBelow); below != named {
			next.below, named = below, below
		}
		ticks = append(ticks, next)
	}
}

// calendar returns the series of round times that begins at or before start,
// and the layouts of their two lines of label.
func calendar(start time.Time, spacing float64) (nth func(int) time.Time, layout, below string) {
	y, m, d := start.Date()
	zone := start.Location()
	count := func(unit float64) int { return int(math.Round(spacing / unit)) }
	switch {
	case spacing >= year:
		k := count(year)
		return func(n int) time.Time { return time.Date(y/k*k+n*k, 1, 1, 0, 0, 0, 0, zone) }, "2006", ""
	case spacing >= month:
		return func(n int) time.Time { return time.Date(y, time.Month(1+n*count(month)), 1, 0, 0, 0, 0, zone) }, "Jan", "2006"
	case spacing >= 7*day: // the 1st, 8th, 15th and 22nd, or the 1st and 15th
		each := 28 / count(day)
		return func(n int) time.Time {
			return time.Date(y, m+time.Month(n/each), 1+n%each*count(day), 0, 0, 0, 0, zone)
		}, "2 Jan", "2006"
	case spacing >= day:
		return func(n int) time.Time { return time.Date(y, m, d+n*count(day), 0, 0, 0, 0, zone) }, "2 Jan", "2006"
	case spacing > hour:
		return func(n int) time.Time { return time.Date(y, m, d, n*count(hour), 0, 0, 0, zone) }, "15:04", "2 Jan 2006"
	}
	layout = "15:04"
	if spacing < minute {
		layout = "15:04:05"
	}
	onTheHour := start.Add(-time.Duration(start.Minute()*60+start.Second()) * time.Second)
	return func(n int) time.Time { return onTheHour.Add(time.Duration(n*count(1)) * time.Second) }, layout, "2 Jan 2006"
}
