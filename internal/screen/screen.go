// Package screen finds what looks wrong in weather and observed flow, whatever
// the model. Each warning is a topic, a colon and the details.
package screen

import (
	"fmt"
	"iter"
	"slices"
	"strings"
	"time"

	"github.com/freshet-hydro/freshet"
)

const (
	day = 24 * time.Hour

	// AboutAYear is the days that a record needs before its stores can be left out of its totals.
	AboutAYear = 350
)

// Merge joins lists of warnings, and keeps the first on each topic.
func Merge(lists ...[]string) (merged []string) {
	topics := map[string]bool{"": true}
	for _, warning := range slices.Concat(lists...) {
		if topic, _, _ := strings.Cut(warning, ": "); !topics[topic] {
			topics[topic], merged = true, append(merged, warning)
		}
	}
	return merged
}

// Record screens weather, and its observed flow in mm, which may be nil.
func Record(weather []freshet.Weather, obs []float64) []string {
	precip, _ := totals(weather)
	return Merge([]string{Temperatures(weather), Precipitation(weather, precip), volume(weather, obs), alignment(weather, obs)})
}

// Score warns of an NSE below 0.
func Score(nse float64) string {
	if nse < 0 {
		return fmt.Sprintf("The fit is worse than the mean of the observed flow: its NSE is %.2f. Check the data, the structure and the ranges.", nse)
	}
	return ""
}

// When names a step for a message.
func When(weather []freshet.Weather, i int) string {
	switch w := weather[i]; {
	case w.Time.IsZero():
		return fmt.Sprintf("step %d", i)
	case w.Step > 0 && w.Step%day == 0:
		return w.Time.Format(time.DateOnly)
	default:
		return w.Time.Format("2006-01-02 15:04")
	}
}

// Days returns the length of the weather.
func Days(weather []freshet.Weather) float64 {
	if step := weather[0].Step; step == weather[len(weather)/2].Step && step == weather[len(weather)-1].Step {
		return float64(len(weather)) * step.Hours() / 24
	}
	_, days := totals(weather)
	return days
}

// Sample returns a few hundred steps from all through the weather, which is
// enough to judge its climate by at no cost to a run.
func Sample(weather []freshet.Weather) iter.Seq2[int, *freshet.Weather] {
	return func(yield func(int, *freshet.Weather) bool) {
		// The golden ratio keeps the stride out of step with the day and the year.
		const most, golden = 256, 0.6180339887498949
		for k, at := 0, 0.0; k < min(most, len(weather)); k++ {
			i := k
			if len(weather) > most {
				i = int((float64(k) + at) * float64(len(weather)) / most)
			}
			if at += golden; at >= 1 {
				at--
			}
			if !yield(i, &weather[i]) {
				return
			}
		}
	}
}

// Summer returns how much warmer the three months around one are than those half
// a year away, in °C, or NaN if the weather lacks either.
func Summer(weather []freshet.Weather, month time.Month) float64 {
	var sum, count [2]float64
	for _, w := range Sample(weather) {
		if since := (w.Time.Month() - month + 13) % 12; since%6 < 3 {
			sum[since/6] += w.Temp
			count[since/6]++
		}
	}
	return sum[0]/count[0] - sum[1]/count[1]
}
