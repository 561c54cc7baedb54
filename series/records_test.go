package series_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/freshet-hydro/freshet/internal/records"
	"github.com/freshet-hydro/freshet/series"
)

// The expected figures were worked out from the agencies' files by other means.
func TestAgencyDownloads(t *testing.T) {
	for _, want := range []struct {
		file, column    string
		unit            series.Unit
		rows            int
		first, last     string
		missing, absent int
		sum             float64
	}{
		{"usgs_dv_09070500_two_sites.rdb", "18624_00060_00003", series.CFS, 4018, "2000-01-01", "2010-12-31", 0, 0, 6937344},
		{"usgs_dv_03451500_many_columns.rdb", "87925_00060_00003", series.CFS, 2851, "2000-01-01", "2007-10-21", 0, 0, 5329589},
		{"usgs_dv_03451500_many_columns.rdb", "87929_00045_00006", series.Inch, 2851, "2000-01-01", "2007-10-21", 4, 0, 257.92},
		{"usgs_iv_03335500.rdb", "01_00060", series.CFS, 4579, "2015-03-17", "2015-05-03 16:30", 0, 0, 42220040},
		{"eccc_daily_1106200_1997_preamble_latin1.csv", "Total Precip (mm)", series.MM, 365, "1997-01-01", "1997-12-31", 214, 0, 874.9},
		{"eccc_daily_1106200_1997_preamble_latin1.csv", "Mean Temp (°C)", series.Celsius, 365, "1997-01-01", "1997-12-31", 248, 0, 1961.2},
		{"eccc_daily_6158733_1997_preamble_bom.csv", "Total Precip (mm)", series.MM, 365, "1997-01-01", "1997-12-31", 0, 0, 628.6},
		{"eccc_daily_6158733_1997_preamble_bom.csv", "Mean Temp (°C)", series.Celsius, 365, "1997-01-01", "1997-12-31", 0, 0, 2773.6},
		{"eccc_daily_8403505_2020_bom.csv", "Total Precip (mm)", series.MM, 366, "2020-01-01", "2020-12-31", 1, 0, 1559.3},
		{"eccc_daily_8403505_2020_bom.csv", "Mean Temp (°C)", series.Celsius, 366, "2020-01-01", "2020-12-31", 5, 0, 2118.5},
		{"wsc_05OC012_months_across.csv", "Discharge", series.CMS, 24106, "1958-01-01", "2023-12-31", 391, 0, 4715746.25},
		{"wsc_02GA047_date_rows.csv", "Discharge", series.CMS, 5577, "2002-09-25", "2017-12-31", 0, 0, 49192.06},
		{"wsc_04JD005_Daily_Flow_ts.csv", "Discharge", series.CMS, 6917, "1968-01-01", "1986-12-08", 0, 0, 155335.297},
		{"camels_01022500_lump_cida_forcing_leap.txt", "prcp(mm/day)", "mm/day", 1461, "2000-01-01", "2003-12-31", 0, 0, 4723.56},
		{"camels_01022500_streamflow_qc.txt", "Streamflow", series.CFS, 1096, "2000-01-01", "2002-12-31", 0, 0, 400038},
		{"ghcn_cdo_sitka_2021.csv", "PRCP", series.Inch, 365, "2021-01-01", "2021-12-31", 0, 0, 86.93},
		{"ghcn_cdo_sitka_2021.csv", "TMAX", series.Fahrenheit, 365, "2021-01-01", "2021-12-31", 1, 0, 18081},
		{"ghcn_USC00411885.dly", "PRCP", "0.1 mm", 30, "1912-09-01", "1912-09-30", 30, 0, 0},               // all presumed zero
		{"ghcn_USC00411885.dly", "TMAX", "0.1 °C", 790, "1912-01-01", "1914-06-30", 64, 122, 176283 - 144}, // one failed a check
		{"daymet_single_pixel.csv", "prcp (mm/day)", "mm/day", 2962, "2000-01-01", "2008-02-11", 0, 2, 11979},
	} {
		t.Run(want.file, func(t *testing.T) {
			table := must(series.ReadFile(records.Path(t, "data/agency/"+want.file), series.Settings{}))
			table = must(table.Select(want.column))
			s, unit := table.Summarize()[0], table.Columns[0].Unit
			if unit != want.unit || s.Values+s.Missing != want.rows || stamp(s.First) != want.first || stamp(s.Last) != want.last ||
				s.Missing != want.missing || s.Absent != want.absent || math.Abs(s.Sum-want.sum) > 1e-12*want.sum {
				t.Errorf("got %s, %+v; want %+v", unit, s, want)
			}
		})
	}
}

func TestWaterMLDownloadsGetAdvice(t *testing.T) {
	for _, file := range []string{"usgs_dv.json", "usgs_dv_03451500_waterml1.xml", "usgs_waterml2.xml"} {
		_, err := series.ReadFile(records.Path(t, "data/agency/"+file), series.Settings{})
		wantError(t, err, file, "WaterML", "f=csv")
	}
}

// Every plain CSV of the data folder reads as it does with encoding/csv.
func TestPlainRecords(t *testing.T) {
	root := records.Path(t, "")
	var paths []string
	for _, pattern := range []string{"daily", "hourly", "reaches", "benchmarks", "grid/*"} {
		paths = append(paths, must(filepath.Glob(filepath.Join(root, "data", pattern, "*.csv")))...)
	}
	if len(paths) == 0 {
		t.Fatal("no records in", root)
	}
	for _, path := range paths {
		if testing.Short() && must(os.Stat(path)).Size() > 100_000 {
			continue
		}
		want := records.Read(t, must(filepath.Rel(root, path)))
		sheet := must(series.ReadSheetFile(path, series.Settings{}))
		for _, name := range sheet.Names() {
			if !slices.Equal(must(sheet.Text(name)), want.Text(name)) {
				t.Errorf("%s: the text of %s differs", path, name)
			}
		}
		timeName := sheet.Names()[0]
		if !strings.Contains("date time", timeName) {
			continue
		}
		table := must(series.ReadFile(path, series.Settings{}))
		if !slices.Equal(table.Times(), want.Times(timeName)) || len(table.Columns) != len(sheet.Names())-1 {
			t.Errorf("%s: the times or the number of columns differ", path)
		}
		for _, c := range table.Columns {
			if c.Unit == "" || !sameValues(c.Values, want.Floats(c.Name)) {
				t.Errorf("%s: %s, in %q, differs", path, c.Name, c.Unit)
			}
		}
	}
}

// The record gives flow both ways, worked out by its compiler from the area.
func TestFlowConversionOnTheWye(t *testing.T) {
	table := must(series.ReadFile(records.Path(t, "data/hourly/wye.csv"), series.Settings{}))
	got := must(table.Flow(series.MM, series.FlowSettings{Column: "flow_m3s", Area: 10.6}))
	want := must(table.Flow(series.MM, series.FlowSettings{}))
	if !cmp.Equal(got, want, cmpopts.EquateApprox(0, 1e-5)) {
		t.Error("the depths from m³/s differ from the record's own")
	}
}
