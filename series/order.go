package series

import (
	"slices"
	"time"
)

// firstJump returns the first entry that goes against the way in which most of
// the times run, or 0. Clocks that go back by an hour do not count.
func firstJump(seconds []int64) int {
	ups, downs, firstUp, firstDown := 0, 0, 0, 0
	for i := 1; i < len(seconds); i++ {
		switch gap := seconds[i] - seconds[i-1]; {
		case gap > 0:
			if ups++; firstUp == 0 && gap > 3600 {
				firstUp = i
			}
		case gap < 0:
			if downs++; firstDown == 0 && gap < -3600 {
				firstDown = i
			}
		}
	}
	if ups >= downs {
		return firstDown
	}
	return firstUp
}

// checkOrder reports dates that jump back and forth. A spreadsheet set for
// another country swaps the day and the month wherever both are 12 or less;
// where swapping them back leaves the rows in order with few gaps, that is done.
func (c *collector) checkOrder() {
	for _, g := range c.groups {
		jump := firstJump(g.times.seconds)
		if jump == 0 || g.anyOrder {
			continue
		}
		seconds, swapped := slices.Clone(g.times.seconds), 0
		for i, s := range seconds {
			if year, month, day := time.Unix(s, 0).UTC().Date(); day <= 12 && day != int(month) {
				seconds[i] += (daysSince1970(year, day, int(month)) - daysSince1970(year, int(month), day)) * daySeconds
				swapped++
			}
		}
		line, at := g.times.lines[jump], g.times.seconds[jump-1:]
		if days := (slices.Max(seconds) - slices.Min(seconds)) / daySeconds; firstJump(seconds) == 0 && swapped > 1 && days < 2*int64(len(seconds)) {
			g.times.seconds = seconds
			c.report.warnf("The dates jump back and forth, first on line %d, as when a spreadsheet has swapped days and months. In %s they were swapped back, which puts the rows in order.",
				line, count(swapped, "row"))
		} else if !c.jumps {
			c.jumps = true
			c.report.warnf("The dates jump back and forth, first from %s to %s on line %d. The rows were sorted; check that no date is mistyped, or has its day and month swapped.",
				wallText(at[0]), wallText(at[1]), line)
		}
	}
}

// shortDates watches dates such as 21/03/13, whose year may be first or last.
// From row to row, it is the day that changes most often.
type shortDates struct {
	first            sighting
	previous         [3]int
	changes, endOnly int  // how often the date changed, and how often only its last number
	notYearFirst     bool // some date rules it out
}

func (d *shortDates) add(numbers [3]int, text []byte, line int) {
	if d.first.line > 0 && numbers != d.previous {
		if d.changes++; numbers[0] == d.previous[0] && numbers[1] == d.previous[1] && numbers[0]*numbers[1] != 1 {
			d.endOnly++
		}
	}
	d.first.note(text, line)
	d.previous, d.notYearFirst = numbers, d.notYearFirst || !isDate(2000, numbers[1], numbers[2])
}

// check refuses to read the year last where the rows suggest that it is first.
func (d *shortDates) check(report *Table) error {
	switch {
	case d.first.line == 0 || d.notYearFirst:
	case 2*d.endOnly > d.changes:
		return lineError(d.first.line, "Settings.Dates", "the dates, such as %s, look to have the year first, since their last number changes most often", quote(d.first.text))
	case d.changes == 0:
		report.warnf("The date %s was read with its year last, but it could be first.", quote(d.first.text))
	}
	return nil
}
