package report

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/freshet-hydro/freshet/metrics/signature"
)

const day = 24 * time.Hour

// signatures is the table of them. It has no rows if every period is too short.
type signatures struct {
	Rows, Biases []signatureRow
	Notes        []string // why values are lacking
}

type signatureRow struct {
	Name, Doc string
	Decimals  int       // -1 for four significant figures
	Values    []float64 // for each period, the observed if there is any and then the simulated; or one bias
}

// paired returns the observed and the simulated flow of some days. If the basin
// has observations, both are missing wherever those are.
func (s page) paired(from, to int) (obs, sim []float64) {
	obs, sim = s.Observed[from:to], slices.Clone(s.Run.Flow[from:to])
	for i, q := range obs {
		if sim[i] = max(sim[i], 0); s.HasFlow && math.IsNaN(q) { // rounding may leave a flow just below zero
			sim[i] = q
		}
	}
	return obs, sim
}

func (s page) signatures() (table signatures) {
	const fewest = 365 // days; less would describe a season
	short := func(p fit) bool { return p.Days < fewest }
	for _, p := range s.Periods {
		if short(p) {
			table.Notes = append(table.Notes, fmt.Sprintf("%s: the record is too short for signatures. They need %d days with flow, and it has %d.", p.Name, fewest, p.Days))
		}
	}
	if len(table.Notes) == len(s.Periods) {
		return table
	}
	// add appends a value to a row, or NaN and a note of the reason.
	add := func(row *signatureRow, p fit, measure func() (float64, error)) {
		value, err := math.NaN(), error(nil)
		if !short(p) {
			value, err = measure()
		}
		if err != nil {
			if note := fmt.Sprintf("%s has a dash: %s.", row.Name, cause(err)); !slices.Contains(table.Notes, note) {
				table.Notes = append(table.Notes, note)
			}
		}
		row.Values = append(row.Values, value)
	}

	var precip []float64 // of the period in hand
	for _, kind := range []struct {
		signatureRow
		measure func(signature.Record) (float64, error)
	}{
		{signatureRow{Name: "Runoff ratio", Doc: "flow over precipitation", Decimals: 3},
			func(r signature.Record) (float64, error) { return signature.RunoffRatio(precip, r.Flow) }},
		{signatureRow{Name: "Baseflow index", Doc: "the share of the flow that is slow", Decimals: 2}, signature.Record.BaseflowIndex},
		{signatureRow{Name: "Flow-duration slope", Doc: "larger where middling flows vary more", Decimals: 2}, signature.Record.DurationSlope},
		{signatureRow{Name: "Flashiness", Doc: "day-to-day change over the flow", Decimals: 3}, signature.Record.Flashiness},
		{signatureRow{Name: "Recession", Doc: "days for a receding flow to fall by 63%", Decimals: 1}, signature.Record.RecessionDays},
		{signatureRow{Name: "Half-flow day", Doc: "of the water year, by which half its flow has passed"}, signature.Record.HalfFlowDay},
		{signatureRow{Name: "Seven-day low flow", Doc: "the mean of each year's lowest week, mm/d", Decimals: -1}, signature.Record.SevenDayLow},
	} {
		for _, p := range s.Periods {
			precip = s.Run.Precip[p.from:p.to]
			obs, sim := s.paired(p.from, p.to)
			series := [][]float64{obs, sim}
			if !s.HasFlow {
				series = series[1:]
			}
			for _, flow := range series {
				add(&kind.signatureRow, p, func() (float64, error) {
					return kind.measure(signature.Record{Flow: flow, Start: s.Run.Time[p.from], Step: day, WaterYearStart: s.Basin.WaterYearStart})
				})
			}
		}
		table.Rows = append(table.Rows, kind.signatureRow)
	}
	if !s.HasFlow {
		return table
	}
	// The biases rank each series alone, and are quick if that is done already.
	ranked := make([][2][]float64, len(s.Periods))
	for i, p := range s.Periods {
		obs, sim := s.paired(p.from, p.to)
		ranked[i] = [2][]float64{slices.Clone(obs), sim}
		slices.Sort(ranked[i][0]) // NaN comes first in both
		slices.Sort(ranked[i][1])
	}
	for _, kind := range []struct {
		signatureRow
		measure func(obs, sim []float64) (float64, error)
	}{
		{signatureRow{Name: "High-flow bias", Doc: "in the volume of the highest 2% of days"}, signature.HighFlowBias},
		{signatureRow{Name: "Mid-slope bias", Doc: "positive if middling flows vary too much"}, signature.MidSlopeBias},
		{signatureRow{Name: "Low-flow bias", Doc: "positive if the lowest 30% vary too little"}, signature.LowFlowBias},
	} {
		for i, p := range s.Periods {
			add(&kind.signatureRow, p, func() (float64, error) { return kind.measure(ranked[i][0], ranked[i][1]) })
		}
		table.Biases = append(table.Biases, kind.signatureRow)
	}
	return table
}
