package netcdf

import (
	"testing"
	"time"

	"github.com/freshet-hydro/freshet/series"
)

func TestTimes(t *testing.T) {
	const day = 24 * time.Hour
	for name, c := range map[string]struct {
		time, bounds string
		settings     Settings
		start        string
		step         time.Duration
		want         []float64
	}{
		"gap":           {time: "days since 2000-1-1 | 0 1 3", start: "2000-01-01T00:00:00Z", step: day, want: []float64{3, 1, nan, 2}},
		"falling":       {time: "days since 2000-1-1 | 2 1 0", start: "2000-01-01T00:00:00Z", step: day, want: []float64{2, 1, 3}},
		"noon":          {time: "days since 2000-1-1 | 0.5 1.5 2.5", start: "2000-01-01T00:00:00Z", step: day},
		"offset":        {time: "hours since 1992-10-8 09:15:42-06 | 0 1 2", start: "1992-10-08T09:15:42-06:00", step: time.Hour},
		"local days":    {time: "days since 2000-01-01 00:00 +10:00 | 0 1 2", start: "2000-01-01T00:00:00Z", step: day},
		"zone":          {time: "hours since 2000-07-01T00:00:00Z | 0 1 2", settings: Settings{Settings: series.Settings{Zone: time.FixedZone("", -5*3600)}}, start: "2000-06-30T19:00:00-05:00", step: time.Hour},
		"Julian origin": {time: "hours since 1-1-1 00:00:0.0 | 17067072 17067078 17067084", start: "1948-01-01T00:00:00Z", step: 6 * time.Hour}, // as in NCEP's reanalysis
		"proleptic":     {time: "hours since 1-1-1 | calendar=proleptic_gregorian | 17067072 17067078 17067084", start: "1948-01-03T00:00:00Z", step: 6 * time.Hour},
		"Julian":        {time: "days since 1917-10-25 | calendar=julian | 0 1 2", start: "1917-11-07T00:00:00Z", step: day}, // CF's example
		"no leap":       {time: "days since 1950-01-01 | calendar=noleap | 18308 18309 18310", start: "2000-02-28T00:00:00Z", step: day, want: []float64{3, nan, 1, 2}},
		"all leap":      {time: "days since 2001-02-28 | calendar=366_day | 0 1 2", start: "2001-02-28T00:00:00Z", step: day, want: []float64{3, 2}},
		"360 days":      {time: "days since 2000-12-30 | calendar=360_day | 360 361 362", start: "2001-12-31T00:00:00Z", step: day},
		"stamped end":   {time: "hours since 2000-1-1 | 1 2 3", bounds: "0 1 1 2 2 3", start: "2000-01-01T00:00:00Z", step: time.Hour},
		"stamped mid":   {time: "hours since 2000-1-1 | 1.5 4.5 7.5", bounds: "0 3 3 6 6 9", start: "2000-01-01T00:00:00Z", step: 3 * time.Hour},
		"last instant":  {time: "hours since 2000-1-1 | 11 35 59", bounds: "0 23 24 47 48 71", start: "2000-01-01T00:00:00Z", step: day},
		"hour of three": {time: "hours since 2000-1-1 | 1 3 5", bounds: "0 1 2 3 4 5", start: "2000-01-01T00:00:00Z", step: time.Hour, want: []float64{3, nan, 1, nan, 2}},
		"gauge's day":   {time: "hours since 2000-1-1 | 30 54 78", bounds: "6 30 30 54 54 78", start: "2000-01-01T00:00:00Z", step: day},
		"evening's day": {time: "hours since 2000-1-1 | 42 66 90", bounds: "18 42 42 66 66 90", start: "2000-01-02T00:00:00Z", step: day},
		"said to end":   {time: "days since 2000-1-1 | 0 1 2", settings: Settings{Settings: series.Settings{Stamps: series.StepEnd}}, start: "1999-12-31T00:00:00Z", step: day},
	} {
		t.Run(name, func(t *testing.T) {
			lines := []string{"time=3 nv=2", "double time(time) | bounds=edges | units=" + c.time, "float pr(time) | units=mm | 3 1 2"}
			if c.bounds != "" {
				lines = append(lines, "double edges(time,nv) | "+c.bounds)
			}
			table := must(ReadFile(synthetic(t, classic, lines...), c.settings))
			if got := table.Start.Format(time.RFC3339); got != c.start || table.Step != c.step || len(table.Columns) != 1 || table.Columns[0].Quantity != series.Precip {
				t.Errorf("start %s, step %v, columns %v; want %s and %v", got, table.Step, table.Columns, c.start, c.step)
			}
			if c.want == nil {
				c.want = []float64{3, 1, 2}
			}
			wantValues(t, table.Columns[0].Values, c.want...)
		})
	}
}

func TestCoarseFloatsGiveWholeHours(t *testing.T) {
	table := must(ReadFile(synthetic(t, classic, "time=30", "float time(time) | units=days since 1900-01-01 | "+count(30, func(i int) float64 { return 36524 + float64(i)/24 }), "float z(time)"), Settings{}))
	if table.Step != time.Hour || table.Len() != 30 || table.Start.Year() != 2000 {
		t.Errorf("%d steps of %v from %v", table.Len(), table.Step, table.Start)
	}
}

func TestA360DayYearKeepsItsTotal(t *testing.T) {
	table := must(ReadFile(synthetic(t, classic, "time=720", "int time(time) | units=days since 2003-01-01 | calendar=360_day | "+upTo(720),
		"float pr(time) | units=mm/day | "+count(720, func(int) float64 { return 1 })), Settings{}))
	for _, gap := range table.Gaps() {
		if gap.Steps != 1 {
			t.Errorf("a gap of %d days", gap.Steps)
		}
	}
	if s := table.Summarize()[0]; table.Len() != 731 || s.Sum != 720 || s.Absent != 11 {
		t.Errorf("%d days, %+v", table.Len(), s)
	}
	wantNote(t, table, "360 days")
}

func TestMonthsAreNotTakenForDays(t *testing.T) {
	for _, times := range []string{"0 31 60", "calendar=360_day | 15 45 75", "0 10 21", "bounds=edges | 15 45 75"} {
		table := must(ReadFile(synthetic(t, classic, "time=3 nv=2", "int time(time) | units=days since 2000-01-01 | "+times,
			"int t_bnds(time,nv)", "int edges(nv)", "float pr(time) | units=mm | 90 60 70"), Settings{}))
		if c := table.Columns[0]; c.Quantity != "" || table.Summarize()[0].Sum != 220 {
			t.Errorf("%s: %+v", times, c)
		}
	}
}

func TestDoubtfulTimesAreRefused(t *testing.T) {
	for times, cause := range map[string]string{
		"months since 2000-01-01 | 0 1 2":                                       "one length",
		"days since yesterday | 0 1 2":                                          "not of the form",
		"days since 2000-01-01 00:00 EST | 0 1 2":                               "not of the form",
		"days since 2001-02-29 | 0 1 2":                                         "does not have",
		"days since 2000-01-01 | calendar=none | 0 1 2":                         "calendar",
		"days since 2000-01-01 | 0 1 1":                                         "repeats",
		"days since 2000-01-01 | 0 2 1":                                         "turns back",
		"days since 2000-01-01 | 0 1 NaN":                                       "no time",
		"seconds since 2000-01-01 | 0 1 1e9":                                    "spread over",
		"days | 0 1 2":                                                          "runs along a time",
		"hours since 2000-01-01 | bounds=grown | 1 2 3":                         "one step",
		"hours since 2000-01-01 | bounds=moving | 3 4 5":                        "overlap",
		"days since 2000-01-01 | climatology=c | 0 1 2":                         "climatology",
		"days since 2000-01-01 | standard_name=forecast_reference_time | 0 1 2": "issued",
	} {
		wantRefusal(t, synthetic(t, classic, "time=3 nv=2", "double time(time) | units="+times, "float pr(time) | 3 1 2",
			"int grown(time,nv) | 0 1 0 2 0 3", "int moving(time,nv) | 0 3 1 4 2 5"), Settings{}, cause)
	}
}

func TestTheValidTimeDatesAForecast(t *testing.T) {
	path := synthetic(t, classic, "time=2 t2=2", "int time(time) | units=days since 2000-01-01 | standard_name=forecast_reference_time | 0 1",
		"int valid(time) | units=days since 2000-01-01 | standard_name=time | 5 6", "float z(time)", "int t2(t2) | units=days since 2000-01-01 | 8 9", "float y(t2)")
	wantRefusal(t, path, Settings{}, "Settings.TimeColumn")
	if day := must(ReadFile(path, Settings{Variables: []string{"z"}})).Start.Day(); day != 6 {
		t.Errorf("it starts on day %d, want 6", day)
	}
	if day := must(ReadFile(path, Settings{Settings: series.Settings{TimeColumn: "t2"}})).Start.Day(); day != 9 {
		t.Errorf("it starts on day %d, want 9", day)
	}
}

func FuzzClock(f *testing.F) {
	f.Add("hours since 1-1-1 00:00:0.0 -6:00", "julian")
	f.Add("days since 2000-02-30", "360_day")
	f.Fuzz(func(t *testing.T, units, calendar string) {
		if c, err := parseClock(units, calendar); err == nil && !(c.unit > 0 && c.origin > -7e10 && c.origin < 3e11) {
			t.Errorf("%+v", c)
		}
	})
}
