package series

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"time"
)

// Select returns a table of the named columns, in that order. Names are
// matched as by [Table.Column].
func (t *Table) Select(names ...string) (*Table, error) {
	indexes, err := t.indexes(names)
	if err != nil {
		return nil, err
	}
	out := *t
	out.Columns = nil
	for _, i := range indexes {
		out.Columns = append(out.Columns, t.Columns[i])
	}
	return out.rows(0, t.Len()), nil
}

func (t *Table) indexes(names []string) ([]int, error) {
	indexes := make([]int, len(names))
	for i, name := range names {
		var err error
		if indexes[i], err = t.index(name); err != nil {
			return nil, err
		}
	}
	return indexes, nil
}

// Join puts tables of one step side by side, on an axis that covers them all.
// Columns with the same name, unit and site become one, so files of
// consecutive years join into one record; it is an error if they disagree on a
// value. Area and Latitude come from the first table that has them, and
// Notes from all.
func Join(tables ...*Table) (*Table, error) {
	if len(tables) == 0 {
		return nil, errors.New("series: no tables to join")
	}
	out := &Table{Start: tables[0].Start, Step: tables[0].Step}
	for _, t := range tables {
		if err := t.validate(); err != nil {
			return nil, err
		}
		if t.Step != out.Step {
			return nil, t.errorf("Table.Resample", "its step is %v, but that of the first table is %v", t.Step, out.Step)
		}
		if t.Start.Before(out.Start) {
			out.Start = t.Start.In(out.Start.Location())
		}
		out.Area, out.Latitude = cmp.Or(out.Area, t.Area), cmp.Or(out.Latitude, t.Latitude)
		for _, note := range t.Notes {
			if !slices.ContainsFunc(out.Notes, func(have Note) bool { return have.Text == note.Text }) {
				out.Notes = append(out.Notes, note)
			}
		}
	}
	rows := 0
	for _, t := range tables {
		first := out.stepsTo(t.Start)
		if first > maxRows {
			return nil, t.errorf("", "the joined table would pass the limit of %d rows", maxRows)
		}
		if !out.Time(int(first)).Equal(t.Start) {
			return nil, t.errorf("Table.Resample", "its rows, from %s, fall between those of another table, from %s", t.stamp(0), out.stamp(0))
		}
		rows = max(rows, int(first)+t.Len())
	}
	for _, t := range tables {
		for _, c := range t.Columns {
			if err := out.merge(t, c, rows); err != nil {
				return nil, err
			}
		}
	}
	return out, nil
}

// stepsTo returns the number of steps from Start to a time, to the nearest.
func (t *Table) stepsTo(at time.Time) float64 {
	seconds := float64(at.Unix()-t.Start.Unix()) + float64(at.Nanosecond()-t.Start.Nanosecond())/1e9
	return math.Round(seconds / t.Step.Seconds())
}

// merge copies a column of another table into its place in t.
func (t *Table) merge(from *Table, c Column, rows int) error {
	i := slices.IndexFunc(t.Columns, func(have Column) bool { return have.Name == c.Name && have.Site == c.Site })
	if i < 0 {
		i = len(t.Columns)
		if rows > maxRows || int64(rows)*int64(i+1) > maxValues {
			return from.errorf("", "the joined table would pass the limit of %d rows or %d values", maxRows, maxValues)
		}
		t.Columns = append(t.Columns, c)
		t.Columns[i].Values, t.Columns[i].Flags = slices.Repeat([]float64{absent()}, rows), nil
	}
	t.Columns[i].Flags = append(t.Columns[i].Flags, c.Flags...)
	if have := t.Columns[i].Unit; have.canonical() != c.Unit.canonical() {
		return from.errorf("", "column %s is in %s, but in %s in another table", quote(c.Name), quote(string(c.Unit)), quote(string(have)))
	}
	into := t.Columns[i].Values[int(t.stepsTo(from.Start)):]
	for row, v := range c.Values {
		switch {
		case !present(into[row]):
			into[row] = v
		case present(v) && v != into[row]:
			return from.errorf("Table.Between", "column %s is %g at %s, but %g in another table", quote(c.Name), v, from.stamp(row), into[row])
		}
	}
	return nil
}
