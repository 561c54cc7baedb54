package study

import (
	"slices"
	"strings"

	"github.com/freshet-hydro/freshet/internal/screen"
	"github.com/freshet-hydro/freshet/series"
)

// checkData warns of what looks wrong in the daily table.
func (b *Basin) checkData(table *series.Table) {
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
	gaps := slices.DeleteFunc(table.Between(table.Time(from), table.Time(to)).Gaps(), func(g series.Gap) bool {
		return g.Column != table.Columns[flowColumn].Name
	})
	long := slices.DeleteFunc(slices.Clone(gaps), func(g series.Gap) bool { return g.Steps < longGap })
	if len(long) > 0 {
		longest := longestOf(long)
		b.warnf("The flow has %s of %d days or more; the longest is %s from %s. Days without flow are not scored.",
			count(len(long), "long gap"), longGap, count(longest.Steps, "day"), dateText(longest.Start))
	}
	if daysIn(gaps) > (to-from)/2 {
		b.warnf("The flow is missing on more than half of the days. Each value is taken as the mean of one day, never of a week or a month.")
	}
}

// checkVolumes looks for a wrong area, unit or date: in the whole record, and failing that in each water year.
func (b *Basin) checkVolumes(table *series.Table) {
	found := screen.Record(b.Weather, b.Flow)
	if b.Warnings = append(b.Warnings, found...); found != nil || b.Flow == nil {
		return
	}
	var wetYears []string
	most := 0.0
	for _, year := range table.WaterYears(b.waterYear()) {
		var precip, flow float64
		days := 0
		for i := year.From; i < year.To; i++ {
			if present(b.Flow[i]) {
				precip, flow, days = precip+b.Weather[i].Precip, flow+b.Flow[i], days+1
			}
		}
		if days >= screen.AboutAYear && flow > precip {
			wetYears = append(wetYears, year.Name)
			most = max(most, flow/precip)
		}
	}
	if len(wetYears) > 0 {
		say := b.notef // snow and groundwater carry some water from one year to the next
		if most > 1.5 {
			say = b.warnf
		}
		say("Flow is above precipitation in %s: %s, by up to %.0f%%. Check that the flow keeps its unit, and that %v, when the water year starts, has little snow.",
			count(len(wetYears), "water year"), strings.Join(wetYears, ", "), 100*(most-1), b.waterYear())
	}
}
