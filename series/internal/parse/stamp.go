package parse

import (
	"bytes"
	"strings"
	"unicode"
)

// A Stamp is a date, perhaps with a time of day, as it was written. Its date has
// not been checked against the calendar.
type Stamp struct {
	Year, Month, Day int
	Clock

	Unordered bool // written like 01/02/2024: Day holds the first number and Month the second
	ShortYear bool // the year has two digits
	YearLast  bool // and was taken from the end of the date
}

// A Clock is a time of day.
type Clock struct {
	Second      int // since midnight; 86400 for 24:00
	Offset      int // seconds east of UTC
	HasClock    bool
	HasOffset   bool
	UnknownZone bool // a code such as BST or IST follows it
}

// cursor walks along a cell.
type cursor struct {
	text []byte
	at   int
}

func (c *cursor) done() bool { return c.at >= len(c.text) }

func (c *cursor) take(b byte) bool {
	if c.at < len(c.text) && c.text[c.at] == b {
		c.at++
		return true
	}
	return false
}

// number reads up to so many digits, and returns how many there were.
func (c *cursor) number(most int) (value, digits int) {
	for ; digits < most && c.at < len(c.text) && isDigit(c.text[c.at]); digits++ {
		value = value*10 + int(c.text[c.at]-'0')
		c.at++
	}
	return value, digits
}

func isLetter(c byte) bool { return (c|0x20)-'a' < 26 }

func (c *cursor) word() []byte {
	start := c.at
	for c.at < len(c.text) && isLetter(c.text[c.at]) {
		c.at++
	}
	return c.text[start:c.at]
}

func (c *cursor) spaces() {
	for c.take(' ') {
	}
}

// separator passes what stands between the parts of a date.
func (c *cursor) separator() {
	_ = c.take('-') || c.take('/') || c.take('.') || c.take(',')
	c.spaces()
}

// Time reads 2024-01-31, 2024/1/31, 20240131, 31.01.2024, 1/31/24, 31 Jan 2024,
// January 31, 2024 or 2024-01, and any time of day that follows.
func Time(cell []byte) (s Stamp, ok bool) {
	if plainTime(cell, &s) {
		return s, true
	}
	c := cursor{text: cell}
	first, digits := c.number(8)
	switch digits {
	case 8:
		s.Year, s.Month, s.Day = first/10000, first/100%100, first%100
		ok = s.Year >= 1000 && s.Month >= 1 && s.Month <= 12
	case 4:
		s.Year = first
		ok = c.monthThenDay(&s)
	case 1, 2:
		s.Day = first
		ok = c.monthThenYear(&s)
	case 0:
		ok = c.namedMonthFirst(&s)
	}
	if ok && !c.done() {
		compact := c.take('T') || c.take('t') || digits == 8
		_ = c.take(',') || c.take('_') || c.take(':')
		c.spaces()
		s.Clock, ok = c.clock(compact)
	}
	if !ok && bytes.Contains(cell, []byte("\u00a0")) || !ok && bytes.Contains(cell, []byte("\u202f")) {
		return Time([]byte(plainSigns.Replace(string(cell))))
	}
	return s, ok
}

// plainTime is a short cut for 2024-01-31, 2024-01-31 09:30 and 2024-01-31T09:30:15,
// which most files have in every row.
func plainTime(cell []byte, s *Stamp) bool {
	n := len(cell)
	if n != 10 && n != 16 && n != 19 || cell[4] != '-' || cell[7] != '-' {
		return false
	}
	pair := func(i int) int { // below 0 if it is not two digits
		if tens, units := cell[i]-'0', cell[i+1]-'0'; tens <= 9 && units <= 9 {
			return int(tens)*10 + int(units)
		}
		return -1
	}
	century, year, month, day, hour, minute, second := pair(0), pair(2), pair(5), pair(8), 0, 0, 0
	if n > 10 {
		if hour, minute = pair(11), pair(14); cell[10] != 'T' && cell[10] != ' ' || cell[13] != ':' || n > 16 && cell[16] != ':' {
			return false
		}
		if n > 16 {
			second = pair(17)
		}
	}
	if century|year|day|hour|minute|second < 0 || month <= 0 || hour > 23 || minute > 59 || second > 59 {
		return false
	}
	s.Year, s.Month, s.Day, s.Second, s.HasClock = century*100+year, month, day, hour*3600+minute*60+second, n > 10
	return true
}

// month reads a month as a number or a name; 0 is neither.
func (c *cursor) month() (month int, named bool) {
	if month, digits := c.number(2); digits > 0 {
		return month, false
	}
	return MonthName(c.word()), true
}

func (c *cursor) monthThenDay(s *Stamp) bool {
	c.separator()
	if c.at == 4 {
		return false // no separator
	}
	s.Month, _ = c.month()
	if c.done() {
		s.Day = 1
		return c.text[4] == '-' && len(c.text) == len("2024-01") && s.Month >= 1 && s.Month <= 12
	}
	c.separator()
	var digits int
	s.Day, digits = c.number(2)
	return s.Month > 0 && digits > 0
}

func (c *cursor) monthThenYear(s *Stamp) bool {
	c.separator()
	month, named := c.month()
	s.Month, s.Unordered = month, !named
	end := c.at
	c.separator()
	if !named && (c.at == end || !bytes.Contains(c.text[:end], c.text[end:end+1])) {
		return false // the two separators differ, as in the number 1.12,50
	}
	return month > 0 && c.year(s)
}

func (c *cursor) namedMonthFirst(s *Stamp) bool {
	name := c.word()
	if isWeekday(name) {
		c.separator()
		if day, digits := c.number(2); digits > 0 {
			s.Day = day
			return c.monthThenYear(s)
		}
		name = c.word()
	}
	if s.Month = MonthName(name); s.Month == 0 {
		return false
	}
	c.separator()
	s.Day, _ = c.number(2)
	end := c.at
	c.separator()
	return s.Day > 0 && c.at > end && c.year(s)
}

func (c *cursor) year(s *Stamp) bool {
	var digits int
	s.Year, digits = c.number(4)
	s.ShortYear, s.YearLast = digits == 2, digits == 2
	return digits == 2 || digits == 4
}

// TimeOfDay reads 9:30, 09:30:15, 9:30 PM or 09:30-05:00.
func TimeOfDay(cell []byte) (Clock, bool) {
	c := cursor{text: cell}
	return c.clock(false)
}

// clock reads the rest of the cell. In the compact form the colons may be left out.
func (c *cursor) clock(compact bool) (t Clock, ok bool) {
	hour, digits := c.number(2)
	var minute, second int
	colon := c.take(':')
	if digits == 0 || !colon && compact && digits != 2 {
		return t, false
	}
	if colon || compact {
		if minute, digits = c.number(2); digits == 1 || digits == 0 && colon {
			return t, false
		}
		if c.take(':') || !colon {
			second, _ = c.number(2)
		}
	}
	if minute > 59 || second > 59 {
		return t, false
	}
	if c.take('.') { // to the nearest second
		if tenths, _ := c.number(1); tenths >= 5 {
			second++
		}
		c.number(9)
	}
	c.spaces()
	mark := c.at
	if half := c.word(); len(half) == 2 && half[1]|0x20 == 'm' && (half[0]|0x20 == 'a' || half[0]|0x20 == 'p') {
		if hour > 12 {
			return t, false
		}
		if hour %= 12; half[0]|0x20 == 'p' {
			hour += 12
		}
		c.spaces()
	} else if c.at = mark; !colon && !compact {
		return t, false
	}
	t = Clock{Second: hour*3600 + minute*60 + second, HasClock: true}
	if !c.done() {
		if t.Offset, t.HasOffset = Zone(c.text[c.at:]); !t.HasOffset {
			code := c.text[c.at:]
			if t.UnknownZone = len(code) >= 3 && len(code) <= 5 && code[len(code)-1] == 'T' && len(bytes.TrimFunc(code, unicode.IsUpper)) == 0; !t.UnknownZone {
				return t, false
			}
		}
	}
	return t, t.Second <= 86400
}

// zoneHours holds the codes of North America, and others that have one meaning.
var zoneHours = map[string]float64{
	"Z": 0, "z": 0, "UTC": 0, "GMT": 0, "AST": -4, "ADT": -3, "EST": -5, "EDT": -4, "CST": -6, "CDT": -5,
	"MST": -7, "MDT": -6, "PST": -8, "PDT": -7, "AKST": -9, "AKDT": -8, "HST": -10, "HDT": -9,
	"NST": -3.5, "NDT": -2.5, "WET": 0, "WEST": 1, "CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2, "EET": 2, "EEST": 3, "JST": 9, "KST": 9,
	"AWST": 8, "ACST": 9.5, "ACDT": 10.5, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13, "ChST": 10,
}

// Zone reads Z, EST, -05:00, +0530 or UTC-5 as seconds east of UTC.
func Zone(cell []byte) (offset int, ok bool) {
	c := cursor{text: cell}
	named, known := zoneHours[string(c.word())]
	if c.done() || c.at > 0 && (!known || named != 0) {
		return int(named * 3600), known && c.done()
	}
	sign := 1
	if c.take('-') {
		sign = -1
	} else if !c.take('+') {
		return 0, false
	}
	hours, digits := c.number(2)
	c.take(':')
	minutes, _ := c.number(2)
	return sign * (hours*3600 + minutes*60), c.done() && digits > 0 && hours <= 14 && minutes <= 59
}

var (
	monthNames   = strings.Fields("january february march april may june july august september october november december")
	weekdayNames = strings.Fields("monday tuesday wednesday thursday friday saturday sunday")
)

// MonthName returns the number of an English month's name, whole or cut to
// three letters or more, or else 0.
func MonthName(word []byte) int { return findPrefix(monthNames, word) + 1 }

func isWeekday(word []byte) bool { return findPrefix(weekdayNames, word) >= 0 }

func findPrefix(names []string, word []byte) int {
	for i, name := range names {
		if len(word) >= 3 && len(word) <= len(name) && strings.EqualFold(name[:len(word)], string(word)) {
			return i
		}
	}
	return -1
}
