package frequency

import (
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

	// MaxMissing is how much of a year may be missing, in all. The default is
	// none, as gauges tend to fail in floods. Whatever it is, a year is left out if
	// the flow next to a gap is more than half of the year's peak.
	MaxMissing time.Duration
}

// Maxima are the peaks of the water years that are complete enough.
type Maxima struct {
	Years    []int       // each named for the calendar year in which it ends
	Times    []time.Time // the start of each peak's step
	Peaks    []float64   // in the unit of the flow
	Warnings []string    // which years were left out for gaps, and whether one had a large flood
}

// AnnualMaxima returns the highest flow of each water year. The first step begins
// at start, whose offset from UTC holds throughout. The step is 24 hours or a whole
// fraction of that, and NaN is missing, as is the part of a year outside the record.
//
// The peaks are means over a step. A daily mean is lower than the instantaneous
// peak, and far lower in a small basin.
func AnnualMaxima(flow []float64, start time.Time, step time.Duration, settings MaximaSettings) (Maxima, error) {
	calendar, err := record.NewCalendar(start, step, settings.WaterYearStart)
	if err := check.All("frequency.AnnualMaxima", record.CheckValues("flow", flow), err,
		check.NonNegative("MaxMissing, in hours,", settings.MaxMissing.Hours())); err != nil {
		return Maxima{}, err
	}
	var m Maxima
	var gappy []string
	lost, lostYear := 0.0, 0 // the highest flow in a year that is left out
	for _, year := range calendar.Years(len(flow)) {
		from, to := max(year.From, 0), min(year.To, len(flow))
		values, whole := flow[from:to], year.To-year.From
		at, present, besideGap := -1, 0, 0.0
		for i, q := range values {
			if math.IsNaN(q) {
				continue
			}
			if present++; at < 0 || q > values[at] {
				at = i
			}
			for _, next := range [2]int{from + i - 1, from + i + 1} {
				if next >= year.From && next < year.To && (next < from || next >= to || math.IsNaN(flow[next])) {
					besideGap = max(besideGap, q)
				}
			}
		}
		if at >= 0 && time.Duration(whole-present)*step <= settings.MaxMissing && besideGap <= values[at]/2 {
			m.Years, m.Times, m.Peaks = append(m.Years, year.Name), append(m.Times, calendar.Time(from+at)), append(m.Peaks, values[at])
			continue
		}
		if present < len(values) { // a year that the record merely ends in needs no mention
			gappy = append(gappy, fmt.Sprint(year.Name))
		}
		if at >= 0 && values[at] > lost {
			lost, lostYear = values[at], year.Name
		}
	}
	if len(gappy) > 0 {
		m.Warnings = append(m.Warnings, "Water years left out, since a gap may hide their flood: "+strings.Join(gappy, ", ")+".")
	}
	if len(m.Peaks) > 0 && lost > slices.Max(m.Peaks) {
		m.Warnings = append(m.Warnings, fmt.Sprintf("The highest flow on record is in water year %d, which is incomplete and left out. Floods estimated without it are likely too low.", lostYear))
	}
	return m, nil
}
