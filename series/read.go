package series

import (
	"encoding/csv"
	"errors"
	"io"
	"math"
	"os"
	"strconv"
	"time"
)

// Settings settles what a file leaves open. The zero value suits most files.
type Settings struct {
	// Units gives the unit of columns by name, in place of what the file says.
	Units map[string]Unit
}

// ReadFile reads the series in a file.
func ReadFile(path string, settings Settings) (*Table, error) {
	t, err := fromFile(path, settings, Read)
	if err == nil {
		t.Source = path
	}
	return t, err
}

func fromFile[T Table | Sheet](path string, settings Settings, read func(io.Reader, Settings) (*T, error)) (*T, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	result, err := read(f, settings)
	if e, ok := errors.AsType[*Error](err); ok {
		e.File = path
	}
	return result, err
}

// Read reads the series in a stream.
func Read(r io.Reader, settings Settings) (*Table, error) {
	s, err := ReadSheet(r, settings)
	if err != nil {
		return nil, err
	}
	t := &Table{Step: day}
	for i, row := range s.rows {
		at, err := time.Parse(time.DateOnly, row[0])
		if err != nil {
			at, err = time.Parse("2006-01-02T15:04", row[0])
		}
		switch i {
		case 0:
			t.Start = at
		case 1:
			t.Step = at.Sub(t.Start)
		}
		if err != nil || t.Step <= 0 || !at.Equal(t.Time(i)) {
			return nil, lineError(i+2, "", "%s is not the next time", quote(row[0]))
		}
	}
	for _, name := range s.header[1:] {
		c := describe(name)
		if unit, ok := settings.Units[name]; ok {
			c.Unit = unit.canonical()
		}
		if c.Values, err = s.Floats(name); err != nil {
			return nil, err
		}
		t.Columns = append(t.Columns, c)
	}
	return t, nil
}

// A Sheet is a table with no time axis, such as a list of basins or soil layers.
type Sheet struct {
	header []string
	rows   [][]string
}

// ReadSheetFile reads a delimited file with a header row.
func ReadSheetFile(path string, settings Settings) (*Sheet, error) {
	return fromFile(path, settings, ReadSheet)
}

// ReadSheet reads a delimited stream with a header row.
func ReadSheet(r io.Reader, settings Settings) (*Sheet, error) {
	rows, err := csv.NewReader(r).ReadAll()
	if err != nil {
		return nil, lineError(0, "", "%v", err)
	}
	if len(rows) == 0 {
		return nil, lineError(0, "", "the file is empty")
	}
	return &Sheet{rows[0], rows[1:]}, nil
}

// Len returns the number of rows below the header.
func (s *Sheet) Len() int { return len(s.rows) }

// Names returns the names of the columns.
func (s *Sheet) Names() []string { return append([]string(nil), s.header...) }

// Text returns a column's cells. The name is matched as by [Table.Column].
func (s *Sheet) Text(name string) ([]string, error) {
	c, err := findName(s.header, name)
	if err != nil {
		return nil, err
	}
	cells := make([]string, len(s.rows))
	for i, row := range s.rows {
		cells[i] = row[c]
	}
	return cells, nil
}

// Floats returns a column's numbers as written, with NaN for a missing value.
func (s *Sheet) Floats(name string) ([]float64, error) {
	cells, err := s.Text(name)
	if err != nil {
		return nil, err
	}
	values := make([]float64, len(cells))
	for i, cell := range cells {
		if cell == "" {
			values[i] = math.NaN()
		} else if values[i], err = strconv.ParseFloat(cell, 64); err != nil {
			return nil, lineError(i+2, "", "%s in column %s is not a number", quote(cell), quote(name))
		}
	}
	return values, nil
}
