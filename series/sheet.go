package series

import (
	"bytes"
	"errors"
	"io"
	"slices"

	"github.com/freshet-hydro/freshet/series/internal/scan"
)

// A Sheet is a table with no time axis, such as a list of basins or soil layers.
type Sheet struct {
	source    string
	names     []string
	rows      [][]string
	lines     []int // of the header, and then of each row
	delimiter byte
	missing   *missing
	decimal   rune
}

// ReadSheetFile reads a file as [ReadSheet] does.
func ReadSheetFile(path string, settings Settings) (*Sheet, error) {
	s, err := fromFile(path, settings, ReadSheet)
	if err == nil {
		s.source = path
	}
	return s, err
}

// ReadSheet reads a delimited table with a header row, in the same encodings and
// with the same delimiters, titles, comments and blank rows as [Read]. Of the
// settings, it uses Missing, Keep, Decimal, Encoding and Sheet.
// A sheet may have 20 million cells.
func ReadSheet(r io.Reader, settings Settings) (*Sheet, error) {
	parts, err := chooseParts(r, &settings)
	if err != nil {
		return nil, err
	}
	if len(parts) > 1 {
		return nil, severalParts(parts)
	}
	return fromText(parts[0], &settings, readSheet)
}

func readSheet(lines *scan.Scanner, head []scan.Line, settings *Settings) (*Sheet, error) {
	header, delimiter, err := findSheetHeader(head)
	if err != nil {
		return nil, err
	}
	s := &Sheet{names: headerNames(header.fields, delimiter), lines: []int{header.number}, delimiter: delimiter,
		missing: newMissing(settings), decimal: settings.Decimal}
	least := len(s.names) - (len(header.fields) - usedWidth(header.fields))
	lines.Skip(header.index + 1)
	var fields [][]byte
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		if line.Number > 2*maxRows || (len(s.rows)+1)*len(s.names) > maxCells {
			return nil, lineError(line.Number, "", "the sheet has more than the limit of 20 million cells")
		}
		if scan.IsBlank(line.Text) || scan.IsComment(line.Text) || bytes.HasPrefix(line.Text, []byte("```")) {
			continue
		}
		if fields, err = scan.Split(fields, line.Text, delimiter); err != nil {
			return nil, lineError(line.Number, "", "%v", err)
		}
		if len(fields) < least && delimiter != '\t' || usedWidth(fields) > len(s.names) {
			return nil, widthError(line.Number, len(fields), len(s.names), delimiter)
		}
		row := make([]string, len(s.names))
		for i, field := range fields[:usedWidth(fields)] {
			row[i] = scan.String(field)
		}
		s.rows, s.lines = append(s.rows, row), append(s.lines, line.Number)
	}
	return s, checkLegible(head, append(slices.Concat(s.rows[:min(len(s.rows), len(head))]...), s.names...))
}

// usedWidth counts the fields up to the last that is not empty.
func usedWidth(fields [][]byte) int {
	n := len(fields)
	for n > 0 && len(fields[n-1]) == 0 {
		n--
	}
	return n
}

// findSheetHeader takes the delimiter that cuts most lines to one width, and as
// the header the first line of that width that is filled with words.
func findSheetHeader(head []scan.Line) (header splitLine, delimiter byte, err error) {
	most := 0
	for _, d := range delimiters {
		lines := slices.DeleteFunc(splitHead(head, d), func(line splitLine) bool { return line.commented })
		counts, width := map[int]int{}, 0
		for _, line := range lines {
			n := len(line.fields)
			if counts[n]++; n > 1 && (counts[n] > counts[width] || counts[n] == counts[width] && n > width) {
				width = n
			}
		}
		// Spaces are a delimiter only where no other comes close.
		if counts[width] <= most || d == scan.Spaces && (counts[width] <= 2*most || counts[width] <= counts[1]) {
			continue
		}
		if found, ok := firstWords(lines, width); ok {
			header, delimiter, most = found, d, counts[width]
		}
	}
	if most > 0 {
		return header, delimiter, nil
	}
	lines := slices.DeleteFunc(splitHead(head, '\t'), func(line splitLine) bool { return line.commented }) // one column
	if len(lines) == 0 {
		return header, 0, lineError(0, "", "the file is empty")
	}
	if first := lines[0]; len(first.fields) > 1 || isNumber(first.fields[0]) || bytes.ContainsAny(first.fields[0], ",;|") {
		return header, 0, lineError(first.number, "", "no header was found: a row of names, as wide as the rows below it")
	}
	return lines[0], '\t', nil
}

// firstWords returns the first line that could head rows of a width. A line of
// two cells above wider ones is a note, such as "Exported by,someone,,".
func firstWords(lines []splitLine, width int) (header splitLine, ok bool) {
	wider := slices.ContainsFunc(lines, func(line splitLine) bool { return usedWidth(line.fields) > 2 })
	for _, line := range lines {
		row := line.fields
		filled := len(slices.DeleteFunc(slices.Clone(row), func(cell []byte) bool { return len(cell) == 0 }))
		switch {
		case len(row) != width, filled < 2, filled == 2 && wider && usedWidth(row) == 2, filled < usedWidth(row)-1:
		case !slices.ContainsFunc(row, isNumber) && !slices.ContainsFunc(row, isWrittenDate):
			return line, true
		case filled > 2:
			return header, false // data, with no header above it
		}
	}
	return header, false
}

// Len returns the number of rows below the header.
func (s *Sheet) Len() int { return len(s.rows) }

// Names returns the names of the columns.
func (s *Sheet) Names() []string { return slices.Clone(s.names) }

func (s *Sheet) index(name string) (int, error) {
	i, err := findName(s.names, name)
	if err != nil {
		line := 0
		if len(s.lines) > 0 {
			line = s.lines[0]
		}
		return 0, &Error{File: s.source, Line: line, Cause: err.Error()}
	}
	return i, nil
}

// Text returns a column's cells. The name is matched as by [Table.Column].
func (s *Sheet) Text(name string) ([]string, error) {
	field, err := s.index(name)
	if err != nil {
		return nil, err
	}
	cells := make([]string, len(s.rows))
	for i, row := range s.rows {
		cells[i] = row[field]
	}
	return cells, nil
}

// Floats returns a column's numbers as written, with NaN for a missing value.
func (s *Sheet) Floats(name string) ([]float64, error) {
	field, err := s.index(name)
	if err != nil {
		return nil, err
	}
	read := func(field int) *numberColumn {
		c := &numberColumn{Column: Column{Name: s.names[field]}}
		for i, row := range s.rows {
			c.add([]byte(row[field]), s.lines[i+1], s.missing)
		}
		return c
	}
	c, shown := read(field), map[rune]bool{}
	if c.inDoubt() { // the other columns may show the decimal mark
		for other := range s.names {
			if o := read(other); o.words == 0 {
				shown[o.mark()] = true
			}
		}
	}
	if e, ok := errors.AsType[*Error](c.settle(s.decimal, shown, s.delimiter)); ok {
		e.File = s.source
		return nil, e
	}
	return c.Values, nil
}
