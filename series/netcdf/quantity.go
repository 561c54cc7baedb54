package netcdf

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/freshet-hydro/freshet/series"
)

// The parts of precipitation, which no table's column has as its Quantity.
const (
	rainfall series.Quantity = "rainfall"
	snowfall series.Quantity = "snowfall"
)

// standardNames holds the CF standard names of what a model needs.
var standardNames = map[series.Quantity]string{
	series.Precip: "lwe_thickness_of_precipitation_amount precipitation_amount precipitation_flux lwe_precipitation_rate",
	rainfall:      "thickness_of_rainfall_amount rainfall_amount rainfall_flux rainfall_rate",
	snowfall:      "lwe_thickness_of_snowfall_amount snowfall_amount snowfall_flux lwe_snowfall_rate",
	series.Temp:   "air_temperature",
	series.PET:    "water_potential_evaporation_amount water_potential_evaporation_flux water_potential_evapotranspiration_flux",
	series.Flow:   "water_volume_transport_in_river_channel",
}

func words(text string) []string {
	return strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

func hasWord(text, wanted string) bool {
	return slices.ContainsFunc(words(text), func(w string) bool { return slices.Contains(strings.Fields(wanted), w) })
}

// asHeader returns what package series makes of a name, so that a variable and
// a column of text are recognised by the same words.
func asHeader(name string, unit series.Unit) series.Quantity {
	header := strings.Join(words(name), "_")
	var settings series.Settings
	if converts(unit, unit) {
		settings.Units = map[string]series.Unit{header: unit}
	}
	table, err := series.Read(strings.NewReader("date,"+header+"\n2001-01-01,2\n2001-01-02,1\n"), settings)
	if err != nil || len(table.Columns) != 1 {
		return ""
	}
	return table.Columns[0].Quantity
}

const (
	// A long name decides only if it has no other words than these: "skin temperature" is not the air's.
	plainWords = "precipitation rain rainfall snow snowfall temperature temp tmmn tmmx potential reference evaporation evapotranspiration pet " +
		"discharge streamflow flow river observed observation total sum amount rate accumulated cumulative daily hourly " +
		"mean average min minimum max maximum air near 2 2m m metre meter at of"
	// These words, in either name, rule a variable out.
	otherWords = "convective stratiform large skin sea lake soil dew dewpoint anomaly spread error uncertainty deviation probability " + modelWords
	modelWords = "sim simulated modelled modeled"
)

var methodInTime = regexp.MustCompile(`time: *(?:\w+: *)*(\w+)`)

// timeMethod returns the statistic over time in cell methods such as "area: mean time: maximum".
func (v *variable) timeMethod() string {
	if m := methodInTime.FindStringSubmatch(v.text("cell_methods")); m != nil {
		return m[1]
	}
	return ""
}

// recognise tells what a variable measures from its standard name, or else its
// name, or else its long name.
func recognise(v *variable, unit series.Unit) series.Quantity {
	standard, long, method := v.text("standard_name"), v.text("long_name"), v.timeMethod()
	var q series.Quantity
	for quantity, names := range standardNames {
		if slices.Contains(strings.Fields(names), standard) {
			q = quantity
		}
	}
	described := v.name + " " + long
	byName, byLongName := asHeader(v.name, unit), asHeader(long, unit)
	if q == "" {
		plain := !slices.ContainsFunc(words(long), func(w string) bool { return !hasWord(w, plainWords) })
		switch {
		case strings.Contains(standard, "_") || hasWord(described, otherWords) || v.text("flag_meanings") != "":
			return ""
		case strings.EqualFold(v.name, "snowf"), byName == series.Precip && hasWord(v.name, "snow snowfall solid") && !hasWord(v.name, "rain total"),
			byName == "" && plain && (hasWord(long, "snowfall") || slices.Contains([]string{"snow", "snowfall", "prsn"}, strings.ToLower(v.name))):
			q = snowfall
		case byName == "" && plain && long != "":
			q = byLongName
		default:
			q = byName
		}
		if q == series.Precip && (hasWord(described, "rain rainfall rainf") && !hasWord(described, "precipitation precip") || hasWord(v.name, "liquid")) {
			q = rainfall
		}
	}
	isTemperature := q == series.Temp || q == series.TempMin || q == series.TempMax
	switch extreme := func(q series.Quantity) bool { return q == series.TempMin || q == series.TempMax }; {
	case !slices.Contains([]string{"", "point", "mean", "sum", "minimum", "maximum"}, method):
		return ""
	case isTemperature && standard != "air_temperature" && hasWord(long, "water river stream ground") && !hasWord(long, "air above"):
		return ""
	case q == series.Flow && (hasWord(described, modelWords) || byName == "" && converts(unit, series.CMS)): // a model's flow has the same standard name
		return ""
	case isTemperature && extreme(byName):
		return byName
	case isTemperature && method == "minimum":
		return series.TempMin
	case isTemperature && method == "maximum":
		return series.TempMax
	case isTemperature && extreme(byLongName):
		return byLongName
	case method == "minimum" || method == "maximum":
		return ""
	case q == series.Flow && unit != "" && !converts(unit, unit): // q is also specific humidity
		return ""
	}
	return q
}

func converts(from, to series.Unit) bool {
	_, err := series.Convert(1, from, to)
	return err == nil
}

// waterUnits are spellings of a depth of water that package series does not
// know, each as so many of a unit that it does.
var waterUnits = map[string]struct {
	times float64
	unit  series.Unit
}{
	"mofwaterequivalent": {1, "m"}, "mmofwaterequivalent": {1, series.MM},
	"kgm-2d-1": {1, "mm/day"}, "kgm-2day-1": {1, "mm/day"}, "kg/m2/day": {1, "mm/day"}, "kg/m2/d": {1, "mm/day"},
	"kgm-2h-1": {1, "mm/h"}, "kgm-2hr-1": {1, "mm/h"}, "kg/m2/h": {1, "mm/h"}, "mmhour-1": {1, "mm/h"},
	"ms-1": {1000, "mm/s"}, "m/s": {1000, "mm/s"}, "md-1": {1000, "mm/day"}, "mday-1": {1000, "mm/day"}, "m/day": {1000, "mm/day"},
}

var squeeze = strings.NewReplacer(" ", "", "*", "", "^", "", ".", "")

// usualUnit returns the usual spelling of a unit.
func usualUnit(unit series.Unit) series.Unit {
	for _, usual := range []series.Unit{series.MM, "m", series.Inch, "mm/day", "mm/h", "mm/s", series.Celsius, series.Fahrenheit, "K", series.CMS, series.CFS} {
		if n, err := series.Convert(7, unit, usual); err == nil && n == 7 {
			return usual
		}
	}
	return unit
}

// A meaning is what a variable's values are, and which of them cannot be.
type meaning struct {
	quantity  series.Quantity
	unit      series.Unit
	times     float64   // turns a value into the unit
	marks     []float64 // for missing, which the file does not declare
	low, high float64
}

func (m *meaning) isFall() bool {
	return m.quantity == series.Precip || m.quantity == rainfall || m.quantity == snowfall
}

// inUnit returns a depth in mm as a value in the unit, taking a rate over a day.
func (m *meaning) inUnit(mm float64) float64 {
	depth, _ := series.Convert(mm, series.MM, m.unit)
	rate, _ := series.Convert(mm, "mm/day", m.unit)
	return cmp.Or(depth, rate)
}

// noiseMM is the most by which packing and rounding make precipitation negative.
const noiseMM = 0.1

func (r *reader) meaningOf(v *variable, given series.Unit) meaning {
	m := meaning{unit: usualUnit(cmp.Or(given, series.Unit(v.units()))), times: 1, low: math.Inf(-1), high: math.Inf(1)}
	m.marks = parseNumbers(r.settings.Missing)
	if r.ours {
		m.quantity = series.Quantity(v.text(quantityAttribute))
		return m
	}
	m.quantity = recognise(v, m.unit)
	if water, ok := waterUnits[squeeze.Replace(strings.ToLower(string(m.unit)))]; ok && (m.isFall() || m.quantity == series.PET) {
		if m.unit, m.times = water.unit, water.times; m.times != 1 {
			r.notef("%q is converted to %s.", named(v.name), m.unit)
		}
	}
	if (m.isFall() || m.quantity == series.PET) && converts(m.unit, series.MM) && v.timeMethod() == "mean" {
		if r.ecmwf {
			m.quantity = ""
			r.warnf("%q is a mean of ECMWF's accumulations and not their sum, so it is not taken for weather.", named(v.name))
		} else {
			r.warnf("%q is called a mean over time, but its unit is a depth; it is taken for the total of each step.", named(v.name))
		}
	}
	m.addMarks()
	m.marks = slices.DeleteFunc(m.marks, func(mark float64) bool { return slices.Contains(r.settings.Keep, mark) })
	return m
}

// addMarks sets what must go before cells are averaged or totals differenced.
// [series.Table.Screen] then judges each series as a whole.
func (m *meaning) addMarks() {
	m.marks = append(m.marks, -999, -9999, -99999)
	if m.quantity == "" {
		return
	}
	const ravenBlank = -1.2345
	m.marks = append(m.marks, -99, -99.9, -99.99, -999.9, -999.99, -9999.9)
	m.low, m.high = -1e9, 1e9 // beyond these lie fill values that a file forgot to declare
	switch {
	case m.isFall():
		m.marks = append(m.marks, 999.9, 9999, 9999.9, 99999)
		m.low = -cmp.Or(m.inUnit(noiseMM), noiseMM) / m.times
	case converts(m.unit, series.Celsius):
		m.marks = append(m.marks, ravenBlank, 999, 999.9, 9999, 9999.9)
		if m.unit == "K" { // a wider test would hide a wrong unit, which Table.Weather names
			m.marks = append(m.marks, 0)
		}
	default:
		m.marks = append(m.marks, ravenBlank)
	}
}

// isMark reports whether a value is one of the marks, to the precision of a 32-bit float.
func isMark(value float64, marks []float64) bool {
	for _, mark := range marks {
		if math.Abs(value-mark) <= 2e-7*math.Abs(mark) {
			return true
		}
	}
	return false
}

// screen sets to missing what cannot be a value, and returns how many and one of them.
func (m *meaning) screen(values []float64) (count int, example float64) {
	from, to := m.low, m.high // around 1 and free of marks, where nearly all values lie
	for _, mark := range m.marks {
		if margin := 1e-6 * math.Abs(mark); mark < 1 {
			from = max(from, mark+margin)
		} else {
			to = min(to, mark-margin)
		}
	}
	for i, value := range values {
		if value > from && value < to || math.IsNaN(value) {
			continue
		}
		if value < m.low || value > m.high || isMark(value, m.marks) {
			values[i], count, example = math.NaN(), count+1, value
		}
	}
	return count, example
}

// addRainAndSnow makes sure that precipitation is all of it.
func (r *reader) addRainAndSnow(fields []*field) []*field {
	with := func(q series.Quantity) []*field {
		return slices.DeleteFunc(slices.Clone(fields), func(f *field) bool { return f.quantity != q })
	}
	total, rain, snow := with(series.Precip), with(rainfall), with(snowfall)
	for _, f := range slices.Concat(rain, snow) {
		f.quantity = ""
	}
	switch {
	case len(total) > 0 || len(rain) == 0:
	case len(snow) == 0:
		for _, f := range rain {
			f.quantity = series.Precip
			r.notef("%q is called rain, and the file has no snowfall; it is taken for all of the precipitation.", named(f.name))
		}
	case len(rain) > 1 || len(snow) > 1 || rain[0].unit != snow[0].unit || rain[0].unit == series.CM ||
		!slices.EqualFunc(rain[0].traces, snow[0].traces, func(a, b trace) bool { return a.place == b.place }):
		r.warnf("%q and %q differ in unit or place, so they are not added up, and neither is taken for the precipitation.", named(rain[0].name), named(snow[0].name))
	default:
		sum := *rain[0]
		sum.name, sum.quantity, sum.traces = rain[0].name+" + "+snow[0].name, series.Precip, slices.Clone(sum.traces)
		for i := range sum.traces {
			sum.traces[i].values = slices.Clone(sum.traces[i].values)
			for j, value := range snow[0].traces[i].values {
				sum.traces[i].values[j] += value
			}
		}
		r.notef("Precipitation, %q, is the sum of %q and %q, which is taken to be snow as water.", named(sum.name), named(rain[0].name), named(snow[0].name))
		return append(fields, &sum)
	}
	return fields
}
