package chart

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// An axis maps values to a share of its length.
type axis struct {
	label    string
	log      bool
	reversed bool
	fromZero bool           // the range includes zero or, if logarithmic, stops six decades down
	tight    bool           // the range ends at the data, with no margin
	fixed    bool           // lo and hi are given
	whole    bool           // only whole numbers are labelled
	zone     *time.Location // not nil if the values are seconds since 1970
	named    []tick         // optional: the ticks to choose from, in place of round values

	lo, hi float64
}

type tick struct {
	value float64
	label string
	below string // a second line: the day under an hour, the year under a month
}

// shows reports whether the value has a place on the axis.
func (a *axis) shows(v float64) bool { return !math.IsNaN(v) && (!a.log || v >= tiny) }

// cover sets the range from that of the data.
func (a *axis) cover(lo, hi float64) {
	const margin = 0.04
	switch {
	case a.fixed:
	case a.zone != nil:
		if a.lo, a.hi = lo, hi; lo == hi {
			a.lo, a.hi = lo-day, hi+day
		} else if hi-lo < 2 {
			a.lo, a.hi = lo-1, hi+1
		}
	case a.log:
		if a.fromZero { // a receding model nears zero for ever, and would flatten the rest
			lo = max(lo, hi*1e-6)
		}
		factor := math.Pow(hi/lo, margin)
		if hi/lo < 1+1e-9 {
			factor = 2
		} else if a.tight {
			factor = 1
		}
		a.lo, a.hi = max(lo/factor, tiny), hi*factor
	default:
		if a.fromZero {
			lo, hi = min(lo, 0), max(hi, 0)
		}
		pad := margin * (hi - lo)
		if size := max(-lo, hi); size < tiny {
			lo, hi, pad = 0, 1, 0
		} else if hi-lo < 1e-9*size {
			pad = size / 10
		} else if a.tight {
			pad = 0
		}
		a.lo, a.hi = lo-pad, hi+pad
		if lo >= 0 {
			a.lo = max(a.lo, 0)
		}
	}
}

// share returns the place of v, from 0 at the left or bottom to 1, or NaN.
func (a *axis) share(v float64) float64 {
	if !a.shows(v) {
		return math.NaN()
	}
	share := (v - a.lo) / (a.hi - a.lo)
	if a.log {
		share = math.Log(max(v, a.lo)/a.lo) / math.Log(a.hi/a.lo)
	}
	if a.reversed {
		return 1 - share
	}
	return share
}

// ticks returns round values in the range, about as many as asked for at most.
func (a *axis) ticks(most int) []tick {
	most = max(most, 2)
	switch {
	case a.named != nil:
		return everyFew(slices.DeleteFunc(slices.Clone(a.named), func(t tick) bool { return t.value < a.lo || t.value > a.hi }), most)
	case a.zone != nil:
		return dateTicks(a.lo, a.hi, most, a.zone)
	case a.log && a.hi/a.lo >= 8:
		return logTicks(a.lo, a.hi, most)
	}
	step := roundStep((a.hi - a.lo) / float64(most))
	if a.whole {
		step = max(step, 1)
	}
	var ticks []tick
	for k := math.Ceil(a.lo/step - 1e-9); k <= a.hi/step+1e-9; k++ {
		ticks = append(ticks, tick{value: max(k*step, a.lo), label: formatTick(k*step, step, max(-a.lo, a.hi))})
	}
	return ticks
}

// everyFew keeps evenly spaced ticks, no more than most.
func everyFew(ticks []tick, most int) (kept []tick) {
	for i := 0; i < len(ticks); i += (len(ticks) + most - 1) / most {
		kept = append(kept, ticks[i])
	}
	return kept
}

// roundStep returns the least of 1, 2, 5, 10, 20… times a power of ten that is at least v.
func roundStep(v float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(v)))
	for _, m := range []float64{1, 2, 5} {
		if m*power >= v*(1-1e-9) {
			return m * power
		}
	}
	return 10 * power
}

func logTicks(lo, hi float64, most int) (ticks []tick) {
	decades := math.Log10(hi / lo)
	multiples := []float64{1}
	if 2.2*decades <= float64(most) || decades < 2 {
		multiples = []float64{1, 2, 5}
	}
	stride := int(math.Ceil(decades / float64(most)))
	for e := int(math.Floor(math.Log10(lo))); math.Pow10(e) <= hi; e++ {
		for _, m := range multiples {
			if v := m * math.Pow10(e); e%stride == 0 && v >= lo && v <= hi {
				ticks = append(ticks, tick{value: v, label: formatTick(v, v, v)})
			}
		}
	}
	return ticks
}

// formatTick writes v with the digits that ticks a step apart need, on an axis
// whose values reach size.
func formatTick(v, step, size float64) string {
	if v == 0 {
		return "0"
	}
	exponent := func(v float64) int { return int(math.Floor(math.Log10(v) + 1e-9)) }
	text := strconv.FormatFloat(v, 'f', max(-exponent(step), 0), 64)
	if size >= 1e8 || size < 0.99e-4 {
		text = strconv.FormatFloat(v, 'e', max(exponent(math.Abs(v))-exponent(step), 0), 64)
		text = strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-").Replace(text)
	}
	return strings.ReplaceAll(text, "-", "−")
}
