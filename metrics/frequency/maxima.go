package frequency

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/metrics/internal/record"
)

// MaximaSettings adjusts [AnnualMaxima].
type MaximaSettings struct {
	WaterYearStart time.Month // 0 means October; south of the equator, April is usual

	// MaxMissing is how much of a year may be missing, in all: a step or more.
	// 0 means seven days, and a negative value none.
	MaxMissing time.Duration
}

// Maxima are the peaks of the water years that are complete enough.
type Maxima struct {
	Years    []int       // each named for the calendar year in which it ends
	Times    []time.Time // the start of each peak's step
	Peaks    []float64   // in the unit of the flow
	Warnings []string    // of years left out for gaps, a large flood lost with them, and a flood counted twice
}

// AnnualMaxima returns the highest flow of each water year. The first step begins
// at start, whose offset from UTC holds throughout. The step is 24 hours or a whole
// fraction of that, and NaN is missing, as is the part of a year outside the record.
//
// Gauges fail in floods, so a year is also left out if a gap borders on a flow that
// is high both for the year and for the river: over half the year's peak, and over
// halfway from the record's median flow to its median annual peak. The first test
// alone would drop dry years and raise the curve, and the second alone would lower it.
//
// The peaks are means over a step. A daily mean is lower than the instantaneous
// peak, and far lower in a small basin.
func AnnualMaxima(flow []float64, start time.Time, step time.Duration, settings MaximaSettings) (Maxima, error) {
	calendar, err := record.NewCalendar(start, step, settings.WaterYearStart)
	if err == nil && settings.MaxMissing > 0 && settings.MaxMissing < step {
		err = fmt.Errorf("MaxMissing is %v, less than the step of %v; it is a time.Duration, such as 30*24*time.Hour, or negative to allow no gap", settings.MaxMissing, step)
	}
	if err := check.All("frequency.AnnualMaxima", record.CheckValues("flow", flow), err); err != nil {
		return Maxima{}, err
	}
	allowed := int(max(cmp.Or(settings.MaxMissing, 7*record.Day), 0) / step)
	var years []waterYear
	var peaks []float64
	for _, span := range calendar.Years(len(flow)) {
		year := survey(flow, span)
		if years = append(years, year); year.missing <= allowed {
			peaks = append(peaks, year.peak)
		}
	}
	highWater := (median(flow) + median(peaks)) / 2

	var m Maxima
	var gappy []string
	var lost waterYear // of those left out, the one with the highest flow
	for _, year := range years {
		if year.missing <= allowed && year.besideGap <= max(highWater, year.peak/2) && year.at >= 0 {
			m.Years, m.Times, m.Peaks = append(m.Years, year.Name), append(m.Times, calendar.Time(year.at)), append(m.Peaks, year.peak)
			continue
		}
		if year.gappy { // a year that the record merely ends in needs no mention
			gappy = append(gappy, fmt.Sprint(year.Name))
		}
		if year.peak > lost.peak {
			lost = year
		}
	}
	if len(gappy) > 0 {
		m.Warnings = append(m.Warnings, "Water years left out, since a gap may hide their flood: "+strings.Join(gappy, ", ")+".")
	}
	if n := len(m.Peaks); n > 0 && lost.peak > slices.Sorted(slices.Values(m.Peaks))[n-1-n/10] {
		m.Warnings = append(m.Warnings, fmt.Sprintf("One of the highest flows on record is in water year %d, which is incomplete and left out. Floods estimated without it are likely too low.", lost.Name))
	}
	for i := 1; i < len(m.Times); i++ {
		if m.Times[i].Sub(m.Times[i-1]) <= 5*record.Day && min(m.Peaks[i-1], m.Peaks[i]) > 0 {
			m.Warnings = append(m.Warnings, fmt.Sprintf("The peaks of %s and %s may be one flood, counted in two water years. Start the water year in a drier month.",
				m.Times[i-1].Format(time.DateOnly), m.Times[i].Format(time.DateOnly)))
		}
	}
	return m, nil
}

// A waterYear is what the record shows of one.
type waterYear struct {
	record.Year
	peak      float64 // NaN if all is missing
	at        int     // the step of the peak, or -1
	missing   int     // steps, with those outside the record
	gappy     bool    // whether any inside the record is missing
	besideGap float64 // the highest flow next to a missing step
}

func survey(flow []float64, span record.Year) waterYear {
	known := func(i int) bool { return i >= 0 && i < len(flow) && !math.IsNaN(flow[i]) }
	year := waterYear{Year: span, peak: math.NaN(), at: -1}
	for i := span.From; i < span.To; i++ {
		if known(i) {
			if year.at < 0 || flow[i] > year.peak {
				year.peak, year.at = flow[i], i
			}
			continue
		}
		year.missing++
		year.gappy = year.gappy || i >= 0 && i < len(flow)
		for _, next := range [2]int{i - 1, i + 1} {
			if known(next) {
				year.besideGap = max(year.besideGap, flow[next])
			}
		}
	}
	return year
}

// median is that of the values that are not missing, or NaN if there are none.
func median(values []float64) float64 {
	sorted := slices.DeleteFunc(slices.Clone(values), math.IsNaN)
	if len(sorted) == 0 {
		return math.NaN()
	}
	slices.Sort(sorted)
	return sorted[len(sorted)/2]
}
