package series_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/freshet-hydro/freshet/series"
)

// daily writes one column from 1 January 2020, and hourly from its 22:00.
func daily(name string, values ...float64) string { return column(name, date(2020, 1, 1), day, values) }

func hourly(name string, values ...float64) string {
	return column(name, date(2020, 1, 1).Add(22*time.Hour), time.Hour, values)
}

func column(name string, start time.Time, step time.Duration, values []float64) string {
	var text strings.Builder
	text.WriteString("time," + name + "\n")
	for i, v := range values {
		fmt.Fprintf(&text, "%s,%g\n", stamp(start.Add(time.Duration(i)*step)), v)
	}
	return text.String()
}

// judged holds synthetic files that take a decision, with the notes that report it.
var judged = []struct {
	name, text, want string
	notes            []string
}{
	{"two marks in a flow", daily("q_cms", 3, -99, 99999, -99.9, 4), "2020-01-01; q_cms|m3/s|flow [3 NaN NaN NaN 4]", []string{`Warning: Column "q_cms" has 3 values set to missing, first at 2020-01-02`}},
	{"a tide", daily("q_cfs", 300, -99, -60, -0.2, 999), "2020-01-01; q_cfs|ft3/s|flow [300 -99 -60 -0.2 999]", nil},
	{"a small negative flow", daily("q_cms", 3, -0.02, -0.02, -0.02), "2020-01-01; q_cms|m3/s|flow [3 -0.02 -0.02 -0.02]", nil},
	{"-999 ft³/s in m³/s", daily("q_cms", 80, -28.29, 70), "2020-01-01; q_cms|m3/s|flow [80 NaN 70]", []string{"-28.29"}},
	{"a mark turned into a depth", daily("q_mm", 1, -0.0251, -0.0251, -0.0251), "2020-01-01; q_mm|mm|flow [1 NaN NaN NaN]", []string{"3 values"}},
	{"-99 °F in °C", daily("t_c", -30, -72.8, 2), "2020-01-01; t_c|°C|mean temperature [-30 NaN 2]", []string{"-72.8"}},
	{"a hot day", daily("t_f", 70, 99.9, 71), "2020-01-01; t_f|°F|mean temperature [70 99.9 71]", nil},
	{"the polar night", daily("t_c", -66, -72.8, -60), "2020-01-01; t_c|°C|mean temperature [-66 -72.8 -60]", nil},
	{"impossible rain", daily("p_mm", 99.9, -3, 999.9, 0, -1e-5), "2020-01-01; p_mm|mm|precipitation [99.9 NaN NaN 0 0]", []string{"taken as 0", "2 values"}},
	{"a wrong unit is not hidden", daily("t_c", 280, 281), "2020-01-01; t_c|°C|mean temperature [280 281]", []string{"check its unit"}},
	{"a mark in the header", "# missing values are coded as -5\n" + daily("x", -4, -5), "2020-01-01; x|| [-4 NaN]", []string{"-5"}},
	{"a number in a name", "date,missing_flag,x 2,y-1\n2020-01-01,,2,-1\n", "2020-01-01; x 2|| [2]; y-1|| [-1]", nil},
	{"snow in a site's name", "date,site,rain_mm\n2020-01-01,Snow Lake,1\n2020-01-01,B,2\n", "2020-01-01; Snow Lake rain_mm|mm|precipitation [1]; B rain_mm|mm|precipitation [2]", nil},
	{"a count in the header", "# missing days: 5\n" + daily("x", 4, 5), "2020-01-01; x|| [4 5]", nil},

	{"simulated and observed", "date,A [m3/s],A (observed) [m3/s]\n2020-01-01,2,1\n", "2020-01-01; A [m3/s]|m3/s| [2]; A (observed) [m3/s]|m3/s|flow [1]", []string{"as simulated"}},
	{"not the air, not a flow", "date,Panel temp (C),Snow Lake air temp (C),flow stage (ft),Qmax (m3/s),P (hPa)\n2020-01-01,1,2,3,4,5\n",
		"2020-01-01; Panel temp (C)|°C| [1]; Snow Lake air temp (C)|°C|mean temperature [2]; flow stage (ft)|ft| [3]; Qmax (m3/s)|m3/s| [4]; P (hPa)|hPa| [5]", nil},
	{"a total that drifts and starts again", daily("Precip accumulation (mm)", 100, 104, 103, 106, 106, 110, 115, 2),
		"2020-01-01; Precip accumulation (mm)|mm| [100 104 103 106 106 110 115 2]; increment of Precip accumulation (mm)|mm|precipitation [NaN 4 0 2 0 4 5 2]", []string{"Warning: "}},
	{"a day's accumulation is no running total", daily("rain accumulation (mm)", 0, 4, 0, 2, 0), "2020-01-01; rain accumulation (mm)|mm|precipitation [0 4 0 2 0]", nil},
	{"a total since midnight", hourly("tp (mm)", 5, 6, 8, 1, 3, 4), "2020-01-01 22:00 by 1h0m0s; tp (mm)|mm| [5 6 8 1 3 4]; increment of tp (mm)|mm|precipitation [NaN 1 2 1 2 1]", []string{"running total"}},
	{"rain and snow as water", "date,rain (mm/d),snow (mm/d)\n2020-01-01,2,1\n", "2020-01-01; rain (mm/d)|mm/day| [2]; snow (mm/d)|mm/day| [1]; total precipitation|mm/day|precipitation [3]", []string{"the sum"}},
	{"rain and snow as anything", "date,rain_mm,snowfall_mm\n2020-01-01,2,1\n", "2020-01-01; rain_mm|mm| [2]; snowfall_mm|mm| [1]", []string{"leaves out"}},

	{"half converted", "date,x\n2020-11-02,1\n2020-12-02,2\n13/02/2020,3\n14/02/2020,4\n", "2020-02-11; x|| [1 2 3 4]", []string{"swapped back"}},
	{"out of order", "date,x\n2020-01-21,2\n2020-01-20,1\n2020-01-22,3\n", "2020-01-20; x|| [1 2 3]", []string{"Warning: The dates jump back and forth"}},
	{"newest first", "date,x\n2020-01-02,2\n2020-01-01,1\n", "2020-01-01; x|| [1 2]", nil},
	{"water years", "WY,Month,Day,x\n2020,9,30,1\n2021,10,1,2\n", "2020-09-30; x|| [1 2]", []string{"October"}},
	{"days of the water year", "WY,DOWY,x\n2020,366,1\n2021,1,2\n", "2020-09-30; x|| [1 2]", []string{"October"}},
	{"a named zone", "time,x,tz\n2023-03-12 01:00,1,America/Denver\n2023-03-12 03:00,2,America/Denver\n", "2023-03-12 01:00 -07:00 by 1h0m0s; x|| [1 2]", nil},
	{"a zone in the header", "\"Date Time, GMT+02:00\";Temp, °C\n2020-01-01 01:00;1.125\n2020-01-01 02:00;2.125\n", "2020-01-01 01:00 +02:00 by 1h0m0s; Temp, °C|°C|mean temperature [1.125 2.125]", nil},

	{"short rows", "date,a,b\n2020-01-01,1\n2020-01-02,2,3\n", "2020-01-01; a|| [1 2]; b|| [NaN 3]", []string{"fewer fields"}},
	{"row names", "\"date\" \"a\"\n\"1\" 2020-01-01 5\n\"2\" 2020-01-02 6\n", "2020-01-01; a|| [5 6]", nil},
	{"text", "date,flow regime,q,remarks\n#,,l/s,\n2020-01-01,low,1,7\n2020-01-02,low,2,8\n2020-01-03,low,3,dry\n", "2020-01-01; q|l/s|flow [1 2 3]", []string{"holds text"}},
	{"keys and values", "#parametertype_name;Rainfall\n#ts_unitsymbol;mm\n#Timestamp;Value\n2020-01-01;1.5\n", "2020-01-01; Value|mm|precipitation [1.5]", nil},
	{"keys and values of a maximum", "#ts_name;DailyMax\n#ts_unitsymbol;cumec\n#Timestamp;Value\n2020-01-01;1.5\n", "2020-01-01; Value|m3/s| [1.5]", nil},
	{"keys and values with no header", "Start,2020-01-01\nTime step,day\nParameter,Precipitation\nUnits,mm\n2020-01-01,1\n2020-01-02,2,E\n2020-01-03,3\n", "2020-01-01; column 2|mm|precipitation [1 2 3]", nil},
	{"a model's flow", "date,SimFlow_m3s,Q model (m3/s)\n2020-01-01,1,2\n", "2020-01-01; SimFlow_m3s|m3/s| [1]; Q model (m3/s)|m3/s| [2]", nil},
	{"a legend", "T2M_MAX  Temperature at 2 Meters Maximum (C)\nYEAR,DOY,T2M_MAX\n2020,1,3\n", "2020-01-01; T2M_MAX|°C|maximum temperature [3]", nil},

	{"USGS, unsorted, with a maximum", "time_series_id,monitoring_location_id,parameter_code,statistic_id,time,value,unit_of_measure\n" +
		"a,USGS-1,00060,00003,2020-01-02,2,ft^3/s\na,USGS-1,00060,00003,2020-01-01,1,ft^3/s\na,USGS-1,00060,00003,2020-01-03,3,ft^3/s\nb,USGS-1,00060,00001,2020-01-01,9,ft^3/s\n",
		"2020-01-01; 00060 00003|ft3/s|flow [1 2 3]; 00060 00001|ft3/s| [9 NaN NaN]", nil},
	{"USGS in Samoa", "site_no,datetime,tz_cd,00060_Mean\n1,2020-01-01 00:00,ZP-11,1\n1,2020-01-01 01:00,ZP-11,2\n", "2020-01-01 -11:00 by 1h0m0s; 00060_Mean|ft3/s|flow [1 2]", nil},
	{"Environment Canada's GeoMet", "x,y,CLIMATE_IDENTIFIER,LOCAL_DATE,TOTAL_PRECIPITATION,TOTAL_PRECIPITATION_FLAG\n1,2,A,2020-01-01,0,C\n1,2,A,2020-01-02,0,L\n1,2,A,2020-01-03,9,A\n",
		"2020-01-01; TOTAL_PRECIPITATION|mm|precipitation [NaN NaN 9]", []string{"amount uncertain", "may or may not"}},
	{"GHCN's flags", "USW00000001,20200101,PRCP,900,,X,W,\nUSW00000001,20200102,PRCP,0,P,,W,\nUSW00000001,20200103,PRCP,0,T,,W,\n",
		"2020-01-01; PRCP|0.1 mm|precipitation [NaN NaN 0]", []string{"quality check", "presumed zero"}},
	{"GHCN's flags with no station", "DATE,PRCP,PRCP_ATTRIBUTES\n2020-01-01,9,\",G,W\"\n2020-01-02,1,\",,W\"\n", "2020-01-01; PRCP||precipitation [NaN 1]", []string{"quality check"}},
	{"GSOD", "STATION,DATE,MAX,PRCP,PRCP_ATTRIBUTES,FRSHTT\n1,2020-01-01,50.5,0.00,I,0\n1,2020-01-02,51.5,99.99,,0\n",
		"2020-01-01; MAX|°F|maximum temperature [50.5 51.5]; PRCP|in|precipitation [NaN NaN]; FRSHTT|| [0 0]", []string{"was reported", "99.99"}},
	{"KNMI by the hour", "# STN,YYYYMMDD,HH,RH,P\n1,20200101,24,-1,9\n1,20200102,1,4,9\n", "2020-01-01 23:00 by 1h0m0s; RH|0.1 mm|precipitation [0 4]; P|| [9 9]", []string{"moved back by 1h"}},
	{"KNMI, converted", "STN,YYYYMMDD,TG\n1,20200101,2.3\n", "2020-01-01; TG||mean temperature [2.3]", nil},
	{"DWD", "STATIONS_ID;MESS_DATUM;RSK;TNK;eor\n1;20200101;1.250;2;eor\n", "2020-01-01; RSK|mm|precipitation [1.25]; TNK|°C|minimum temperature [2]", nil},
	{"Météo-France", "NUM_POSTE;AAAAMMJJ;RR;QRR\n1;20200101;1.5;1\n", "2020-01-01; RR|mm|precipitation [1.5]", nil},
	{"GRDC", "YYYY-MM-DD;hh:mm; Original; Calculated; Flag\n2020-01-01;--:--;1.000;2.000;1\n2020-01-02;--:--;3.000;3.000;99\n",
		"2020-01-01; Original|m3/s| [1 3]; Calculated|m3/s|flow [2 NaN]", []string{"advises against"}},
	{"NRFA", "file,timestamp,2024-01-01T00:00:00\ndataType,parameter,Flow\ndataType,units,m3/s\ndata,last,2020-01-02\n2020-01-01,1.5\n2020-01-02,2,E\n", "2020-01-01; value|m3/s|flow [1.5 2]", nil},
	{"TOA5", "TOA5,a,b\nTIMESTAMP,Rain_Tot\nTS,mm\n,Tot\n2020-01-02 00:00:00,1\n2020-01-03 00:00:00,2\n", "2020-01-01; Rain_Tot|mm|precipitation [1 2]", []string{"end of its step"}},
	{"Raven", ":MultiData\n2020-01-01 00:00:00 0.041667 2\n:Parameters PRECIP TEMP_AVE\n:Units mm/d C\n1, 2 # a remark\n3, -1.2345\n:EndMultiData\n",
		"2020-01-01 by 1h0m0s; PRECIP|mm/day|precipitation [1 3]; TEMP_AVE|°C|mean temperature [2 NaN]", []string{"-1.2345"}},
}

func TestDecisionsAreRightAndReported(t *testing.T) {
	for _, c := range judged {
		t.Run(c.name, func(t *testing.T) {
			got, err := read(c.text, series.Settings{})
			wantTable(t, got, err, c.want)
			wantNotes(t, got, c.notes...)
		})
	}
}

func TestOrdinaryRecordsGetNoNotes(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	for range 100 {
		var rain, flow, temp []float64
		store, scale := 0.0, math.Pow10(random.IntN(5))
		for range 400 {
			p := math.Round(max(0, random.NormFloat64()*15)*10) / 10
			store = 0.8*store + p
			rain, flow, temp = append(rain, p), append(flow, math.Round(store*scale)/10), append(temp, math.Round(50+random.NormFloat64()*20))
		}
		for _, text := range []string{daily("p_mm", rain...), hourly("tp (mm)", rain...), daily("q_cfs", flow...), daily("t_f", temp...)} {
			wantNotes(t, table(text))
		}
	}
}

func TestARunningTotalIsFoundWithoutItsName(t *testing.T) {
	var totals []float64
	for i := range 90 {
		totals = append(totals, float64(i/3*2))
	}
	if got := table(daily("rain_mm", totals...)); got.Summarize()[len(got.Columns)-1].Sum != 58 {
		t.Errorf("got %s", show(got))
	}
	got, err := table(daily("cum_rain_mm", 1, 3, 6)).WeatherColumns(series.WeatherSettings{Precip: "cum_rain"})
	wantTable(t, got, err, "2020-01-01; increment of cum_rain_mm|mm|precipitation [NaN 2 3]")
}

func TestSettingsForDates(t *testing.T) {
	const yearFirst = "date,x\n21/03/13,1\n21/03/14,2\n"
	_, err := read(yearFirst, series.Settings{FirstYear: 2000})
	wantError(t, err, "year first", "Settings.Dates")
	const unknownZone = "time,x,tz\n2020-01-01 01:00,1,XYZ\n2020-01-01 02:00,2,XYZ\n"
	_, err = read(unknownZone, series.Settings{})
	wantError(t, err, `"XYZ"`, "Settings.Zone")
	for _, c := range []struct {
		text     string
		settings series.Settings
		want     string
	}{
		{yearFirst, series.Settings{FirstYear: 2000, Dates: series.YearFirst}, "2021-03-13; x|| [1 2]"},
		{unknownZone, series.Settings{Zone: denver}, "2020-01-01 01:00 -07:00 by 1h0m0s; x|| [1 2]"},
		{daily("x", 1, 2), series.Settings{Stamps: series.StepEnd}, "2019-12-31; x|| [1 2]"},
		{"time,x\n2020-01-01 24:00,1\n2020-01-02 24:00,2\n", series.Settings{Stamps: series.StepEnd}, "2020-01-01; x|| [1 2]"},
		{"STN,YYYYMMDD,HH,x\n1,20200101,1,1\n1,20200101,2,2\n", series.Settings{Stamps: series.StepStart}, "2020-01-01 01:00 by 1h0m0s; x|| [1 2]"},
		{"water year,month,day,x\n2020,3,31,1\n2021,4,1,2\n", series.Settings{WaterYearStart: time.April}, "2020-03-31; x|| [1 2]"},
	} {
		got, err := read(c.text, c.settings)
		wantTable(t, got, err, c.want)
		if c.settings.Stamps != series.StepEnd { // see TestAShiftIsAlwaysNoted
			wantNotes(t, got)
		}
	}
}

func TestFlagsAreKeptAndCanBeLeftOut(t *testing.T) {
	const wsc = "ID,PARAM,Date,Value,SYM\nA,1,2020-01-04,4,\nA,1,2020-01-03,3,E\nA,1,2020-01-02,2,B\nA,1,2020-01-01,1,B\n"
	want := []series.Flag{{Text: "B", From: date(2020, 1, 2), To: date(2020, 1, 3), Meanings: []string{"ice"}},
		{Text: "E", From: date(2020, 1, 3), To: date(2020, 1, 4), Meanings: []string{"estimated"}}}
	if diff := cmp.Diff(want, must(series.Join(table(wsc).Between(date(2020, 1, 2), time.Time{}))).Columns[0].Flags); diff != "" {
		t.Error(diff)
	}
	for _, c := range []struct {
		text, omit string
		want       []float64
	}{
		{wsc, "ice", []float64{nan, nan, 3, 4}},
		{wsc, "E", []float64{1, 2, nan, 4}},
		{"site_no,datetime,1_00060_00003,1_00060_00003_cd\n1,2020-01-01,1,A:e\n1,2020-01-02,2,A\n", "estimated", []float64{nan, 2}},
		{"parameter_code,time,value,approval_status,qualifier\n00060,2020-01-01,1,Approved,\"['ESTIMATED', 'ICE']\"\n00060,2020-01-02,2,Approved,\n", "ice", []float64{nan, 2}},
		{"DATE,DISCHARGE,LEVEL,DISCHARGE_SYMBOL_EN\n2020-01-01,1,5,Ice Conditions\n2020-01-02,2,5,\n", "ice", []float64{nan, 2}},
	} {
		got := must(read(c.text, series.Settings{Omit: []string{c.omit}}))
		if wantNotes(t, got, "left out as asked"); !sameValues(got.Columns[0].Values, c.want) {
			t.Errorf("without %s: got %s", c.omit, show(got))
		}
	}
}

func TestTwoSeriesAreNotSpliced(t *testing.T) {
	text := daily("x", 50, 51, 52, 53, 54) + daily("x", 1, 1, 1, 1, 1, 1)
	if _, err := read(text, series.Settings{}); err == nil || !strings.Contains(err.Error(), "more than one series") || strings.Contains(err.Error(), "Duplicates") {
		t.Errorf("got %v", err)
	}
	wantNotes(t, must(read(text, series.Settings{Duplicates: series.KeepFirst})), "jump back", "spliced")

	row := func(year int, value string) string {
		return fmt.Sprintf("A,%d,1%s\n", year, strings.Repeat(","+value, 12))
	}
	got := table("ID,YEAR,DD,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec\n" + row(2021, "50") + row(2020, "1") + row(2021, "1"))
	if s := got.Summarize(); len(s) != 2 || got.Columns[0].Quantity != series.Flow || s[0].Sum != 600 || s[1].Sum != 24 {
		t.Errorf("got %+v", s)
	}
}

func TestUnknownUnitsAreReportedAtOnce(t *testing.T) {
	_, err := table("date,rain,temp,flow (buckets)\n2020-01-01,1,2,3\n").Weather(series.WeatherSettings{})
	wantError(t, err, `"rain" states no unit`, `"temp" states no unit`, `unknown unit "buckets"`)
}

func TestNotesAreCarried(t *testing.T) {
	source := table(daily("q_cms", 3, -99))
	got := must(must(series.Join(source.Between(time.Time{}, time.Time{}), must(source.Select("q")))).Resample(2*day, series.ResampleSettings{}))
	wantNotes(t, got, "-99")
}
