package series

import (
	"regexp"
	"slices"
	"strings"

	"github.com/freshet-hydro/freshet/series/internal/parse"
)

var (
	// usgsName matches a series identifier, a parameter code and a statistic
	// code, as in 18624_00060_00003. Instantaneous values have no statistic.
	usgsName = regexp.MustCompile(`^(?:(\d+|[Xx])[_ ])??(\d{5})(?:[_ ](\d{5}))?$`)
	// usgsNote matches a comment that describes such a column.
	usgsNote = regexp.MustCompile(`^\W+(\d+)\s+(\d{5})\s+(?:\d+\s+)*([A-Za-z].*)`)
	// rdbFormat matches a field's width and type, in the row below an RDB header.
	rdbFormat = regexp.MustCompile(`^\d+[sndSND]$`)
)

// usgsParameters holds the unit and meaning of common parameter codes.
var usgsParameters = map[string]Column{
	"00060": {Unit: CFS, Quantity: Flow},
	"72137": {Unit: CFS, Quantity: Flow}, // tidally filtered
	"30208": {Unit: CMS, Quantity: Flow},
	"00045": {Unit: Inch, Quantity: Precip},
	"00020": {Unit: Celsius, Quantity: Temp},
	"00021": {Unit: Fahrenheit, Quantity: Temp},
	"00010": {Unit: Celsius}, // water temperature
	"00065": {Unit: "ft"},    // gauge height
}

// usgsSeries describes a USGS column. Any word in it, such as Ice or Eqp, says
// why there is no value.
func usgsSeries(name string, notes []string) (*numberColumn, bool) {
	if fold(name) == "dvva" { // the oldest daily layout
		return &numberColumn{Column: Column{Name: name, Unit: CFS, Quantity: Flow}, wordsAreMissing: true}, true
	}
	m := usgsName.FindStringSubmatch(name)
	if m == nil {
		return nil, false
	}
	id, parameter, statistic := m[1], m[2], m[3]
	if _, known := usgsParameters[parameter]; id == "" && !known && statistic > "00009" {
		id, parameter, statistic = parameter, statistic, "" // an identifier of five digits, as in 69928_00060
	}
	c, known := usgsParameters[parameter]
	if !known && id == "" {
		return nil, false
	}
	c.Name = name
	if !known {
		c.Unit = usgsUnit(id, parameter, notes)
	}
	const maximum, minimum, mean, sum, instant = "00001", "00002", "00003", "00006", "00011"
	switch {
	case statistic == "", statistic == instant, statistic == sum && c.Quantity == Precip, statistic == mean && c.Quantity != Precip:
	case statistic == maximum && c.Quantity == Temp:
		c.Quantity = TempMax
	case statistic == minimum && c.Quantity == Temp:
		c.Quantity = TempMin
	default:
		c.Quantity = ""
	}
	return &numberColumn{Column: c, wordsAreMissing: true}, true
}

// usgsUnit takes the unit from a description such as "Turbidity, water, FNU (Mean)".
func usgsUnit(id, parameter string, notes []string) Unit {
	for _, note := range slices.Backward(notes) {
		if m := usgsNote.FindStringSubmatch(note); m != nil && m[1] == id && m[2] == parameter {
			text := strings.TrimRight(m[3], "\t ,;\"")
			if open := strings.LastIndex(text, " ("); open > 0 && strings.HasSuffix(text, ")") {
				text = text[:open]
			}
			if comma := strings.LastIndex(text, ", "); comma > 0 {
				return Unit(text[comma+2:]).canonical()
			}
		}
	}
	return ""
}

// isWSC reports whether the header is one of the Water Survey of Canada's.
func (s *sample) isWSC() bool {
	has := func(k string) bool { return slices.Contains(s.keys, k) }
	return has("param") && (has("id") || has("sym")) || has("parameterparamètre")
}

// wscSeries describes the rows with a parameter code: 1 and 2 in historical
// downloads, 47 and 46 in real-time ones.
func (s *sample) wscSeries(parameter string) (*numberColumn, bool) {
	code, _ := parse.Whole([]byte(parameter))
	switch {
	case !s.isWSC():
	case code == 1, code == 47, strings.HasPrefix(strings.ToLower(parameter), "discharge"):
		return &numberColumn{Column: Column{Name: "Discharge", Unit: CMS, Quantity: Flow}}, true
	case code == 2, code == 46, strings.HasPrefix(strings.ToLower(parameter), "water level"):
		return &numberColumn{Column: Column{Name: "Water level", Unit: "m"}}, true
	}
	return nil, false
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
