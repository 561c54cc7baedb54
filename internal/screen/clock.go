package screen

import (
	"cmp"
	"fmt"
	"time"

	"github.com/freshet-hydro/freshet"
)

// Next returns the start of the step after w. Days that start at midnight go
// on doing so, though a change of the clocks makes one of them 23 or 25 hours.
func Next(w *freshet.Weather) time.Time {
	if hour, minute, second := w.Time.Clock(); w.Step%day == 0 && hour+minute+second == 0 {
		if next := w.Time.AddDate(0, 0, int(w.Step/day)); next.Hour() == 0 {
			return next
		}
	}
	return w.Time.Add(w.Step)
}

// OnTime reports whether w starts when it is due or, in steps of whole days, is
// off only by a change of the clocks.
func OnTime(w *freshet.Weather, due time.Time) bool {
	late := w.Time.Sub(due)
	if late == 0 || w.Step%day != 0 || late.Abs() > time.Hour {
		return late == 0
	}
	offset := func(t time.Time) time.Duration { _, seconds := t.Zone(); return time.Duration(seconds) * time.Second }
	return late == offset(due)-offset(w.Time) || late.Abs() == (offset(w.Time.Add(-w.Step-time.Hour))-offset(w.Time.Add(time.Hour))).Abs()
}

// Times names the first step that does not follow the one before. If most steps
// have the same fault, the weather cannot be meant, and err says so as well.
//
// A return to an earlier year is taken for a spin-up if it goes back to the
// first step, or comes within the warm-up.
func Times(weather []freshet.Weather, warmup int) (warning string, err error) {
	if weather[0].Time.IsZero() && weather[len(weather)-1].Time.IsZero() {
		return "", nil
	}
	var first, faults, backward, misspaced int
	due := weather[0].Time.UnixNano() // it may overflow, but differences hold
	for i := range weather {
		w := &weather[i]
		start := w.Time.UnixNano()
		onTime := start == due
		if due = start + int64(w.Step); onTime {
			continue
		}
		before := &weather[i-1]
		gap := w.Time.Sub(before.Time)
		isMonth := before.Step >= 28*day && (gap-before.Step).Abs() <= 3*day
		isSpinUp := gap <= -AboutAYear*day && (i <= warmup || w.Time.Equal(weather[0].Time))
		if isMonth || isSpinUp || OnTime(w, before.Time.Add(before.Step)) {
			continue
		}
		first, faults = cmp.Or(first, i), faults+1
		if gap < 0 {
			backward++
		} else if gap/2 >= before.Step || gap > 0 && gap <= before.Step/2 {
			misspaced++
		}
	}
	if faults == 0 {
		return "", nil
	}
	before := &weather[first-1]
	where := fmt.Sprintf("step %d starts at %s, but the one before it starts at %s and has a Step of %v",
		first, stamp(weather[first].Time), stamp(before.Time), before.Step)
	switch {
	case backward > len(weather)/2:
		err = fmt.Errorf("the weather runs newest first: %s; put it and the flow oldest first", where)
	case misspaced > len(weather)/2:
		err = fmt.Errorf("the weather's Step is not the time between its steps: %s", where)
	}
	more := ""
	if faults > 1 {
		more = fmt.Sprintf(", and %d later steps are out of place too", faults-1)
	}
	return fmt.Sprintf("The weather's times do not follow on: %s%s. The steps are run as they come, as if no time were lost.", where, more), err
}

func stamp(t time.Time) string {
	if hour, minute, _ := t.Clock(); hour+minute == 0 {
		return t.Format(time.DateOnly)
	}
	return t.Format("2006-01-02 15:04")
}
