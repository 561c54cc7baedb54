package chart

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/freshet-hydro/freshet/internal/check"
)

// Magnitudes between these can be subtracted, padded and divided freely.
const tiny, huge = 1e-100, 1e100

// checkValues requires n values, each missing or of a size that can be drawn.
func checkValues(field string, values []float64, n int, like string) error {
	if len(values) != n {
		return fmt.Errorf("%s has %s and %s has %d; they must match", field, check.Count(len(values), "value"), like, n)
	}
	for i, v := range values {
		if math.Abs(v) > huge {
			return fmt.Errorf("%s[%d] is %g; it must be within ±%g, or NaN if missing", field, i, v, huge)
		}
	}
	return nil
}

// checkOptional is checkValues for a slice that may be left empty.
func checkOptional(field string, values []float64, n int, like string) error {
	if len(values) == 0 {
		return nil
	}
	return checkValues(field, values, n, like)
}

func checkSeries(field string, series []Series, n int) error {
	for i, s := range series {
		if err := checkValues(fmt.Sprintf("%s[%d].Values", field, i), s.Values, n, "Time"); err != nil {
			return err
		}
	}
	return nil
}

// A timeline is a series of times as positions on an axis.
type timeline struct {
	seconds []float64 // since 1970
	step    float64   // the median spacing, s
	regular bool      // whether a longer spacing means that steps were skipped
	zone    *time.Location
}

func newTimeline(field string, times []time.Time) (timeline, error) {
	if len(times) == 0 {
		return timeline{}, errors.New(field + " is empty")
	}
	line := timeline{seconds: make([]float64, len(times)), step: day, zone: times[0].Location()}
	spacings := make([]float64, 0, len(times))
	for i, t := range times {
		if t.Year() < 1 || t.Year() > 9999 {
			return line, fmt.Errorf("%s[%d] is in year %d; it must be from 1 to 9999", field, i, t.Year())
		}
		line.seconds[i] = float64(t.Unix()) + float64(t.Nanosecond())/1e9
		if i == 0 {
			continue
		}
		if !t.After(times[i-1]) {
			return line, fmt.Errorf("%s[%d] is %s, not after the time before it", field, i, t.Format(time.RFC3339))
		}
		spacings = append(spacings, line.seconds[i]-line.seconds[i-1])
	}
	if len(spacings) > 0 {
		slices.Sort(spacings)
		line.step = spacings[len(spacings)/2]
		// Months differ by 11%, and days by 4% when the clocks change.
		line.regular = spacings[0] > 0.85*line.step && spacings[len(spacings)*3/4] < 1.15*line.step
	}
	return line, nil
}

// skips reports whether steps are missing between time i and the next.
func (t timeline) skips(i int) bool {
	return t.regular && i+1 < len(t.seconds) && t.seconds[i+1]-t.seconds[i] > 1.5*t.step
}

// points pairs values with their times, and marks skipped steps as missing.
func (t timeline) points(values []float64) []point {
	points := make([]point, 0, len(values))
	for i, v := range values {
		points = append(points, point{t.seconds[i], v})
		if t.skips(i) {
			points = append(points, point{t.seconds[i] + t.step, math.NaN()})
		}
	}
	return points
}

func (t timeline) axis() *axis { return &axis{zone: t.zone, tight: true} }

func pair(x, y []float64) []point {
	points := make([]point, len(x))
	for i := range x {
		points[i] = point{x[i], y[i]}
	}
	return points
}

// withUnit words an axis label, such as "Flow (m³/s)".
func withUnit(quantity, unit string) string {
	if unit == "" {
		return quantity
	}
	return quantity + " (" + unit + ")"
}

func flowLabel(quantity, unit string) string { return withUnit(cmp.Or(quantity, "Flow"), unit) }
