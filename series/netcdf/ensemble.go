package netcdf

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/series"
)

// An Ensemble holds a table for each member.
type Ensemble []*series.Table

// ReadEnsemble reads as [ReadFile] does, but gives each member a table of its
// own, in the file's order. A variable that has no members is in every table,
// and a file that has none is an ensemble of one.
func ReadEnsemble(path string, settings Settings) (Ensemble, error) {
	return read(path, settings, true)
}

// Weather returns each member's forcing, as [series.Table.Weather] does. It
// leaves out a first row for which no member has precipitation: the step before
// a forecast's running total begins.
func (e Ensemble) Weather(settings series.WeatherSettings) ([][]freshet.Weather, error) {
	tables, skip := make([]*series.Table, len(e)), true
	for i, table := range e {
		var err error
		if tables[i], err = table.WeatherColumns(settings); err != nil {
			return nil, err
		}
		skip = skip && table.Len() > 1 && slices.ContainsFunc(tables[i].Columns, func(c series.Column) bool {
			return c.Quantity == series.Precip && math.IsNaN(c.Values[0])
		})
	}
	members := make([][]freshet.Weather, len(e))
	for i, table := range tables {
		if skip {
			table = table.Between(table.Time(1), time.Time{})
		}
		var err error
		if members[i], err = table.Weather(series.WeatherSettings{AssumeTemp: settings.AssumeTemp}); err != nil {
			return nil, fmt.Errorf("member %d of %d: %w", i+1, len(e), err)
		}
	}
	return members, nil
}
