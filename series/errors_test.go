package series_test

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"testing/iotest"
	"time"
	_ "time/tzdata"

	"github.com/freshet-hydro/freshet/internal/records"
	"github.com/freshet-hydro/freshet/series"
)

var denver = must(time.LoadLocation("America/Denver"))

func TestAmbiguityIsAnErrorThatASettingSettles(t *testing.T) {
	for _, c := range []struct {
		text, line, cause, setting string
		settings                   series.Settings
		want                       string
	}{
		{"date,x\n01/02/2024,1\n02/02/2024,2\n", "line 2", "day-first or month-first", "Settings.Dates",
			series.Settings{Dates: series.DayFirst}, "2024-02-01; x|| [1 2]"},
		{"date,x\n01/01/2024,1\n01/02/2024,2\n", "line 3", `"01/02/2024"`, "Settings.Dates",
			series.Settings{Dates: series.MonthFirst}, "2024-01-01; x|| [1 2]"},
		{"date,x\n45323,1\n45323.5,2\n", "line 2", "serial", "Settings.Dates",
			series.Settings{Dates: series.SerialDates}, "2024-02-01 by 12h0m0s; x|| [1 2]"},
		{"date,x\n31-Dec-99,1\n1-Jan-00,2\n", "line 2", "century", "Settings.FirstYear",
			series.Settings{FirstYear: 1850}, "1899-12-31; x|| [1 2]"},
		{"date;x\n2024-01-01;12\n2024-01-02;1,234\n", "line 3", "thousands", "Settings.Decimal",
			series.Settings{Decimal: '.'}, "2024-01-01; x|| [12 1234]"},
		{"date;x\n2024-01-01;1.234\n", "line 2", "thousands", "Settings.Decimal", series.Settings{Decimal: '.'}, "2024-01-01; x|| [1.234]"},
		{"date,x\n2024-01-01,1\n2024-01-02,2\n2024-01-01,3\n", "line 4", "line 2", "Settings.Duplicates",
			series.Settings{Duplicates: series.KeepLast}, "2024-01-01; x|| [3 2]"},
		{"date,x\n2024-01-01,1\n2024-01-01,3\n", "line 3", "duplicate", "Settings.Duplicates",
			series.Settings{Duplicates: series.KeepFirst}, "2024-01-01; x|| [1]"},
		{"date,well,x\n2024-01-01,a,1\n2024-01-01,b,3\n", "line 3", "duplicate", "Settings.SiteColumn",
			series.Settings{SiteColumn: "well", Site: "b"}, "2024-01-01; x|| [3]"},
		{"time,x\n2023-11-05T00:00,1\n2023-11-05T01:00,2\n2023-11-05T01:00,3\n2023-11-05T02:00,4\n", "line 4", "clocks", "Settings.Zone",
			series.Settings{Zone: denver}, "2023-11-04 23:00 -07:00 by 1h0m0s; x|| [1 2 3 4]"},
		{"time,x\n2023-11-05T01:30,4\n2023-11-05T01:00,3\n2023-11-05T01:30,2\n2023-11-05T01:00,1\n", "line 4", "clocks", "Settings.Zone",
			series.Settings{Zone: denver}, "2023-11-05 -07:00 by 30m0s; x|| [1 2 3 4]"},
		{"time,x\n2023-01-05T00:00-07:00,1\n2023-01-05T01:00,2\n", "line 3", "offset", "Settings.Zone",
			series.Settings{Zone: denver}, "2023-01-05 -07:00 by 1h0m0s; x|| [1 2]"},
		{"start date,end date,x\n2024-01-01,2024-01-02,1\n", "line 1", `"end date"`, "Settings.TimeColumn",
			series.Settings{TimeColumn: "end date"}, "2024-01-02; x|| [1]"},
		{"date,rain\n2024-01-01,broken\n2024-01-02,-1.0\n", "line 2", `"broken"`, "Settings.Missing",
			series.Settings{Missing: []string{"Broken", "-1"}}, "2024-01-01; rain||precipitation [NaN NaN]"},
		{"date,rain_mm\n,in\n2024-01-01,1\n", "line 1", "both mm and in", "Settings.Units",
			series.Settings{Units: map[string]series.Unit{"rain_mm": "inches"}}, "2024-01-01; rain_mm|in|precipitation [1]"},
	} {
		path := filepath.Join(t.TempDir(), "gauge.csv")
		if err := os.WriteFile(path, []byte(c.text), 0o644); err != nil {
			t.Fatal(err)
		}
		_, err := series.ReadFile(path, series.Settings{})
		wantError(t, err, path+": "+c.line+": ", c.cause, c.setting)
		got, err := series.ReadFile(path, c.settings)
		wantTable(t, got, err, c.want)
	}
}

func TestClockChanges(t *testing.T) {
	got, err := read("time,x\n2023-11-05T01:00-06:00,1\n2023-11-05T01:00-07:00,2\n", series.Settings{})
	wantTable(t, got, err, "2023-11-05 -07:00 by 1h0m0s; x|| [1 2]")
	_, err = read("time,x\n2023-11-05T01:00,1\n2023-11-05T01:00,2\n", series.Settings{})
	wantError(t, err, "line 3", "duplicate", "Settings.Zone")

	got, err = read("time,x\n2023-03-12 01:00,1\n2023-03-12 03:00,2\n", series.Settings{Zone: denver})
	wantTable(t, got, err, "2023-03-12 01:00 -07:00 by 1h0m0s; x|| [1 2]")
	_, err = read("time,x\n2023-03-12 01:00,1\n2023-03-12 02:00,2\n", series.Settings{Zone: denver})
	wantError(t, err, "line 3", "does not exist")
}

func TestFaultyFiles(t *testing.T) {
	for text, want := range map[string]string{
		"":                                       "empty",
		"date,x\n":                               "line 1: the file has a header but no rows",
		"a,b\n1,2\n":                             "line 1: no table with a column of dates",
		"year,x\n2020,2\n":                       "do not make up a date",
		"date,x\n2023-02-29,1\n":                 `line 2: "2023-02-29" is not a date`,
		"date,x\n2023-02-28,1\nsoon,2\n":         `line 3: "soon"`,
		"date,x\nsoon,2\n2023-02-28,1\n":         `line 2: "soon"`,
		"date,x\n2023-02-28,1\n,2\n":             `line 3: ""`,
		"date,x\n2023-02-28,1\n2023-03-0":        "line 3",
		"year,yday,x\n2023,365,1\n2023,366,1\n":  `line 3: "366"`,
		"date,x\n2023-02-28,1,5\n":               "line 2: the row has 3 fields",
		"date,x,y\n2023-02-27,1,2\n2023-02-28,1": "line 3: the row has 2 fields",
		"date,q_cfs\n2023-02-28,inf\n":           `line 2: "inf"`,
		"date,q_cfs\n2023-02-28,1e999\n":         `line 2: "1e999"`,
		"date,x\n2023-02-28,\"1\n2023-03-01,2\n": "line 2: a quotation mark",
		"date,x\n13/01/2023,1\n01/14/2023,2\n":   "line 3: the dates are in two orders",
		"date;x\n2023-01-01;1.5\n2023-01-02;1,5": "both a decimal point",
		"date,note\n2023-01-01,dry\n":            "no column of numbers",
	} {
		_, err := read(text, series.Settings{})
		wantError(t, err, want)
	}
}

func TestFaultySettings(t *testing.T) {
	for want, settings := range map[string]series.Settings{
		"Settings.Decimal":    {Decimal: ','},
		"Settings.Dates":      {Dates: "dmy"},
		"Settings.Duplicates": {Duplicates: "mean"},
		"Settings.TimeColumn": {TimeColumn: "when"},
		"Settings.SiteColumn": {SiteColumn: "where"},
		`the file has "A"`:    {Site: "B"},
		"not a known unit":    {Units: map[string]series.Unit{"x": "furlong"}},
		`the columns are "x"`: {Units: map[string]series.Unit{"y": series.MM}},
	} {
		_, err := read("date,site,x\n2024-01-01,A,1.5\n", settings)
		wantError(t, err, want)
	}
}

func TestAFailedReadIsNotAShortFile(t *testing.T) {
	broken := errors.New("the disk failed")
	text := "date,x\n" + strings.Repeat("\n", 5000) + "2024-01-01,12"
	if _, err := series.Read(io.MultiReader(strings.NewReader(text), iotest.ErrReader(broken)), series.Settings{}); !errors.Is(err, broken) {
		t.Errorf("got %v", err)
	}
}

type endless byte

func (b endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = byte(b)
	}
	return len(p), nil
}

func TestLineLimit(t *testing.T) {
	const start = "2024-01-01,1,"
	got, err := read("date,x,note\n"+start+strings.Repeat("a", 1<<20-len(start))+"\n", series.Settings{})
	wantTable(t, got, err, "2024-01-01; x|| [1]")
	_, err = series.Read(io.MultiReader(strings.NewReader("date,x\n"), endless('7')), series.Settings{})
	wantError(t, err, "line 2", "limit of 1 MB")
}

func TestASmallFileCannotMakeAHugeTable(t *testing.T) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for _, text := range []string{
		"time,x\n2024-01-01 00:00:00,1\n2024-01-01 00:00:01,1\n9024-01-01 00:00:00,1\n",
		"time,x\n2024-01-01 00:00,1\n2024-01-01 00:01,1\n2064-01-01 00:00,1\n",
		"date,a,b,c,d,e\n2024-01-01,1,1,1,1,1\n2024-01-02,1,1,1,1,1\n9024-01-03,1,1,1,1,1\n",
	} {
		_, err := read(text, series.Settings{})
		wantError(t, err, "line 4", "limit", "mistyped date")
	}
	runtime.ReadMemStats(&after)
	if used := after.TotalAlloc - before.TotalAlloc; used > 5<<20 {
		t.Errorf("refusing took %d bytes", used)
	}
}

func TestALargeFileReadsAsAStreamDoes(t *testing.T) {
	if testing.Short() {
		t.Skip("reads 5 MB twice")
	}
	file, path := syntheticFile(120_000), filepath.Join(t.TempDir(), "large.csv")
	if err := os.WriteFile(path, file, 0o644); err != nil {
		t.Fatal(err)
	}
	got, want := must(series.ReadFile(path, series.Settings{})), table(string(file))
	if got.Len() != 120_000 || !sameValues(got.Columns[3].Values, want.Columns[3].Values) {
		t.Errorf("got %d rows, or other values", got.Len())
	}
}

func TestRowLimitOnDisk(t *testing.T) {
	records.Long(t)
	f := must(os.Create(filepath.Join(t.TempDir(), "long.csv")))
	defer f.Close()
	must(f.WriteString("date,x\n"))
	for range 51 {
		must(f.WriteString(strings.Repeat("2024-01-01,1\n", 1_000_000)))
	}
	start := time.Now()
	_, err := series.ReadFile(f.Name(), series.Settings{})
	t.Log("refused in", time.Since(start))
	wantError(t, err, "50 million rows")
}

func TestTooManyValuesOnDiskAreRefusedEarly(t *testing.T) {
	path := filepath.Join(t.TempDir(), "wide.csv")
	row := "2024-01-01" + strings.Repeat("\t1", 5000) + "\n"
	must(0, os.WriteFile(path, []byte("date"+strings.Repeat("\tx", 5000)+"\n"+strings.Repeat(row, 100)+strings.Repeat("2024-01-02\n", 100_001)), 0o644))
	_, err := series.ReadFile(path, series.Settings{})
	wantError(t, err, "line 101", "500 million values")
}
