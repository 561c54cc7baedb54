// Package records gives tests the real records and reference results kept in
// the folder named by FRESHET_DATA. It parses them itself, so that no test
// depends on the reader under test.
package records

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"
	"time"
)

// Path returns the path of a file below the data folder, such as
// "data/daily/odet.csv". It skips the test when FRESHET_DATA is not set.
func Path(t testing.TB, name string) string {
	t.Helper()
	dir := os.Getenv("FRESHET_DATA")
	if dir == "" {
		t.Skip("FRESHET_DATA is not set")
	}
	return filepath.Join(dir, filepath.FromSlash(name))
}

// Long skips a test that takes minutes, unless FRESHET_LONG is set.
func Long(t testing.TB) {
	t.Helper()
	if os.Getenv("FRESHET_LONG") == "" {
		t.Skip("FRESHET_LONG is not set")
	}
}

// Table is a CSV file with a header row.
type Table struct {
	t      testing.TB
	header []string
	rows   [][]string
}

// Read loads a CSV file from the data folder, skipping the test like Path.
func Read(t testing.TB, name string) *Table {
	t.Helper()
	f, err := os.Open(Path(t, name))
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	rows, err := csv.NewReader(f).ReadAll()
	if err != nil || len(rows) < 2 {
		t.Fatalf("%s: %d rows, error %v", name, len(rows), err)
	}
	return &Table{t, rows[0], rows[1:]}
}

// Has reports whether the table has the column.
func (tb *Table) Has(column string) bool { return slices.Contains(tb.header, column) }

// Text returns a column as written.
func (tb *Table) Text(column string) []string {
	tb.t.Helper()
	c := slices.Index(tb.header, column)
	if c < 0 {
		tb.t.Fatalf("no column %q among %q", column, tb.header)
	}
	cells := make([]string, len(tb.rows))
	for i, row := range tb.rows {
		cells[i] = row[c]
	}
	return cells
}

// Floats returns a column of numbers, with NaN for an empty cell.
func (tb *Table) Floats(column string) []float64 {
	tb.t.Helper()
	return parse(tb, column, func(cell string) (float64, error) {
		if cell == "" {
			return math.NaN(), nil
		}
		return strconv.ParseFloat(cell, 64)
	})
}

// Times returns a column of ISO dates, or dates with hours and minutes, in UTC.
func (tb *Table) Times(column string) []time.Time {
	tb.t.Helper()
	return parse(tb, column, func(cell string) (time.Time, error) {
		if len(cell) == len(time.DateOnly) {
			return time.Parse(time.DateOnly, cell)
		}
		return time.Parse("2006-01-02T15:04", cell)
	})
}

func parse[T float64 | time.Time](tb *Table, column string, read func(string) (T, error)) []T {
	tb.t.Helper()
	values := make([]T, len(tb.rows))
	for i, cell := range tb.Text(column) {
		var err error
		if values[i], err = read(cell); err != nil {
			tb.t.Fatalf("column %q, row %d: %v", column, i+1, err)
		}
	}
	return values
}
