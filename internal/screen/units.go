package screen

import (
	"fmt"
	"math"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/warmth"
)

// Temperatures looks for air hotter than any on record, which °F gives.
func Temperatures(weather []freshet.Weather) string {
	const hottestHour, hottestDay, hottestYear = 57, 50, 35 // °C
	const topic, advice = "The temperatures look like °F: ", ", which is beyond any on record. They must be in °C."
	var sum, count float64
	for i, w := range Sample(weather) {
		if w.Temp > hottestHour || w.Temp > hottestDay && w.Step >= day {
			return fmt.Sprintf(topic+"Temp is %.4g at %s"+advice, w.Temp, When(weather, i))
		}
		if w.TempMax > hottestHour+3 { // a logger in the sun may pass the record
			return fmt.Sprintf(topic+"TempMax is %.4g at %s"+advice, w.TempMax, When(weather, i))
		}
		sum, count = sum+w.Temp, count+1
	}
	if Days(weather) >= AboutAYear && sum/count > hottestYear {
		return fmt.Sprintf(topic+"their mean is about %.0f"+advice, sum/count)
	}
	return ""
}

// Precipitation looks for a total, in mm, that inches, metres or tenths of a mm
// give. Weather that is nearly always dry is an experiment, or a desert.
func Precipitation(weather []freshet.Weather, total float64) string {
	const fewest = 10 // wet steps in the sample
	annual := total * 365.25 / Days(weather)
	if Days(weather) < 365 || annual >= 100 && annual <= 8000 {
		return ""
	}
	wet := 0
	for _, w := range Sample(weather) {
		if w.Precip > 0 {
			wet++
		}
	}
	if wet < fewest {
		return ""
	}
	return fmt.Sprintf("Precipitation is rare in amount: %.3g mm a year. Check its unit; it must be mm over the step.", annual)
}

func totals(weather []freshet.Weather) (precip, days float64) {
	for i := range weather {
		precip, days = precip+weather[i].Precip, days+warmth.Days(weather[i].Step)
	}
	return precip, days
}

// volume compares flow with precipitation, which shows up a wrong area or unit.
func volume(weather []freshet.Weather, obs []float64) string {
	var flow, gauged float64 // mm, days
	from, to := 0, 0
	for i, q := range obs {
		if math.IsNaN(q) {
			continue
		}
		if gauged == 0 {
			from = i
		}
		flow, gauged, to = flow+q, gauged+warmth.Days(weather[i].Step), i+1
	}
	if gauged == 0 {
		return ""
	}
	precip, days := totals(weather[from:to])
	ratio := (flow / gauged) / (precip / days)
	most := 1.0
	if days < AboutAYear { // up to a metre may come from snow and ground
		most += 1000 / precip
	} else if gauged < 0.8*days { // a gauge that is read in the wet season alone
		most = min(days/gauged, 4)
	}
	const advice = "Check the area, and that a discharge was not taken for a depth, or the other way round"
	switch {
	case ratio > most:
		return fmt.Sprintf("Flow is above precipitation: %.0f against %.0f mm a year. %s; glaciers, or a gauge that catches too little, can also be the cause.",
			flow/gauged*365.25, precip/days*365.25, advice)
	case ratio < 0.02 && days >= AboutAYear:
		return fmt.Sprintf("Flow is far below precipitation: only %.2g%% of it. %s.", 100*ratio, advice)
	}
	return ""
}
