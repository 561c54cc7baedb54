package series

import (
	"math"
	"slices"
	"time"
)

// ResampleSettings adjusts [Table.Resample].
type ResampleSettings struct {
	// Sum and Mean name columns to add up or to average, whatever their Quantity.
	Sum, Mean []string

	// Coverage is the least share of a new step, above 0 and up to 1, that must
	// have values for a mean, a minimum or a maximum to be given; 0 means all
	// of it. A sum always needs all.
	Coverage float64
}

// Resample returns the table at a longer step, a whole multiple of its own.
// A row counts towards the step in which its time falls. Steps are counted from
// midnight, on the clock of Start, before the first row, and steps of whole days
// become calendar dates.
//
// Depths of precipitation, evaporation and flow are summed. TempMin keeps its
// least value and TempMax its greatest. Temperatures, discharges and rates are
// averaged. Any other column must be named in the settings, since a depth may
// be an amount or a level.
func (t *Table) Resample(step time.Duration, settings ResampleSettings) (*Table, error) {
	if err := t.validate(); err != nil {
		return nil, err
	}
	if step < t.Step || step%t.Step != 0 {
		return nil, t.errorf("", "a step of %v is not a whole multiple of the table's %v", step, t.Step)
	}
	if !(settings.Coverage >= 0 && settings.Coverage <= 1) {
		return nil, t.errorf("ResampleSettings.Coverage", "the coverage is %g; it must be from 0 to 1", settings.Coverage)
	}
	statistics, err := t.statistics(settings)
	if err != nil {
		return nil, err
	}
	year, month, date := t.Start.Date()
	hour, minute, second := t.Start.Clock()
	sinceMidnight := time.Duration(hour*3600+minute*60+second)*time.Second + time.Duration(t.Start.Nanosecond())
	out := *t
	out.Notes = slices.Clone(t.Notes)
	out.Start, out.Step, out.Columns = t.Start.Add(-(sinceMidnight % step)), step, slices.Clone(t.Columns)
	if step%day == 0 {
		out.Start = time.Date(year, month, date, 0, 0, 0, 0, time.UTC)
	}
	per, lead := int(step/t.Step), int(sinceMidnight%step/t.Step) // lead rows of the first step precede the table
	for i, c := range t.Columns {
		need := per
		if statistics[i] != bySum && settings.Coverage > 0 {
			need = max(1, int(math.Ceil(settings.Coverage*float64(per)-1e-9)))
		}
		out.Columns[i].Values = nil
		for lo := -lead; lo < len(c.Values) && len(c.Values) > 0; lo += per {
			group := c.Values[max(lo, 0):min(lo+per, len(c.Values))]
			out.Columns[i].Values = append(out.Columns[i].Values, statistics[i].of(group, need))
		}
	}
	return &out, nil
}

type statistic int

const (
	byMean statistic = iota
	bySum
	byMin
	byMax
)

// statistics chooses how each column is resampled.
func (t *Table) statistics(settings ResampleSettings) ([]statistic, error) {
	sums, err := t.indexes(settings.Sum)
	if err != nil {
		return nil, err
	}
	means, err := t.indexes(settings.Mean)
	if err != nil {
		return nil, err
	}
	chosen := make([]statistic, len(t.Columns))
	for i, c := range t.Columns {
		unit := lookupUnit(c.Unit)
		switch summed, averaged := slices.Contains(sums, i), slices.Contains(means, i); {
		case summed && averaged:
			return nil, t.errorf("", "column %s is named for both a sum and a mean", quote(c.Name))
		case summed:
			chosen[i] = bySum
		case averaged:
			chosen[i] = byMean
		case c.Quantity == TempMin:
			chosen[i] = byMin
		case c.Quantity == TempMax:
			chosen[i] = byMax
		case c.Quantity == Temp, unit != nil && (unit.kind != depthKind || unit.per != 0):
			chosen[i] = byMean
		case unit != nil && c.Quantity != "":
			chosen[i] = bySum
		default:
			return nil, t.errorf("ResampleSettings.Sum or ResampleSettings.Mean", "column %s could be summed or averaged", quote(c.Name))
		}
	}
	return chosen, nil
}

// of returns NaN if fewer than need values are present.
func (s statistic) of(values []float64, need int) float64 {
	n, sum, least, greatest := 0, 0.0, math.Inf(1), math.Inf(-1)
	for _, v := range values {
		if present(v) {
			n, sum, least, greatest = n+1, sum+v, min(least, v), max(greatest, v)
		}
	}
	switch {
	case n < need:
		return math.NaN()
	case s == bySum:
		return sum
	case s == byMin:
		return least
	case s == byMax:
		return greatest
	}
	return sum / float64(n)
}
