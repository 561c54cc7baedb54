package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/examples/internal/demo"
	"github.com/freshet-hydro/freshet/examples/internal/record"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/reservoir"
)

type line struct{ Basin, Status, Error string }

// batch runs the program on a small budget and returns its report.
func batch(t *testing.T, args ...string) (report []line, err error) {
	t.Helper()
	var stdout bytes.Buffer
	err = run(t.Context(), append([]string{"-json", "-model", "gr4j", "-budget", "20"}, args...), &stdout)
	if errJSON := json.Unmarshal(stdout.Bytes(), &report); errJSON != nil {
		t.Fatalf("output %q, error %v", stdout.String(), err)
	}
	return report, err
}

func wantStatuses(t *testing.T, want string, args ...string) {
	t.Helper()
	report, _ := batch(t, args...)
	var got []string
	for _, l := range report {
		got = append(got, l.Status)
	}
	if strings.Join(got, " ") != want {
		t.Errorf("%v: report %+v, want %s", args, report, want)
	}
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
}

func writeRecord(t *testing.T, path string, seed uint64) {
	t.Helper()
	weather, flow, err := demo.Basin(3, seed)
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	text.WriteString("date,precip_mm,tmean_c,flow_mm\n")
	for i, w := range weather {
		fmt.Fprintf(&text, "%s,%.2f,%.2f,%.4f\n", w.Time.Format(time.DateOnly), w.Precip, w.Temp, flow[i])
	}
	write(t, path, text.String())
}

// twoBasins returns the flags for a table of two good basins, and the folder that holds it.
func twoBasins(t *testing.T) (args []string, dir string) {
	dir = t.TempDir()
	writeRecord(t, filepath.Join(dir, "a.csv"), 1)
	writeRecord(t, filepath.Join(dir, "b.csv"), 2)
	write(t, filepath.Join(dir, "basins.csv"), "name,area_km2,latitude\na,500,49\nb,500,49\n")
	return []string{"-in", filepath.Join(dir, "basins.csv"), "-out", filepath.Join(dir, "out")}, dir
}

// files returns the content of every file below dir.
func files(t *testing.T, dir string) map[string]string {
	t.Helper()
	found := map[string]string{}
	err := filepath.WalkDir(dir, func(path string, entry os.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := os.ReadFile(path)
		found[filepath.ToSlash(strings.TrimPrefix(path, dir))] = string(data)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func TestSyntheticBasinsByDefault(t *testing.T) {
	if testing.Short() {
		t.Skip("four calibrations")
	}
	t.Chdir(t.TempDir())
	var stdout bytes.Buffer
	if err := run(t.Context(), []string{"-budget", "1000"}, &stdout); err != nil || !strings.Contains(stdout.String(), "Synthetic") {
		t.Fatalf("output %q, error %v", stdout.String(), err)
	}
	for _, b := range syntheticBasins(time.October) {
		saved, err := readResult(filepath.Join("out", "batch", b.name+".json"))
		if err != nil || saved.Calibration.NSE < 0.7 {
			t.Errorf("%s: result %+v, error %v", b.name, saved, err)
		}
	}
}

func TestBadBasinsDoNotStopTheRestOrLeaveTheFolder(t *testing.T) {
	args, dir := twoBasins(t)
	write(t, filepath.Join(dir, "junk.csv"), "date,precip_mm\n2000-01-01,wet\n")
	rows := [][2]string{
		{"missing,500,49,", "missing.csv"},
		{"a,500,49,", ""},
		{"junk,500,49,", "junk.csv"},
		{"wide,big,49,a.csv", `area_km2 is "big"`},
		{"lost,500,,a.csv", `latitude is ""`},
		{"polar,500,123,a.csv", "123"},
		{"A,500,49,a.csv", "already used"},
		{"../escaped,500,49,a.csv", "cannot name a file"},
		{filepath.Join(dir, "absolute") + ",500,49,a.csv", "cannot name a file"},
		{`..\escaped,500,49,a.csv`, "cannot name a file"},
		{"..,500,49,a.csv", "cannot name a file"},
		{",500,49,a.csv", "cannot name a file"},
		{"red\x1b[31m,500,49,a.csv", "cannot name a file"},
		{"Rivière Rouge,500,49,b.csv", ""},
	}
	table := "name,area_km2,latitude,file\n"
	for _, row := range rows {
		table += row[0] + "\n"
	}
	write(t, filepath.Join(dir, "basins.csv"), table)
	before := files(t, dir)

	report, err := batch(t, args...)
	if err == nil || !strings.Contains(err.Error(), "12 of 14 basins failed") {
		t.Fatalf("error %v, report %+v", err, report)
	}
	for i, row := range rows {
		if !strings.Contains(report[i].Error, row[1]) || (row[1] == "") != (report[i].Status == "calibrated") {
			t.Errorf("%q: %+v, want the error %q", row[0], report[i], row[1])
		}
	}
	after := files(t, dir)
	delete(after, "/out/a.json")
	delete(after, "/out/Rivière Rouge.json")
	if !cmp.Equal(before, after) {
		t.Errorf("besides the two results, %d files became %d", len(before), len(after))
	}
}

func TestARerunDoesOnlyWhatChanged(t *testing.T) {
	args, dir := twoBasins(t)
	wantStatuses(t, "calibrated calibrated", args...)
	wantStatuses(t, "skipped skipped", append(args, "-workers", "3")...)
	writeRecord(t, filepath.Join(dir, "b.csv"), 3)
	wantStatuses(t, "skipped calibrated", args...)
	wantStatuses(t, "calibrated calibrated", append(args, "-seed", "2")...)

	for _, foreign := range []string{`{"mine": true}`, `{"format": "freshet batch result", "version": 2}`} {
		write(t, filepath.Join(dir, "out", "a.json"), foreign)
		wantStatuses(t, "failed skipped", append(args, "-seed", "2")...)
		if got := files(t, dir)["/out/a.json"]; got != foreign {
			t.Errorf("%s was replaced by %s", foreign, got)
		}
	}
}

func TestReadingFlagsReachEveryRecord(t *testing.T) {
	args, dir := twoBasins(t)
	rows := strings.SplitAfter(files(t, dir)["/b.csv"], "\n")
	write(t, filepath.Join(dir, "b.csv"), strings.Join(slices.Delete(rows, 100, 102), ""))
	wantStatuses(t, "calibrated failed", args...)
	wantStatuses(t, "skipped calibrated", append(args, "-fill", "2")...)
	if saved := files(t, dir)["/out/b.json"]; !strings.Contains(saved, "filled") {
		t.Errorf("the result does not warn of the gap:\n%s", saved)
	}
}

func TestTasksAndInterruptionsLeaveTheSameFiles(t *testing.T) {
	args, dir := twoBasins(t)
	whole := t.TempDir()
	wantStatuses(t, "calibrated calibrated", append(args, "-out", whole)...)

	basins, err := listBasins(args[1], record.Source{})
	if err != nil {
		t.Fatal(err)
	}
	recipe, _ := model.RecipeNamed("gr4j")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	interrupted := job{recipe, calibrate.Settings{Budget: 20, Seed: 1, Progress: func(calibrate.Progress) { cancel() }}, args[3]}
	if got := interrupted.do(ctx, basins[0]); got.Status != "interrupted" {
		t.Fatalf("outcome %+v", got)
	}
	if left, _ := filepath.Glob(filepath.Join(args[3], "*")); len(left) != 1 || filepath.Ext(left[0]) != ".journal" {
		t.Fatalf("the interruption left %v, want only a journal", left)
	}

	for task, want := range []string{"calibrated", "calibrated", ""} {
		wantStatuses(t, want, append(args, "-tasks", "3", "-task", fmt.Sprint(task))...)
	}
	if diff := cmp.Diff(files(t, whole), files(t, filepath.Join(dir, "out"))); diff != "" {
		t.Errorf("(-one run +three tasks):\n%s", diff)
	}
}

func TestVersion1ResultStillOpens(t *testing.T) {
	saved, err := readResult("testdata/v1.json")
	if err != nil {
		t.Fatal(err)
	}
	fitted := model.GR4J(0)
	if err := model.Restore(fitted, saved.Snapshot); err != nil {
		t.Fatal(err)
	}
	if got, want := fitted[1].(*reservoir.GR4J).X1, saved.Parameters["GR4J.X1"]; got != want || saved.Runs == 0 {
		t.Errorf("the snapshot has X1 = %g, and the result %g after %d runs", got, want, saved.Runs)
	}
}

func TestBadFlagsAndTables(t *testing.T) {
	dir := t.TempDir()
	write(t, filepath.Join(dir, "narrow.csv"), "name,area_km2\na,5\n")
	for want, args := range map[string][]string{
		"-task is 2":  {"-task", "2", "-tasks", "2"},
		"-tasks is 0": {"-tasks", "0"},
		"negative":    {"-workers", "-1"},
		"no model":    {"-model", "oracle"},
		"absent.csv":  {"-in", filepath.Join(dir, "absent.csv")},
		"latitude":    {"-in", filepath.Join(dir, "narrow.csv")},
	} {
		if err := run(t.Context(), append(args, "-out", dir), new(bytes.Buffer)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: error %v, want %q", args, err, want)
		}
	}
}

func TestEncodingReachesTheTable(t *testing.T) {
	dir := t.TempDir()
	table := filepath.Join(dir, "basins.csv")
	write(t, table, "name,area_km2,latitude\n\xc2\xee\xeb\xe3\xe0,100,45\n")
	writeRecord(t, filepath.Join(dir, "Волга.csv"), 1)
	args := []string{"-in", table, "-out", filepath.Join(dir, "out")}
	if err := run(t.Context(), args, new(bytes.Buffer)); err == nil || !strings.Contains(err.Error(), "-encoding") {
		t.Errorf("got %v, want an error that names -encoding", err)
	}
	wantStatuses(t, "calibrated", append(args, "-encoding", "windows-1251")...)
}
