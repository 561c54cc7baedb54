package series

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

var (
	// usgsName matches a series identifier, a parameter code and a statistic
	// code, as in 18624_00060_00003. Instantaneous values have no statistic, or
	// 00000. The dataretrieval package writes the statistic as a word.
	usgsName = regexp.MustCompile(`^(?:(\d+|[Xx])[_ ])??(\d{5})(?:[_ ](\d{5}|Mean|Maximum|Minimum|Sum))?$`)
	// usgsNote matches a comment that describes such a column.
	usgsNote = regexp.MustCompile(`^\W+(\d+)\s+(\d{5})\s+(?:\d+\s+)*([A-Za-z].*)`)
	// rdbFormat matches a field's width and type, in the row below an RDB header.
	rdbFormat = regexp.MustCompile(`^\d+[sndSND]$`)
)

var usgsStatistics = map[string]string{"Maximum": "00001", "Minimum": "00002", "Mean": "00003", "Sum": "00006"}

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
	id, parameter, statistic := m[1], m[2], cmp.Or(usgsStatistics[m[3]], m[3])
	if _, known := usgsParameters[parameter]; id == "" && !known && statistic > "00009" {
		id, parameter, statistic = parameter, statistic, "" // an identifier of five digits, as in 69928_00060
	}
	c, known := usgsParameters[parameter]
	if !known && id == "" {
		return nil, false
	}
	if c.Name = name; !known {
		c.Unit = usgsUnit(id, parameter, notes)
	}
	const maximum, minimum, mean, sum, instant = "00001", "00002", "00003", "00006", "00011"
	switch {
	case statistic == "", statistic == "00000", statistic == instant, statistic == sum && c.Quantity == Precip, statistic == mean && c.Quantity != Precip:
	case statistic == maximum && c.Quantity == Temp:
		c.Quantity = TempMax
	case statistic == minimum && c.Quantity == Temp:
		c.Quantity = TempMin
	default:
		c.Quantity = ""
	}
	return &numberColumn{Column: c, defined: known, wordsAreMissing: true}, true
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
