package record

import (
	"slices"
	"strings"
	"time"

	"github.com/freshet-hydro/freshet/series"
)

// checkData warns of what looks wrong in the daily table.
func (b *Basin) checkData(table *series.Table) {
	b.checkVolumes(table)

	crossed, first := 0, 0
	for i, low := range table.Columns[tempMinColumn].Values {
		if low > table.Columns[tempMaxColumn].Values[i] {
			if crossed++; crossed == 1 {
				first = i
			}
		}
	}
	if crossed > 0 {
		b.warnf("The minimum temperature is above the maximum on %s, first on %s.", count(crossed, "day"), dateText(table.Time(first)))
	}

	const longGap = 30 // days
	from, to := extent(table, flowColumn)
	gaps := slices.DeleteFunc(table.Between(table.Time(from), time.Time{}).Gaps(), func(g series.Gap) bool {
		return g.Column != table.Columns[flowColumn].Name
	})
	long := slices.DeleteFunc(slices.Clone(gaps), func(g series.Gap) bool { return g.Steps < longGap })
	if len(long) > 0 {
		longest := longestOf(long)
		b.warnf("The flow has %s of %d days or more; the longest is %s from %s. Days without flow are not scored.",
			count(len(long), "long gap"), longGap, count(longest.Steps, "day"), dateText(longest.Start))
	}
	if daysIn(gaps) > (table.Len()-from)/2 && from < to {
		b.warnf("The flow is missing on more than half of the days. Each value is taken as the mean of one day, never of a week or a month.")
	}
}

// checkVolumes compares flow with precipitation, which shows up a wrong area or unit.
func (b *Basin) checkVolumes(table *series.Table) {
	totals := func(from, to int) (precip, flow float64, days int) {
		for i := from; i < to; i++ {
			if p, q := table.Columns[precipColumn].Values[i], table.Columns[flowColumn].Values[i]; present(p) && present(q) {
				precip, flow, days = precip+p, flow+q, days+1
			}
		}
		return precip, flow, days
	}
	var wetYears []string
	for _, year := range table.WaterYears(time.October) {
		if precip, flow, days := totals(year.From, year.To); days >= 350 && flow > precip {
			wetYears = append(wetYears, year.Name)
		}
	}
	precip, flow, days := totals(0, table.Len())
	perYear := 365.25 / float64(days)
	switch {
	case flow > precip:
		b.warnf("Flow is above precipitation: %.0f against %.0f mm a year, on the days that have both. Check the area and the units; "+
			"glaciers, or a gauge that catches too little, can also be the cause.", flow*perYear, precip*perYear)
	case len(wetYears) > 0:
		b.warnf("Flow is above precipitation in %s: %s.", count(len(wetYears), "water year"), strings.Join(wetYears, ", "))
	case flow < precip/50:
		b.warnf("Flow is only %.2g%% of precipitation. Check the area and the units.", 100*flow/precip)
	}
	if annual := precip * perYear; days >= 365 && (annual < 100 || annual > 8000) {
		b.warnf("Precipitation is %.0f mm a year, which is rare. Check its unit.", annual)
	}
}
