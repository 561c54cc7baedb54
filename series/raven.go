package series

import (
	"bytes"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/freshet-hydro/freshet/series/internal/parse"
	"github.com/freshet-hydro/freshet/series/internal/scan"
)

var (
	ravenBlock = regexp.MustCompile(`^\s*:(ObservationData|MultiData|Data|Gauge)\b`)

	ravenSeries = map[string]Quantity{
		"HYDROGRAPH": Flow, "PRECIP": Precip, "RAINFALL": Precip, "PET": PET, "TEMP_AVE": Temp, "TEMP_DAILY_AVE": Temp,
		"TEMP_MIN": TempMin, "TEMP_DAILY_MIN": TempMin, "TEMP_MAX": TempMax, "TEMP_DAILY_MAX": TempMax,
	}
)

func isRVT(head []scan.Line) bool {
	return slices.ContainsFunc(head, func(line scan.Line) bool { return ravenBlock.Match(line.Text) })
}

// An rvtReader reads the Raven model's time-series files. A block has a command,
// then a start, a step in days and a count, then that many rows of bare values.
type rvtReader struct {
	*collector
	gauge string
	block *group // nil between blocks

	start      time.Time
	step       time.Duration // 0 until the block's start is read
	rows, next int           // the count that the block states; the column of the next value
}

func readRVT(lines *scan.Scanner, _ []scan.Line, c *collector) error {
	r := rvtReader{collector: c}
	c.delimiter = scan.Spaces
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		text, _, _ := bytes.Cut(line.Text, []byte("#"))
		fields := strings.FieldsFunc(scan.String(text), func(r rune) bool { return r == ' ' || r == '\t' || r == ',' })
		var err error
		switch {
		case line.Number > 2*maxRows:
			err = tooManyRows(line.Number)
		case len(fields) == 0:
		case fields[0][0] == ':':
			err = r.command(fields, line.Number)
		case r.block == nil:
		case r.step == 0:
			err = r.readStart(fields, line.Number)
		default:
			err = r.readValues(fields, line.Number)
		}
		if err != nil {
			return err
		}
	}
	if c.rows == 0 && len(c.otherSites) == 0 {
		return lineError(0, "", "this Raven time-series file (rvt) has no regular series of its own; read the files that it points to")
	}
	return r.endBlock()
}

func (r *rvtReader) command(fields []string, line int) error {
	fields = slices.Clip(fields)
	args := append(fields[1:], "", "", "")
	switch fields[0] {
	case ":Gauge":
		r.gauge = strings.Join(fields[1:], " ")
	case ":Latitude":
		if v, _ := parse.Number([]byte(args[0])); math.Abs(v) <= 90 && r.wants([]byte(r.gauge)) {
			r.latitude = v
		}
	case ":ObservationData":
		return r.beginBlock(args[1], line, args[0], args[2])
	case ":Data":
		return r.beginBlock(r.gauge, line, args[0], args[1])
	case ":MultiData":
		return r.beginBlock(r.gauge, line)
	case ":Parameters":
		for i := 1; i < len(fields) && r.block != nil && len(r.block.times.seconds) == 0; i++ {
			if r.addColumn(fields[i], "", line); r.series > maxSeries {
				return tooManySeries(line)
			}
		}
	case ":Units":
		for i := 0; r.block != nil && i < min(len(fields)-1, len(r.block.columns)); i++ {
			r.block.columns[i].Unit = Unit(args[i]).canonical()
		}
	case ":EndObservationData", ":EndData", ":EndMultiData":
		return r.endBlock()
	}
	return nil
}

func (r *rvtReader) beginBlock(site string, line int, nameAndUnit ...string) error {
	if err := r.endBlock(); err != nil || !r.wants([]byte(site)) {
		return err
	}
	r.block = &group{site: site}
	err := r.addGroup(strconv.Itoa(line), r.block, line)
	if nameAndUnit != nil {
		r.addColumn(nameAndUnit[0], nameAndUnit[1], line)
	}
	return err
}

func (r *rvtReader) addColumn(name, unit string, line int) {
	c := Column{Name: name, Unit: Unit(unit).canonical(), Quantity: ravenSeries[name], Site: r.block.site, Line: line}
	r.block.columns = append(r.block.columns, &numberColumn{Column: c, agency: &agency{marks: []float64{ravenBlank}}})
	r.series++
}

func (r *rvtReader) endBlock() error {
	if g := r.block; g != nil && r.step > 0 && (len(g.times.seconds) != r.rows || r.next != 0) {
		return lineError(0, "", "the Raven series that starts at %s should have %d whole rows, but has %d",
			wallText(r.start.Unix()), r.rows, len(g.times.seconds)-min(r.next, 1))
	}
	r.block, r.step, r.next = nil, 0, 0
	return nil
}

func (r *rvtReader) readStart(fields []string, line int) error {
	if len(fields) == 4 {
		s, ok := parse.Time([]byte(fields[0] + " " + fields[1]))
		days, _ := parse.Number([]byte(fields[2]))
		if clock, isClock := parse.TimeOfDay([]byte(fields[2])); isClock {
			days = float64(clock.Second) / daySeconds
		}
		if seconds := math.Round(days * daySeconds); ok && !s.Unordered && isDate(s.Year, s.Month, s.Day) && seconds >= 1 && days <= 366 {
			r.start, r.step = time.Date(s.Year, time.Month(s.Month), s.Day, 0, 0, s.Second, 0, time.UTC), time.Duration(seconds)*time.Second
			if minutes := r.step.Round(time.Minute); (r.step-minutes).Abs() <= 5*time.Second && minutes > 0 { // an hour is written as 0.0417
				r.step = minutes
			}
			r.rows, _ = strconv.Atoi(fields[3])
			return nil
		}
	}
	return lineError(line, "", "a Raven series must begin with a date, a time, a step in days and a count")
}

func (r *rvtReader) readValues(fields []string, line int) error {
	g := r.block
	if n := len(g.columns); n == 0 || n > 1 && len(fields) != n {
		return widthError(line, len(fields), n, scan.Spaces)
	}
	for _, field := range fields {
		if r.next == 0 {
			at := time.Unix(r.start.Unix()+int64(len(g.times.seconds))*int64(r.step/time.Second), 0).UTC()
			s := parse.Stamp{Year: at.Year(), Month: int(at.Month()), Day: at.Day(), Clock: parse.Clock{Second: at.Hour()*3600 + at.Minute()*60 + at.Second()}}
			if err := r.calendar.add(&g.times, &s, []byte(field), line); err != nil {
				return err
			}
			if err := r.count(g, line); err != nil {
				return err
			}
		}
		g.columns[r.next].add([]byte(field), line, r.missing)
		r.next = (r.next + 1) % len(g.columns)
	}
	return nil
}
