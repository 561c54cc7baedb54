package record

import (
	"fmt"
	"math"
	"slices"
	"time"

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
func (s *Source) trim(b *Basin, table *series.Table) (*series.Table, error) {
	end, within := time.Time{}, ""
	if !s.to.IsZero() {
		end = s.to.Add(day)
	}
	if !s.from.IsZero() || !s.to.IsZero() {
		within = " within -from and -to"
	}
	table = table.Between(s.from, end)
	from, to := extent(table, precipColumn, tempColumn)
	flowFrom, flowTo := extent(table, flowColumn)
	span := func(from, to int) string { return dateText(table.Time(from)) + " to " + dateText(table.Time(to-1)) }
	switch {
	case from == to:
		return nil, fmt.Errorf("%s: no day%s has both precipitation and temperature", table.Source, within)
	case flowFrom == flowTo:
		return nil, fmt.Errorf("no day%s has a flow", within)
	case flowFrom >= to || from >= flowTo:
		return nil, fmt.Errorf("the weather (%s) and the flow (%s) do not overlap: they have no dates in common", span(from, to), span(flowFrom, flowTo))
	}
	// One file was put together as one record, so it is cut only if much of it has no flow.
	slack := 0
	if s.In != "" {
		slack = (to - from) / 4
	}
	if flowFrom-from > slack {
		warmup := table.Time(flowFrom).AddDate(-1, -9, 0) // its year is that of the last 1 October a full year before
		from = max(from, table.Index(time.Date(warmup.Year(), time.October, 1, 0, 0, 0, 0, time.UTC)))
	}
	if to-flowTo > slack && !s.Ahead {
		to = flowTo
	}
	if to-from < table.Len() {
		b.notef("The record is cut to %s; outside that, weather or flow is lacking.", span(from, to))
	}
	return table.Between(table.Time(from), table.Time(to)), nil
}

// Split returns the usual split: from the first 1 October, a year of warm-up and
// then two halves. Where that would leave a period without a year, or with few
// flows, it makes one that suits the record and adds a warning.
func (b *Basin) Split() (model.Split, error) {
	const year, fewest = 365, 30 // days; flows in a period
	n := len(b.Weather)
	var observed []int
	for i, v := range b.Flow {
		if present(v) {
			observed = append(observed, i)
		}
	}
	flowsFrom := func(step int) int { i, _ := slices.BinarySearch(observed, step); return len(observed) - i }
	split, err := model.SplitRecord(b.Weather)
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
