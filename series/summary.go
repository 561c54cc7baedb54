package series

import (
	"math"
	"time"
)

// absentBits is the NaN that stands where a file has no row at all, as opposed
// to a row with no value. Only Summarize tells the two apart.
const absentBits = 0x7ff8_0000_0000_ab5e

func absent() float64 { return math.Float64frombits(absentBits) }

func isAbsent(v float64) bool { return math.Float64bits(v) == absentBits }

// A Summary describes one column.
type Summary struct {
	// First and Last are the times of the column's first and last entries in
	// its file, with or without a value.
	First, Last time.Time

	Values  int     // entries with a value
	Missing int     // entries without one
	Absent  int     // steps between First and Last for which the file has no entry
	Sum     float64 // of the values, in the column's unit
}

// Summarize returns a summary of each column, in order.
func (t *Table) Summarize() []Summary {
	summaries := make([]Summary, len(t.Columns))
	for i, c := range t.Columns {
		s, first, last := &summaries[i], -1, -1
		lost := 0.0 // what rounding has dropped from the sum (Neumaier's method)
		for row, v := range c.Values {
			if isAbsent(v) {
				continue
			}
			if last = row; first < 0 {
				first = row
			}
			if !present(v) {
				s.Missing++
				continue
			}
			s.Values++
			sum := s.Sum + v
			if math.Abs(s.Sum) >= math.Abs(v) {
				lost += s.Sum - sum + v
			} else {
				lost += v - sum + s.Sum
			}
			s.Sum = sum
		}
		if !math.IsInf(s.Sum, 0) {
			s.Sum += lost
		}
		if first >= 0 {
			s.First, s.Last = t.Time(first), t.Time(last)
			s.Absent = last - first + 1 - s.Values - s.Missing
		}
	}
	return summaries
}
