package series_test

import (
	"math"
	"slices"
	"testing"

	"github.com/freshet-hydro/freshet/internal/records"
	"github.com/freshet-hydro/freshet/series"
)

// Small imitations of agencies' files, whose right answers came with them.
func TestImitationsOfAgencyFiles(t *testing.T) {
	const first = "2021-03-13"
	for _, want := range []struct {
		file     string
		quantity series.Quantity
		unit     series.Unit
		first    string
		values   int
		sum      float64
	}{
		{"camels_ch.csv", series.Flow, series.CMS, first, 6, 20},
		{"cdo_metric_miss.csv", series.Precip, "0.1 mm", "2000-01-01", 1, 13},
		{"commented_units.csv", series.Precip, "mm/day", first, 6, 20},
		{"dataretrieval_py.csv", series.Flow, series.CFS, first, 6, 20},
		{"dr_r_uv.csv", series.Flow, series.CFS, "2019-05-31 23:00", 6, 20}, // standard time
		{"dwd_daily.txt", series.Precip, series.MM, first, 6, 20},
		{"era5land_accum.csv", series.Precip, "m", first + " 01:00", 6, 0.006},
		{"excel_mangled.csv", series.Flow, series.CMS, "2021-03-10", 6, 21},
		{"flow_cm_level.csv", series.Flow, "", "", 0, 0},
		{"geomet_daily.csv", series.Precip, series.MM, first, 6, 20},
		{"grdc.txt", series.Flow, series.CMS, first, 5, 1780},
		{"guam.rdb", series.Flow, series.CFS, "2020-01-01", 2, 10.3},
		{"hobo_ymd.csv", series.Temp, series.Celsius, first, 6, 78},
		{"hydroportail.csv", series.Flow, series.CMS, first, 6, 20},
		{"knmi.txt", series.Precip, "0.1 mm", first, 6, 200},
		{"knmi.txt", series.Flow, "", "", 0, 0},
		{"lamah_q.csv", series.Flow, series.CMS, first, 5, 17.8},
		{"meteofrance.csv", series.Precip, series.MM, first, 6, 20},
		{"nrfa_cdr.csv", series.Precip, series.MM, first, 6, 20},
		{"nrfa_gdf.csv", series.Flow, series.CMS, first, 6, 20},
		{"observed_unit.csv", series.Flow, series.CMS, first, 6, 20},
		{"power_daily.csv", series.Precip, "mm/day", first, 6, 20},
		{"r_write_table.txt", series.Flow, series.CMS, first, 6, 20},
		{"rain_and_snowfall_words.csv", series.Precip, series.MM, first, 6, 44},
		{"raven_obs.rvt", series.Flow, series.CMS, first, 5, 17.8},
		{"raven_sentinel.csv", series.Flow, series.CMS, first, 5, 17.8},
		{"raven_sentinel.csv", series.Temp, series.Celsius, first, 5, 19.5},
		{"sentinel_99.csv", series.Flow, series.CMS, first, 5, 17.8},
		{"sentinel_99.csv", series.Temp, series.Fahrenheit, first, 5, 162},
		{"sentinel_pos.csv", series.Flow, series.CMS, first, 5, 17.8},
		{"sentinel_pos.csv", series.Precip, series.MM, first, 5, 20},
		{"snotel_accumulation.csv", series.Precip, series.Inch, first, 5, 0.8},
		{"snotel_standard.csv", series.Precip, series.Inch, first, 6, 0.8},
		{"toa5_midnight.dat", series.TempMax, series.Celsius, "2021-03-12", 6, 78},
		{"usgs_ogc_max.csv", series.Flow, "", "", 0, 0},
		{"usgs_ogc_stats.csv", series.Flow, series.CFS, first, 3, 670},
		{"water_year2.csv", series.Flow, series.CFS, "2020-09-29", 5, 25},
		{"wiski_short_rows.csv", series.Flow, series.CMS, first, 6, 20},
		{"wsc_geomet.csv", series.Flow, series.CMS, first, 6, 20},
		{"wsc_stacked.csv", series.Flow, series.CMS, "2021-01-01", 36, 18072},
	} {
		t.Run(want.file, func(t *testing.T) {
			var settings series.Settings
			if want.file == "hobo_ymd.csv" {
				settings = series.Settings{Dates: series.YearFirst, FirstYear: 2000}
			}
			table := must(series.ReadFile(records.Path(t, "faults/files/"+want.file), settings))
			var got series.Summary
			var unit series.Unit
			if i := slices.IndexFunc(table.Columns, func(c series.Column) bool { return c.Quantity == want.quantity }); i >= 0 {
				got, unit = table.Summarize()[i], table.Columns[i].Unit
			}
			if unit != want.unit || got.Values != want.values || math.Abs(got.Sum-want.sum) > 1e-9 || got.Values > 0 && stamp(got.First) != want.first {
				t.Errorf("got %s, %+v", unit, got)
			}
			if want.quantity == series.Flow && want.values > 0 {
				must(table.Flow(series.MM, series.FlowSettings{Area: 1})) // with no question
			}
		})
	}
}
