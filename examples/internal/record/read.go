package record

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"time"

	"github.com/freshet-hydro/freshet/evaporation"
	"github.com/freshet-hydro/freshet/examples/internal/readflags"
	"github.com/freshet-hydro/freshet/series"
)

// The columns of the daily table that the files are reduced to. Those of
// weather are named for their quantity.
const (
	precipColumn = iota
	tempColumn
	tempMinColumn
	tempMaxColumn
	petColumn
	flowColumn
)

// A file is a table in its role: "weather", "flow", or "" if it has both.
type file struct {
	*series.Table
	role string
}

func (f file) explain(err error) error { return readflags.Explain(err, f.role, flagFor) }

func (s *Source) open(path, role string) (f file, err error) {
	f.role = role
	f.Table, err = s.reading.ReadFile(path, role)
	return f, f.explain(err)
}

func (s *Source) read() (*Basin, error) {
	b := &Basin{Title: filepath.Base(cmp.Or(s.In, s.Flow))}
	var weatherFile, flowFile file
	var err error
	if s.In != "" {
		weatherFile, err = s.open(s.In, "")
		flowFile = weatherFile
	} else if weatherFile, err = s.open(s.Weather, "weather"); err == nil {
		flowFile, err = s.open(s.Flow, "flow")
	}
	if err != nil {
		return nil, err
	}

	weather, err := s.dailyWeather(b, weatherFile)
	if err != nil {
		return nil, weatherFile.explain(err)
	}
	b.Area = cmp.Or(s.Area, flowFile.Area, weatherFile.Area)
	flow, err := s.dailyFlow(b, flowFile)
	if err != nil {
		return nil, flowFile.explain(err)
	}
	table, err := series.Join(weather, flow)
	if err != nil {
		return nil, err
	}
	table.Source = weatherFile.Source
	if table, err = s.trim(b, table); err != nil {
		return nil, err
	}
	b.checkData(table)
	if table, err = s.fill(b, table); err != nil {
		return nil, err
	}
	if b.Weather, err = table.Weather(series.WeatherSettings{}); err != nil {
		return nil, weatherFile.explain(err)
	}
	b.Flow = table.Columns[flowColumn].Values
	if err := s.addSite(b, weatherFile, flowFile); err != nil {
		return nil, err
	}
	return b, nil
}

// addSite settles the latitude, and with it the potential evaporation.
func (s *Source) addSite(b *Basin, weather, flow file) error {
	if s.Area == 0 && b.Area != 0 {
		b.notef("The area, %.6g km², is from a file's header.", b.Area)
	}
	b.Latitude = cmp.Or(weather.Latitude, flow.Latitude)
	switch {
	case s.Latitude != nil:
		b.Latitude = *s.Latitude
	case b.Latitude != 0:
		b.notef("The latitude, %g°, is from a file's header.", b.Latitude)
	case s.columns.PET == "":
		return errors.New("no file states the latitude, which potential evaporation needs; give it with -lat DEG, or name a column with -pet-column")
	}
	if s.columns.PET != "" {
		return nil
	}
	b.notef("Potential evaporation is from Oudin's formula at latitude %g°.", b.Latitude)
	return evaporation.FillOudin(b.Weather, b.Latitude)
}

// dailyWeather returns the five columns of weather, by day and with their gaps.
func (s *Source) dailyWeather(b *Basin, f file) (*series.Table, error) {
	offered := *f.Table
	offered.Columns = slices.Clone(f.Columns)
	for i, c := range offered.Columns {
		if c.Quantity == series.PET { // used only if it is named
			offered.Columns[i].Quantity = ""
		}
	}
	forcing, err := offered.WeatherColumns(s.columns)
	if err != nil {
		return nil, err
	}
	of := map[series.Quantity][]float64{}
	for _, c := range forcing.Columns {
		of[c.Quantity] = c.Values
		b.notef("The %s is column %q of %s.", c.Quantity, c.Name, filepath.Base(f.Source))
	}
	if of[series.Temp] == nil && (of[series.TempMin] == nil || of[series.TempMax] == nil) {
		if s.columns.AssumeTemp == nil {
			_, err := offered.Weather(s.columns) // which says what is lacking
			return nil, err
		}
		of[series.Temp] = slices.Repeat([]float64{*s.columns.AssumeTemp}, f.Len())
		b.warnf("The record has no temperature; every day is taken to be %g °C.", *s.columns.AssumeTemp)
	}
	if f.Step < day && of[series.TempMax] == nil {
		of[series.TempMax] = of[series.Temp]
	}
	table := &series.Table{Start: f.Start, Step: f.Step, Source: f.Source}
	for _, q := range []series.Quantity{series.Precip, series.Temp, series.TempMin, series.TempMax, series.PET} {
		c := series.Column{Name: string(q), Quantity: q, Unit: series.Celsius, Values: of[q]}
		if q == series.Precip || q == series.PET {
			c.Unit = series.MM
		}
		if c.Values == nil {
			c.Values = slices.Repeat([]float64{math.NaN()}, f.Len())
		}
		table.Columns = append(table.Columns, c)
	}
	for i, v := range table.Columns[tempColumn].Values {
		if math.IsNaN(v) {
			table.Columns[tempColumn].Values[i] = (table.Columns[tempMinColumn].Values[i] + table.Columns[tempMaxColumn].Values[i]) / 2
		}
	}
	return byDay(b, table, "weather", series.ResampleSettings{Coverage: 0.75})
}

// dailyFlow returns the flow in mm a day.
func (s *Source) dailyFlow(b *Basin, f file) (*series.Table, error) {
	depths, err := f.Flow(series.MM, series.FlowSettings{Column: s.flowColumn, Area: b.Area})
	if err != nil {
		return nil, err
	}
	b.notef("The flow is column %q of %s.", flowName(f.Table, s.flowColumn), filepath.Base(f.Source))
	negative := 0
	for i, v := range depths {
		if v < 0 {
			depths[i] = math.NaN()
			negative++
		}
		depths[i] *= float64(day) / float64(f.Step)
	}
	if negative > 0 {
		b.warnf("The flow has %s below zero, which are taken as missing.", count(negative, "value"))
	}
	table := &series.Table{Start: f.Start, Step: f.Step, Source: f.Source,
		Columns: []series.Column{{Name: "flow", Unit: "mm/day", Quantity: series.Flow, Values: depths}}}
	if f.Step < day { // a gauge may change its interval, which leaves short gaps on the finer one
		if table, _, err = table.Fill(series.FillSettings{Columns: []string{"flow"}, MaxGap: 2 * time.Hour}); err != nil {
			return nil, err
		}
	}
	return byDay(b, table, "flow", series.ResampleSettings{Coverage: 0.9})
}

// flowName returns the name of the column that Table.Flow has used.
func flowName(table *series.Table, given string) (name string) {
	for _, c := range table.Columns {
		if c.Quantity == series.Flow && slices.ContainsFunc(c.Values, present) && (name == "" || c.Unit == series.MM) {
			name = c.Name
		}
	}
	return cmp.Or(given, name)
}

func byDay(b *Basin, table *series.Table, what string, settings series.ResampleSettings) (*series.Table, error) {
	if day%table.Step != 0 {
		return nil, fmt.Errorf("%s: the %s has a step of %v; it must be a day, or divide one", table.Source, what, table.Step)
	}
	if table.Step < day {
		b.notef("The %s has a step of %g minutes, and is gathered into days on its own clock.", what, table.Step.Minutes())
	}
	return table.Resample(day, settings)
}

func present(v float64) bool { return !math.IsNaN(v) }
