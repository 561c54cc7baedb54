package series_test

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/freshet-hydro/freshet/series"
)

func TestANoteNamesItsColumns(t *testing.T) {
	got := table("date,rain (mm/d),snow (mm/d),q_cms\n2020-01-01,1,0,2\n2020-01-02,1,1,-99\n").Notes
	if len(got) != 2 || !got[0].Warning || got[1].Warning || got[0].String() != "Warning: "+got[0].Text || got[1].String() != got[1].Text {
		t.Fatalf("got %q", got)
	}
	if diff := cmp.Diff([][]string{{"q_cms"}, {"total precipitation", "rain (mm/d)", "snow (mm/d)"}}, [][]string{got[0].Columns, got[1].Columns}); diff != "" {
		t.Error(diff)
	}
}

func TestAShiftIsAlwaysNoted(t *testing.T) {
	for text, want := range map[string]string{
		daily("x", 1, 2):  "Warning: The dates have no time of day",
		hourly("x", 1, 2): "moved back by 1h",
		"time,x\n2020-01-01 00:00,1\n2020-01-02 00:00,2\n": "The times are given as the ends",
	} {
		wantNotes(t, must(read(text, series.Settings{Stamps: series.StepEnd})), want)
	}
}

func TestWhatIsVoidedAndWhatIsKept(t *testing.T) {
	const flagged = "date,q_cms,quality\n2020-01-01,1,Good\n2020-01-02,2,Estimated\n"
	for _, c := range []struct {
		text     string
		settings series.Settings
		want     []float64
		notes    []string
	}{
		{text: "# NODATA_value: 555\n" + daily("q_cms", 400, 555), want: []float64{400, nan}, notes: []string{"555"}},
		{text: "# missing values: 555\n" + daily("q_cms", 400, 555), want: []float64{400, 555}},
		{text: daily("q_cms", 4, 7777, 88888, 5), want: []float64{4, nan, nan, 5}, notes: []string{"2 values"}},
		{text: daily("q_cfs", 4000, 8888, 888, 777.7), want: []float64{4000, 8888, 888, 777.7}},
		{text: daily("p_mm", 4, 888.8, 88.8), want: []float64{4, nan, 88.8}, notes: []string{"888.8"}},
		{text: daily("q_cms", 4, -5, -5, -5, -0.02), want: []float64{4, nan, nan, nan, -0.02}, notes: []string{"3 values"}},
		{text: daily("q_cms", 140, -99, -77), want: []float64{140, nan, nan}, notes: []string{"2 values"}},
		{text: "# Missing discharges are coded -2\n" + daily("t_c", 1, -2), want: []float64{1, -2}},
		{text: "# Missing discharges are coded -2\n" + daily("q_cms", 1, -2), want: []float64{1, nan}, notes: []string{"-2"}},
		{text: "# missing rain is -2, missing temperature is -50\n" + daily("tmin_c", -50, -2), want: []float64{nan, -2}, notes: []string{"-50"}},
		{daily("q_cms", 4, -2, -2, -2, -99), series.Settings{Keep: []float64{-2}}, []float64{4, -2, -2, -2, nan}, []string{"1 value"}},
		{daily("q_cfs", 4, 9999, -999), series.Settings{Keep: []float64{9999, -999}}, []float64{4, 9999, -999}, nil},
		{text: strings.Replace(flagged, "Good", "MISSING", 1), want: []float64{nan, 2}, notes: []string{"by a flag"}},
		{flagged, series.Settings{Omit: []string{"estimatd"}}, []float64{1, 2}, []string{`Warning: No value is left out as "estimatd"`}},
		{flagged, series.Settings{Omit: []string{"ice"}}, []float64{1, 2}, nil},
	} {
		got := must(read(c.text, c.settings))
		if wantNotes(t, got, c.notes...); !sameValues(got.Columns[0].Values, c.want) {
			t.Errorf("%q gives %s, want %v", c.text, show(got), c.want)
		}
	}
}

func TestWhichColumnsAreTheFlow(t *testing.T) {
	for want, names := range map[series.Quantity][]string{
		series.Flow: {"Discharge near Peak Creek (cfs)", "peak_hill_flow_m3s", "Model Village (m3/s)", "Flow at Sim River (m3/s)"},
		"":          {"Qcalc (l/s)", "discharge uncertainty (cfs)", "Débit minimal (l/s)", "Peak river flow (cfs)", "Peak flow at Mill Bridge (cfs)", "Flow at Mill Bridge simulated (cfs)"},
	} {
		for _, name := range names {
			if got := table(daily(name, 1, 2)).Columns[0].Quantity; got != want {
				t.Errorf("%s is read as %q, want %q", name, got, want)
			}
		}
	}
	got, err := read(daily("q_sim", 1), series.Settings{Units: map[string]series.Unit{"q_sim": series.CMS}})
	wantTable(t, got, err, "2020-01-01; q_sim|m3/s| [1]")
}

func TestWhichColumnsAreTheWeather(t *testing.T) {
	for text, want := range map[string]string{
		"date,precip_liquid_mm,precip_solid_mm\n2020-01-01,2,1\n":                "total precipitation|mm|precipitation [3]",
		"date,snowfall_cm,liquid precip (mm)\n2020-01-01,2,1\n":                  "liquid precip (mm)|mm|precipitation [1]",
		"Variable,Temperature\nMedium,Soil\nUnit,°C\ndate,value\n2020-01-01,2\n": "value|°C| [2]",
		"Variable,Temperature\nMedium,Air\nUnit,°C\ndate,value\n2020-01-01,2\n":  "value|°C|mean temperature [2]",
	} {
		if got := show(table(text)); !strings.HasSuffix(got, want) {
			t.Errorf("got %s, want it to end in %s", got, want)
		}
	}
	var totals []float64
	for i := range 90 {
		totals = append(totals, float64(i/3*2))
	}
	got := must(table(daily("rain_mm", totals...)).WeatherColumns(series.WeatherSettings{Precip: "rain_mm"}))
	if sum := got.Summarize()[0].Sum; sum != 58 {
		t.Errorf("a running total that is named gives %g mm, want its rise of 58", sum)
	}
	_, err := table(daily("p_mm,tmax (C),tmin (C)") + "2020-01-01,0,75,50\n").Weather(series.WeatherSettings{})
	wantError(t, err, "75 °C", `"tmax (C)"`, "°F")
}

func TestTheSiteAboveTheTable(t *testing.T) {
	for line, want := range map[string]float64{
		"Latitude (°S): 12.5": -12.5, "Lat = 12.5 degrees south": -12.5, "Latitude: S 12.5": -12.5, "Latitude,12.5,S": -12.5, "Latitude: -12.5 S": -12.5,
		"Latitude (south negative): 12.5": 12.5, "Latitude: 12.5, South Fork": 12.5, "Latitude 12.5 45.1": 12.5,
		"Latitude: 12 30 36 N": 12.51, "Latitude: 12°30'36\"S": -12.51, "Latitude: -0 30": -0.5,
		"Basin area: 2,000 acres": 8.0937128448, "Area (km2): 7.5": 7.5,
		"Latitude: 123036": 0, "Basin area: 2,000 km2": 0, "Basin area: 20": 0,
	} {
		got := table("# " + line + "\n" + daily("x", 1))
		if math.Abs(got.Latitude+got.Area-want) > 1e-6 || (len(got.Notes) == 1) != (want == 0) {
			t.Errorf("%s gives %g°, %g km² and the notes %q, want %g", line, got.Latitude, got.Area, got.Notes, want)
		}
	}
}

func TestErrorsGiveAdviceThatWorks(t *testing.T) {
	const unknownZone = "time,x\n2020-07-01 01:00 BST,1\n2020-07-01 02:00 BST,2\n"
	for _, c := range []struct{ text, cause, setting string }{
		{"date,a,b\n2020-01-01,1,2\n2020-01-02,1,2020-03-04\n2020-01-03,1,2\n", `"2020-03-04" in column "b"`, "Settings.Missing"},
		{"WY,month,day,x\n2019,6,30,1\n2020,7,1,2\n", "July (month 7)", "Settings.WaterYearStart"},
		{"WY,month,day,x\n2020,7,1,2\n2019,6,30,1\n", "July (month 7)", "Settings.WaterYearStart"},
		{unknownZone, "BST", "Settings.Zone"},
		{"date,kind,x\n2020-01-01,stage,50\n2020-01-01,flow,1\n2020-01-02,stage,50\n2020-01-02,flow,1\n", `column "kind"`, "Settings.SiteColumn"},
		{"date,a,date,b\n2020-01-01,1,2020-02-01,2\n", "side by side", ""},
		{"date,q_cms\n2020-01-01,1\n2020-01-02,1.5 B\n", "move flags", ""},
	} {
		_, err := read(c.text, series.Settings{})
		if wantError(t, err, c.cause); err != nil && err.(*series.Error).Setting != c.setting {
			t.Errorf("%v: want the setting %q", err, c.setting)
		}
	}
	got, err := read(unknownZone, series.Settings{Zone: must(time.LoadLocation("Europe/London"))})
	wantTable(t, got, err, "2020-07-01 +00:00 by 1h0m0s; x|| [1 2]")
	if got := table("date,x,checked\n2020-01-01,1,2020-05-01\n2020-01-02,2,0\n"); slices.ContainsFunc(got.Columns, func(c series.Column) bool { return c.Name == "checked" }) {
		t.Errorf("a column of dates is read as numbers: %s", show(got))
	}
}
