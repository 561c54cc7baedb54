package series

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Beyond any on record.
const (
	coldest, hottest = -90, 70 // °C
	wettest          = 2000    // mm in a day
	largestFlow      = 500_000 // m³/s; the Amazon in flood has some 350,000
)

// ravenBlank is what the Raven model writes for no value.
const ravenBlank = -1.2345

// A screening looks through one column for numbers that stand for no value.
type screening struct {
	*Column
	table    *Table
	voided   []float64 // the first few different ones
	count    int
	first    int  // row
	positive bool // some of them were not below zero
}

// Screen sets to missing, in place, the numbers that look like marks for no value
// or that their column's quantity cannot have, other than those to keep, and adds
// to the Notes. The readers have done this to the tables that they return.
func (t *Table) Screen(keep ...float64) {
	for i := range t.Columns {
		t.screen(&t.Columns[i], nil, keep)
	}
}

// screen sets to missing, and reports, the marks that the file names, those
// that look like marks, and values that the column's quantity cannot have.
func (t *Table) screen(c *Column, marks, keep []float64) {
	s := screening{Column: c, table: t, first: len(c.Values)}
	kept := map[int]float64{} // by row; they are out of sight meanwhile
	for row := 0; len(keep) > 0 && row < len(c.Values); row++ {
		if v := c.Values[row]; slices.ContainsFunc(keep, func(k float64) bool { return float32(k) == float32(v) }) {
			kept[row], c.Values[row] = v, math.NaN()
		}
	}
	if len(marks) > 0 {
		s.void(func(v float64) bool { return slices.Contains(marks, v) })
	}
	// Marks lie at the ends of the range, but one may hide another.
	low, high := valueRange(c.Values)
	for range 8 {
		mark := low
		if low > high || !s.isMark(low, high) {
			if mark = high; low > high || !s.isMark(high, high) {
				break
			}
		}
		s.void(func(v float64) bool { return v == mark })
		low, high = valueRange(c.Values)
	}
	if low <= ravenBlank && s.hasRavenBlank() {
		s.void(func(v float64) bool { return v == ravenBlank })
	}
	if least, most := s.limits(); low < least || high > most {
		s.voidBeyond(least, most)
	}
	for row, v := range kept {
		c.Values[row] = v
	}
	if s.count > 0 {
		values := count(s.count, "value")
		if c.Quantity == Flow && !s.positive {
			values += " below zero"
		}
		t.warnf("Column %s has %s set to missing, first at %s, as a mark for no value or as impossible: %s.",
			named(c.Name), values, t.stamp(s.first), strings.ReplaceAll(strings.Trim(fmt.Sprintf("%.7g", s.voided), "[]"), " ", ", "))
	}
}

func valueRange(values []float64) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, v := range values {
		if v < low {
			low = v
		}
		if v > high {
			high = v
		}
	}
	return low, high
}

func (s *screening) void(is func(float64) bool) {
	for row, v := range s.Values {
		if is(v) {
			if len(s.voided) < 5 && !slices.Contains(s.voided, v) {
				s.voided = append(s.voided, v)
			}
			s.Values[row], s.count, s.first = math.NaN(), s.count+1, min(s.first, row)
			s.positive = s.positive || v >= 0
		}
	}
}

// limits returns the range that the column's quantity can have, in its unit.
func (s *screening) limits() (least, most float64) {
	unit, step := lookupUnit(s.Unit), s.table.Step
	least, most = math.Inf(-1), math.Inf(1)
	days := max(1, step.Hours()/24)
	switch q, kind := s.Quantity, s.Unit.kind(); {
	case q == Precip && kind == depthKind:
		least, most = 0, wettest*days
	case q == Precip:
		return 0, most
	case q == PET && kind == depthKind:
		least, most = -50*days, wettest*days // dew is below zero
	case q == Flow && kind == dischargeKind:
		least, most = -largestFlow, largestFlow
	case q.isTemperature() && kind == temperatureKind:
		least, most = coldest, hottest
	default:
		return least, most
	}
	return unit.fromBase(least, step), unit.fromBase(most, step)
}

func (q Quantity) isTemperature() bool { return q == Temp || q == TempMin || q == TempMax }

// voidBeyond sets impossible values to missing, unless there are so many that
// the unit is more likely at fault: leaving them out would hide that.
func (s *screening) voidBeyond(least, most float64) {
	if s.Quantity == Precip {
		s.zeroNoise()
	}
	impossible := func(v float64) bool { return v < least || v > most }
	all, bad, kinds := 0, 0, map[float64]bool{}
	for _, v := range s.Values {
		if present(v) {
			all++
		}
		if impossible(v) {
			if bad++; len(kinds) < 10 {
				kinds[v] = true
			}
		}
	}
	if bad > 0 && bad == all || len(kinds) > 1 && 2*bad > all || len(kinds) > 5 && 50*bad > all {
		s.table.warnf("Column %s has %s that a %s in %s cannot have; check its unit.", named(s.Name), count(bad, "value"), s.Quantity, quote(string(s.Unit)))
		return
	}
	s.void(impossible)
}

// zeroNoise takes precipitation just below zero, as packing or subtraction
// leaves it, for none.
func (s *screening) zeroNoise() {
	const rounding = -1e-9 // not worth a note
	noise, zeroed := rounding, 0
	if s.Unit.kind() == depthKind {
		noise = lookupUnit(s.Unit).fromBase(-0.001, s.table.Step)
	}
	for row, v := range s.Values {
		if v < 0 && v > noise {
			if s.Values[row] = 0; v < rounding {
				zeroed++
			}
		}
	}
	if zeroed > 0 {
		s.table.notef("Column %s has %s less than 0.001 mm below zero, taken as 0.", named(s.Name), count(zeroed, "value"))
	}
}

// looksLikeMark recognises -99, 999.9, -88, 8888, -5555, the ends of a 16-bit integer and
// fill values such as 1e20.
func looksLikeMark(v float64) bool {
	size := math.Abs(v)
	if size < 9.9 || size >= 1e20 {
		return size >= 1e20 || v == ravenBlank
	}
	digits := strings.Replace(strconv.FormatFloat(size, 'f', -1, 32), ".", "", 1)
	oneDigit := strings.Trim(digits, digits[:1]) == ""
	return oneDigit && (digits[0] == '9' || v < -100 || digits[0] >= '7' && (v < 0 || len(digits) >= 4)) || size == 32767 || v == -32768
}

// isConvertedMark recognises a usual mark that went through a change of unit.
func isConvertedMark(v float64) bool {
	return slices.ContainsFunc([]float64{999, 999.9, 9999, 99999}, func(mark float64) bool {
		return slices.ContainsFunc([]float64{CMSPerCFS, 1 / CMSPerCFS, MMPerInch, 1 / MMPerInch, 0.3048}, func(factor float64) bool {
			off := math.Abs(math.Abs(v)/(mark*factor) - 1)
			return off < 0.0002 || v < 0 && off < 0.002 // few real values are below zero, so it may have been rounded more
		})
	})
}

// isMark reports whether the lowest or the highest value stands for none. A
// river can carry 999 ft³/s and a tide can turn it to −99, so a mark must also
// stand apart from the other values.
func (s *screening) isMark(v, high float64) bool {
	unit, base := lookupUnit(s.Unit), v
	if unit != nil {
		base = unit.toBase(v, s.table.Step)
	}
	isTemp := s.Quantity.isTemperature() && s.Unit.kind() == temperatureKind
	marked := looksLikeMark(v) || isConvertedMark(v)
	switch {
	case len(s.Values) == 1: // nothing to stand apart from
		return false
	case isTemp && (base < coldest || base > hottest):
		return marked
	case isTemp && base > -65, v == 0, !isTemp && !marked && (v > 0 || s.Quantity != Flow):
		return false
	}
	times, others, nearest := 0, 0, 0.0 // nearest is the largest other size on the same side of zero
	nearestTemp := math.Inf(1)
	for _, w := range s.Values {
		switch {
		case w == v:
			times++
		case present(w):
			others++
			nearestTemp = min(nearestTemp, w)
			if size := w * math.Copysign(1, v); size > nearest && !(size > math.Abs(v)/20 && looksLikeMark(w)) {
				nearest = size
			}
		}
	}
	size, repeated := math.Abs(v), times >= 3
	switch {
	case isTemp: // as −99 °F is, in whatever unit
		return others == 0 || unit.toBase(nearestTemp, s.table.Step)-base > 15
	case v < 0 && s.Quantity == Precip:
		return true
	case v < 0 && s.Quantity == Flow:
		// Converted to a depth, a mark is any number, but always the same one.
		manyDigits := len(strings.Trim(strings.Replace(strconv.FormatFloat(size, 'f', -1, 32), ".", "", 1), "0")) >= 3
		return size > 3*nearest && (marked || others > 0 && size > 20 && size > 3*high) || repeated && (size >= 1 && size > 50*nearest || nearest == 0 && manyDigits)
	case v < 0:
		return size >= 99 && size > 3*nearest && (looksLikeMark(v) || repeated)
	case s.Quantity == Precip || s.Quantity == PET:
		return base >= 777 && size > 1.5*nearest || base >= 99 && repeated && others > 0 && size > 1.2*nearest
	case size < 777, others == 0:
		return false
	case s.Quantity == "":
		return size > 999 && size > 10*nearest && looksLikeMark(v)
	}
	return size > 10*nearest || size > 999 && size > 3*nearest || repeated && size > 1.5*nearest
}

// hasRavenBlank tells the mark from a value that happens to equal it, which one
// of many given to four decimals may.
func (s *screening) hasRavenBlank() bool {
	times, alike := 0, 0
	for _, v := range s.Values {
		if v < -1.1 && v > -1.4 {
			if v == ravenBlank {
				times++
			} else if math.Abs(math.Remainder(v*1000, 1)) > 1e-6 {
				alike++
			}
		}
	}
	return times > 0 && times > alike/500+min(alike, 1)
}
