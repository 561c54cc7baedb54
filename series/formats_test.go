package series_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/freshet-hydro/freshet/series"
)

// tabs writes the fields of a fixture with | and turns them into tabs.
func tabs(text string) string { return strings.ReplaceAll(text, "|", "\t") }

func dlyMonth(element, month string, values ...int) string {
	line := "USC00000001" + month + element
	for d := range 31 {
		v := -9999
		if d < len(values) {
			v = values[d]
		}
		line += fmt.Sprintf("%5d  6", v)
	}
	return line + "\n"
}

// formats holds synthetic files in each layout, and seeds the fuzz targets.
var formats = []struct{ name, text, want string }{
	{"USGS daily, with words for values", tabs(`# synthetic
#    TS_ID  Parameter  Statistic  Description
#    14     63680      00003      Turbidity, water, FNU (Mean)
agency_cd|site_no|datetime|11_00060_00001|11_00060_00001_cd|12_00060_00003|12_00060_00003_cd|13_00045_00006|13_00045_00006_cd|14_63680_00003
5s|15s|20d|14n|10s|14n|10s|14n|10s|14n
USGS|01000001|2020-01-01|9|A|8|A:e|0.10|A|3
USGS|01000001|2020-01-02|Eqp|P|Ice|P|***|P|Ssn
USGS|01000001|2020-01-03|7|A|6|A
`), "2020-01-01; 11_00060_00001|ft3/s| [9 NaN 7]; 12_00060_00003|ft3/s|flow [8 NaN 6]; " +
		"13_00045_00006|in|precipitation [0.1 NaN NaN]; 14_63680_00003|FNU| [3 NaN NaN]"},
	{"USGS, two sites under one column name", tabs(`agency_cd|site_no|datetime|02_00060_00003|02_00060_00003_cd
5s|15s|16d|14n|10s
USGS|01000001|2020-01-01|1|A
#
agency_cd|site_no|datetime|01_00020_00002|01_00020_00002_cd|02_00060_00003|02_00060_00003_cd
5s|15s|16d|14n|10s|14n|10s
USGS|01000002|2020-01-02|-4|A|2|A
`), "2020-01-01; 01000001 02_00060_00003|ft3/s|flow [1 NaN]; 01000002 01_00020_00002|°C|minimum temperature [NaN -4]; " +
		"01000002 02_00060_00003|ft3/s|flow [NaN 2]"},
	{"USGS instantaneous, as the clocks go back", tabs(`agency_cd|site_no|datetime|tz_cd|69928_00060|69928_00060_cd
5s|15s|20d|6s|14n|10s
USGS|01000001|2023-11-05 01:00|EDT|1|P
USGS|01000001|2023-11-05 01:30|EDT|2|P
USGS|01000001|2023-11-05 01:00|EST|3|P
`), "2023-11-05 -05:00 by 30m0s; 69928_00060|ft3/s|flow [1 2 3]"},
	{"USGS, oldest daily layout", tabs("agency_cd|site_no|dv_dt|dv_va|dv_cd\n5s|15s|10d|12n|3s\nUSGS|01000001|1895-10-01|74|\nUSGS|01000001|1895-10-02|75|e\n<p>remnant</p>\n"),
		"1895-10-01; dv_va|ft3/s|flow [74 75]"},
	{"Environment Canada, old", `"Station Name","SYNTHETIC"
"Latitude","49.33"

"Legend"
"T","Trace"

"Date/Time","Year","Month","Day","Data Quality","Mean Temp (°C)","Mean Temp Flag","Total Rain (mm)","Total Snow (cm)","Total Precip (mm)","Total Precip Flag","Spd of Max Gust (km/h)"
"1997-01-01","1997","01","01","†","-.5","",".0","2.0","2.0","","<31"
"1997-01-02","1997","01","02","","","M",".0",".0",".0","T","33"
`, "1997-01-01; Mean Temp (°C)|°C|mean temperature [-0.5 NaN]; Total Rain (mm)|mm| [0 0]; Total Snow (cm)|cm| [2 0]; " +
		"Total Precip (mm)|mm|precipitation [2 0]; Spd of Max Gust (km/h)|km/h| [NaN 33]"},
	{"Environment Canada, new", `"Longitude (x)","Latitude (y)","Station Name","Climate ID","Date/Time","Year","Month","Day","Max Temp (°C)","Max Temp Flag"
"-52.75","47.62","SYNTHETIC, A","840000A","2020-02-29","2020","02","29","1.6",""
`, "2020-02-29; Max Temp (°C)|°C|maximum temperature [1.6]"},
	{"Environment Canada, in French", `"Date/Heure","Année","Mois","Jour","Temp max.(°C)","Temp max. Indicateur","Pluie tot. (mm)","Neige tot. (cm)","Précip. tot. (mm)"
"2020-01-01","2020","01","01","1,6","","0,2","1,0","1,2"
`, "2020-01-01; Temp max.(°C)|°C|maximum temperature [1.6]; Pluie tot. (mm)|mm| [0.2]; Neige tot. (cm)|cm| [1]; Précip. tot. (mm)|mm|precipitation [1.2]"},
	{"WSC, flow and level", "\ufeff\ufeffDaily Discharge (m3/s) (PARAM = 1) and Daily Water Level (m) (PARAM = 2)\n ID,PARAM,Date,Value,SYM,\n" +
		"00AA001,1,2002/09/25,5.03,A,\n00AA001,1,2002/09/26,5.07,,\n ID,PARAM,Date,Value,SYM,\n00AA001,2,2002/09/26,0.7,,\n\nA disclaimer, with a comma\n",
		"2002-09-25; Discharge|m3/s|flow [5.03 5.07]; Water level|m| [NaN 0.7]"},
	{"WSC, day of the year", "ID,PARAM,YEAR,DD,Value,SYM\n00AA001,1,2000,60,1.5,B\n00AA001,1,2000,61,2,\n", "2000-02-29; Discharge|m3/s|flow [1.5 2]"},
	{"WSC, real time", "ID,Date,Parameter/Paramètre,Value/Valeur,Qualifier/Qualificatif,Approval/Approbation\n" +
		"00AA001,2024-01-01T15:00:00Z,47,8.1,,Provisional\n00AA001,2024-01-01T15:00:00Z,46,1.1,,Provisional\n00AA001,2024-01-01T15:05:00Z,47,8.2,,Provisional\n",
		"2024-01-01 15:00 +00:00 by 5m0s; Discharge|m3/s|flow [8.1 8.2]; Water level|m| [1.1 NaN]"},
	{"CAMELS forcing", "  44.82\n 133.00\n 587675987\nYear Mnth Day Hr prcp(mm/day) tmax(C)\n2000 01 01 12\t0.50\t-2.36\n2000 01 02 12\t0.00\t4.00",
		"2000-01-01; prcp(mm/day)|mm/day|precipitation [0.5 0]; tmax(C)|°C|maximum temperature [-2.36 4]"},
	{"CAMELS flow", "01000001 2000 01 01   255.00 A:e\n01000001 2000 01 02  -999.00 M\n", "2000-01-01; Streamflow (ft3/s)|ft3/s|flow [255 NaN]"},
	{"Daymet, which drops 31 December of a leap year", "Latitude: 36.0133  Longitude: -84.2625\nAll years; all variables\n\nyear,yday,prcp (mm/day),tmin (deg c)\n" +
		"2000.0,365.0,1.0,2.5\n2001.0,1.0,0.0,6.5\n", "2000-12-30; prcp (mm/day)|mm/day|precipitation [1 NaN 0]; tmin (deg c)|°C|minimum temperature [2.5 NaN 6.5]"},
	{"GHCN in US units", `"STATION","NAME","DATE","PRCP","PRCP_ATTRIBUTES","TMAX"` + "\n" + `"USW00000001","SYNTHETIC, AK US","2021-01-01","0.07",",,W","44"`,
		"2021-01-01; PRCP|in|precipitation [0.07]; TMAX|°F|maximum temperature [44]"},
	{"GHCN in metric units", "STATION,DATE,PRCP,TMAX\nUSW00000001,2021-01-01,1.8,6.7\n", "2021-01-01; PRCP|mm|precipitation [1.8]; TMAX|°C|maximum temperature [6.7]"},
	{"GHCN in the archive's units", "STATION,DATE,LATITUDE,LONGITUDE,ELEVATION,PRCP,TMAX\nUSW00000001,2021-07-01,57.04,-135.36,4.3,\"   18\",\"  167\"\n",
		"2021-07-01; PRCP|0.1 mm|precipitation [18]; TMAX|0.1 °C|maximum temperature [167]"},
	{"GHCN that does not show its units", "STATION,DATE,PRCP,TMAX\nUSW00000001,2021-01-01,0,44\n", "2021-01-01; PRCP||precipitation [0]; TMAX||maximum temperature [44]"},
	{"GHCN by station", "USW00000001,20210101,TMIN,-99,,,W,\nUSW00000001,20210101,PRCP,18,,,W,0700\nUSW00000001,20210102,TMIN,5,,,W,\n",
		"2021-01-01; TMIN|0.1 °C|minimum temperature [-99 5]; PRCP|0.1 mm|precipitation [18 NaN]"},
	{"GHCN fixed width", dlyMonth("PRCP", "190002", 5, 0), "1900-02-01; PRCP|0.1 mm|precipitation [5 0" + strings.Repeat(" NaN", 26) + "]"},
	{"a row for each variable", "date,variable,value,unit\n2020-01-01,rain,0.5,in\n2020-01-01,discharge,3,L/s\n2020-01-02,rain,T,in\n",
		"2020-01-01; rain|in|precipitation [0.5 0]; discharge|l/s|flow [3 NaN]"},
	{"sites one after the other", "date,station,q_cms\n2020-01-01,A,1\n2020-01-02,B,2\n", "2020-01-01; A q_cms|m3/s|flow [1 NaN]; B q_cms|m3/s|flow [NaN 2]"},
	{"a row number called id", "id,date,gauge\n1,2020-01-01,0\n2,2020-01-02,3\n", "2020-01-01; gauge|| [0 3]"},
	{"tables under two titles", "Site A\ndate,x\n2020-01-01,1\nSite A\ndate,x\n2020-01-02,2\nSite B\ndate,x\n2020-01-03,3\n",
		"2020-01-01; x|| [1 2 NaN]; x #2|| [NaN NaN 3]"},
	{"USGS, a row for each parameter", "x,monitoring_location_id,parameter_code,statistic_id,time,value,unit_of_measure,approval_status,last_modified\n" +
		"-77.1,USGS-01000001,00060,00003,2020-01-01,5,ft^3/s,Approved,2025-03-10 22:17:17+00:00\n", "2020-01-01; 00060 00003|ft3/s|flow [5]"},
	{"a data frame's index", ",date,q,unit,remark\n0,2020-01-01,3,cfs,high\n1,2020-01-02,4,cfs,\n", "2020-01-01; q|ft3/s|flow [3 4]"},
	{"a header in a comment", "# STN,YYYYMMDD, TG\n\n 260,20200101, 23\n", "2020-01-01; TG|0.1 °C|mean temperature [23]"},
	{"a degree sign in Shift JIS", "date,temp (\x81\x8bC)\n2020-01-01,3\n", "2020-01-01; temp (\ufffd‹C)|°C|mean temperature [3]"},
	{"no header", "2020-01-01,1.5\n2020-01-02,2\n", "2020-01-01; column 2|| [1.5 2]"},
	{"dates under any name", "Exported,2024-05-01\nwhen,05000001\n2020-01-01,1\n2020-01-02,2\n2020-01-03,3\n", "2020-01-01; 05000001|| [1 2 3]"},
	{"a time that is not the row's", "Date,Time of peak,Elevation (m)\n2020-01-01,13:45,7\n2020-01-02,02:10,8\n", "2020-01-01; Elevation (m)|m| [7 8]"},
	{"inflow is not inches", "date,flow_in,rain_in\n2020-01-01,1,2\n", "2020-01-01; flow_in||flow [1]; rain_in|in|precipitation [2]"},
	{"hours from 1 to 24", "year,month,day,hour,p_mm\n2020,1,1,23,1\n2020,1,1,24,2\n2020,1,2,1,3\n", "2020-01-01 23:00 by 1h0m0s; p_mm|mm|precipitation [1 2 3]"},
	{"days that end at 24:00", "time,x\n2020-01-01 24:00,1\n2020-01-02 24:00,2\n", "2020-01-01; x|| [1 2]"},
	{"days across a clock change", "time,x\n2023-03-12T00:00-05:00,1\n2023-03-13T00:00-04:00,2\n", "2023-03-12; x|| [1 2]"},
	{"weeks", "date,x\n2020-01-01,1\n2020-01-08,2\n2020-01-15,3\n2020-01-22,4\n", "2020-01-01 by 168h0m0s; x|| [1 2 3 4]"},
	{"two scattered days", "date,x\n2020-01-01,1\n2020-01-03,2\n", "2020-01-01; x|| [1 NaN 2]"},
	{"thousands, settled by a later row", "date;a;b\n2020-01-01;1.234;1,234\n2020-01-02;5,5;2\n", "2020-01-01; a|| [1234 5.5]; b|| [1.234 2]"},
	{"month first, settled by a later row", "date,x\n1/11/2020,1\n1/12/2020,2\n1/13/2020,3\n", "2020-01-11; x|| [1 2 3]"},
}

func TestFormats(t *testing.T) {
	for _, f := range formats {
		t.Run(f.name, func(t *testing.T) {
			got, err := read(f.text, series.Settings{})
			wantTable(t, got, err, f.want)
		})
	}
}

func monthsAcross(lastRow string) string {
	return "ID,PARAM,TYPE,YEAR,DD,Jan,SYM,Feb,SYM,Mar,SYM,Apr,SYM,May,SYM,Jun,SYM,Jul,SYM,Aug,SYM,Sep,SYM,Oct,SYM,Nov,SYM,Dec,SYM\n" +
		"00AA001,1,1,2000,29,1,B,2,B,3,,4,,5,,6,,7,,8,,9,,10,,11,,12,\n" + lastRow + "\n"
}

func TestMonthsAcross(t *testing.T) {
	got := table(monthsAcross("00AA001,1,1,2000,30,20,,,,,,,,,,,,,,,,,,,,,,30,"))
	values := got.Columns[0].Values
	if s := got.Summarize()[0]; values[got.Index(date(2000, 2, 29))] != 2 || values[got.Index(date(2000, 12, 30))] != 30 ||
		s.Values != 14 || s.Missing != 9 || s.Sum != 128 {
		t.Errorf("got %+v", s)
	}
	_, err := read(monthsAcross("00AA001,1,1,2000,30,20,,21,,,,,,,,,,,,,,,,,,,,30,"), series.Settings{})
	wantError(t, err, "line 3", "2000-02-30")
}

func TestAreaAndLatitudeFromTheHeader(t *testing.T) {
	for _, c := range []struct {
		text           string
		area, latitude float64
	}{
		{"44.82\n133.00\n587500000\nYear Mnth Day Hr prcp(mm/day)\n2000 01 01 12 0\n", 587.5, 44.82},
		{"\"Latitude\",\"49.33\"\ndate,x\n2000-01-01,1\n", 0, 49.33},
		{"# Latitude: 33.5 S\n# Drainage area: 250 ha\ndate,x\n2000-01-01,1\n", 2.5, -33.5},
		{"# Latitude: 333012\n# Area: 250\ndate,x\n2000-01-01,1\n", 0, 0},
		{"station,lat,date,x\nA,47.5,2000-01-01,1\n", 0, 47.5},
		{"station,lat,date,x\nA,47.5,2000-01-01,1\nB,10.5,2000-01-01,1\n", 0, 0},
	} {
		if got := table(c.text); got.Area != c.area || got.Latitude != c.latitude {
			t.Errorf("%q: area %g, latitude %g", c.text, got.Area, got.Latitude)
		}
	}
}

func TestFormatsThatAreNotReadGetAdvice(t *testing.T) {
	for text, advice := range map[string]string{
		"PK\x03\x04\x14\x00[Content_Types].xml": "save the sheet as CSV",
		"\xd0\xcf\x11\xe0\xa1\xb1":              "save the sheet as CSV",
		"CDF\x01\x00\x00":                       "NetCDF",
		"\x89HDF\r\n\x1a\n":                     "NetCDF",
		"\x1f\x8b\x08\x00":                      "gzip file is damaged",
		`<wml2:Collection xmlns:wml2="http://example.org/waterml">`: "f=csv",
		"<!DOCTYPE html><title>Not found</title>":                   "web page",
		"{\n \"features\": []}":                                     "JSON",
		"\x00\x00\x00\x07\x01":                                      "not a text file",
	} {
		_, err := read(text, series.Settings{})
		wantError(t, err, advice)
	}
}
