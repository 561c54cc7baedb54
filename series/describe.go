package series

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/freshet-hydro/freshet/series/internal/parse"
	"github.com/freshet-hydro/freshet/series/internal/scan"
)

// newGroup describes the series that a row is the first of.
func (l *layout) newGroup(row [][]byte, notes []string, above *preamble, settings *Settings) (*group, error) {
	text := func(field int) string {
		if field < 0 {
			return ""
		}
		return scan.String(row[field])
	}
	g := &group{site: text(l.site), anyOrder: l.agency.unsorted || l.time.monthsAcross != nil}
	if v, form := parse.Number([]byte(text(l.latitude))); form != parse.NotNumber && v >= -90 && v <= 90 {
		g.latitude = v
	}
	for field, cell := range row[:len(l.names)] {
		_, isFlag := l.flagStem(field)
		isWord := len(cell) > 1 && unicode.IsLetter(rune(cell[0])) && !missingWords[strings.ToLower(string(cell))]
		if g.label == "" && isWord && !isFlag && !l.time.uses(field) && !slices.Contains(l.keyFields, field) {
			g.label = l.names[field]
		}
	}
	fields := l.values
	if l.time.monthsAcross != nil {
		fields = fields[:1]
	}
	for _, field := range fields {
		name := l.names[field]
		if l.time.monthsAcross != nil {
			name = "Value"
		}
		variable := strings.TrimSpace(text(l.variable) + " " + text(l.statistic))
		isValue := len(fields) == 1 || l.holdsValue(name)
		c := l.describeSeries(name, variable, g.site, isValue, notes)
		stated := Unit(l.units[field]).canonical()
		if stated == "" && (isValue || field+1 == l.unit) {
			stated = Unit(text(l.unit)).canonical()
		}
		if _, given := settings.Units[c.Name]; stated != "" && c.Unit.kind() != 0 && stated != c.Unit && !given {
			if stated.kind() != 0 {
				return nil, lineError(l.line, "Settings.Units", "column %s is said to be in both %s and %s", quote(c.Name), c.Unit, stated)
			}
		} else if stated != "" {
			stem, _ := splitUnit(c.Name)
			c.setUnit(stated, stem)
		}
		above.describe(c, variable == "" && (field == l.valueField() || l.names[field] == unnamed+"2" || len(fields) == 1))
		c.agency = cmp.Or(c.agency, l.agency)
		c.Site, c.Line, c.unnamed = g.site, l.line, strings.HasPrefix(name, unnamed)
		g.columns = append(g.columns, c)
	}
	return g, nil
}

var valueNames = wordSet("value values valuevaleur datavalue val valeur")

// holdsValue reports whether a header is that of whatever variable a row names.
func (l *layout) holdsValue(header string) bool {
	k := key(header)
	return valueNames[k] || l.agency == waterSurvey && (k == "flow" || k == "level")
}

// valueField returns the field of the one series, or of the one that is called
// just "value", or else −1.
func (l *layout) valueField() int {
	if len(l.values) == 1 {
		return l.values[0]
	}
	return l.value
}

// describeSeries names a series from its header and, in a file with one row for
// each variable, from the variable.
func (l *layout) describeSeries(header, variable, site string, onlyValue bool, notes []string) *numberColumn {
	name := header
	if variable != "" {
		if c, ok := l.agency.variable(variable); ok && onlyValue {
			return c
		}
		if name = variable; !onlyValue {
			return &numberColumn{Column: Column{Name: variable + " " + header}}
		}
	}
	if c, ok := l.agency.series(name); ok {
		return c
	}
	if c, ok := usgsSeries(name, notes); ok {
		return c
	}
	if c, ok := ghcnSeries(name, site, variable != ""); ok {
		return c
	}
	c := describe(name)
	if _, unit := splitUnit(header); c.Unit == "" && unit != "" { // as in "Value (mm)"
		c.Unit, c.Quantity = unit, recognise(name, unit)
	}
	// Environment Canada writes a light gust as "<31".
	return &numberColumn{Column: c, wordsAreMissing: slices.Contains(words(name), "gust") || slices.Contains(words(name), "rafale")}
}

// numberRepeats makes names unique, so that each column can be asked for.
func numberRepeats(columns []Column) {
	seen := map[string]int{}
	for i, c := range columns {
		if seen[c.Name]++; seen[c.Name] > 1 {
			columns[i].Name += " #" + strconv.Itoa(seen[c.Name])
		}
	}
}
