package study

import (
	"cmp"
	"errors"
	"math"
	"path/filepath"
	"slices"
	"time"

	"github.com/freshet-hydro/freshet/evaporation"
	"github.com/freshet-hydro/freshet/internal/screen"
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

// A preparation is the settings, and what the tables add to them.
type preparation struct {
	Settings
	oneFile, hasFlow bool
}

// Prepare makes a basin from a table of weather and one of flow, which may be
// the same table, or nil for no flow. It needs precipitation, and the mean
// temperature or the minimum and the maximum.
//
// It gathers shorter steps into days, cuts the record to the days that have
// weather and flow, fills short gaps in the weather and estimates PET. The
// basin's Notes and Warnings say what was done.
func Prepare(weather, flow *series.Table, settings Settings) (*Basin, error) {
	if weather == nil {
		return nil, errors.New("study: the table of weather is nil")
	}
	if err := settings.validate(); err != nil {
		return nil, err
	}
	b, err := (&preparation{settings, weather == flow, flow != nil}).prepare(weather, cmp.Or(flow, &series.Table{Source: weather.Source}))
	for _, names := range [][2]string{{"WeatherSettings.", "Columns."}, {"FlowSettings.Column", "FlowColumn"}, {"FlowSettings.", ""}, {"Table.", ""}} {
		err = renamed(err, names[0], "study.Settings."+names[1])
	}
	return b, err
}

func (s *preparation) prepare(weatherFile, flowFile *series.Table) (*Basin, error) {
	b := &Basin{Title: fileName(flowFile), Area: cmp.Or(s.Area, flowFile.Area, weatherFile.Area), Latitude: cmp.Or(weatherFile.Latitude, flowFile.Latitude), WaterYearStart: s.WaterYearStart}
	if s.Latitude != nil {
		b.Latitude = *s.Latitude
	}
	table, err := s.dailyWeather(b, weatherFile)
	if err != nil {
		return nil, err
	}
	if s.hasFlow {
		flow, err := s.dailyFlow(b, flowFile)
		if err == nil {
			table, err = series.Join(table, flow)
		}
		if err != nil {
			return nil, err
		}
	} else {
		table.Columns = append(table.Columns, series.Column{Name: "flow", Values: slices.Repeat([]float64{math.NaN()}, table.Len())})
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
		return nil, err
	}
	if s.hasFlow {
		b.Flow = table.Columns[flowColumn].Values
	}
	b.checkVolumes(table)
	if err := s.addSite(b, slices.Compact([]*series.Table{weatherFile, flowFile})...); err != nil {
		return nil, err
	}
	return b, nil
}

func fileName(table *series.Table) string { return filepath.Base(cmp.Or(table.Source, "the table")) }

// addSite says where the area and the latitude are from, and adds the potential evaporation.
func (s *preparation) addSite(b *Basin, files ...*series.Table) error {
	if s.Area == 0 && b.Area != 0 {
		b.notef("The area, %.6g km², is from a file's header.", b.Area)
	}
	for _, file := range files {
		if file.Area > 0 && math.Abs(b.Area/file.Area-1) > 0.1 {
			b.warnf("The area differs from a file's: %.6g km² is used, but %s says %.6g.", b.Area, fileName(file), file.Area)
		}
		if file.Latitude != 0 && math.Abs(b.Latitude-file.Latitude) > 2 {
			b.warnf("The latitude differs from a file's: %g° is used, but %s says %g°.", b.Latitude, fileName(file), file.Latitude)
		}
	}
	switch {
	case s.Latitude != nil:
	case b.Latitude != 0:
		b.notef("The latitude, %g°, is from a file's header.", b.Latitude)
	case s.Columns.PET == "":
		return errors.New("no file states the latitude, which potential evaporation needs; give it with study.Settings.Latitude, or name a column with study.Settings.Columns.PET")
	}
	if s.Columns.PET != "" {
		return nil
	}
	b.notef("Potential evaporation is from Oudin's formula at latitude %g°.", b.Latitude)
	if seasons := screen.Summer(b.Weather, time.July); math.Abs(b.Latitude) > 25 && seasons*math.Copysign(1, b.Latitude) < -2 {
		b.warnf("The latitude looks to have the wrong sign: at %g° the sun is highest in this record's winter. South is negative.", b.Latitude)
	}
	return evaporation.FillOudin(b.Weather, b.Latitude)
}
