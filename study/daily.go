package study

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/freshet-hydro/freshet/series"
)

// dailyWeather returns the five columns of weather, by day and with their gaps.
func (s *preparation) dailyWeather(b *Basin, f *series.Table) (*series.Table, error) {
	offered := *f
	offered.Columns = slices.Clone(f.Columns)
	for i, c := range offered.Columns {
		if c.Quantity == series.PET { // used only if it is named
			offered.Columns[i].Quantity = ""
		}
	}
	forcing, err := offered.WeatherColumns(s.Columns)
	if err != nil {
		return nil, err
	}
	if err := checkTemperatureUnit(forcing.Between(s.From, s.To)); err != nil {
		return nil, err
	}
	of := map[series.Quantity][]float64{}
	var used []string
	for _, c := range forcing.Columns {
		of[c.Quantity], used = c.Values, append(used, c.Name)
		b.notef("The %s is column %q of %s.", c.Quantity, c.Name, fileName(f))
	}
	b.addReaderNotes(f, used...)
	if of[series.Temp] == nil && (of[series.TempMin] == nil || of[series.TempMax] == nil) {
		if s.Columns.AssumeTemp == nil {
			_, err := offered.Weather(s.Columns) // which says what is lacking
			return nil, err
		}
		of[series.Temp] = slices.Repeat([]float64{*s.Columns.AssumeTemp}, f.Len())
		b.warnf("The record has no temperature; every day is taken to be %g °C.", *s.Columns.AssumeTemp)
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

// checkTemperatureUnit refuses a column that is too often too hot to be in °C,
// while it still has the file's name for it.
func checkTemperatureUnit(forcing *series.Table) error {
	const hottest = 70 // °C, beyond which Table.Weather refuses a value and says why
	for _, c := range forcing.Columns {
		hot := 0
		for row, v := range c.Values {
			if c.Unit == series.Celsius && v > hottest {
				if hot++; hot > 5 {
					_, err := forcing.Between(forcing.Time(row), forcing.Time(row+1)).Weather(series.WeatherSettings{AssumeTemp: new(0.0)})
					return err
				}
			}
		}
	}
	return nil
}

// dailyFlow returns the flow in mm a day.
func (s *preparation) dailyFlow(b *Basin, f *series.Table) (*series.Table, error) {
	depths, err := f.Flow(series.MM, series.FlowSettings{Column: s.FlowColumn, Area: b.Area})
	if err != nil {
		return nil, err
	}
	name := flowName(f, s.FlowColumn)
	b.notef("The flow is column %q of %s.", name, fileName(f))
	b.addReaderNotes(f, name)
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
	if c, err := table.Column(given); given != "" && err == nil {
		return c.Name
	}
	for _, c := range table.Columns {
		_, notDischarge := series.Convert(1, c.Unit, series.CMS)
		if c.Quantity == series.Flow && slices.ContainsFunc(c.Values, present) && (name == "" || notDischarge != nil) {
			name = c.Name
		}
	}
	return name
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
