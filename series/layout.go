package series

import (
	"math"
	"slices"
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

	site, variable, statistic, unit int   // fields that say which series a row belongs to
	series                          int   // an identifier that tells apart two series of one variable
	keyFields                       []int // those of the five that the file has
	latitude, value                 int
	flags                           [][]int // for each field, those that hold its flags
	values                          []int
	least                           int            // the fewest fields that a row may have
	units                           map[int]string // from a row of units
	id                              string         // the same for a table that is continued under a repeated header
}

var (
	// siteNames are in order of preference.
	siteNames = strings.Fields("siteno climateid climateidentifier monitoringlocationid stationid stationnumber stationno siteid sitenumber " +
		"stationsid numposte gaugeid gageid staid stn stnid stationcode sitecode station site gauge gage id basinid basin catchment stationname sitename location river name")
	variableNames  = wordSet("param parameter parameterparamètre parametercode parametercd parmcd parametername element variable variablename datatype")
	statisticNames = wordSet("statisticid statcd statistic")
	unitNames      = wordSet("unit units unitofmeasure")
	latitudeNames  = wordSet("latitude lat")
	// Columns that describe a row, and are not series.
	detailNames = wordSet("longitude type obstime agency")
	placeNames  = wordSet("lon long lng elevation elev altitude") // beside a latitude
)

// newLayout returns nil if the sample has no time.
func newLayout(s *sample, delimiter byte, settings *Settings, anyName bool) (*layout, error) {
	time, err := s.findTime(settings, anyName)
	if time == nil {
		return nil, err
	}
	l := &layout{sample: s, delimiter: delimiter, time: time, variable: s.find(variableNames), statistic: s.find(statisticNames),
		unit: s.find(unitNames), latitude: s.find(latitudeNames), id: strings.Join(s.names, "\x00")}
	l.series = slices.Index(s.keys, "timeseriesid")
	l.value = slices.IndexFunc(s.names, l.holdsValue)
	if l.latitude < 0 && s.agency.latitude != "" {
		l.latitude = slices.Index(s.keys, s.agency.latitude)
	}
	if l.site, err = s.findSite(settings); err != nil {
		return nil, err
	}
	if l.variable < 0 {
		l.statistic = -1
	}
	l.keyFields = slices.DeleteFunc([]int{l.site, l.variable, l.statistic, l.unit, l.series}, func(field int) bool { return field < 0 })
	for i := range s.names {
		isValue := !l.describesRow(i) && (time.monthsAcross == nil || slices.Contains(time.monthsAcross, i))
		if isValue {
			l.values = append(l.values, i)
		}
		if isValue && !strings.HasPrefix(s.names[i], unnamed) || time.uses(i) || slices.Contains(l.keyFields, i) {
			l.least = i + 1
		}
	}
	l.bindFlags()
	return l, nil
}

// describesRow reports whether a field says when, where or how well a row was
// measured, and so is not a series.
func (l *layout) describesRow(field int) bool {
	k := l.keys[field]
	_, isFlag := l.flagStem(field)
	switch {
	case l.time.uses(field), slices.Contains(l.keyFields, field), field == l.latitude, detailNames[k],
		slices.Contains(strings.Fields(l.agency.details), k):
		return true
	case len(k) > 2 && k != "data" && (stampWords[k] || yearNames[k] || monthNames[k] || dayNames[k] || yearDayNames[k] || hourNames[k]):
		return true
	case (l.variable >= 0 || l.agency.latitude == "y") && (k == "x" || k == "y"), field == 0 && strings.HasPrefix(l.names[0], unnamed) && l.countsRows(0):
		return true
	case l.latitude >= 0 && placeNames[k], k == "id", slices.Contains(siteNames, k) && l.identifies(field):
		return true
	}
	return isFlag || l.holdsDates(field)
}

// holdsDates tells a column of dates from one of numbers in which a spreadsheet
// has turned some into dates.
func (s *sample) holdsDates(field int) bool {
	dates, numbers := 0, 0
	for _, row := range s.rows {
		if field < len(row) && isNumber(row[field]) {
			numbers++
		} else if field < len(row) && isStamp(row[field]) {
			dates++
		}
	}
	c := describe(s.names[field])
	measured := c.Unit.kind() != 0 || c.Quantity != "" && numbers > 0
	return dates > 0 && (namesTime(c.Name) || !measured && dates >= numbers)
}

func (s *sample) findSite(settings *Settings) (int, error) {
	if settings.SiteColumn != "" {
		i, err := findName(s.names, settings.SiteColumn)
		if err != nil {
			return -1, lineError(s.line, "Settings.SiteColumn", "%v", err)
		}
		return i, nil
	}
	for _, name := range siteNames {
		i := slices.Index(s.keys, name)
		if i >= 0 && s.identifies(i) && !(name == "id" && s.countsRows(i)) {
			return i, nil
		}
	}
	return -1, nil
}

// identifies reports whether a field with one of the siteNames holds names or
// codes. One called "gauge" may hold its readings instead.
func (s *sample) identifies(field int) bool {
	_, unit := splitUnit(s.names[field])
	mayBeReadings := s.keys[field] == "gauge" || s.keys[field] == "gage"
	return unit.kind() == 0 && !s.some(field, func(cell []byte) bool {
		v, form := parse.Number(cell)
		return form != parse.NotNumber && (v != math.Trunc(v) || mayBeReadings && len(cell) < 5)
	})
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

// fits reports whether a row is as wide as the header. Editors strip the tabs
// that end a line, so rows with tabs may be short.
func (l *layout) fits(row [][]byte) bool {
	return (len(row) >= l.least || l.delimiter == '\t') && (len(row) <= len(l.names) || usedWidth(row) <= len(l.names))
}

// isData reports whether a row has a time. A zone that is not known is a fault
// of the row, not a sign that it is something else.
func (l *layout) isData(row [][]byte) bool {
	_, bad := l.time.read(l.pad(slices.Clip(row)))
	return bad < 0 || bad == l.time.zone
}

func cellUnit(cell []byte) Unit { return Unit(strings.Trim(scan.String(cell), "()[] ")) }

// isUnitsRow reports whether a row is all words, among them a unit.
func isUnitsRow(row [][]byte) bool {
	return !slices.ContainsFunc(row, isNumber) && !slices.ContainsFunc(row, isStamp) &&
		slices.ContainsFunc(row, func(cell []byte) bool { return len(cell) < 40 && lookupUnit(cellUnit(cell)) != nil })
}
