package model

import (
	"fmt"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/screen"
)

// historyWarnings says what looks wrong with the last year that the forecaster
// was fed, which has set its stores and its corrections.
func (f *Forecaster) historyWarnings() []string {
	days := f.lastYear()
	if len(days) == 0 {
		return nil
	}
	n := needsOf(f.process)
	warnings := []string{screen.Temperatures(days), n.lackOfPET(days, Balance{Evaporated: 1}, longWithoutPET), n.strangePET(days)}
	// A factor of five and 1 mm a day, for weeks on end, is beyond a calibrated model's errors.
	obs, sim, readings := f.errors.Recent()
	if perDay := 24 / f.step.Hours(); readings >= 30 && max(obs, sim) > 5*min(obs, sim) && (max(obs, sim)-min(obs, sim))*perDay > 1 {
		warnings = append(warnings, fmt.Sprintf("The readings are far from the model: the last %d average %.3g mm a day, and the model %.3g. They must be mm over the step, not m³/s.",
			readings, obs*perDay, sim*perDay))
	}
	return located("what the forecaster was fed", warnings)
}

// lastYear returns the latest of the past weather, with short steps gathered into days.
func (f *Forecaster) lastYear() []freshet.Weather {
	group := max(1, int(24*time.Hour/f.step))
	length := time.Duration(group) * f.step
	days := make([]freshet.Weather, min(len(f.past)/group, int(366*24*time.Hour/length)))
	past := f.past[len(f.past)-len(days)*group:]
	for i := range days {
		var sum pastWeather
		for _, p := range past[i*group:][:group] {
			sum = pastWeather{sum[0] + p[0], sum[1] + p[1], sum[2] + p[2]/float64(group), sum[3] + p[3]/float64(group)}
		}
		days[i] = sum.at(f.next.Add(-time.Duration(len(days)-i)*length), length)
	}
	return days
}
