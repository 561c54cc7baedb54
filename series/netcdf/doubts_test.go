package netcdf

import (
	"slices"
	"testing"

	"github.com/freshet-hydro/freshet/series"
)

func fiveDays(t *testing.T, variables ...string) string {
	return synthetic(t, classic, append([]string{"time=5", "int time(time) | units=days since 2000-01-01 | " + upTo(5)}, variables...)...)
}

func TestSeriesAreScreenedAsInText(t *testing.T) {
	path := fiveDays(t, "float q(time) | units=m3 s-1 | 4 -2 -2 -2 8888", "float pr(time) | units=mm | 0 3000 1 999.9 2")
	table := must(ReadFile(path, Settings{}))
	wantValues(t, table.Columns[0].Values, 4, nan, nan, nan, nan)
	wantValues(t, table.Columns[1].Values, 0, nan, 1, nan, 2)
	if slices.ContainsFunc(table.Notes, func(note series.Note) bool { return len(note.Columns) != 1 }) {
		t.Errorf("each note should concern one column: %#v", table.Notes)
	}
	table = must(ReadFile(path, Settings{Settings: series.Settings{Keep: []float64{-2, 999.9}}}))
	wantValues(t, table.Columns[0].Values, 4, -2, -2, -2, nan)
	wantValues(t, table.Columns[1].Values, 0, nan, 1, 999.9, 2)
}

func TestSettingsLeaveATrace(t *testing.T) {
	table := must(ReadFile(fiveDays(t, "float x(time) | "+upTo(5)), Settings{Settings: series.Settings{Omit: []string{"ice"}, Sheet: "a", Stamps: series.StepEnd}}))
	wantNote(t, table, "Warning: These settings are for text, and have no effect on NetCDF: Omit, Sheet")
	wantNote(t, table, "moved one step back")
}

func TestOnlyWeatherAndObservedFlowAreTaken(t *testing.T) {
	values := " | 1 0 3 0 2"
	table := must(ReadFile(fiveDays(t, "float flow_calc(time) | units=m3/s | standard_name=water_volume_transport_in_river_channel"+values,
		"float t(time) | units=degC | long_name=temperature of the river"+values,
		"float Rainf(time) | units=mm"+values, "float Snowf(time) | units=mm"+values), Settings{}))
	var got []series.Quantity
	for _, c := range table.Columns {
		got = append(got, c.Quantity)
	}
	if !slices.Equal(got, []series.Quantity{"", "", "", "", series.Precip}) {
		t.Fatalf("the quantities are %q", got)
	}
	wantValues(t, table.Columns[4].Values, 2, 0, 6, 0, 4)
}

func TestARegionAcrossGreenwich(t *testing.T) {
	for _, lons := range [][]float64{{1, 3, 5, 357, 359}, {359, 357, 5, 3, 1}, {357, 359, 1, 3, 5}} {
		path := gridFile(t, []float64{-1, 1}, lons, false, func(_, lon float64) float64 { return 10 + near(lon, 0) })
		wantValues(t, mean(path, Settings{}), 11)
		wantValues(t, mean(path, polygon(t, boxRing(-4, 2, -1, 1))), 9)
		mask := synthetic(t, classic, "lat=1 lon=2", "float lat(lat) | 1", "float lon(lon) | -1 1", "float mask(lat,lon) | 1 1")
		wantValues(t, mean(path, Settings{Outline: mask}), 10)
	}
}
