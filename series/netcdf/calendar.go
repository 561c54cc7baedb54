package netcdf

import (
	"cmp"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

const daySeconds = 86400

// A clock turns a time variable's numbers into seconds since 1970 in its own
// calendar and zone: CF section 4.4.
type clock struct {
	unit     float64 // seconds
	origin   float64 // seconds since 1970
	zone     int     // seconds east of UTC
	yearDays int64   // 360, 365 or 366 in a model's calendar; 0 in a real one
}

var (
	timeUnits = regexp.MustCompile(`^(\w+) +since +(\d{1,4})-(\d\d?)-(\d\d?)` +
		`(?:[ t_]+(\d\d?)(?::(\d\d?)(?::(\d\d?(?:\.\d*)?))?)?)? *(?:z|utc|gmt)? *(?:([ +-])(\d\d?)(?::?(\d\d))?)?$`)
	unitSeconds = map[string]float64{"day": daySeconds, "d": daySeconds, "hour": 3600, "hr": 3600, "h": 3600, "minute": 60, "min": 60,
		"second": 1, "sec": 1, "s": 1, "millisecond": 1e-3, "ms": 1e-3, "microsecond": 1e-6, "nanosecond": 1e-9}
	calendarYearDays = map[string]int64{"standard": 0, "gregorian": 0, "proleptic_gregorian": 0, "julian": 0,
		"noleap": 365, "no_leap": 365, "365_day": 365, "all_leap": 366, "366_day": 366, "360_day": 360}
)

func parseClock(units, calendar string) (clock, error) {
	calendar = cmp.Or(strings.ToLower(calendar), "standard")
	yearDays, known := calendarYearDays[calendar]
	if !known {
		return clock{}, fault("", "the calendar %.40q is not one of standard, proleptic_gregorian, julian, noleap, all_leap and 360_day", calendar)
	}
	m := timeUnits.FindStringSubmatch(strings.ToLower(units))
	if m == nil {
		return clock{}, fault("", "the time's unit %.80q is not of the form \"days since 1990-01-31 00:00:00\"", units)
	}
	whole := func(i int) int { n, _ := strconv.Atoi(m[i]); return n }
	c := clock{unit: cmp.Or(unitSeconds[m[1]], unitSeconds[strings.TrimSuffix(m[1], "s")]), zone: whole(9)*3600 + whole(10)*60, yearDays: yearDays}
	if m[8] == "-" {
		c.zone = -c.zone
	}
	if c.unit == 0 {
		return c, fault("", "time is counted in %.40q; it must be in days, hours, minutes or seconds, which have one length", m[1])
	}
	year, month, day := whole(2), whole(3), whole(4)
	date := year*10000 + month*100 + day
	mixed := calendar == "standard" || calendar == "gregorian"
	julian := calendar == "julian" || mixed && date < 1582_10_15
	days, valid := c.daysTo(year, month, day, julian)
	seconds, _ := strconv.ParseFloat(m[7], 64)
	if !valid || julian && (year == 0 || mixed && date > 1582_10_04) || whole(5) > 24 || whole(6) > 59 || seconds > 60 || whole(9) > 14 || whole(10) > 59 {
		return c, fault("", "the time's unit %.80q counts from a time that the %s calendar does not have", units, calendar)
	}
	c.origin = float64(days*daySeconds) + float64(whole(5)*3600+whole(6)*60) + seconds
	return c, nil
}

// likeYear is a real year with the months of a model's year of 365 or 366 days.
func (c clock) likeYear() int { return 2001 - int(c.yearDays-365) }

// daysTo counts the days from 1970 to a date, and reports whether there is such a date.
func (c clock) daysTo(year, month, day int, julian bool) (days int64, valid bool) {
	like := year
	switch {
	case c.yearDays == 360:
		return int64((year-1970)*360 + (month-1)*30 + day - 1), month >= 1 && month <= 12 && day >= 1 && day <= 30
	case c.yearDays != 0:
		like = c.likeYear()
	case julian:
		like = 2000 + year%4
	}
	date := time.Date(like, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	valid = int(date.Month()) == month && date.Day() == day
	switch {
	case c.yearDays != 0:
		return int64(year-1970)*c.yearDays + int64(date.YearDay()-1), valid
	case julian:
		const julianDaysTo1970 = 719164 // from 1 January of the year 1
		return int64((year-1)*365+(year-1)/4+date.YearDay()-1) - julianDaysTo1970, valid
	}
	return date.Unix() / daySeconds, valid
}

// seconds converts a variable's numbers. They are rounded to the second or,
// where a 32-bit float cannot hold that, to the next round unit that it can.
func (c clock) seconds(v *variable) ([]int64, error) {
	values, err := v.values()
	if err != nil {
		return nil, err
	}
	largest := 0.0
	for i, n := range values {
		if years := 1970 + (c.origin+n*c.unit)/daySeconds/365; !(years > -1 && years < 10_000) {
			return nil, fault("", "value %d of %q is %g, which is no time in the years 0 to 9999", i+1, v.name, n)
		}
		largest = max(largest, math.Abs(n))
	}
	grain := 1.0
	for _, next := range []float64{60, 300, 900, 3600} {
		if v.kind == ncFloat && grain < largest*c.unit/(1<<23) {
			grain = next
		}
	}
	seconds := make([]int64, len(values))
	for i, n := range values {
		seconds[i] = int64(math.Round((c.origin+n*c.unit)/grain) * grain)
	}
	return seconds, nil
}

func floorDiv(a, b int64) int64 { return (a - (a%b+b)%b) / b }

// real moves a time to the real calendar, unless that has no such date. The
// days of a 360-day year are spread evenly over the real year.
func (c clock) real(seconds int64) (int64, bool) {
	if c.yearDays == 0 {
		return seconds, true
	}
	days := floorDiv(seconds, daySeconds)
	years := floorDiv(days, c.yearDays)
	year, yearDay, timeOfDay := 1970+int(years), int(days-years*c.yearDays), seconds-days*daySeconds
	if c.yearDays == 360 {
		length := time.Date(year, 12, 31, 0, 0, 0, 0, time.UTC).YearDay()
		return time.Date(year, 1, 1+(2*yearDay+1)*length/720, 0, 0, 0, 0, time.UTC).Unix() + timeOfDay, true
	}
	_, month, day := time.Date(c.likeYear(), 1, 1+yearDay, 0, 0, 0, 0, time.UTC).Date()
	date := time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
	return date.Unix() + timeOfDay, date.Day() == day
}
