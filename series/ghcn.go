package series

import (
	"bytes"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/freshet-hydro/freshet/series/internal/parse"
	"github.com/freshet-hydro/freshet/series/internal/scan"
)

var (
	ghcnStation = regexp.MustCompile(`^(GHCND:)?[A-Z]{2}[0-9A-Z][0-9A-Za-z_-]{8}$`)
	ghcnElement = regexp.MustCompile(`^[A-Z][A-Z0-9]{3}$`)
	dlyLine     = regexp.MustCompile(`^[A-Z]{2}[0-9A-Za-z_-]{9}\d{6}[A-Z][A-Z0-9]{3}[ \d-]{4}\d`)
)

// ghcnElements holds the meaning of GHCN-Daily's main elements, and their unit
// in the archive.
var ghcnElements = map[string]Column{
	"PRCP": {Unit: tenthMM, Quantity: Precip},
	"TMAX": {Unit: tenthCelsius, Quantity: TempMax},
	"TMIN": {Unit: tenthCelsius, Quantity: TempMin},
	"TAVG": {Unit: tenthCelsius, Quantity: Temp},
	"TOBS": {Unit: tenthCelsius},
	"SNOW": {Unit: MM},
	"SNWD": {Unit: MM},
	"WESD": {Unit: tenthMM},
	"EVAP": {Unit: tenthMM}, // from a pan, so not potential evaporation
	"MDPR": {Unit: tenthMM},
}

// ghcnSeries describes an element at a GHCN station. Files with a row for each
// element are the archive's own; the others leave their units open.
func ghcnSeries(name, site string, rowPerElement bool) (*numberColumn, bool) {
	c, known := ghcnElements[strings.ToUpper(name)]
	if !known && !ghcnElement.MatchString(name) || !ghcnStation.MatchString(site) {
		return nil, false
	}
	if c.Name = name; !known {
		c = describe(name)
	}
	n := &numberColumn{Column: c, defined: known, agency: ghcn}
	if !rowPerElement {
		n.Unit, n.archiveUnit = "", c.Unit
	}
	return n, true
}

// settleGHCNUnits works out the units of a GHCN-Daily table, which does not state
// them. NCEI issues three kinds, and each has its own precision:
//
//	US        inches to 0.01   whole °F
//	metric    mm to 0.1        °C to 0.1
//	archive   whole 0.1 mm     whole 0.1 °C
//
// If the numbers fit none of them, or more than one, the units stay unknown.
func settleGHCNUnits(columns []*numberColumn) {
	const enough = 8 // so many values are all round by chance once in 1e8 files
	var precip, temp precision
	for _, c := range columns {
		switch {
		case c.archiveUnit == tenthCelsius:
			temp.add(c.Values)
		case c.archiveUnit != "" && c.Quantity == Precip:
			precip.add(c.Values)
		}
	}
	const hottestF = 140
	couldBeUS := temp.decimals == 0 && temp.largest <= hottestF && (precip.decimals == 2 || precip.decimals < 2 && precip.nonZero < enough)
	couldBeMetric := (temp.decimals == 1 || temp.decimals == 0 && temp.nonZero < enough && temp.largest <= 60) &&
		(precip.decimals == 1 || precip.decimals == 0 && precip.nonZero < enough)
	couldBeArchive := temp.decimals == 0 && precip.decimals == 0
	if temp.decimals == 1 && precip.decimals < 2 {
		couldBeMetric = true // some gauges are read to the whole mm
	}
	var units map[Unit]Unit // from the archive's to the file's
	switch {
	case couldBeUS && !couldBeMetric && !couldBeArchive:
		units = map[Unit]Unit{tenthMM: Inch, MM: Inch, tenthCelsius: Fahrenheit}
	case couldBeMetric && !couldBeUS && !couldBeArchive:
		units = map[Unit]Unit{tenthMM: MM, MM: MM, tenthCelsius: Celsius}
	case couldBeArchive && !couldBeUS && !couldBeMetric && (temp.largest > 60 || temp.nonZero == 0):
		units = map[Unit]Unit{tenthMM: tenthMM, MM: MM, tenthCelsius: tenthCelsius}
	}
	for _, c := range columns {
		if c.Unit == "" {
			c.Unit = units[c.archiveUnit]
		}
	}
}

// precision sums up how finely some values are given.
type precision struct {
	decimals int // the most that any value needs, up to 3
	nonZero  int
	largest  float64
}

func (p *precision) add(values []float64) {
	for _, v := range values {
		if !present(v) || v == 0 {
			continue
		}
		p.nonZero++
		p.largest = max(p.largest, math.Abs(v))
		for p.decimals < 3 && math.Abs(math.Remainder(v*math.Pow10(p.decimals), 1)) > 1e-6 {
			p.decimals++
		}
	}
}

func isDLY(head []scan.Line) bool {
	first := slices.IndexFunc(head, func(line scan.Line) bool { return !scan.IsBlank(line.Text) && !scan.IsComment(line.Text) })
	return first >= 0 && dlyLine.Match(head[first].Text)
}

// readDLY reads GHCN-Daily's fixed-width files. A line has a station, a year, a
// month and an element, then 31 values of five characters with three flags each.
func readDLY(lines *scan.Scanner, _ []scan.Line, c *collector) error {
	const firstValue, valueWidth, dayWidth = 21, 5, 8
	var flags []byte
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		text := line.Text
		switch {
		case line.Number > 2*maxRows:
			return tooManyRows(line.Number)
		case scan.IsBlank(text) || scan.IsComment(text):
			continue
		case !dlyLine.Match(text) || len(text) < firstValue+30*dayWidth+valueWidth:
			return lineError(line.Number, "", "the line is not a whole month of a GHCN-Daily .dly file")
		case !c.wants(text[:11]):
			continue
		}
		site, element := string(text[:11]), string(text[17:firstValue])
		g := c.byKey[site+element]
		if g == nil {
			column := ghcnElements[element]
			column.Name, column.Site, column.Line = element, site, line.Number
			g = &group{site: site, columns: []*numberColumn{{Column: column, agency: ghcn}}}
			if err := c.addGroup(site+element, g, line.Number); err != nil {
				return err
			}
		}
		var s parse.Stamp
		s.Year, _ = parse.Whole(text[11:15])
		s.Month, _ = parse.Whole(text[15:17])
		for s.Day = 1; s.Day == 1 || isDate(s.Year, s.Month, s.Day); s.Day++ {
			if err := c.calendar.add(&g.times, &s, text[11:17], line.Number); err != nil {
				return err
			}
			cell := []byte("        ") // an editor may have stripped the last flags
			copy(cell, text[firstValue+(s.Day-1)*dayWidth:])
			g.columns[0].add(bytes.TrimSpace(cell[:valueWidth]), line.Number, c.missing)
			flags = flags[:0]
			for _, code := range cell[valueWidth:] {
				if code != ' ' {
					flags = append(flags, code)
				}
				flags = append(flags, ',')
			}
			if err := c.flag(g.columns[0], flags, line.Number); err != nil {
				return err
			}
			if err := c.count(g, line.Number); err != nil {
				return err
			}
		}
	}
	return nil
}
