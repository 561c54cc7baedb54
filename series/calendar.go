package series

import (
	"fmt"
	"strconv"
	"time"
)

// A Period is a run of a table's rows: Values[p.From:p.To] of any column.
type Period struct {
	Name     string // such as "1997" or "DJF 1997"
	From, To int    // its first row, and the row after its last
	Whole    bool   // whether the table covers all of it
}

// WaterYears splits the rows into years that begin with a month, such as
// time.October. Each is named for the calendar year in which it ends.
func (t *Table) WaterYears(first time.Month) []Period {
	return t.periods(first, 12, func(last time.Time) string { return strconv.Itoa(last.Year()) })
}

// Seasons splits the rows into DJF (December to February), MAM, JJA and SON.
// Each is named for the year in which it ends, as in "DJF 1997".
func (t *Table) Seasons() []Period {
	return t.periods(time.December, 3, func(last time.Time) string {
		return fmt.Sprintf("%s %d", [...]string{"DJF", "MAM", "JJA", "SON"}[last.Month()/3], last.Year())
	})
}

// periods splits the rows every so many months, and names each part from its
// last day.
func (t *Table) periods(first time.Month, months int, name func(last time.Time) string) []Period {
	var periods []Period
	for row := 0; row < t.Len(); {
		at := t.Time(row)
		into := (int(at.Month()-first)%months + months) % months
		start := time.Date(at.Year(), at.Month()-time.Month(into), 1, 0, 0, 0, 0, at.Location())
		end := start.AddDate(0, months, 0)
		next := max(t.Index(end), row+1)
		whole := t.Time(row-1).Before(start) && !t.Time(next).Before(end)
		periods = append(periods, Period{name(end.AddDate(0, 0, -1)), row, next, whole})
		row = next
	}
	return periods
}
