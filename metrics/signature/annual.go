package signature

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/freshet-hydro/freshet/metrics/internal/record"
)

// HalfFlowDay returns the mean day of the water year, counting from 1, by whose
// end half of the year's flow has passed (Court 1962). Gaps of up to three days
// are bridged by a line. A year with a longer one, or with no flow, is left out.
func (r Record) HalfFlowDay() (float64, error) {
	return r.measure("HalfFlowDay", func(d daily) (float64, error) {
		return d.meanOfYears(func(flow []float64) float64 {
			passed := floats.CumSum(make([]float64, len(flow)), flow)
			total := passed[len(passed)-1]
			if total == 0 {
				return math.NaN()
			}
			day, _ := slices.BinarySearch(passed, total/2)
			return float64(day + 1)
		})
	})
}

// SevenDayLow returns the mean, over the water years, of the lowest mean flow of
// seven days in a row, in the unit of Flow. Gaps are treated as in
// [Record.HalfFlowDay]. A drought that spans the turn of the year counts in both
// years; to avoid that, start the year in the season of high flow.
func (r Record) SevenDayLow() (float64, error) {
	const week = 7
	return r.measure("SevenDayLow", func(d daily) (float64, error) {
		return d.meanOfYears(func(flow []float64) float64 {
			lowest := math.Inf(1)
			for end := week; end <= len(flow); end++ {
				lowest = min(lowest, floats.Sum(flow[end-week:end]))
			}
			return lowest / week
		})
	})
}

// meanOfYears averages a measure of each whole water year, which is NaN for a dry year that it cannot judge.
func (d daily) meanOfYears(measure func(flow []float64) float64) (float64, error) {
	const longestGap = 3 // days
	flow, runs := slices.Clone(d.flow), record.Runs(d.flow)
	for i := 1; i < len(runs); i++ {
		if before, after := runs[i-1][1]-1, runs[i][0]; after-before-1 <= longestGap {
			floats.Span(flow[before:after+1], flow[before], flow[after])
		}
	}
	var values []float64
	for _, year := range d.calendar.Years(len(flow)) {
		if year.From >= 0 && year.To <= len(flow) && !floats.HasNaN(flow[year.From:year.To]) {
			values = append(values, measure(flow[year.From:year.To]))
		}
	}
	if len(values) == 0 {
		return 0, fmt.Errorf("there is no whole water year without a gap of more than %d days", longestGap)
	}
	if values = slices.DeleteFunc(values, math.IsNaN); len(values) == 0 {
		return 0, errors.New("there is no flow in any whole water year")
	}
	return stat.Mean(values, nil), nil
}
