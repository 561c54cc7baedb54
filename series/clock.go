package series

import (
	"math"
	"time"

	"github.com/freshet-hydro/freshet/series/internal/parse"
)

const (
	daySeconds = 86400
	noOffset   = math.MinInt32
)

// A timeColumn holds a group's times.
type timeColumn struct {
	seconds []int64 // since 1970: on the file's clock at first, and in UTC once settled
	lines   []int32
	offsets []int32 // seconds east of UTC, or noOffset; nil until a row has one

	// The rows, such as 01/02/2024, that were read day first before the file
	// showed its order.
	unordered []unorderedRow
}

type unorderedRow struct {
	row  int32
	days int32 // to add if the month comes first
}

// A calendar turns stamps into seconds, and keeps what they show about the file.
type calendar struct {
	settings *Settings
	zone     *time.Location // that of the settings, or else the one that the file names
	short    shortDates

	dayFirst, monthFirst sighting // dates that show the order
	eitherOrder          sighting
	plain, withOffset    int // the first lines with times of each kind
	leastOffset          int
	endOfDay             int  // how many rows are stamped 24:00
	hasClock             bool // some row has a time of day
}

// add appends a stamp, whose text is used for messages.
func (c *calendar) add(times *timeColumn, s *parse.Stamp, text []byte, line int) error {
	if s.ShortYear {
		switch style := c.settings.Dates; {
		case style == YearFirst && s.YearLast:
			s.Year, s.Day, s.Unordered = s.Day, s.Year, false
		case style == "" && s.Unordered:
			if c.short.add([3]int{s.Day, s.Month, s.Year}, text, line); s.Day > 31 {
				return lineError(line, "Settings.Dates", "the date %s looks to have the year first", quote(text))
			}
		}
		first := c.settings.FirstYear
		if first == 0 && c.short.first.line > 0 && !c.short.notYearFirst {
			return lineError(line, "Settings.FirstYear", "the date %s has a year of two digits, so its century is not known; if the year comes first, the dates must also be given as year-first", quote(text))
		} else if first == 0 {
			return lineError(line, "Settings.FirstYear", "the date %s has a year of two digits, so its century is not known", quote(text))
		}
		s.Year = first + ((s.Year-first)%100+100)%100
	}
	if s.Unordered {
		if err := c.order(times, s, text, line); err != nil {
			return err
		}
	}
	if !isDate(s.Year, s.Month, s.Day) {
		return lineError(line, "", "%s is not a date in the calendar", quote(text))
	}
	if s.UnknownZone && c.settings.Zone == nil {
		return lineError(line, "Settings.Zone", "the time zone in %s is not known, or its letters stand for several", quote(text))
	}
	c.hasClock = c.hasClock || s.HasClock
	offset := int32(noOffset)
	if s.HasOffset {
		if c.withOffset == 0 {
			c.withOffset, c.leastOffset = line, s.Offset
		}
		c.leastOffset, offset = min(c.leastOffset, s.Offset), int32(s.Offset)
		for len(times.offsets) < len(times.seconds) {
			times.offsets = append(times.offsets, noOffset)
		}
	} else if c.plain == 0 {
		c.plain = line
	}
	if s.HasOffset || times.offsets != nil {
		times.offsets = push(times.offsets, offset)
	}
	if s.Second == daySeconds {
		c.endOfDay++
	}
	times.seconds = push(times.seconds, daysSince1970(s.Year, s.Month, s.Day)*daySeconds+int64(s.Second))
	times.lines = push(times.lines, int32(line))
	return nil
}

// order puts the day and the month of a date like 01/02/2024 in their places.
func (c *calendar) order(times *timeColumn, s *parse.Stamp, text []byte, line int) error {
	style := c.settings.Dates
	switch {
	case s.Day > 12 && s.Month > 12:
		return nil // no date at all
	case s.Day > 12:
		c.dayFirst.note(text, line)
	case s.Month > 12:
		c.monthFirst.note(text, line)
	}
	switch day, month := c.dayFirst, c.monthFirst; {
	case style == DayFirst && month.line > 0, style == MonthFirst && day.line > 0:
		return lineError(line, "Settings.Dates", "the date %s is not %s", quote(text), style)
	case day.line > 0 && month.line > 0:
		return lineError(line, "", "the dates are in two orders: %s on line %d has the day first, and %s on line %d the month",
			quote(day.text), day.line, quote(month.text), month.line)
	case style == MonthFirst || month.line > 0:
		s.Day, s.Month = s.Month, s.Day
	case style != DayFirst && day.line == 0 && s.Day != s.Month:
		c.eitherOrder.note(text, line)
		shift := daysSince1970(s.Year, s.Day, s.Month) - daysSince1970(s.Year, s.Month, s.Day)
		times.unordered = append(times.unordered, unorderedRow{int32(len(times.seconds)), int32(shift)})
	}
	return nil
}

// settleOrder corrects the dates that came before the order was known.
func (c *calendar) settleOrder(times *timeColumn) error {
	if c.eitherOrder.line > 0 && c.dayFirst.line == 0 && c.monthFirst.line == 0 {
		return lineError(c.eitherOrder.line, "Settings.Dates", "the date %s is ambiguous: it could be day-first or month-first, and no other date shows which",
			quote(c.eitherOrder.text))
	}
	if c.monthFirst.line > 0 {
		for _, u := range times.unordered {
			times.seconds[u.row] += int64(u.days) * daySeconds
		}
	}
	return nil
}

// toUTC applies each row's offset, or else the zone of the settings.
func (c *calendar) toUTC(times *timeColumn) error {
	zone, n := c.zone, len(times.seconds)
	if zone == nil && c.withOffset == 0 {
		return nil
	}
	if zone == nil && c.plain > 0 {
		return lineError(max(c.plain, c.withOffset), "Settings.Zone", "the time on line %d has a UTC offset, but the one on line %d has none",
			c.withOffset, c.plain)
	}
	newestFirst := times.seconds[0] > times.seconds[n-1]
	for i, wall := range times.seconds {
		if times.offsets != nil && times.offsets[i] != noOffset {
			times.seconds[i] -= int64(times.offsets[i])
			continue
		}
		early, late, ok := instants(wall, zone)
		if !ok {
			return lineError(int(times.lines[i]), "Settings.Zone", "%s does not exist in the zone %s, where the clocks went forward", wallText(wall), zone)
		}
		// In the hour that comes twice, the order of the rows tells which is meant.
		if newestFirst {
			early, late = late, early
		}
		if times.seconds[i] = early; i > 0 && (early == times.seconds[i-1] || early < times.seconds[i-1] != newestFirst) {
			times.seconds[i] = late
		}
	}
	return nil
}

// instants returns the earliest and the latest moment at which a zone's clocks
// show a time.
func instants(wall int64, zone *time.Location) (early, late int64, ok bool) {
	early, late = math.MaxInt64, math.MinInt64
	for _, near := range []int64{wall - daySeconds, wall + daySeconds} {
		offset := offsetAt(near, zone)
		if at := wall - int64(offset); offsetAt(at, zone) == offset {
			early, late, ok = min(early, at), max(late, at), true
		}
	}
	return early, late, ok
}

func offsetAt(second int64, zone *time.Location) int {
	_, offset := time.Unix(second, 0).In(zone).Zone()
	return offset
}

// location returns the clock for a table that starts at a time: standard time,
// so that every day has 24 hours, or time.UTC itself if no zone is known.
func (c *calendar) location(start int64) *time.Location {
	switch zone := c.zone; {
	case zone != nil:
		const halfYear = 182 * daySeconds
		return time.FixedZone("", min(offsetAt(start, zone), offsetAt(start+halfYear/2, zone), offsetAt(start+halfYear, zone)))
	case c.withOffset > 0:
		return time.FixedZone("", c.leastOffset)
	}
	return time.UTC
}

func wallText(second int64) string {
	if second%daySeconds == 0 {
		return time.Unix(second, 0).UTC().Format(time.DateOnly)
	}
	return time.Unix(second, 0).UTC().Format(time.DateTime)
}

func isDate(year, month, day int) bool {
	return year >= 1 && year <= 9999 && month >= 1 && month <= 12 && day >= 1 &&
		(day <= 28 || daysSince1970(year, month, day) < daysSince1970(year, month+1, 1))
}

// daysSince1970 does the work of time.Date for a date alone, at a fraction of
// the cost. Years are counted from March, which puts the leap day last.
func daysSince1970(year, month, day int) int64 {
	if month <= 2 {
		year, month = year-1, month+12
	}
	return int64(365*year + year/4 - year/100 + year/400 + (153*(month-3)+2)/5 + day - 719469)
}
