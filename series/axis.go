package series

import (
	"fmt"
	"math"
	"slices"
	"time"
)

// placeOnAxis finds the regular axis that fits every row, and puts the values
// of so many columns on it.
func (c *collector) placeOnAxis(columns int) (*Table, error) {
	daily, timeOfDay, err := c.settleTimes()
	if err != nil {
		return nil, err
	}
	first, last, step := c.span(daily)
	moved := c.moveToStepStart(daily, timeOfDay, step)
	first, last = first-moved, last-moved
	location := time.UTC
	if !daily {
		location = c.calendar.location(first)
	}
	rows := (last-first)/step + 1
	entries := int64(0)
	for _, g := range c.groups {
		entries += int64(len(g.columns)) * int64(len(g.times.seconds))
	}
	if size := rows * int64(columns); rows > maxRows || size > maxValues || size > sparseValues && size > maxSparseness*entries {
		return nil, c.tooSparse(first, last, step, columns)
	}
	t := &Table{Start: time.Unix(first, 0).In(location), Step: time.Duration(step) * time.Second, Notes: c.report.Notes}
	for _, g := range c.groups {
		if err := c.placeGroup(t, g, int(rows)); err != nil {
			return nil, err
		}
	}
	return t, nil
}

// settleTimes turns every time into a calendar date, if all share one time of
// day, or else into UTC.
func (c *collector) settleTimes() (daily bool, timeOfDay int64, err error) {
	if err := c.calendar.short.check(&c.report); err != nil {
		return false, 0, err
	}
	for _, g := range c.groups {
		if err := c.calendar.settleOrder(&g.times); err != nil {
			return false, 0, err
		}
	}
	c.checkOrder()
	first := c.groups[0].times.seconds[0]
	timeOfDay = (first%daySeconds + daySeconds) % daySeconds
	sameTime, severalDays := true, false
	for _, g := range c.groups {
		sameTime = sameTime && !slices.ContainsFunc(g.times.seconds, func(s int64) bool { return (s-first)%daySeconds != 0 })
		severalDays = severalDays || slices.ContainsFunc(g.times.seconds, func(s int64) bool { return s != first })
	}
	daily = sameTime && (severalDays || timeOfDay == 0 && c.calendar.withOffset == 0)
	if c.calendar.endOfDay == c.rows {
		timeOfDay = daySeconds // 24:00 closes the day that it names
	}
	for _, g := range c.groups {
		if daily {
			for i := range g.times.seconds {
				g.times.seconds[i] -= timeOfDay
			}
		} else if err := c.calendar.toUTC(&g.times); err != nil {
			return false, 0, err
		}
	}
	return daily, timeOfDay, nil
}

// span returns the first and last times and the step, in seconds.
func (c *collector) span(daily bool) (first, last, step int64) {
	first, last = math.MaxInt64, math.MinInt64
	previous := c.groups[0].times.seconds[0]
	regular := 0 // rows that come one step after the row above
	for _, g := range c.groups {
		for _, s := range g.times.seconds {
			first, last = min(first, s), max(last, s)
			gap := max(s-previous, previous-s)
			if gap != step {
				if shorter := gcd(step, gap); shorter != step {
					step, regular = shorter, 0
				}
			}
			if gap == step && gap > 0 {
				regular++
			}
			previous = s
		}
	}
	// A few scattered dates are days with gaps, not a record with a long step.
	if step == 0 || daily && (regular < 3 || regular < c.rows/2) {
		step = daySeconds
	}
	if step > 366*daySeconds {
		step = gcd(step, daySeconds)
	}
	return first, last, step
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// tooSparse names the row most likely to be at fault: the one after the longest
// jump if that is most of the span, or else the one after the shortest.
func (c *collector) tooSparse(first, last, step int64, columns int) error {
	longest, shortest, longLine, shortLine := int64(0), int64(math.MaxInt64), 0, 0
	for _, g := range c.groups {
		for i := 1; i < len(g.times.seconds); i++ {
			gap := g.times.seconds[i] - g.times.seconds[i-1]
			if gap = max(gap, -gap); gap > longest {
				longest, longLine = gap, int(g.times.lines[i])
			}
			if gap > 0 && gap < shortest {
				shortest, shortLine = gap, int(g.times.lines[i])
			}
		}
	}
	size := fmt.Sprintf("%d rows from %s to %s would spread over %d steps of %v in %d series, which is beyond the limit",
		c.rows, wallText(first), wallText(last), (last-first)/step+1, time.Duration(step)*time.Second, columns)
	switch {
	case longest > (last-first)/2:
		return lineError(longLine, "", "%s; the time jumps by %d days here, so look for a mistyped date", size, longest/daySeconds)
	case len(c.groups) > 1:
		return lineError(0, "Settings.Site", "%s", size)
	}
	return lineError(shortLine, "", "%s; the times are not on a regular step, so round them to one", size)
}

// placeGroup adds a group's columns to a table of so many rows.
func (c *collector) placeGroup(t *Table, g *group, rows int) error {
	seconds, first, step := g.times.seconds, t.Start.Unix(), int64(t.Step/time.Second)
	inPlace := len(seconds) == rows
	for i := 0; inPlace && i < rows; i++ {
		inPlace = seconds[i] == first+int64(i)*step
	}
	if inPlace || len(g.columns) == 0 {
		for _, column := range g.columns {
			column.Values, column.Flags = slices.Clip(column.Values), column.flags.runs(t, nil)
			t.Columns = append(t.Columns, column.Column)
		}
		return nil
	}
	source := slices.Repeat([]int32{-1}, rows) // the entry that goes in each row
	repeats := duplicates{group: g}
	for i, s := range seconds {
		row := int((s - first) / step)
		earlier := source[row]
		if earlier >= 0 {
			repeats.add(row, int(earlier), i)
		}
		if earlier < 0 || c.settings.Duplicates == KeepLast {
			source[row] = int32(i)
		}
	}
	if err := repeats.settle(t, c.settings.Duplicates); err != nil {
		return err
	}
	for _, column := range g.columns {
		placed := make([]float64, rows)
		for row, i := range source {
			if placed[row] = absent(); i >= 0 {
				placed[row] = column.Values[i]
			}
		}
		column.Values, column.Flags = placed, column.flags.runs(t, source)
		t.Columns = append(t.Columns, column.Column)
	}
	return nil
}

// moveToStepStart moves times that end their step to its start, and returns by
// how many seconds.
func (c *collector) moveToStepStart(daily bool, timeOfDay, step int64) int64 {
	style := c.settings.Stamps
	if style == "" && !c.agency.endsStep && !daily && c.calendar.endOfDay > 0 {
		c.report.warnf("The times run up to 24:00, so each may be the end of its step; they are taken as its start.")
	}
	if style == StepStart || style == "" && !c.agency.endsStep {
		return 0
	}
	if daily && timeOfDay > daySeconds/2 { // a day that ends in the evening keeps its date
		step -= daySeconds
	}
	for _, g := range c.groups {
		for i := range g.times.seconds {
			g.times.seconds[i] -= step
		}
	}
	switch by := time.Duration(step) * time.Second; {
	case step == 0:
	case style == "":
		c.report.notef("In this layout of %s a time is the end of its step, so each is moved back by %v, to the start.", c.agency.name, by)
	case daily && !c.calendar.hasClock:
		c.report.warnf("The dates have no time of day, but are given as the ends of their steps, so each is moved back by %v.", by)
	default:
		c.report.notef("The times are given as the ends of their steps, so each is moved back by %v, to the start.", by)
	}
	return step
}
