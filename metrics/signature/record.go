package signature

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"github.com/freshet-hydro/freshet/metrics/internal/record"
)

// A Record is a regular series of flows. Its signatures are defined on daily
// flow, so shorter steps are first averaged over each date, on the clock of
// Start with no clock changes. A day with under 90% of its steps is missing.
type Record struct {
	Flow           []float64     // in any unit; NaN where missing
	Start          time.Time     // of the first step
	Step           time.Duration // 24 hours, or a whole fraction of that
	WaterYearStart time.Month    // 0 means October; south of the equator, April is usual
}

// daily is a Record by the day.
type daily struct {
	flow     []float64
	calendar record.Calendar
}

// measure checks the record, and applies a signature to its days.
func (r Record) measure(name string, signature func(daily) (float64, error)) (float64, error) {
	calendar, err := record.NewCalendar(r.Start, r.Step, r.WaterYearStart)
	if err := cmp.Or(record.CheckValues("Flow", r.Flow), err); err != nil {
		return fail(name, err)
	}
	d := daily{r.Flow, calendar}
	if r.Step < record.Day {
		d.flow, d.calendar.Step = dailyMeans(r.Flow, calendar), record.Day
	}
	value, err := signature(d)
	if err != nil {
		return fail(name, err)
	}
	return value, nil
}

func dailyMeans(flow []float64, calendar record.Calendar) (means []float64) {
	perDay := calendar.PerDay()
	for from := calendar.Midnight(); from < len(flow); from += perDay {
		sum, count := 0.0, 0
		for _, q := range flow[max(from, 0):min(from+perDay, len(flow))] {
			if !math.IsNaN(q) {
				sum, count = sum+q, count+1
			}
		}
		if 10*count < 9*perDay {
			sum = math.NaN()
		}
		means = append(means, sum/float64(count))
	}
	return means
}

func fail(name string, err error) (float64, error) {
	return math.NaN(), fmt.Errorf("signature.%s: %w", name, err)
}
