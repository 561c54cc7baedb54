package series_test

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/series"
)

var approx = cmp.Options{cmpopts.EquateApprox(1e-12, 1e-12), cmpopts.EquateNaNs()}

func TestConvert(t *testing.T) {
	for _, c := range []struct {
		value    float64
		from, to series.Unit
		want     float64
	}{
		{2, series.Inch, series.CM, 5.08},
		{212, "deg F", series.Celsius, 100},
		{-40, series.Celsius, series.Fahrenheit, -40},
		{273.15, "K", series.Celsius, 0},
		{1, "cfs", series.LPS, 28.316846592},
		{1, series.SquareMile, series.Acre, 640},
		{1, "mi²", series.KM2, 2.589988110336},
		{1, "mm/h", "mm/day", 24},
	} {
		if got := must(series.Convert(c.value, c.from, c.to)); !cmp.Equal(got, c.want, approx) {
			t.Errorf("%+v: got %v", c, got)
		}
	}
	for _, pair := range [][2]series.Unit{{series.MM, series.CMS}, {"mm/h", series.MM}, {"furlong", series.MM}} {
		if _, err := series.Convert(1, pair[0], pair[1]); err == nil {
			t.Errorf("%v: no error", pair)
		}
	}
	if series.FlowToDepth(1, 86.4, day) != 1 || series.DepthToFlow(1, 3.6, time.Hour) != 1 {
		t.Error("1 m³/s is 1 mm a day on 86.4 km², and 1 mm an hour on 3.6 km²")
	}
}

func TestWeather(t *testing.T) {
	got := must(table("time,rain (mm/h),tmean_c,tmin_c,tmax_c,pet (cm)\n2024-01-01 00:00,3,1,0,8,0.1\n2024-01-01 00:30,0,,0,8,0\n2024-01-01 01:00,0,2,,,0\n").
		Weather(series.WeatherSettings{}))
	start, step := date(2024, 1, 1), 30*time.Minute
	want := []freshet.Weather{
		{Time: start, Step: step, Precip: 1.5, PET: 1, Temp: 1, TempMax: 8},
		{Time: start.Add(step), Step: step, Temp: 4, TempMax: 8},
		{Time: start.Add(2 * step), Step: step, Temp: 2, TempMax: 2},
	}
	if diff := cmp.Diff(want, got, approx); diff != "" {
		t.Error(diff)
	}
	got = must(table("date,a (in),b (in)\n2024-01-01,1,2\n").Weather(series.WeatherSettings{Precip: "b", AssumeTemp: new(0.0)}))
	if got[0].Precip != 50.8 || got[0].Temp != 0 {
		t.Errorf("got %+v", got)
	}
}

func TestWeatherErrors(t *testing.T) {
	for text, want := range map[string][]string{
		"date,p_mm,t_c\n2024-01-01,1,1\n2024-01-03,1,1\n":         {"precipitation is missing at 2024-01-02", "Table.Fill"},
		"date,p_mm,t_c\n2024-01-01,1,1\n2024-01-02,1,\n":          {"temperature is missing at 2024-01-02"},
		"date,p_mm,t_c,pet_mm\n2024-01-01,1,1,1\n2024-01-02,1,1,": {"evaporation is missing at 2024-01-02"},
		"date,p_mm,tmax_c\n2024-01-01,1,1\n":                      {"WeatherSettings.AssumeTemp"},
		"date,precip_mm,rain_mm,t_c\n2024-01-01,1,1,1\n":          {"line 1", `"precip_mm", "rain_mm"`, "WeatherSettings.Precip"},
		"date,rain_mm,snow_cm,t_c\n2024-01-01,1,1,1\n":            {"WeatherSettings.Precip"},
		"# note\ndate,rain,t_c\n2024-01-01,1,1\n":                 {"line 2", "no unit", "Settings.Units"},
		"date,rain (points),t_c\n2024-01-01,1,1\n":                {"line 1", `unknown unit "points"`, "Settings.Units"},
		"date,p_mm,t_c\n2024-01-01,-99,1\n":                       {"-99 mm", "Settings.Missing"},
		"date,p_mm,t_c\n2024-01-01,1,280\n":                       {"280 °C", "Settings.Units"},
		"date,p_mm,tmin_c,tmax_c\n2024-01-01,1,-99.9,20\n":        {"-99.9 °C", "Settings.Missing"},
	} {
		_, err := table(text).Weather(series.WeatherSettings{})
		wantError(t, err, want...)
	}
}

func TestFlow(t *testing.T) {
	both := table("date,flow_m3s,flow_mm\n2024-01-01,2,7\n2024-01-02,,7\n")
	for _, c := range []struct {
		unit     series.Unit
		settings series.FlowSettings
		want     []float64
	}{
		{series.MM, series.FlowSettings{}, []float64{7, 7}},
		{series.LPS, series.FlowSettings{}, []float64{2000, nan}},
		{series.MM, series.FlowSettings{Column: "flow_m3s", Area: 43.2}, []float64{4, nan}},
		{series.CMS, series.FlowSettings{Column: "flow_mm", Area: 86.4}, []float64{7, 7}},
	} {
		if got := must(both.Flow(c.unit, c.settings)); !cmp.Equal(got, c.want, approx) {
			t.Errorf("%+v: got %v", c, got)
		}
	}
	for _, area := range []float64{0, -1, nan, math.Inf(1)} {
		_, err := both.Flow(series.MM, series.FlowSettings{Column: "flow_m3s", Area: area})
		wantError(t, err, "FlowSettings.Area")
	}
	_, err := table("date,up_m3s,runoff_mm\n2024-01-01,2,7\n").Flow(series.MM, series.FlowSettings{})
	wantError(t, err, "FlowSettings.Column")
}

func TestFill(t *testing.T) {
	source := table("date,p_mm,t_c,q_mm\n2024-01-01,,,1\n2024-01-02,1,1,\n2024-01-05,1,7,1\n")
	before := show(source)
	got, gaps, err := source.Fill(series.FillSettings{})
	wantTable(t, got, err, "2024-01-01; p_mm|mm|precipitation [0 1 0 0 1]; t_c|°C|mean temperature [NaN 1 3 5 7]; q_mm|mm|flow [1 NaN NaN NaN 1]")
	if diff := cmp.Diff([]series.Gap{
		{Column: "p_mm", Start: date(2024, 1, 1), Steps: 1, Method: series.FillZero},
		{Column: "p_mm", Start: date(2024, 1, 3), Steps: 2, Method: series.FillZero},
		{Column: "t_c", Start: date(2024, 1, 3), Steps: 2, Method: series.FillLinear},
	}, gaps); diff != "" {
		t.Error(diff)
	}
	if _, gaps, _ = source.Fill(series.FillSettings{MaxGap: day}); len(gaps) != 1 || len(source.Gaps()) != 5 || show(source) != before {
		t.Errorf("filled %v; the table is now %s", gaps, show(source))
	}

	years := table("date,x\n2021-12-30,2\n2022-06-01,100\n2023-01-02,4\n2024-12-31,\n")
	got, _, _ = years.Fill(series.FillSettings{Columns: []string{"x"}, Method: series.FillSeasonal})
	if values := got.Columns[0].Values; values[len(values)-1] != 3 || !math.IsNaN(values[got.Index(date(2024, 2, 29))]) {
		t.Error("the seasonal mean is that of the weeks around the date, and no others")
	}
}

func TestJoin(t *testing.T) {
	a, b := table("date,x\n2024-01-02,1\n2024-01-03,2\n"), table("date,y\n2024-01-01,5\n2024-01-02,6\n")
	got, err := series.Join(a, b, table("date,x\n2024-01-03,2\n2024-01-04,3\n"))
	wantTable(t, got, err, "2024-01-01; x|| [NaN 1 2 3]; y|| [5 6 NaN NaN]")
	got, err = series.Join(table("time,x\n2024-01-01T00:00Z,1\n2024-01-01T01:00Z,2\n"), table("time,y\n2024-01-01T02:00+01:00,3\n2024-01-01T03:00+01:00,4\n"))
	wantTable(t, got, err, "2024-01-01 +00:00 by 1h0m0s; x|| [1 2 NaN]; y|| [NaN 3 4]")

	_, err = series.Join(a, table("date,x\n2024-01-03,9\n"))
	wantError(t, err, "2024-01-03", "another table")
	_, err = series.Join(a, table("time,y\n2024-01-01 00:00,1\n2024-01-01 01:00,2\n"))
	wantError(t, err, "Table.Resample")
	_, err = series.Join(a, &series.Table{Start: a.Start.Add(time.Hour), Step: day})
	wantError(t, err, "fall between")
}

func TestResample(t *testing.T) {
	source := table("time,p_mm,t_c,tmin_c,tmax_c,q_m3s,swe_mm\n2024-01-01T12:00-07:00,1,1,1,1,1,1\n2024-01-02T00:00-07:00,2,2,2,2,2,2\n2024-01-02T12:00-07:00,4,4,4,4,4,4\n")
	_, err := source.Resample(day, series.ResampleSettings{})
	wantError(t, err, "swe_mm", "ResampleSettings.Mean")
	got, err := source.Resample(day, series.ResampleSettings{Mean: []string{"swe"}, Coverage: 0.5})
	wantTable(t, got, err, "2024-01-01; p_mm|mm|precipitation [NaN 6]; t_c|°C|mean temperature [1 3]; tmin_c|°C|minimum temperature [1 2]; "+
		"tmax_c|°C|maximum temperature [1 4]; q_m3s|m3/s|flow [1 3]; swe_mm|mm| [1 3]")
	got, err = must(source.Select("q")).Resample(day, series.ResampleSettings{})
	wantTable(t, got, err, "2024-01-01; q_m3s|m3/s|flow [NaN 3]")
	_, err = source.Resample(18*time.Hour, series.ResampleSettings{})
	wantError(t, err, "multiple")
}

func TestWaterYearsAndSeasons(t *testing.T) {
	days := table("date,x\n2023-09-30,1\n2024-10-01,1\n")
	want := []series.Period{{Name: "2023", To: 1}, {Name: "2024", From: 1, To: 367, Whole: true}, {Name: "2025", From: 367, To: 368}}
	if diff := cmp.Diff(want, days.WaterYears(time.October)); diff != "" {
		t.Error(diff)
	}
	if years := days.WaterYears(time.January); len(years) != 2 || years[1].Name != "2024" || years[1].From != 93 {
		t.Errorf("got %+v", years)
	}
	seasons := days.Seasons()
	if winter := (series.Period{Name: "DJF 2024", From: 62, To: 62 + 91, Whole: true}); len(seasons) != 5 || seasons[1] != winter || seasons[4].Name != "SON 2024" {
		t.Errorf("got %+v", seasons)
	}
}

func TestTimesBeyondADuration(t *testing.T) {
	long := table("date,x\n1600-01-01,1\n2024-03-01,2\n")
	if last := long.Between(date(2024, 3, 1), time.Time{}); show(last) != "2024-03-01; x|| [2]" {
		t.Error(show(last))
	}
}

func TestWeatherChange(t *testing.T) {
	weather := []freshet.Weather{{Time: date(2024, 1, 31), Precip: 10, PET: 2}, {Time: date(2024, 2, 1), Precip: 10, PET: 2}}
	got := must(series.WeatherChange{TempShift: 2, PrecipChange: -0.1, PETChange: 0.5, Months: []time.Month{time.February}}.Apply(weather))
	if want := []freshet.Weather{weather[0], {Time: date(2024, 2, 1), Precip: 9, PET: 3, Temp: 2, TempMax: 2}}; !cmp.Equal(got, want) || weather[1].Temp != 0 {
		t.Errorf("got %+v", got)
	}
	if _, err := (series.WeatherChange{PrecipChange: -10}).Apply(weather); err == nil {
		t.Error("negative precipitation was allowed")
	}
}

func TestWriteReadsBackExactly(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 50 {
		step := oneOf(random, day, time.Hour, 90*time.Second)
		want := &series.Table{Start: date(1890+random.IntN(200), 2, 27), Step: step, Columns: []series.Column{{Name: "any number", Unit: series.CM}}}
		if step != day {
			want.Start = want.Start.In(oneOf(random, time.UTC, time.FixedZone("", 19800)))
		}
		for range 20 {
			v := oneOf(random, nan, 0, 1.234, random.NormFloat64()*math.Pow10(random.IntN(40)-20))
			want.Columns[0].Values = append(want.Columns[0].Values, v)
		}
		var text strings.Builder
		if err := want.Write(&text); err != nil {
			t.Fatal(err)
		}
		got := table(text.String())
		if !got.Start.Equal(want.Start) || got.Step != step || got.Columns[0].Unit != series.CM || !sameValues(got.Columns[0].Values, want.Columns[0].Values) {
			t.Fatalf("%s reads back as %s", &text, show(got))
		}
	}
}

func TestWriteKeepsFormulasAsText(t *testing.T) {
	source := &series.Table{Start: date(2024, 1, 1), Step: day}
	for _, name := range []string{"=1+1", "+x", "-y", "@z", "\t=A1", `a,"b"`, "a;=1"} {
		source.Columns = append(source.Columns, series.Column{Name: name, Values: []float64{-1}})
	}
	path := filepath.Join(t.TempDir(), "new", "out.csv")
	if err := source.WriteFile(path); err != nil {
		t.Fatal(err)
	}
	const want = "date,'=1+1,'+x,'-y,'@z,'=A1,\"a,\"\"b\"\"\",\"a;=1\"\n2024-01-01,-1,-1,-1,-1,-1,-1,-1\n"
	if got := string(must(os.ReadFile(path))); got != want || table(got).Columns[0].Name != "=1+1" {
		t.Errorf("got %q", got)
	}
	source.Columns[0].Values[0] = math.Inf(1)
	if err := source.WriteFile(path); err == nil || string(must(os.ReadFile(path))) != want {
		t.Errorf("a failed write (%v) must leave the old file", err)
	}
}

func TestSheet(t *testing.T) {
	for _, text := range []string{
		"name,area_km2,title\nWye,10.625,\"Wye, Wales\"\nOdet,NA,Odét\n",
		"Basins\r\n\r\nExported;today;\r\nName;Area (km²);Title\r\nWye;10,6250;Wye, Wales\r\n;;\r\nOdet;;Odét\r\n",
		"# basins\nname\tarea\ttitle\nWye\t10.625\tWye, Wales\nOdet\t-999\tOd\xe9t\n",
		"name area title\nWye  10.625 \"Wye, Wales\"\nOdet NA Odét\n",
	} {
		sheet := must(series.ReadSheet(strings.NewReader(text), series.Settings{}))
		areas, titles := must(sheet.Floats("area")), must(sheet.Text("title"))
		if !sameValues(areas, []float64{10.625, nan}) || !slices.Equal(titles, []string{"Wye, Wales", "Odét"}) {
			t.Errorf("%q: got %v, %q", text, areas, titles)
		}
		_, err := sheet.Floats("name")
		wantError(t, err, "line", `"Wye"`)
		_, err = sheet.Text("height")
		wantError(t, err, `no column is named "height"`)
	}
	if got := must(must(series.ReadSheet(strings.NewReader("elevation m\n1\n2\n"), series.Settings{})).Floats("elevation")); len(got) != 2 {
		t.Errorf("one column: got %v", got)
	}
	for text, want := range map[string]string{"": "empty", "1,2,3\n4,5,6\n": "no header", "a,b,c\n1,2,3\n1,2\n4,5,6\n": "line 3", "a,b,c\n1,2\n": "line 2"} {
		_, err := series.ReadSheet(strings.NewReader(text), series.Settings{})
		wantError(t, err, want)
	}
}
