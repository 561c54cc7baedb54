package series

import (
	"math"
	"slices"
	"strings"
	"time"
)

const day = 24 * time.Hour

// A Table holds series on one regular time axis. It works as a literal.
type Table struct {
	// Start is the time of the first row. A calendar date is midnight UTC, and
	// so is midnight on a clock whose zone is not known.
	Start   time.Time
	Step    time.Duration // time between rows
	Columns []Column      // all of one length

	Source   string  // the file it was read from, for messages
	Area     float64 // km², where the file states it; otherwise 0
	Latitude float64 // degrees north, where the file states it; otherwise 0

	Notes []Note // from the reader; a table made from this one keeps them
}

// A Column is one quantity at one site.
type Column struct {
	Name     string    // as the file's header has it
	Unit     Unit      // empty if not known
	Quantity Quantity  // what it measures, if that is recognised
	Site     string    // the station's identifier, where the file gives one
	Values   []float64 // in Unit, one for each row; NaN where missing
	Line     int       // the line of its header in the file, for messages
	Flags    []Flag    // what the file says of the values' quality, such as ice or an estimate
}

// A Quantity is what a column measures. It is empty for anything that is not
// listed here.
type Quantity string

// The quantities that [Table.Weather] and [Table.Flow] look for.
const (
	Precip  Quantity = "precipitation"
	Temp    Quantity = "mean temperature"
	TempMin Quantity = "minimum temperature"
	TempMax Quantity = "maximum temperature"
	PET     Quantity = "potential evaporation"
	Flow    Quantity = "flow"
)

// Len returns the number of rows.
func (t *Table) Len() int {
	if len(t.Columns) == 0 {
		return 0
	}
	return len(t.Columns[0].Values)
}

// Time returns the time of a row, counted from 0.
func (t *Table) Time(row int) time.Time {
	// Whole seconds are added apart, since a Duration spans only 292 years.
	n := int64(row)
	seconds, rest := int64(t.Step/time.Second), int64(t.Step%time.Second)
	return time.Unix(t.Start.Unix()+n*seconds, int64(t.Start.Nanosecond())+n*rest).In(t.Start.Location())
}

// Times returns the time of every row.
func (t *Table) Times() []time.Time {
	times := make([]time.Time, t.Len())
	for i := range times {
		times[i] = t.Time(i)
	}
	return times
}

// Index returns the first row at or after a time, or Len if there is none.
func (t *Table) Index(at time.Time) int {
	lo, hi := 0, t.Len()
	for lo < hi {
		if mid := (lo + hi) / 2; t.Time(mid).Before(at) {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	return lo
}

// Between returns the rows from one time up to, but not including, another.
// A zero time leaves that end open.
func (t *Table) Between(from, to time.Time) *Table {
	lo, hi := t.Index(from), t.Len()
	if !to.IsZero() {
		hi = max(lo, t.Index(to))
	}
	return t.rows(lo, hi)
}

// rows copies rows lo to hi−1.
func (t *Table) rows(lo, hi int) *Table {
	out := *t
	out.Start, out.Notes = t.Time(lo), slices.Clone(t.Notes)
	out.Columns = slices.Clone(t.Columns)
	for i := range out.Columns {
		values := out.Columns[i].Values
		out.Columns[i].Values = slices.Clone(values[min(lo, len(values)):min(hi, len(values))])
		out.Columns[i].Flags = flagsBetween(out.Columns[i].Flags, out.Start, t.Time(hi))
	}
	return &out
}

// Column returns the column with a name. Letter case, the unit and the site may
// be left out where that leaves no doubt: "hope" finds "Hope_m3s". The values
// are the table's own, not a copy.
func (t *Table) Column(name string) (Column, error) {
	i, err := t.index(name)
	if err != nil {
		return Column{}, err
	}
	return t.Columns[i], nil
}

func (t *Table) index(name string) (int, error) {
	i, err := onlyMatch(columnNames(t.Columns), name, matchColumns(t.Columns, name))
	if err != nil {
		return 0, t.errorf("", "%v", err)
	}
	return i, nil
}

func columnNames(columns []Column) []string {
	names := make([]string, len(columns))
	for i, c := range columns {
		names[i] = c.Name
	}
	return names
}

// validate checks a table that may have been written as a literal.
func (t *Table) validate() error {
	if t.Step <= 0 {
		return t.errorf("", "the table's Step is %v; it must be above 0", t.Step)
	}
	for _, c := range t.Columns {
		if len(c.Values) != t.Len() {
			return t.errorf("", "column %s has %d values, but %s has %d",
				quote(c.Name), len(c.Values), quote(t.Columns[0].Name), t.Len())
		}
	}
	return nil
}

// layout returns the shortest ISO 8601 layout that loses nothing of the times.
func (t *Table) layout() string {
	_, offset := t.Start.Zone()
	hour, minute, second := t.Start.Clock()
	layout := "2006-01-02T15:04"
	switch {
	case t.Step%time.Minute != 0 || second != 0 || t.Start.Nanosecond() != 0:
		layout += ":05.999999999"
	case t.Step%day == 0 && hour == 0 && minute == 0 && offset == 0:
		return time.DateOnly
	}
	if t.Start.Location() != time.UTC {
		layout += "Z07:00"
	}
	return layout
}

// stamp writes a row's time for a message.
func (t *Table) stamp(row int) string {
	return strings.Replace(t.Time(row).Format(t.layout()), "T", " ", 1)
}

func present(v float64) bool { return !math.IsNaN(v) }
