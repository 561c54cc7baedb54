package series

import (
	"bytes"
	"cmp"
	"errors"
	"slices"
	"strconv"
	"time"

	"github.com/freshet-hydro/freshet/series/internal/parse"
	"github.com/freshet-hydro/freshet/series/internal/scan"
)

// A rowReader feeds a delimited file to a collector.
type rowReader struct {
	*collector
	layout *layout
	notes  []string // the comments above the present header

	inData  bool    // a row of data has followed the present header
	pending *sample // a line that may be a new header
	// The text since the last row of data, and that above the present header.
	// With no column of sites, only a new title shows that a table is another's.
	text, title string

	// Rows that lack their last fields.
	short, firstShort, narrowest int
	cutOff                       error // the latest row is the only one

	block, lastDay int // which of the agency's stacked series the rows have reached, and the latest date

	lastMonth int // of the latest row, counted from January of water year 0

	flags   []byte
	fields  [][]byte // reused from row to row
	key     []byte
	lastKey []byte
	last    *group
}

func readDelimited(lines *scan.Scanner, head []scan.Line, c *collector) error {
	l, start, err := findLayout(head, c.settings)
	if err != nil {
		// A few dates are a title's or a remark's; more are a table that was not understood.
		e, _ := errors.AsType[*Error](err)
		c.lacksSeries = datedLines(head) < 5 && (e == nil || e.Setting != "Settings.Dates")
		return err
	}
	r := rowReader{collector: c, layout: l}
	c.delimiter, c.agency, c.preamble = l.delimiter, l.agency, readPreamble(head[:start])
	if l.time.waterYear != 0 && c.settings.WaterYearStart == 0 {
		c.report.notef("A water year is taken to begin in October, and to be named for the year in which it ends.")
	}
	for _, line := range head[:start] {
		if line.Number != l.line {
			r.note(line.Text)
		}
	}
	r.title = r.text
	lines.Skip(start)
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		switch {
		case line.Number > 2*maxRows:
			return tooManyRows(line.Number)
		case scan.IsBlank(line.Text):
		case scan.IsComment(line.Text):
			if row, err := scan.Split(nil, bytes.TrimLeft(line.Text, "#/ "), r.layout.delimiter); err != nil || len(row) != len(r.layout.names) || !r.takeUnits(row) {
				r.note(line.Text)
			}
		default:
			if err := r.readRow(line); err != nil {
				return err
			}
		}
	}
	c.calendar.zone = cmp.Or(c.calendar.zone, r.layout.time.named)
	r.nameStacked()
	return r.reportShort()
}

// takeUnits takes up a row of units below the header.
func (r *rowReader) takeUnits(row [][]byte) bool {
	l := r.layout
	if r.inData || l.units != nil || !isUnitsRow(row) {
		return false
	}
	l.units, row = map[int]string{}, l.pad(row)
	for _, field := range l.values {
		if unit := cellUnit(row[field]); unit != "-" {
			l.units[field] = string(unit)
		}
	}
	return true
}

// addFlags applies the flags in some fields to the newest entry of a column.
func (r *rowReader) addFlags(c *numberColumn, row [][]byte, fields []int, line int) error {
	if len(fields) == 1 {
		return r.flag(c, row[fields[0]], line)
	}
	r.flags = r.flags[:0]
	for _, field := range fields {
		r.flags = append(append(r.flags, row[field]...), ',')
	}
	return r.flag(c, r.flags, line)
}

// note takes in a comment, a title or a remark.
func (r *rowReader) note(text []byte) {
	if len(r.text)+len(text) < 1000 {
		r.text += fold(scan.String(text))
	}
	if len(r.notes) < maxSeries && len(text) < 500 && usgsNote.Match(text) {
		r.notes = append(r.notes, scan.String(text))
	}
}

func (r *rowReader) readRow(line scan.Line) error {
	row, err := scan.Split(r.fields, line.Text, r.layout.delimiter)
	if err != nil {
		return lineError(line.Number, "", "%v", err)
	}
	if r.pending != nil {
		if err := r.tryHeader(row); err != nil {
			return err
		}
	}
	l, width := r.layout, len(row)
	row = l.pad(row)
	r.fields = row
	stamp, bad := l.time.read(row)
	if bad >= 0 {
		return r.readOther(row[:width], bad, line)
	}
	r.inData, r.pending, r.text, r.cutOff = true, nil, "", nil
	if !l.fits(row[:width]) {
		if err := r.noteShort(width, line.Number); err != nil {
			return err
		}
	}
	if l.agency.stacked != nil && l.time.monthsAcross != nil {
		r.followStack(row, stamp.Year*100+stamp.Day)
	}
	g, err := r.groupOf(row, line.Number)
	if g == nil {
		return err
	}
	if l.time.monthsAcross != nil {
		return r.addMonths(g, row, stamp, line.Number)
	}
	text := line.Text
	if l.time.stamp >= 0 && !stamp.UnknownZone {
		text = row[l.time.stamp]
	} else if l.time.waterYear != 0 && l.time.month >= 0 {
		if err := r.checkWaterYear(row, stamp, line.Number); err != nil {
			return err
		}
	}
	if err := r.calendar.add(&g.times, &stamp, text, line.Number); err != nil {
		return err
	}
	for i, field := range l.values {
		g.columns[i].add(row[field], line.Number, r.missing)
		if fields := l.flags[field]; fields != nil {
			if err := r.addFlags(g.columns[i], row, fields, line.Number); err != nil {
				return err
			}
		}
	}
	return r.count(g, line.Number)
}

// checkWaterYear refuses a year that changes in another month than is assumed.
// A change in January shows nothing: the months may be sorted by their numbers.
func (r *rowReader) checkWaterYear(row [][]byte, stamp parse.Stamp, line int) error {
	year, _ := parse.Whole(row[r.layout.time.year])
	month := 12*year + stamp.Month - 1
	earlier, later := min(month, r.lastMonth), max(month, r.lastMonth)
	atEdge := later == month && stamp.Day == 1 || later != month && stamp.Day >= 28
	r.lastMonth = month
	if first := time.Month(later%12 + 1); later-earlier == 13 && atEdge && first != time.January && first != r.layout.time.waterYear {
		return lineError(line, "Settings.WaterYearStart", "the water year changes here, at the start of %v (month %[1]d), but is taken to begin in %v", first, r.layout.time.waterYear)
	}
	return nil
}

// addMonths adds a row that has one day of each month.
func (r *rowReader) addMonths(g *group, row [][]byte, stamp parse.Stamp, line int) error {
	for i, field := range r.layout.time.monthsAcross {
		if field < 0 {
			continue
		}
		s := stamp
		s.Month = i + 1
		if r.layout.time.calendarYear(&s); !s.ShortYear && !isDate(s.Year, s.Month, s.Day) {
			if v, form := parse.Number(row[field]); form != parse.NotNumber && !r.missing.isNumber(v) {
				return lineError(line, "", "there is a value for %04d-%02d-%02d, which is not a date in the calendar", s.Year, s.Month, s.Day)
			}
			continue
		}
		if err := r.calendar.add(&g.times, &s, row[r.layout.time.year], line); err != nil {
			return err
		}
		g.columns[0].add(row[field], line, r.missing)
		if err := r.addFlags(g.columns[0], row, r.layout.flags[field], line); err != nil {
			return err
		}
		if err := r.count(g, line); err != nil {
			return err
		}
	}
	return nil
}

// groupOf returns a row's group, or nil for a site that is not wanted.
func (r *rowReader) groupOf(row [][]byte, line int) (*group, error) {
	l := r.layout
	r.key = r.key[:0]
	for _, field := range l.keyFields {
		r.key = append(append(r.key, row[field]...), 0)
	}
	if r.last != nil && bytes.Equal(r.key, r.lastKey) {
		return r.last, nil
	}
	if l.site >= 0 && !r.wants(row[l.site]) {
		return nil, nil
	}
	r.lastKey = append(r.lastKey[:0], r.key...)
	r.key = strconv.AppendInt(append(r.key, l.id...), int64(r.block), 10)
	if r.last = r.byKey[string(r.key)]; r.last != nil {
		return r.last, nil
	}
	g, err := l.newGroup(row, r.notes, &r.preamble, r.settings)
	if err == nil {
		g.block = r.block
		err = r.addGroup(string(r.key), g, line)
	}
	if err != nil {
		return nil, err
	}
	r.last = g
	return g, nil
}

var summaryWords = wordSet("total totals sum mean average avg min minimum max maximum count rows records")

// readOther deals with a row whose time cannot be read. It may be a row of
// units, a new header, a total or a remark; if it has data, it is an error.
func (r *rowReader) readOther(row [][]byte, bad int, source scan.Line) error {
	l, line := r.layout, source.Number
	padded := l.pad(row)
	lead := padded[l.time.lead()]
	hasValue := slices.ContainsFunc(l.values, func(field int) bool { return isNumber(padded[field]) })
	switch {
	case !hasValue && rdbFormat.Match(lead), r.takeUnits(row):
	case couldBeHeader(row, l.delimiter, r.settings):
		r.pending = newSample(headerNames(row, l.delimiter), nil, line)
	case !startsWithDigit(lead) && summaryWords[fold(string(lead))],
		len(lead) == 0 && summaryWords[fold(string(row[0]))]:
	case hasValue || startsWithDigit(lead) || slices.ContainsFunc(row, isWrittenDate):
		if bad == l.time.zone {
			return lineError(line, "Settings.Zone", "%s in column %s is not a known time zone, or is the second that the file names", quote(padded[bad]), quote(l.names[bad]))
		}
		if !l.fits(row) {
			return widthError(line, len(row), len(l.names), l.delimiter)
		}
		return badTime(line, padded[bad], l.names[bad])
	default:
		r.note(source.Text)
	}
	return nil
}

// tryHeader takes up the pending header if the row is data under it.
func (r *rowReader) tryHeader(row [][]byte) error {
	retitled := r.layout.site < 0 && r.text != "" && r.text != r.title
	if !retitled && slices.Equal(r.pending.names, r.layout.names) {
		r.pending = nil
		return nil
	}
	r.pending.rows = [][][]byte{row}
	l, err := newLayout(r.pending, r.layout.delimiter, r.settings, false)
	if l != nil && l.isData(row) {
		l.rows = nil // they point into a buffer that is reused
		if retitled {
			l.id, r.title = l.id+r.text, r.text
		}
		r.layout, r.pending, r.last = l, nil, nil
	}
	return err
}
