package series

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/freshet-hydro/freshet/series/internal/scan"
)

// delimiters are tried in this order, so that decimal commas do not split a
// file that has tabs or semicolons.
var delimiters = []byte{'\t', ';', ',', '|', scan.Spaces}

// unnamed begins the name of a column that has none.
const unnamed = "column "

// A splitLine is a line near the top of a file, cut at one delimiter.
type splitLine struct {
	index, number int // in the head, and in the file
	fields        [][]byte
	commented     bool
}

// splitHead cuts the lines that could be a header or data. Of the comments it
// keeps those just above other lines, since a header may be written as one.
func splitHead(head []scan.Line, delimiter byte) []splitLine {
	var lines []splitLine
	aboveRow := false
	for i, line := range slices.Backward(head) {
		text, commented := line.Text, scan.IsComment(line.Text)
		if scan.IsBlank(text) || commented && !aboveRow {
			continue
		}
		aboveRow = !commented
		if commented {
			text = bytes.TrimLeft(text, "#/ ")
		}
		if fields, err := scan.Split(nil, text, delimiter); err == nil {
			lines = append(lines, splitLine{i, line.Number, fields, commented})
		}
	}
	slices.Reverse(lines)
	return lines
}

// rowsOf returns up to so many lines that are not comments.
func rowsOf(lines []splitLine, most int) (rows [][][]byte) {
	for _, line := range lines {
		if !line.commented && len(rows) < most {
			rows = append(rows, line.fields)
		}
	}
	return rows
}

// headerNames tidies a header's fields into names.
func headerNames(fields [][]byte, delimiter byte) []string {
	var names []string
	for _, field := range fields {
		name := strings.Join(strings.Fields(strings.ReplaceAll(scan.String(field), "\ufeff", "")), " ")
		if len(name) > 1 && name[0] == '\'' && strings.IndexByte(formulaStarts, name[1]) >= 0 {
			name = name[1:]
		}
		if n := len(names); delimiter == scan.Spaces && n > 0 && name != "" && (name[0] == '(' || name[0] == '[') {
			names[n-1] += " " + name // a unit, set off by a space
			continue
		}
		if name == "" {
			name = fmt.Sprint(unnamed, len(names)+1)
		}
		names = append(names, name)
	}
	return names
}

// findLayout finds the header in the first lines of a file, and returns its
// layout with the number of lines that come before the data. It looks for a
// header that names its time; then for an agency's file with no header; then
// for any column of dates.
func findLayout(head []scan.Line, settings *Settings) (*layout, int, error) {
	split := map[byte][]splitLine{}
	for _, delimiter := range delimiters {
		split[delimiter] = splitHead(head, delimiter)
	}
	known := agencyOfBanner(head)
	for _, search := range []func([]splitLine, byte, *Settings) (*layout, int, error){known.supplyHeader, namedHeader, agencyRows, anyDates} {
		var best *layout
		var bestErr error
		bestStart, bestRank := 0, math.MaxInt
		for _, delimiter := range delimiters {
			l, start, err := search(split[delimiter], delimiter, settings)
			rank := start // the first header wins, among those as wide as their rows
			if l != nil && !slices.ContainsFunc(l.rows, func(row [][]byte) bool { return l.isData(row) && l.fits(row) }) {
				rank += 2 * len(head)
			}
			if delimiter == scan.Spaces { // any title has spaces
				rank += len(head)
			}
			if (l != nil || err != nil) && rank < bestRank {
				best, bestStart, bestRank, bestErr = l, start, rank, err
			}
		}
		if best != nil && known != noAgency {
			best.agency = known
		}
		if best != nil || bestErr != nil {
			return best, bestStart, bestErr
		}
	}
	return nil, 0, explainNoHeader(head, split, settings)
}

const (
	sampleRows  = 12 // rows that show what a column holds
	headerDepth = 4  // the first row of data is among so many lines below the header
)

func namedHeader(lines []splitLine, delimiter byte, settings *Settings) (*layout, int, error) {
	for i, line := range lines {
		if !couldBeHeader(line.fields, delimiter, settings) {
			continue
		}
		below := lines[i+1:]
		s := newSample(headerNames(line.fields, delimiter), rowsOf(below, sampleRows), line.number)
		l, err := newLayout(s.withRowNames(), delimiter, settings, false)
		if l == nil && err == nil {
			l, err = newLayout(s, delimiter, settings, false)
		}
		if err != nil {
			return nil, line.index + 1, err
		}
		if l == nil || len(l.values) == 0 && len(l.names) == 2 { // such as "Time step,day"
			continue
		}
		// A line such as "Time zone,UTC" above the real header is not the header.
		first := slices.IndexFunc(below, func(row splitLine) bool { return !row.commented && l.isData(row.fields) })
		nearer := func(row splitLine) bool {
			return !row.commented && couldBeHeader(row.fields, delimiter, settings) && !isUnitsRow(row.fields)
		}
		if first >= 0 && (first < headerDepth || slices.ContainsFunc(below[0].fields, isNumber)) && !slices.ContainsFunc(below[:first], nearer) {
			return l, line.index + 1, nil
		}
	}
	return nil, 0, nil
}

// withRowNames adds a name in front where the rows are numbered and the header
// has none for that field, as R's write.table leaves it.
func (s *sample) withRowNames() *sample {
	if len(s.rows) == 0 || !s.countsRows(0) || slices.ContainsFunc(s.rows, func(row [][]byte) bool { return usedWidth(row) != len(s.names)+1 }) {
		return s
	}
	return newSample(append([]string{unnamed + "1"}, s.names...), s.rows, s.line)
}

// couldBeHeader reports whether a line names a time and holds no date itself.
func couldBeHeader(fields [][]byte, delimiter byte, settings *Settings) bool {
	return len(fields) > 1 && !slices.ContainsFunc(fields, isWrittenDate) &&
		slices.ContainsFunc(fields, func(field []byte) bool {
			if len(field) > 100 || isNumber(field) {
				return false
			}
			name := scan.String(field)
			if delimiter == scan.Spaces && strings.ContainsAny(name, ",;|") {
				return false
			}
			return namesTime(name) || yearNames[key(name)] || waterYearNames[key(name)] || settings.TimeColumn != "" && strings.EqualFold(name, settings.TimeColumn)
		})
}

// anyDates looks for the first run of rows with dates in one field, and takes
// the line above, if it fits, as their header.
func anyDates(lines []splitLine, delimiter byte, settings *Settings) (*layout, int, error) {
	for i, line := range lines {
		field := slices.IndexFunc(line.fields, isWrittenDate)
		if field < 0 || line.commented || !slices.ContainsFunc(line.fields, isNumber) && i == 0 {
			continue
		}
		rows := rowsOf(lines[i:], sampleRows)
		width := len(line.fields)
		for _, row := range rows { // some rows may end in a flag
			if field == 0 && len(row) > width && isWrittenDate(row[0]) && !slices.ContainsFunc(row[width:], isNumber) {
				width = len(row)
			}
		}
		differs := func(row [][]byte) bool {
			return len(row) < len(line.fields) || len(row) > width || !isWrittenDate(row[field])
		}
		if len(line.fields) < 2 || slices.ContainsFunc(rows[:min(len(rows), 3)], differs) {
			continue
		}
		above := i - 1
		if above > 0 && isUnitsRow(lines[above].fields) && !isKeyAndValue(lines[above].fields) && len(lines[above-1].fields) == len(line.fields) {
			above--
		}
		s, start := newSample(headerNames(make([][]byte, width), ','), rows, line.number), line.index
		if above >= 0 && !isKeyAndValue(lines[above].fields) {
			header := lines[above]
			if len(header.fields) == len(line.fields) && !startsWithDigit(header.fields[field]) {
				s, start = newSample(headerNames(header.fields, delimiter), rows, header.number), header.index+1
			} else if !header.commented && slices.ContainsFunc(header.fields, isNumber) || couldBeHeader(header.fields, delimiter, settings) {
				return nil, 0, nil // data or a header that does not fit: better refused than passed over
			}
		}
		l, err := newLayout(s, delimiter, settings, true)
		return l, start, err
	}
	return nil, 0, nil
}

// datedLines counts the lines of CSV that have a number and a date, or what may be one.
func datedLines(head []scan.Line) (n int) {
	mayBeDate := func(cell []byte) bool {
		_, serial := serialDate(cell)
		return isStamp(cell) || serial && len(cell) == len("45323")
	}
	for _, line := range splitHead(head, ',') {
		if slices.ContainsFunc(line.fields, mayBeDate) && slices.ContainsFunc(line.fields, isNumber) {
			n++
		}
	}
	return n
}

// isKeyAndValue reports whether a line states something of the table below it,
// as "Units,mm" and "End,2024-01-31" do.
func isKeyAndValue(row [][]byte) bool {
	if len(row) < 2 || startsWithDigit(row[0]) {
		return false
	}
	k := fold(scan.String(row[0]))
	return usedWidth(row) == 2 && (unitKeys[k] || variableKeys[k]) || isWrittenDate(row[len(row)-1]) && !slices.ContainsFunc(row, isNumber)
}

func startsWithDigit(cell []byte) bool { return len(cell) > 0 && cell[0]-'0' <= 9 }

// explainNoHeader says why no table was found.
func explainNoHeader(head []scan.Line, split map[byte][]splitLine, settings *Settings) error {
	if !slices.ContainsFunc(head, func(line scan.Line) bool { return !scan.IsBlank(line.Text) }) {
		return lineError(0, "", "the file is empty")
	}
	for _, delimiter := range delimiters {
		for i, line := range split[delimiter] {
			if !line.commented && couldBeHeader(line.fields, delimiter, settings) {
				return explainHeader(line, split[delimiter][i+1:], delimiter, settings)
			}
		}
	}
	for _, line := range head {
		if !scan.IsBlank(line.Text) && !scan.IsComment(line.Text) {
			return lineError(line.Number, "Settings.TimeColumn", "no table with a column of dates or times was found; the file begins %s", quote(scan.String(line.Text)))
		}
	}
	return lineError(0, "", "the file has comments but no rows of data")
}

// explainHeader says what is wrong with the rows below a likely header.
func explainHeader(header splitLine, below []splitLine, delimiter byte, settings *Settings) error {
	names := headerNames(header.fields, delimiter)
	first := slices.IndexFunc(below, func(row splitLine) bool {
		return !row.commented && (slices.ContainsFunc(row.fields, isNumber) || slices.ContainsFunc(row.fields, isStamp))
	})
	field := slices.IndexFunc(names, namesTime)
	if settings.TimeColumn != "" {
		field = slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, settings.TimeColumn) })
	}
	switch {
	case first < 0:
		return lineError(header.number, "", "the file has a header but no rows of data")
	case field < 0 && settings.TimeColumn != "":
		return lineError(header.number, "Settings.TimeColumn", "no column is named %s; the columns are %s", quote(settings.TimeColumn), quoteAll(names))
	case field < 0:
		return lineError(header.number, "", "the columns %s do not make up a date; a year needs a month and a day, or a day of the year", quoteAll(names))
	case len(below[first].fields) != len(names):
		return widthError(below[first].number, len(below[first].fields), len(names), delimiter)
	}
	return badTime(below[first].number, below[first].fields[field], names[field])
}

func badTime(line int, cell []byte, column string) error {
	if _, serial := serialDate(cell); serial && len(cell) > 4 {
		return lineError(line, "Settings.Dates", "%s in column %s is not a date, unless it is a spreadsheet's serial number", quote(cell), quote(column))
	}
	return lineError(line, "", "%s in column %s is not a date or time that can be read; write it like 2024-01-31 or 2024-01-31 09:30",
		quote(scan.String(cell)), quote(column))
}

func widthError(line, have, want int, delimiter byte) error {
	hint := ""
	if have > want && delimiter == ',' {
		hint = "; a number with a comma in it needs quotes, or semicolons between the fields"
	}
	return lineError(line, "", "the row has %d fields, but the header has %d%s", have, want, hint)
}
