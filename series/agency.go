package series

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/freshet-hydro/freshet/series/internal/parse"
	"github.com/freshet-hydro/freshet/series/internal/scan"
)

// An agency is what is known of one publisher's layout. Names of columns are
// written as [key] leaves them.
type agency struct {
	name string

	keys   string         // columns that together show the layout; alternatives are set off by |
	banner *regexp.Regexp // or else how the file begins
	header string         // the names of the columns, if the file has none

	columns   map[string]Column // the unit and quantity of each
	closed    bool              // no other column is weather or flow, whatever its name
	variables map[string]Column // likewise, by the code in a column of variables
	stacked   []Column          // series that follow one another, with only the dates to show where
	details   string            // columns that are not series
	latitude  string            // the column that holds it

	decimal rune
	marks   []float64 // numbers that stand for no value
	trace   float64   // the number that stands for a trace of precipitation

	flagPrefix string            // in front of a column's name, it names that column's flags
	void       []voidingFlag     // flags that leave no value
	meanings   map[string]string // of codes, for Settings.Omit

	zones    map[string]float64 // hours east of UTC
	endsStep bool               // a time is the end of its step
	unsorted bool               // rows come in no order
	remark   string             // a note for every such file
}

// A voidingFlag says that the number beside it is no measurement.
type voidingFlag struct {
	pattern *regexp.Regexp
	reason  string
}

// noAgency stands for a file from anywhere else.
var noAgency = &agency{}

// agencyOfHeader never returns nil.
func agencyOfHeader(keys []string) *agency {
	lacks := func(k string) bool { return !slices.Contains(keys, k) }
	for _, a := range agencies {
		for set := range strings.SplitSeq(a.keys, "|") {
			if set != "" && !slices.ContainsFunc(strings.Fields(set), lacks) {
				return a
			}
		}
	}
	return noAgency
}

// agencyOfBanner never returns nil.
func agencyOfBanner(head []scan.Line) *agency {
	var text []byte
	for _, line := range head[:min(len(head), 40)] {
		text = append(append(text, line.Text[:min(len(line.Text), 4000)]...), '\n')
	}
	for _, a := range agencies {
		if a.banner != nil && a.banner.Match(text) {
			return a
		}
	}
	return noAgency
}

// series describes a column that the agency defines. A unit in the header stands.
func (a *agency) series(header string) (*numberColumn, bool) {
	c, known := a.columns[key(header)]
	_, shown := splitUnit(header)
	if !known && (!a.closed || shown.kind() != 0) {
		return nil, false
	}
	c.Name, c.Unit = header, cmp.Or(shown, c.Unit)
	return &numberColumn{Column: c, defined: true}, true
}

// variable describes the rows that have a code, or a name that begins with one.
func (a *agency) variable(text string) (*numberColumn, bool) {
	code, isCode := parse.Whole([]byte(text))
	for name, c := range a.variables {
		if n, ok := parse.Whole([]byte(name)); ok && isCode && n == code || !ok && strings.HasPrefix(fold(text), name) {
			return &numberColumn{Column: c, defined: true}, true
		}
	}
	return nil, false
}

// supplyHeader finds the first row of a file whose agency gives it no header.
func (a *agency) supplyHeader(lines []splitLine, delimiter byte, settings *Settings) (*layout, int, error) {
	i := slices.IndexFunc(lines, func(line splitLine) bool { return len(line.fields) > 1 && isWrittenDate(line.fields[0]) })
	if a.header == "" || i < 0 {
		return nil, 0, nil
	}
	l, err := newLayout(newSample(strings.Fields(a.header), rowsOf(lines[i:], sampleRows), lines[i].number), delimiter, settings, false)
	return l, lines[i].index, err
}

// agencyRows supplies the header of the downloads that have none: CAMELS
// streamflow, and GHCN-Daily by station or by year.
func agencyRows(lines []splitLine, delimiter byte, settings *Settings) (*layout, int, error) {
	for i, line := range lines {
		var names []string
		switch row := line.fields; {
		case line.commented:
			continue
		case isCAMELSFlow(row):
			names = []string{"gauge_id", "year", "month", "day", "Streamflow (ft3/s)", "flag"}
		case len(row) >= 4 && ghcnStation.Match(row[0]) && isStamp(row[1]) && ghcnElement.Match(row[2]):
			names = []string{"id", "date", "element", "value", "mflag", "qflag", "sflag", "obs_time"}
		case len(row) > 3 && slices.ContainsFunc(row, isNumber) && startsWithDigit(row[0]):
			return nil, 0, nil
		default:
			continue
		}
		l, err := newLayout(newSample(names, rowsOf(lines[i:], sampleRows), line.number), delimiter, settings, false)
		return l, line.index, err
	}
	return nil, 0, nil
}

// isCAMELSFlow recognises a gauge, a year, a month, a day, a flow and a flag.
func isCAMELSFlow(row [][]byte) bool {
	if len(row) < 6 || !isDigits(row[0]) || len(row[0]) < 7 || !isNumber(row[4]) || len(row[5]) == 0 || !strings.Contains("AMP", string(row[5][:1])) {
		return false
	}
	year, _ := parse.Whole(row[1])
	month, _ := parse.Whole(row[2])
	day, _ := parse.Whole(row[3])
	return year > 1800 && isDate(year, month, day)
}
