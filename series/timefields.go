package series

import (
	"bytes"
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/freshet-hydro/freshet/series/internal/parse"
)

// timeFields says which fields of a row make up its time; −1 stands for none.
type timeFields struct {
	stamp                     int // a date, perhaps with a time of day
	year, month, day, yearDay int // in place of stamp
	clock, hour, minute, zone int
	monthsAcross              []int // the fields of January to December, where a row has all twelve
	serial                    bool  // stamp may be a spreadsheet's serial number

	waterYear time.Month         // its first month, if year is a water year
	zones     map[string]float64 // the agency's codes
	anyZone   bool               // a zone that is not known yields to Settings.Zone
	named     *time.Location     // the zone that the header or the field of zones names

	lastCode   string // of a zone, which the next row is likely to repeat
	lastOffset int
}

var (
	stampWords = wordSet("date dates datetime time timestamp day dt datum fecha data jour zeit zeitstempel yyyymmdd tmstamp datesr " +
		"yyyymmddhh aaaammjj aaaammjjhh aaaammjjhhmn дата")
	waterYearNames = wordSet("wateryear wy wyear hydrologicalyear hydroyear")
	waterDayNames  = wordSet("dowy dayofwateryear wyday waterday")
	yearNames      = wordSet("year yr yyyy yy année annee jahr agno año ano localyear")
	monthNames     = wordSet("month mon mnth mo mm mois monat mes localmonth")
	dayNames       = wordSet("day dy dd da jour tag dia día dayofmonth localday")
	yearDayNames   = wordSet("yday doy dayofyear jday julian julianday ddd")
	hourNames      = wordSet("hour hr hh time heure stunde hora localhour")
	clockNames     = wordSet("localtime timelocal utctime timeutc timelst timegmt timeofday clock hhmm hrmn uhrzeit")
	minuteNames    = wordSet("minute minutes min mi mn")
	zoneNames      = wordSet("tzcd tz timezone utcoffset")

	// headerZone matches the offset in a name such as "Date Time, GMT-04:00".
	headerZone = regexp.MustCompile(`(?:GMT|UTC)[+-]\d\d?(?::?\d\d)?`)
)

// key reduces a header to what the sets of names hold.
func key(header string) string {
	if open := strings.IndexAny(header, "([（"); open > 0 {
		header = header[:open]
	}
	return fold(header)
}

func namesTime(header string) bool {
	return stampWords[key(header)] || slices.ContainsFunc(words(header), func(w string) bool { return stampWords[w] && w != "data" && w != "day" })
}

// A sample is a header with some of the rows below it.
type sample struct {
	names  []string
	keys   []string
	rows   [][][]byte
	line   int
	agency *agency
}

func newSample(names []string, rows [][][]byte, line int) *sample {
	s := &sample{names: names, rows: rows, line: line}
	for _, name := range names {
		s.keys = append(s.keys, key(name))
	}
	s.agency = agencyOfHeader(s.keys)
	return s
}

func (s *sample) find(set map[string]bool) int {
	return slices.IndexFunc(s.keys, func(k string) bool { return set[k] })
}

// some reports whether a field passes a test in any row.
func (s *sample) some(field int, test func([]byte) bool) bool {
	return field >= 0 && slices.ContainsFunc(s.rows, func(row [][]byte) bool { return field < len(row) && test(row[field]) })
}

func isStamp(cell []byte) bool  { _, ok := parse.Time(cell); return ok }
func isClock(cell []byte) bool  { _, ok := parse.TimeOfDay(cell); return ok }
func isWhole(cell []byte) bool  { _, ok := parse.Whole(cell); return ok }
func isNumber(cell []byte) bool { _, form := parse.Number(cell); return form != parse.NotNumber }

func hasClock(cell []byte) bool { s, ok := parse.Time(cell); return ok && s.HasClock }

// isWrittenDate leaves out 20240131, which could as well be a station's number.
func isWrittenDate(cell []byte) bool { return isStamp(cell) && !isNumber(cell) }

// findTime returns the fields that hold the time, or nil. With anyName, a field
// of dates need not have a name that says so.
func (s *sample) findTime(settings *Settings, anyName bool) (*timeFields, error) {
	f := &timeFields{stamp: -1, year: -1, month: -1, day: -1, yearDay: -1, clock: -1, hour: -1, minute: -1,
		zone: s.find(zoneNames), serial: settings.Dates == SerialDates, zones: s.agency.zones, anyZone: settings.Zone != nil}
	var stamps []int
	for i, name := range s.names {
		named := namesTime(name)
		if s.keys[i] == "lastmodified" && settings.TimeColumn == "" {
			continue
		}
		if settings.TimeColumn != "" {
			if named = strings.EqualFold(name, settings.TimeColumn); !named {
				continue
			}
		}
		if named && (s.some(i, isStamp) || f.serial && s.some(i, isNumber)) || anyName && s.some(i, isWrittenDate) {
			stamps = append(stamps, i)
		}
	}
	if len(stamps) > 0 {
		var err error
		if f.stamp, err = s.chooseStamp(stamps); err != nil {
			return nil, err
		}
	} else if settings.TimeColumn != "" || !s.findDateParts(f, settings) {
		return nil, nil
	}
	for i, k := range s.keys { // not "time of peak", which would turn a daily record into a ragged one
		named := stampWords[k] || hourNames[k] || clockNames[k] || anyName && i == f.stamp+1
		if f.clock < 0 && named && s.some(i, isClock) {
			f.clock = i
		}
	}
	if hour := s.find(hourNames); f.clock < 0 && hour != f.stamp && s.some(hour, isWhole) {
		f.hour = hour
		f.minute = slices.IndexFunc(s.names, func(name string) bool { return minuteNames[fold(name)] })
	}
	if f.zone == f.stamp {
		f.zone = -1
	}
	for _, field := range []int{f.stamp, f.clock} {
		if field >= 0 {
			if offset, ok := parse.Zone([]byte(headerZone.FindString(s.names[field]))); ok {
				f.named = time.FixedZone("", offset)
			}
		}
	}
	return f, nil
}

// chooseStamp picks among several fields of dates: the fullest if they agree, or
// else the only one that has a plain name, such as "date" beside "date_modified".
func (s *sample) chooseStamp(fields []int) (int, error) {
	fullest := fields[max(0, slices.IndexFunc(fields, func(i int) bool { return s.some(i, hasClock) }))]
	agree := true
	for _, row := range s.rows {
		for _, i := range fields {
			if max(i, fullest) < len(row) {
				a, _ := parse.Time(row[fullest])
				b, _ := parse.Time(row[i])
				agree = agree && a.Year == b.Year && a.Month == b.Month && a.Day == b.Day && (!b.HasClock || a.Clock == b.Clock)
			}
		}
	}
	if agree {
		return fullest, nil
	}
	if plain := slices.DeleteFunc(slices.Clone(fields), func(i int) bool { return !stampWords[s.keys[i]] }); len(plain) == 1 {
		return plain[0], nil
	}
	var names []string
	for _, i := range fields {
		if slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(name, s.names[i]) }) {
			return 0, lineError(s.line, "", "two columns are called %s and their times differ; if these are tables side by side, give each its own file or sheet, or else rename one column", quote(s.names[i]))
		}
		names = append(names, s.names[i])
	}
	return 0, lineError(s.line, "Settings.TimeColumn", "the time could be any of the columns %s", quoteAll(names))
}

func (s *sample) findDateParts(f *timeFields, settings *Settings) bool {
	f.year, f.month, f.day = s.find(yearNames), s.find(monthNames), s.find(dayNames)
	yearDay := s.find(yearDayNames)
	if f.year < 0 {
		f.year, f.waterYear, yearDay = s.find(waterYearNames), cmp.Or(settings.WaterYearStart, time.October), s.find(waterDayNames)
	}
	if !s.some(f.year, isWhole) {
		return false
	}
	if f.month >= 0 && f.day >= 0 {
		return true
	}
	across, found := slices.Repeat([]int{-1}, 12), 0
	for i, k := range s.keys {
		if month := parse.MonthName([]byte(k)); month > 0 && across[month-1] < 0 {
			across[month-1] = i
			found++
		}
	}
	switch {
	case f.day >= 0 && found > 6:
		f.monthsAcross = across
	case yearDay >= 0:
		f.month, f.day, f.yearDay = -1, -1, yearDay
	case f.day >= 0 && s.agency == waterSurvey:
		f.day, f.yearDay = -1, f.day
	default:
		return false
	}
	return true
}

// uses reports whether a field is part of the time.
func (f *timeFields) uses(field int) bool {
	return slices.Contains([]int{f.stamp, f.year, f.month, f.day, f.yearDay, f.clock, f.hour, f.minute, f.zone}, field)
}

// lead returns the field with which a row's time begins.
func (f *timeFields) lead() int { return max(f.stamp, f.year) }

// read returns a row's time, and the field that is at fault or else −1. With
// months across, the month is left for the caller to set.
func (f *timeFields) read(row [][]byte) (s parse.Stamp, bad int) {
	var ok bool
	if f.stamp < 0 {
		if s, bad = f.readDateParts(row); bad >= 0 {
			return s, bad
		}
	} else if s, ok = parse.Time(row[f.stamp]); !ok {
		if s, ok = serialDate(row[f.stamp]); !ok || !f.serial {
			return s, f.stamp
		}
	}
	if s.Second == 0 && !s.HasOffset { // a spreadsheet may have added 00:00 to the date
		if bad = f.readClock(&s.Clock, row); bad >= 0 {
			return s, bad
		}
	}
	if f.zone >= 0 && !s.HasOffset && len(row[f.zone]) > 0 {
		if !f.readZone(&s.Clock, row[f.zone]) && !f.anyZone {
			return s, f.zone
		}
	}
	return s, -1
}

// readZone reads a code, an offset, or a name such as America/Denver, of which
// a file may have only one.
func (f *timeFields) readZone(clock *parse.Clock, cell []byte) bool {
	if string(cell) != f.lastCode {
		offset, ok := parse.Zone(cell)
		if hours, listed := f.zones[string(cell)]; listed {
			offset, ok = int(hours*3600), true
		}
		if ok {
			f.lastCode, f.lastOffset = string(cell), offset
		}
	}
	if string(cell) == f.lastCode {
		clock.Offset, clock.HasOffset = f.lastOffset, true
		return true
	}
	if f.named == nil && len(cell) < 40 && bytes.IndexByte(cell, '/') > 0 {
		f.named, _ = time.LoadLocation(string(cell))
	}
	return f.named != nil && f.named.String() == string(cell)
}

// calendarYear turns a water year into the year in which one of its months falls.
func (f *timeFields) calendarYear(s *parse.Stamp) {
	if f.waterYear > time.January && s.Month >= int(f.waterYear) {
		s.Year--
	}
}

func (f *timeFields) readDateParts(row [][]byte) (s parse.Stamp, bad int) {
	var ok bool
	if s.Year, ok = parse.Whole(row[f.year]); !ok {
		return s, f.year
	}
	s.ShortYear = s.Year < 100
	if f.yearDay >= 0 {
		n, ok := parse.Whole(row[f.yearDay])
		s.Month = int(max(f.waterYear, time.January))
		f.calendarYear(&s)
		first := time.Date(s.Year, time.Month(s.Month), 1, 0, 0, 0, 0, time.UTC)
		date := first.AddDate(0, 0, n-1)
		if s.Year, s.Month, s.Day = date.Year(), int(date.Month()), date.Day(); !ok || n < 1 || !date.Before(first.AddDate(1, 0, 0)) {
			return s, f.yearDay
		}
		return s, -1
	}
	if f.month >= 0 {
		if s.Month, ok = parse.Whole(row[f.month]); !ok {
			s.Month = parse.MonthName(row[f.month])
		}
		if s.Month < 1 || s.Month > 12 {
			return s, f.month
		}
		f.calendarYear(&s)
	}
	if s.Day, _ = parse.Whole(row[f.day]); s.Day < 1 || s.Day > 31 {
		return s, f.day
	}
	return s, -1
}

func (f *timeFields) readClock(clock *parse.Clock, row [][]byte) (bad int) {
	var ok bool
	switch {
	case f.clock >= 0:
		if *clock, ok = parse.TimeOfDay(row[f.clock]); !ok {
			return f.clock
		}
	case f.hour >= 0:
		hour, ok := parse.Whole(row[f.hour])
		if len(row[f.hour]) == 4 && f.minute < 0 && isDigits(row[f.hour]) { // 0930
			if *clock, ok = parse.TimeOfDay(slices.Concat(row[f.hour][:2], []byte{':'}, row[f.hour][2:])); ok {
				return -1
			}
		}
		if !ok || hour > 24 {
			return f.hour
		}
		minute := 0
		if f.minute >= 0 {
			if minute, ok = parse.Whole(row[f.minute]); !ok || minute > 59 {
				return f.minute
			}
		}
		*clock = parse.Clock{Second: hour*3600 + minute*60, HasClock: true}
	}
	return -1
}

func isDigits(cell []byte) bool { return len(cell) > 0 && len(bytes.Trim(cell, "0123456789")) == 0 }

// serialDate reads days since 30 December 1899, to the minute. Spreadsheets
// disagree on those before March 1900.
func serialDate(cell []byte) (parse.Stamp, bool) {
	const march1900, year2200 = 61, 109575
	days, form := parse.Number(cell)
	if form == parse.NotNumber || days < march1900 || days > year2200 {
		return parse.Stamp{}, false
	}
	at := time.Date(1899, 12, 30, 0, int(math.Round(days*24*60)), 0, 0, time.UTC)
	return parse.Stamp{Year: at.Year(), Month: int(at.Month()), Day: at.Day(), Clock: parse.Clock{Second: at.Hour()*3600 + at.Minute()*60}}, true
}
