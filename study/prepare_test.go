package study

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/freshet-hydro/freshet/internal/records"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/series"
)

// write makes a synthetic file with a row for each step, less those for which
// cells returns nothing.
func write(t *testing.T, header, from, to string, step time.Duration, cells func(at string) string) string {
	t.Helper()
	var text strings.Builder
	fmt.Fprintln(&text, header)
	at, _ := time.Parse(time.DateOnly, from)
	for ; dateText(at) <= to; at = at.Add(step) {
		if stamp := at.Format("2006-01-02 15:04"); cells(stamp) != "" {
			fmt.Fprintf(&text, "%s,%s\n", stamp, cells(stamp))
		}
	}
	path := filepath.Join(t.TempDir(), "file.csv")
	if err := os.WriteFile(path, []byte(text.String()), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func always(cells string) func(string) string { return except(cells, "", "", "") }

// except gives other cells from one date up to another.
func except(cells, from, until, other string) func(string) string {
	return func(at string) string {
		if at >= from && at < until {
			return other
		}
		return cells
	}
}

const weatherHeader, flowHeader = "# Latitude: 45.5\ndate,precip_mm,tmin_c,tmax_c", "# Area: 86.4 km2\ndate,flow_m3s"

func mustRead(t *testing.T, weather, flow string, settings Settings) *Basin {
	t.Helper()
	b, err := Read(weather, flow, settings)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func readOne(t *testing.T, path string) *Basin {
	return mustRead(t, path, path, Settings{Latitude: new(45.0)})
}

func span(b *Basin) string {
	return dateText(b.Weather[0].Time) + " " + dateText(b.Weather[len(b.Weather)-1].Time)
}

func wantText(t *testing.T, got any, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(fmt.Sprint(got), part) {
			t.Errorf("%q lacks %q", fmt.Sprint(got), part)
		}
	}
}

func TestEarlierWeatherWarmsTheModelUp(t *testing.T) {
	weather := write(t, weatherHeader, "1998-01-01", "2006-12-31", day, always("3,0,10"))
	for first, want := range map[string]string{"2002-09-30": "2000-10-01", "2002-10-01": "2001-10-01"} {
		b := mustRead(t, weather, write(t, flowHeader, first, "2005-06-30", day, always("1")), Settings{})
		if span(b) != want+" 2005-06-30" || b.Area != 86.4 || b.Latitude != 45.5 || b.Flow[len(b.Flow)-1] != 1 || b.Weather[200].PET <= 0 || b.Warnings != nil {
			t.Errorf("%s, area %g, latitude %g, warnings %q", span(b), b.Area, b.Latitude, b.Warnings)
		}
	}
	flow := write(t, flowHeader, "1998-01-01", "1999-12-31", day, always("1"))
	if b, err := Read(weather, flow, Settings{KeepAfter: true}); err != nil || span(b) != "1998-01-01 2006-12-31" {
		t.Errorf("the weather ahead was not kept: %v", err)
	}
	_, err := Read(weather, write(t, flowHeader, "2007-01-01", "2007-12-31", day, always("1")), Settings{})
	wantText(t, err, "1998-01-01 to 2006-12-31", "2007-01-01 to 2007-12-31", "do not overlap")
}

func TestGapsInTheWeather(t *testing.T) {
	flow := write(t, flowHeader, "2001-01-01", "2003-12-31", day, always("1"))
	gap := func(from, until string) string {
		return write(t, weatherHeader, "2000-01-01", "2003-12-31", day, except("3,0,10", from, until, ""))
	}
	short, long := gap("2002-03-01", "2002-03-03"), gap("2002-03-01", "2002-04-01")

	b := mustRead(t, short, flow, Settings{})
	wantText(t, b.Warnings, "precipitation was filled", "temperature was filled", "2 days from 2002-03-01")
	_, err := Read(short, flow, Settings{FillDays: new(0)})
	wantText(t, err, "2002-03-01", "FillDays = 2")
	_, err = Read(long, flow, Settings{})
	wantText(t, err, "31 days from 2002-03-01", "FillDays = 31", "Settings.From")

	b = mustRead(t, long, flow, Settings{FillDays: new(31)})
	if i := 366 + 365 + 70; b.Weather[i].Precip != 3 || b.Weather[i].Temp != 5 || present(b.Flow[i]) {
		t.Errorf("in the gap: %+v, flow %g", b.Weather[i], b.Flow[i])
	}
	wantText(t, span(mustRead(t, long, flow, Settings{From: time.Date(2002, 3, 15, 0, 0, 0, 0, time.UTC)})), "2002-04-01 2003")
	wantText(t, span(mustRead(t, gap("2000-03-01", "2000-06-01"), flow, Settings{})), "2000-06-01 2003")

	one := write(t, "date,p_mm,t_c,q_mm", "2000-01-01", "2000-12-31", day, except("3,5,1", "2000-06-01", "2000-06-02", ",5,1"))
	_, err = Read(one, one, Settings{Latitude: new(45.0)})
	wantText(t, err, "precipitation is missing", "2000-06-01", "FillDays = 1")
}

func TestShorterStepsAreGatheredIntoDays(t *testing.T) {
	weather := write(t, "time,rain (in),temp (°F)", "2000-01-01", "2000-01-10", time.Hour, except("0.01,32", "2000-01-02 12", "2000-01-03", "0.01,50"))
	flow := write(t, flowHeader, "2000-01-01", "2000-01-10", 15*time.Minute, func(at string) string {
		if at >= "2000-01-05 06" && at < "2000-01-05 18" || at < "2000-01-03" && !strings.HasSuffix(at, ":00") { // an outage, and hourly at first
			return ""
		}
		return "2"
	})
	b := mustRead(t, weather, flow, Settings{Latitude: new(0.0)})
	if w := b.Weather[1]; math.Abs(w.Precip-6.096) > 1e-12 || w.Temp != 5 || w.TempMax != 10 || w.Step != day ||
		math.Abs(b.Flow[1]-2) > 1e-12 || present(b.Flow[4]) || len(b.Flow) != 10 {
		t.Errorf("got %+v, flow %v", w, b.Flow)
	}
}

func TestErrorsNameTheSetting(t *testing.T) {
	file := func(header, cells string) string {
		return write(t, header, "2000-01-01", "2000-01-10", day, always(cells))
	}
	weather, flow := file(weatherHeader, "3,0,10"), file(flowHeader, "1")
	for _, c := range []struct {
		weather, flow, setting string
		mended                 Settings
	}{
		{weather, file("date,flow_m3s", "1"), "Area", Settings{Area: 10}},
		{weather, file("date,a_mm,b_mm", "1,2"), "FlowColumn", Settings{FlowColumn: "b"}},
		{weather, file("date,Q", "1"), "FlowFile.Units", Settings{FlowFile: series.Settings{Units: map[string]series.Unit{"Q": series.MM}}}},
		{file("date,p_mm,t_c", "3,5"), flow, "Latitude", Settings{Latitude: new(0.0)}},
		{file("# Lat: 1.5\ndate,p_mm", "3"), flow, "Columns.AssumeTemp", Settings{Columns: series.WeatherSettings{AssumeTemp: new(10.0)}}},
	} {
		_, err := Read(c.weather, c.flow, Settings{})
		wantText(t, err, " study.Settings."+c.setting)
		mustRead(t, c.weather, c.flow, c.mended)
	}
}

func TestWarnings(t *testing.T) {
	weather := write(t, weatherHeader, "2000-01-01", "2002-12-31", day, except("3,0,10", "2001-01-05", "2001-01-07", "3,2,1"))
	flow := write(t, flowHeader, "2000-01-01", "2002-12-31", day, except("4", "2001-03-01", "2001-05-01", "-1"))
	wantText(t, mustRead(t, weather, flow, Settings{}).Warnings,
		"Flow is above precipitation", "above the maximum on 2 days, first on 2001-01-05", "61 days from 2001-03-01", "61 values below zero")
	wantText(t, mustRead(t, weather, flow, Settings{Area: 86400}).Warnings, "Check the area", "86400 km² is used, but file.csv says 86.4")
}

func TestSplit(t *testing.T) {
	split := func(to string, cells func(string) string) (model.Split, error) {
		return readOne(t, write(t, "date,p_mm,t_c,q_mm", "2001-01-01", to, day, cells)).Split()
	}
	for _, c := range []struct {
		to    string
		cells func(string) string
		want  model.Split
	}{
		{"2006-09-30", always("3,5,1"), model.Split{Start: 273, Calibration: 638, Validation: 638 + 730}},
		{"2003-12-31", always("3,5,1"), model.Split{Calibration: 365, Validation: 730}},
		{"2006-09-30", except("3,5,1", "2003-01-09", "2006-09-30", "3,5,"), model.Split{Start: 273, Calibration: 638, Validation: 688}},
	} {
		if got, err := split(c.to, c.cells); err != nil || got != c.want {
			t.Errorf("to %s: got %+v, %v; want %+v", c.to, got, err, c.want)
		}
	}
	_, err := split("2001-02-28", always("3,5,1"))
	wantText(t, err, "too short")
}

// The periods of all ten basins are those of airGR's calibrations.
func TestSplitIsThatOfTheReference(t *testing.T) {
	if testing.Short() {
		t.Skip("reads ten records")
	}
	reference := records.Read(t, "reference/lumped/airgr_calibration.csv")
	for i, name := range reference.Text("basin") {
		b := readOne(t, records.Path(t, "data/daily/"+name+".csv"))
		split, err := b.Split()
		if err != nil {
			t.Fatal(err)
		}
		for column, step := range map[string]int{"cal_start": split.Calibration, "val_start": split.Validation, "val_end": len(b.Weather) - 1} {
			if got, want := dateText(b.Weather[step].Time), reference.Text(column)[i]; got != want {
				t.Errorf("%s, %s: got %s, want %s", name, column, got, want)
			}
		}
	}
}
