package series

import (
	"iter"
	"slices"
	"time"
)

// A FillMethod makes up the values in a gap.
type FillMethod string

// The ways to fill a gap.
const (
	// FillZero writes 0.
	FillZero FillMethod = "zero"
	// FillLinear draws a straight line across the gap. A gap at either end of
	// the record is left.
	FillLinear FillMethod = "linear"
	// FillSeasonal takes the column's mean, over all years, within a week of
	// the same date and at the same hour. A row with no such values is left.
	FillSeasonal FillMethod = "seasonal"
)

// FillSettings adjusts [Table.Fill].
type FillSettings struct {
	// Columns names the columns to fill. By default they are those of weather:
	// precipitation, temperature and potential evaporation, but never flow.
	Columns []string
	// Method is by default FillZero for precipitation and FillLinear otherwise.
	Method FillMethod
	// MaxGap is the longest gap to fill; 0 means any. Longer gaps are left.
	MaxGap time.Duration
}

// A Gap is a run of missing values in one column.
type Gap struct {
	Column string     // the column's name
	Start  time.Time  // the time of the first missing value
	Steps  int        // how many values in a row
	Method FillMethod // how it was filled; empty if it was not
}

// Gaps lists every run of missing values, by column and then by time.
func (t *Table) Gaps() []Gap {
	var gaps []Gap
	for _, c := range t.Columns {
		for lo, hi := range missingRuns(c.Values) {
			gaps = append(gaps, Gap{Column: c.Name, Start: t.Time(lo), Steps: hi - lo})
		}
	}
	return gaps
}

// missingRuns yields the bounds of each run of missing values.
func missingRuns(values []float64) iter.Seq2[int, int] {
	return func(yield func(lo, hi int) bool) {
		for i := 0; i < len(values); i++ {
			lo := i
			for i < len(values) && !present(values[i]) {
				i++
			}
			if i > lo && !yield(lo, i) {
				return
			}
		}
	}
}

// Fill returns a table with gaps filled, and the gaps that it filled.
func (t *Table) Fill(settings FillSettings) (*Table, []Gap, error) {
	if err := t.validate(); err != nil {
		return nil, nil, err
	}
	if !slices.Contains([]FillMethod{"", FillZero, FillLinear, FillSeasonal}, settings.Method) {
		return nil, nil, t.errorf("FillSettings.Method", "%s is not one of zero, linear and seasonal", quote(string(settings.Method)))
	}
	if settings.MaxGap < 0 {
		return nil, nil, t.errorf("FillSettings.MaxGap", "the longest gap is %v; it must be 0 or more", settings.MaxGap)
	}
	named, err := t.indexes(settings.Columns)
	if err != nil {
		return nil, nil, err
	}
	out := t.rows(0, t.Len())
	var filled []Gap
	for i, c := range out.Columns {
		isWeather := c.Quantity != "" && c.Quantity != Flow && slices.ContainsFunc(c.Values, present)
		if slices.Contains(named, i) || len(named) == 0 && isWeather {
			filled = append(filled, t.fillColumn(c, settings)...)
		}
	}
	return out, filled, nil
}

func (t *Table) fillColumn(c Column, settings FillSettings) (filled []Gap) {
	method := settings.Method
	switch {
	case method == "" && c.Quantity == Precip:
		method = FillZero
	case method == "":
		method = FillLinear
	}
	var normal func(row int) float64
	if method == FillSeasonal {
		normal = t.seasonalMeans(c.Values)
	}
	values := c.Values
	for lo, hi := range missingRuns(values) {
		tooLong := settings.MaxGap > 0 && int64(hi-lo) > int64(settings.MaxGap/t.Step)
		if tooLong || method == FillLinear && (lo == 0 || hi == len(values)) {
			continue
		}
		for i := lo; i < hi; i++ {
			switch method {
			case FillZero:
				values[i] = 0
			case FillLinear:
				values[i] = values[lo-1] + (values[hi]-values[lo-1])*float64(i-lo+1)/float64(hi-lo+1)
			case FillSeasonal:
				values[i] = normal(i)
			}
			if !present(values[i]) {
				continue
			}
			if i == lo || !present(values[i-1]) {
				filled = append(filled, Gap{Column: c.Name, Start: t.Time(i), Method: method})
			}
			filled[len(filled)-1].Steps++
		}
	}
	return filled
}

// seasonalMeans returns the mean for each row's time of year, NaN if none.
func (t *Table) seasonalMeans(values []float64) func(row int) float64 {
	const days, window = 365, 7
	var sum, count [days][24]float64
	slot := func(row int) (date, hour int) {
		at := t.Time(row)
		return min(at.YearDay(), days) - 1, at.Hour()
	}
	for i, v := range values {
		if present(v) {
			date, hour := slot(i)
			sum[date][hour] += v
			count[date][hour]++
		}
	}
	return func(row int) float64 {
		date, hour := slot(row)
		var total, n float64
		for d := date - window; d <= date+window; d++ {
			total += sum[(d+days)%days][hour]
			n += count[(d+days)%days][hour]
		}
		return total / n
	}
}
