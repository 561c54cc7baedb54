package study

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/freshet-hydro/freshet/series"
)

// shortGap is the longest gap, in days, across which weather is still a fair guess.
const shortGap = 7

// fill closes the gaps in the weather, as far as the settings allow, and says what it did.
func (s *preparation) fill(b *Basin, table *series.Table) (*series.Table, error) {
	limit := 0
	if s.FillDays != nil {
		limit = *s.FillDays
	} else if !s.oneFile {
		limit = shortGap
	}
	needed := []string{string(series.Precip), string(series.Temp)}
	if s.Columns.PET != "" {
		needed = append(needed, string(series.PET))
	}
	gapsIn := func(table *series.Table) []series.Gap {
		return slices.DeleteFunc(table.Gaps(), func(g series.Gap) bool { return !slices.Contains(needed, g.Column) })
	}

	// A gap that is over before the flow begins only shortens the warm-up.
	firstFlow, _ := extent(table, flowColumn)
	start := table.Start
	for _, g := range gapsIn(table) {
		end := g.Start.AddDate(0, 0, g.Steps)
		if (g.Steps > limit || g.Start.Equal(table.Start)) && !end.After(table.Time(firstFlow)) && end.After(start) {
			start = end
		}
	}
	if start.After(table.Start) {
		b.notef("The record starts on %s, after a gap in the weather.", dateText(start))
		table = table.Between(start, time.Time{})
	}

	gaps := gapsIn(table)
	if len(gaps) == 0 {
		return table, nil
	}
	if err := s.checkGaps(table, gaps, limit); err != nil {
		if len(b.Warnings) > 0 { // which may say why the values are missing
			err = fmt.Errorf("%w. Found so far: %s", err, strings.Join(b.Warnings, " "))
		}
		return nil, err
	}
	for _, settings := range []series.FillSettings{
		{Columns: needed[1:], Method: series.FillLinear, MaxGap: shortGap * day},
		{Columns: needed, Method: series.FillSeasonal},
		{Columns: needed[1:], Method: series.FillLinear}, // where no year has the season
		{Columns: needed[:1], Method: series.FillZero},
	} {
		var filled []series.Gap
		var err error
		if table, filled, err = table.Fill(settings); err != nil {
			return nil, err
		}
		b.reportFilled(needed, filled)
	}
	b.dropFlowIn(table, gaps)
	return table, nil
}

// checkGaps refuses gaps that the user has not agreed to fill.
func (s *preparation) checkGaps(table *series.Table, gaps []series.Gap, limit int) error {
	first := gaps[max(0, slices.IndexFunc(gaps, func(g series.Gap) bool { return g.Steps > limit }))]
	longest := longestOf(gaps).Steps
	if longest > limit {
		return fmt.Errorf("%s: %s is missing for %s from %s (%s in the weather, the longest of %s); fill gaps with study.Settings.FillDays = %d, or avoid them with study.Settings.From and study.Settings.To",
			table.Source, first.Column, count(first.Steps, "day"), dateText(first.Start), count(len(gaps), "gap"), count(longest, "day"), longest)
	}
	missing := map[string]int{}
	for _, g := range gaps {
		if missing[g.Column] += g.Steps; s.FillDays == nil && missing[g.Column] > table.Len()/5 {
			return fmt.Errorf("%s: %s is missing on more than a fifth of the days; to fill them all the same, set study.Settings.FillDays = %d", table.Source, g.Column, longest)
		}
	}
	return nil
}

func longestOf(gaps []series.Gap) series.Gap {
	return slices.MaxFunc(gaps, func(a, b series.Gap) int { return a.Steps - b.Steps })
}

func daysIn(gaps []series.Gap) (days int) {
	for _, g := range gaps {
		days += g.Steps
	}
	return days
}

var fillWords = map[series.FillMethod]string{
	series.FillLinear:   "by a straight line",
	series.FillSeasonal: "with the mean for the time of year",
	series.FillZero:     "with zero",
}

func (b *Basin) reportFilled(columns []string, filled []series.Gap) {
	for _, column := range columns {
		gaps := slices.DeleteFunc(slices.Clone(filled), func(g series.Gap) bool { return g.Column != column })
		if len(gaps) > 0 {
			longest := longestOf(gaps)
			b.warnf("Missing %s was filled %s on %s, in %s; the longest is %s from %s.", column, fillWords[longest.Method],
				count(daysIn(gaps), "day"), count(len(gaps), "gap"), count(longest.Steps, "day"), dateText(longest.Start))
		}
	}
}

// dropFlowIn keeps the days of long gaps out of the fit and the scores.
func (b *Basin) dropFlowIn(table *series.Table, gaps []series.Gap) {
	dropped, flow := 0, table.Columns[flowColumn].Values
	for _, g := range gaps {
		for i, first := 0, table.Index(g.Start); g.Steps > shortGap && i < g.Steps; i++ {
			if present(flow[first+i]) {
				flow[first+i] = math.NaN()
				dropped++
			}
		}
	}
	if dropped > 0 {
		b.warnf("The flow on %s is not used, since the weather there has a gap of more than %d days.", count(dropped, "day"), shortGap)
	}
}
