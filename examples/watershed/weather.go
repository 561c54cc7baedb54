package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/evaporation"
	"github.com/freshet-hydro/freshet/examples/internal/readflags"
	"github.com/freshet-hydro/freshet/grid"
	"github.com/freshet-hydro/freshet/grid/raster"
	"github.com/freshet-hydro/freshet/series"
	"github.com/freshet-hydro/freshet/snow"
)

// readWeather reads the basin's record, and the zones' if there are any.
func (f *source) readWeather(zones *raster.Map) error {
	path := f.find("forcing.csv")
	if path == "" {
		return fmt.Errorf("%s has no forcing.csv", f.dir)
	}
	table, err := readflags.ReadFile(path)
	if err != nil {
		return err
	}
	if f.years > 0 {
		table = table.Between(time.Time{}, table.Start.AddDate(min(f.years, 10_000), 0, 0))
	}
	f.basin.years = table.WaterYears(table.Start.Month())
	if has(table, series.Flow) {
		if f.observed, err = table.Flow(series.MM, series.FlowSettings{Area: f.watershed.Area()}); err != nil {
			return err
		}
	}

	var settings series.WeatherSettings
	if has(table, series.Temp) || has(table, series.TempMin) || has(table, series.TempMax) {
		f.watershed.Snow = &snow.Ripening{Factor: 3, Threshold: 1, Chill: 0.2, Retention: 0.1, FullCover: 50}
		f.watershed.Climate = grid.Climate{Elevation: *f.station, Lapse: 6.5}
	} else if has(table, series.PET) {
		settings.AssumeTemp = new(10.0)
		f.notef("The weather has no temperature, so there is no snow.")
	}
	if f.weather, err = f.weatherOf(table, settings); err != nil {
		return err
	}
	if !has(table, series.PET) {
		if err := f.addPET(); err != nil {
			return err
		}
	}
	return f.readZones(zones, table.Start, table.Time(table.Len()))
}

func has(table *series.Table, quantity series.Quantity) bool {
	return slices.ContainsFunc(table.Columns, func(c series.Column) bool { return c.Quantity == quantity })
}

// weatherOf fills gaps if -fill allows it: short ones in temperature and PET with
// a straight line, and the rest with the mean for the season.
func (f *source) weatherOf(table *series.Table, settings series.WeatherSettings) ([]freshet.Weather, error) {
	table, err := table.WeatherColumns(settings)
	if err != nil {
		return nil, err
	}
	for _, gap := range table.Gaps() {
		if days := float64(gap.Steps) * table.Step.Hours() / 24; days > float64(f.fill) {
			return nil, fmt.Errorf("%s: %s is missing for %g days from %s; raise -fill to fill it",
				table.Source, gap.Column, days, gap.Start.Format(time.DateOnly))
		}
	}
	for _, column := range table.Columns {
		ways := []series.FillSettings{{Method: series.FillLinear, MaxGap: 7 * 24 * time.Hour}, {Method: series.FillSeasonal}}
		if column.Quantity == series.Precip {
			ways = ways[1:]
		}
		for _, way := range ways {
			way.Columns = []string{column.Name}
			var gaps []series.Gap
			if table, gaps, err = table.Fill(way); err != nil {
				return nil, err
			}
			steps := 0
			for _, gap := range gaps {
				steps += gap.Steps
			}
			if steps > 0 {
				f.notef("Filled %d steps of %s (%s), the first on %s.", steps, column.Name, way.Method, gaps[0].Start.Format(time.DateOnly))
			}
		}
	}
	return table.Weather(series.WeatherSettings{AssumeTemp: settings.AssumeTemp})
}

// addPET works PET out from temperature, by Oudin's formula.
func (f *source) addPET() error {
	if f.latitude == nil {
		const metresPerDegree = 110_900 // of UTM northing, to within 0.1° up to 60° N
		northing := f.watershed.Ground.South
		var julyLessJanuary float64 // southern UTM has the same northings, and the other seasons
		for _, w := range f.weather[:len(f.weather)/365*365] {
			julyLessJanuary -= w.Temp * math.Cos(2*math.Pi*float64(w.Time.YearDay()-15)/365)
		}
		if northing < 1e6 || northing > 8e6 || julyLessJanuary < 0 {
			return errors.New("the weather has no PET; give the latitude with -lat, to work it out from temperature")
		}
		f.latitude = new(math.Round(10*northing/metresPerDegree) / 10)
		f.notef("PET comes from temperature at %g° N, which assumes that the maps are in northern UTM. If not, give -lat.", *f.latitude)
	}
	return evaporation.FillOudin(f.weather, *f.latitude)
}

// readZones spreads precipitation and PET by the columns precip_mm_CODE and pet_mm_CODE.
func (f *source) readZones(codes *raster.Map, from, to time.Time) error {
	path := f.find("forcing_by_zone.csv")
	if codes == nil && path == "" {
		return nil
	}
	if codes == nil || path == "" {
		return fmt.Errorf("%s needs both a weather_zone map and forcing_by_zone.csv, or neither", f.dir)
	}
	table, err := readflags.ReadFile(path)
	if err != nil {
		return err
	}
	table = table.Between(from, to)
	climate := &f.watershed.Climate
	climate.Map = codes
	for _, code := range slices.Compact(slices.Sorted(slices.Values(slices.DeleteFunc(slices.Clone(codes.Values), math.IsNaN)))) {
		suffix := strconv.Itoa(int(code))
		weather, err := f.weatherOf(table, series.WeatherSettings{Precip: "precip_mm_" + suffix, PET: "pet_mm_" + suffix, AssumeTemp: new(0.0)})
		if err != nil {
			return err
		}
		climate.Zones = append(climate.Zones, grid.Zone{Code: int(code), Weather: weather})
	}
	return nil
}
