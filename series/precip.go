package series

import (
	"math"
	"slices"
	"strings"
	"time"
)

// incrementOf begins the name of a column that is made from a running total.
const incrementOf = "increment of "

var (
	totalWords        = wordSet("cum cumul cumulative cumulated acc accum accumulated accumulation ytd running")
	waterContentWords = wordSet("water equivalent swe we liquid precip precipitation snowf")
	snowAmountWords   = wordSet("snowfall snowf")
	solidWords        = wordSet("solid solide frozen")
	liquidWords       = wordSet("liquid liquide")
)

// settlePrecip makes sure that what is offered as precipitation is all that
// fell, and only in one step. The file's own columns keep their values.
func (t *Table) settlePrecip(keep []float64) {
	var sites []string
	bySite := map[string][]int{}
	for i, c := range t.Columns {
		if bySite[c.Site] == nil {
			sites = append(sites, c.Site)
		}
		bySite[c.Site] = append(bySite[c.Site], i)
	}
	for _, site := range sites {
		t.addSnowToRain(bySite[site], keep)
		t.differenceTotals(bySite[site])
	}
}

func (t *Table) hasPrecip(columns []int) bool {
	return slices.ContainsFunc(columns, func(i int) bool {
		return t.Columns[i].Quantity == Precip && slices.ContainsFunc(t.Columns[i].Values, present)
	})
}

// addSnowToRain stops rain from being taken for all of the precipitation where
// snowfall has a column of its own, and adds the two if the snow is given as water.
func (t *Table) addSnowToRain(columns []int, keep []float64) {
	var rains, snows []Column
	for _, i := range columns {
		if c := t.Columns[i]; c.says(snowAmountWords) || c.Quantity == Precip && c.says(solidWords) || c.says(snowWords) && !c.says(snowpackWords) {
			snows = append(snows, c)
		}
	}
	for _, i := range columns {
		c := &t.Columns[i]
		if snows == nil || c.Quantity != Precip {
			continue
		}
		// Beside a depth of snow, "liquid" is all of the precipitation, melted.
		isRain := c.says(rainWords) || c.says(liquidWords) && snows[0].Quantity == Precip
		if isSnow := c.says(snowWords) || c.says(solidWords); isSnow || isRain {
			if c.Quantity = ""; !isSnow {
				rains = append(rains, *c)
			}
		}
	}
	if len(rains) == 0 || t.hasPrecip(columns) {
		return
	}
	rain, snow := rains[0], snows[0]
	unit := lookupUnit(snow.Unit)
	// A depth of fresh snow is not given as a rate.
	if len(rains) > 1 || len(snows) > 1 || unit == nil || rain.Unit != snow.Unit || unit.per == 0 && !snow.says(waterContentWords) {
		t.notef("Column %s is not taken as the precipitation, since it leaves out %s, which may be a depth of snow or of water.", named(rain.Name), named(snow.Name))
		return
	}
	sum := Column{Name: "total precipitation", Unit: rain.Unit, Quantity: Precip, Site: rain.Site, Line: rain.Line, Values: slices.Clone(rain.Values)}
	if len(columns) < len(t.Columns) {
		sum.Name = sum.Site + " " + sum.Name
	}
	t.screen(&Column{Name: snow.Name, Unit: snow.Unit, Quantity: Precip, Values: snow.Values}, nil, keep)
	for row, v := range snow.Values {
		if present(sum.Values[row]) {
			sum.Values[row] += v
		}
	}
	t.Columns = append(t.Columns, sum)
	t.notef("Column %s is the sum of %s and %s.", named(sum.Name), named(rain.Name), named(snow.Name))
}

// differenceTotals finds running totals, and adds their increments unless the
// file has them.
func (t *Table) differenceTotals(columns []int) {
	var increments []Column
	var totals []string
	for _, i := range columns {
		c := &t.Columns[i]
		if c.Quantity != Precip {
			continue
		}
		if restart, ok := t.runningTotal(c); ok {
			c.Quantity, totals = "", append(totals, c.Name)
			increments = append(increments, t.increments(c, restart))
		}
	}
	for i, c := range increments {
		if t.hasPrecip(columns) {
			t.notef("Column %s is a running total, and is not taken as the precipitation.", named(totals[i]))
			continue
		}
		t.Columns = append(t.Columns, c)
		t.warnf("Column %s is a running total, so the precipitation is its rise in each step, %s.", named(totals[i]), named(c.Name))
	}
}

// byStep returns a column that the caller has named as the precipitation, or
// its increments if it is a running total: by its values, and by its name or as the reader found.
func (t *Table) byStep(c *Column) *Column {
	setAside := c.Quantity == "" && (c.says(precipWords) || slices.Contains(columnNames(t.Columns), incrementOf+c.Name))
	if (setAside || c.says(totalWords)) && !strings.HasPrefix(c.Name, incrementOf) {
		if restart, ok := t.runningTotal(c); ok {
			return new(t.increments(c, restart))
		}
	}
	return c
}

// runningTotal reports whether a column adds up from step to step, and the row
// of the day at which it starts again from zero, or else −1. Rain by the step
// falls about as often as it rises; a running total seldom does.
func (t *Table) runningTotal(c *Column) (restart int, ok bool) {
	perDay := 1
	if t.Step >= time.Minute && day%t.Step == 0 {
		perDay = int(day / t.Step)
	}
	risesAt, fallsAt := make([]int, perDay), make([]int, perDay)
	rises, falls, level, at := 0, 0, 0, 0
	for row := 1; row < len(c.Values); row++ {
		if at++; at == perDay {
			at = 0
		}
		switch before, v := c.Values[row-1], c.Values[row]; {
		case v < 0.9*before: // not a gauge's drift
			falls++
			fallsAt[at]++
		case v > before:
			rises++
			risesAt[at]++
		case v > 0 && v <= before:
			level++
		}
		if rises > 500 && falls > rises/2 && row%1024 == 0 && slices.Max(fallsAt) < falls {
			return -1, false
		}
	}
	stem, _ := splitUnit(c.Name)
	named, isERA5 := c.says(totalWords), fold(stem) == "tp" && perDay > 1
	restart = -1
	if perDay > 1 && falls > 0 && slices.Max(fallsAt) == falls && (falls > 2 || isERA5) {
		restart = slices.Index(fallsAt, falls)
	} else if isERA5 && falls == 0 { // ERA5-Land's first hour is stamped 01:00 UTC
		restart = int((t.Start.Truncate(day).Add(25*time.Hour).Sub(t.Start)+t.Step-1)/t.Step) % perDay
	}
	if restart >= 0 {
		rises, falls = rises-risesAt[restart], 0
	}
	switch {
	case named:
		return restart, rises > 0 && 3*falls < rises+level/10
	case isERA5:
		return restart, rises >= 4 && falls == 0
	}
	return restart, rises >= 20 && 10*falls <= rises && 4*level >= rises // with dry spells, unlike a design storm
}

// increments returns the rise of a running total in each step. A small fall is
// drift, which must be made up before anything counts; a large one is a fresh start.
func (t *Table) increments(c *Column, restart int) Column {
	// A total "at the start of the day" shows a day's rain in the row after it.
	atStart := slices.Contains(words(c.Name), "start")
	rises := slices.Repeat([]float64{math.NaN()}, len(c.Values)+1)
	highest := math.NaN()
	for row, v := range c.Values {
		switch {
		case restart >= 0 && row%int(day/t.Step) == restart, v < highest/2 && !atStart:
			highest = 0
		case v < highest/2: // what fell in the last step went with the old total
			highest = math.NaN()
		}
		if present(v) && present(highest) {
			rises[row], v = max(0, v-highest), max(v, highest)
		}
		highest = v
	}
	if atStart {
		rises = rises[1:]
	}
	return Column{Name: incrementOf + c.Name, Unit: c.Unit, Quantity: Precip, Site: c.Site, Line: c.Line, Values: rises[:len(c.Values)]}
}
