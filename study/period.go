package study

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/freshet-hydro/freshet/internal/screen"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/series"
)

// extent returns the first row at which all the columns have values, and the row
// after the last. They are equal if there is none.
func extent(table *series.Table, columns ...int) (from, to int) {
	lacks := func(row int) bool {
		return slices.ContainsFunc(columns, func(c int) bool { return math.IsNaN(table.Columns[c].Values[row]) })
	}
	for to = table.Len(); to > 0 && lacks(to-1); {
		to--
	}
	for from < to && lacks(from) {
		from++
	}
	return from, to
}

// trim cuts the table to the days that have weather and, but for a warm-up, flow.
func (s *preparation) trim(b *Basin, table *series.Table) (*series.Table, error) {
	// The bounds are calendar dates, whatever their zone or their time of day.
	midnight := func(t time.Time, daysOn int) time.Time {
		if t.IsZero() {
			return t
		}
		return time.Date(t.Year(), t.Month(), t.Day()+daysOn, 0, 0, 0, 0, table.Start.Location())
	}
	within := ""
	if !s.From.IsZero() || !s.To.IsZero() {
		within = " within study.Settings.From and study.Settings.To"
	}
	table = table.Between(midnight(s.From, 0), midnight(s.To, 1))
	from, to := extent(table, precipColumn, tempColumn)
	flowFrom, flowTo := extent(table, flowColumn)
	span := func(from, to int) string { return dateText(table.Time(from)) + " to " + dateText(table.Time(to-1)) }
	switch {
	case from == to:
		return nil, fmt.Errorf("%s: no day%s has both precipitation and temperature", table.Source, within)
	case !s.hasFlow:
		flowFrom, flowTo = from, to
	case flowFrom == flowTo:
		return nil, fmt.Errorf("no day%s has a flow", within)
	case flowFrom >= to || from >= flowTo:
		return nil, fmt.Errorf("the weather (%s) and the flow (%s) do not overlap: they have no dates in common", span(from, to), span(flowFrom, flowTo))
	}
	// One file was put together as one record, so it is cut only if much of it has no flow.
	slack := 0
	if s.oneFile {
		slack = (to - from) / 4
	}
	if flowFrom-from > slack && !s.KeepBefore {
		first := table.Time(flowFrom)
		year := first.Year() - 1 // of the last water year to start a full year before
		if first.Month() < b.waterYear() {
			year--
		}
		from = max(from, table.Index(time.Date(year, b.waterYear(), 1, 0, 0, 0, 0, time.UTC)))
	}
	if to-flowTo > slack && !s.KeepAfter {
		to = flowTo
	}
	if to-from < table.Len() {
		b.notef("The record is cut to %s; outside that, weather or flow is lacking.", span(from, to))
	}
	return table.Between(table.Time(from), table.Time(to)), nil
}

// Split returns the usual split: from the start of the first water year, a year
// of warm-up and then two halves. Where that would leave a period without a year,
// or with few flows, it makes one that suits the record and adds to b's Warnings.
func (b *Basin) Split() (model.Split, error) {
	const year, fewest = 365, 30 // days; flows in a period
	if b.Flow == nil {
		return model.Split{}, errors.New("the basin has no flow to calibrate on; if one file has both weather and flow, give it as both")
	}
	defer func() { b.Warnings = screen.Merge(b.Warnings) }() // each once, however often it is asked
	n := len(b.Weather)
	var observed []int
	for i, v := range b.Flow {
		if present(v) {
			observed = append(observed, i)
		}
	}
	flowsFrom := func(step int) int { i, _ := slices.BinarySearch(observed, step); return len(observed) - i }
	split, err := model.SplitByWaterYear(b.Weather, b.waterYear())
	if err != nil || n-split.Calibration < 2*year {
		split = model.Split{Calibration: min(year, n/3)}
		if len(observed) > 0 {
			split.Calibration = max(split.Calibration, min(observed[0], n-1))
		}
		split.Validation = split.Calibration + (n-split.Calibration)/2
		b.warnf("The record is short, %s. It is used from its first day, with a warm-up of %s; the parameters and the scores are uncertain.",
			count(n, "day"), count(split.Calibration, "day"))
	}
	scored := flowsFrom(split.Calibration)
	if scored < 2*fewest {
		return split, fmt.Errorf("the record is too short: %s after a warm-up of %s have both weather and flow, and at least %d are needed",
			count(scored, "day"), count(split.Calibration-split.Start, "day"), 2*fewest)
	}
	if held := flowsFrom(split.Validation); min(held, scored-held) < max(fewest, scored/5) {
		split.Validation = observed[len(observed)-(scored+1)/2]
		b.warnf("Most of the flows lie in one half of the record, so it is split at %s, which gives each period half of them.",
			dateText(b.Weather[split.Validation].Time))
	}
	return split, nil
}
