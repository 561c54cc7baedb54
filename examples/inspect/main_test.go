package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func inspect(t *testing.T, text string, args ...string) (string, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "gauge.csv")
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	err := run(t.Context(), append(args, path), &out)
	return out.String(), err
}

func TestJSON(t *testing.T) {
	got, err := inspect(t, "date,site,rain_in\n2024-01-01,A,0.1\n2024-01-02,A,\n2024-01-04,A,0.2\n2024-01-02,B,5\n", "-json")
	const want = `[{"name":"A rain_in","unit":"in","first":"2024-01-01","last":"2024-01-04","values":2,"missing":1,"sum":0.3},` +
		`{"name":"B rain_in","unit":"in","first":"2024-01-02","last":"2024-01-02","values":1,"missing":0,"sum":5}]` + "\n"
	if err != nil || got != want {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestTableKeepsControlCharactersOffTheTerminal(t *testing.T) {
	got, err := inspect(t, "time,\x1b[2Jflow (cfs)\n2024-01-01 00:00,1\n2024-01-01 00:15,2\n")
	if err != nil || strings.Contains(got, "\x1b") || !strings.Contains(got, "step 15 min") || !strings.Contains(got, "ft3/s") {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestAnErrorNamesTheFlagThatSettlesIt(t *testing.T) {
	for _, c := range [][3]string{
		{"date,x\n01/02/2024,1\n", "-dates", "day-first"},
		{"date,x\n31/01/24,1\n", "-first-year", "1950"},
		{"date;x\n2024-01-01;1,234\n", "-decimal", "comma"},
		{"date,q_cfs\n2024-01-01,broken\n", "-missing", "broken"},
		{"date,x\n2024-01-01,1\n2024-01-01,2\n", "-duplicates", "last"},
		{"date,well,x\n2024-01-01,a,1\n2024-01-01,b,2\n", "-site-column", "well"},
		{"time,x\n2023-11-05 00:00,0\n2023-11-05 01:00,1\n2023-11-05 01:00,2\n", "-zone", "America/Denver"},
		{"start date,end date,x\n2024-01-01,2024-01-02,1\n", "-time-column", "end date"},
		{"date,\xd0\xe0\xf1\xf5\xee\xe4\n2024-01-01,1\n", "-encoding", "cp1251"},
		{"date,x_mm\n,in\n2024-01-01,1\n", "-unit", "x_mm=in"},
	} {
		_, err := inspect(t, c[0])
		if err == nil || !strings.Contains(err.Error(), "gauge.csv: line ") || !strings.Contains(err.Error(), " "+c[1]+" ") || strings.Contains(err.Error(), "Settings") {
			t.Errorf("%q: got %v, want the flag %s", c[0], err, c[1])
		}
		if _, err := inspect(t, c[0], c[1], c[2]); err != nil {
			t.Errorf("%q with %s: %v", c[0], c[1], err)
		}
	}
}

func TestTheFileMayStandAmongTheFlags(t *testing.T) {
	path := filepath.Join(t.TempDir(), "gauge.csv")
	if err := os.WriteFile(path, []byte("date,x\n01/02/2024,1\n"), 0o644); err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if err := run(t.Context(), []string{"-json", path, "-dates", "day-first"}, &out); err != nil || !strings.Contains(out.String(), `"first":"2024-02-01"`) {
		t.Errorf("got %s, %v", out.String(), err)
	}
	for _, args := range [][]string{{"-dates", "day-first"}, {path, path}} {
		if err := run(t.Context(), args, &out); err == nil || !strings.Contains(err.Error(), "usage") {
			t.Errorf("%q: got %v, want the usage", args, err)
		}
	}
}

func TestFlagsAndNotesAreShown(t *testing.T) {
	const text = "date,q_cfs,q_flag\n2024-01-01,1,E\n2024-01-02,-99,\n2024-01-03,2,\n"
	got, err := inspect(t, text, "-omit", "estimated", "-stamps", "end")
	for _, want := range []string{"2023-12-31", `Flags of q_cfs: "E" 1`, "left out as asked", "-99"} {
		if err != nil || !strings.Contains(got, want) {
			t.Errorf("got %q, %v; want %q in it", got, err, want)
		}
	}
	if got, err := inspect(t, text, "-json"); err != nil || !strings.Contains(got, `"notes":["Warning: `) {
		t.Errorf("got %q, %v", got, err)
	}
}
