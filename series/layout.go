package series

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/freshet-hydro/freshet/series/internal/parse"
	"github.com/freshet-hydro/freshet/series/internal/scan"
)

// A layout gives the meaning of each field under one header. A field that the
// file lacks is −1.
type layout struct {
	*sample
	delimiter byte
	time      *timeFields

	site, variable, statistic, unit int // fields that say which series a row belongs to
	latitude                        int
	values                          []int
	least                           int            // the fewest fields that a row may have
	units                           map[int]string // from a row of units
	id                              string         // the same for a header that is repeated
}

var (
	// siteNames are in order of preference.
	siteNames = strings.Fields("siteno climateid climateidentifier monitoringlocationid stationid stationnumber stationno siteid sitenumber " +
		"gaugeid gageid staid stn stnid stationcode sitecode station site gauge gage id basinid basin catchment stationname sitename location")
	variableNames  = wordSet("param parameter parameterparamètre parametercode parametercd parmcd element variable datatype quantity")
	statisticNames = wordSet("statisticid statcd statistic")
	unitNames      = wordSet("unit units unitofmeasure")
	latitudeNames  = wordSet("latitude lat")
	// Columns that describe a row, and are not series.
	detailNames = wordSet("longitude lon long lng elevation type obstime agency name timeseriesid")
	flagWords   = wordSet("flag flags mflag qflag sflag cd sym symbol symbole attributes qualifier qualifiers qualificatif quality qualité qc " +
		"indicateur grade approval approbation")
)

// newLayout returns nil if the sample has no time.
func newLayout(s *sample, delimiter byte, settings *Settings, anyName bool) (*layout, error) {
	time, err := s.findTime(settings, anyName)
	if time == nil {
		return nil, err
	}
	l := &layout{sample: s, delimiter: delimiter, time: time, variable: s.find(variableNames), statistic: s.find(statisticNames),
		unit: s.find(unitNames), latitude: s.find(latitudeNames), id: strings.Join(s.names, "\x00")}
	if l.site, err = s.findSite(settings); err != nil {
		return nil, err
	}
	if l.variable < 0 {
		l.statistic = -1
	}
	for i := range s.names {
		isValue := !l.describesRow(i) && (time.monthsAcross == nil || slices.Contains(time.monthsAcross, i))
		if isValue {
			l.values = append(l.values, i)
		}
		if isValue && !strings.HasPrefix(s.names[i], unnamed) || time.uses(i) || slices.Contains(l.keyFields(), i) {
			l.least = i + 1
		}
	}
	if len(l.values) > 1 && l.variable < 0 && time.monthsAcross == nil && slices.ContainsFunc(l.values, l.statesUnit) {
		l.unit = -1 // it cannot be told which column it is the unit of
	}
	return l, nil
}

func (l *layout) statesUnit(field int) bool { _, unit := splitUnit(l.names[field]); return unit != "" }

func (l *layout) keyFields() []int { return []int{l.site, l.variable, l.statistic, l.unit} }

func (l *layout) describesRow(field int) bool {
	k, parts := l.keys[field], words(l.names[field])
	isCalendar := yearNames[k] || monthNames[k] && k != "mm" || dayNames[k] || yearDayNames[k] || hourNames[k]
	isSite := slices.Contains(siteNames, k) && (l.site >= 0 || k == "id") && l.names[field] == strings.TrimSpace(strings.Split(l.names[field], "(")[0])
	return l.time.uses(field) || slices.Contains(l.keyFields(), field) || field == l.latitude || isCalendar || isSite || detailNames[k] ||
		len(parts) > 0 && flagWords[parts[len(parts)-1]] || l.some(field, isWrittenDate)
}

func (s *sample) findSite(settings *Settings) (int, error) {
	if settings.SiteColumn != "" {
		i, err := findName(s.names, settings.SiteColumn)
		if err != nil {
			return -1, lineError(s.line, "Settings.SiteColumn", "%v", err)
		}
		return i, nil
	}
	isMeasure := func(cell []byte) bool { // a column named "gauge" may hold its readings
		v, form := parse.Number(cell)
		return form != parse.NotNumber && v != float64(int64(v))
	}
	for _, name := range siteNames {
		i := slices.IndexFunc(s.names, func(have string) bool { return fold(have) == name })
		if i >= 0 && !s.some(i, isMeasure) && !(name == "id" && s.countsRows(i)) {
			return i, nil
		}
	}
	return -1, nil
}

// countsRows reports whether a field is a short number that differs in every row.
func (s *sample) countsRows(field int) bool {
	seen := map[string]bool{}
	for _, row := range s.rows {
		if field >= len(row) || !isDigits(row[field]) || len(row[field]) > 6 || seen[string(row[field])] {
			return false
		}
		seen[string(row[field])] = true
	}
	return true
}

// pad lengthens a short row with empty fields.
func (l *layout) pad(row [][]byte) [][]byte {
	for len(row) < len(l.names) {
		row = append(row, nil)
	}
	return row
}

func (l *layout) isData(row [][]byte) bool {
	_, bad := l.time.read(l.pad(slices.Clip(row)))
	return bad < 0
}

func cellUnit(cell []byte) Unit { return Unit(strings.Trim(scan.String(cell), "()[] ")) }

// isUnitsRow reports whether a row is all words, among them a unit.
func isUnitsRow(row [][]byte) bool {
	return !slices.ContainsFunc(row, isNumber) && !slices.ContainsFunc(row, isStamp) &&
		slices.ContainsFunc(row, func(cell []byte) bool { return len(cell) < 40 && lookupUnit(cellUnit(cell)) != nil })
}

// newGroup describes the series that a row is the first of.
func (l *layout) newGroup(row [][]byte, notes []string, settings *Settings) (*group, error) {
	text := func(field int) string {
		if field < 0 {
			return ""
		}
		return scan.String(row[field])
	}
	g := &group{site: text(l.site)}
	if v, form := parse.Number([]byte(text(l.latitude))); form != parse.NotNumber && v >= -90 && v <= 90 {
		g.latitude = v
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
		c := l.describeSeries(name, variable, g.site, len(fields) == 1 || valueNames[key(name)], notes)
		stated := Unit(cmp.Or(l.units[field], text(l.unit))).canonical()
		if _, given := settings.Units[c.Name]; stated != "" && c.Unit.kind() != 0 && stated != c.Unit && !given {
			if stated.kind() != 0 {
				return nil, lineError(l.line, "Settings.Units", "column %s is said to be in both %s and %s", quote(c.Name), c.Unit, stated)
			}
		} else if stated != "" {
			stem, _ := splitUnit(c.Name)
			c.Unit, c.Quantity = stated, cmp.Or(c.Quantity, recognise(stem, stated))
		}
		c.Site, c.Line = g.site, l.line
		g.columns = append(g.columns, c)
	}
	keepTotalPrecip(g.columns)
	return g, nil
}

var valueNames = wordSet("value values valuevaleur datavalue val")

// describeSeries names a series from its header and, in a file with one row for
// each variable, from the variable.
func (l *layout) describeSeries(header, variable, site string, onlyValue bool, notes []string) *numberColumn {
	name := header
	if variable != "" {
		if c, ok := l.wscSeries(variable); ok && onlyValue {
			return c
		}
		if name = variable; !onlyValue {
			return &numberColumn{Column: Column{Name: variable + " " + header}}
		}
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

// keepTotalPrecip stops rain from being taken for all of the precipitation where
// snowfall has a column of its own.
func keepTotalPrecip(columns []*numberColumn) {
	named := func(c *numberColumn, set map[string]bool) bool {
		return slices.ContainsFunc(words(c.Name), func(w string) bool { return set[w] })
	}
	if slices.ContainsFunc(columns, func(c *numberColumn) bool { return named(c, snowWords) && !named(c, snowpackWords) }) {
		for _, c := range columns {
			if c.Quantity == Precip && (named(c, rainWords) || named(c, snowWords)) {
				c.Quantity = ""
			}
		}
	}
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
