package main

import (
	"bytes"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestResumingDailyEqualsCatchingUpAtOnce(t *testing.T) {
	if testing.Short() {
		t.Skip("calibrates a model")
	}
	dir := t.TempDir()
	saved := func(name string) string { return filepath.Join(dir, name, "forecaster.json") }
	forecast := func(out string, args ...string) []byte {
		t.Helper()
		var stdout bytes.Buffer
		if err := run(t.Context(), append(args, "-model", "gr4j", "-out", filepath.Join(dir, out)), &stdout); err != nil {
			t.Fatal(err)
		}
		return stdout.Bytes()
	}
	if text := forecast("a", "-start", "2004-02-27"); !bytes.Contains(text, []byte("\n2004-02-29 ")) {
		t.Errorf("the table lacks the leap day:\n%s", text)
	}
	forecast("b", "-resume", saved("a"), "-start", "2004-02-29")
	daily := forecast("b", "-resume", saved("b"), "-start", "2004-04-10", "-json")
	if atOnce := forecast("c", "-resume", saved("a"), "-start", "2004-04-10", "-json"); !bytes.Equal(daily, atOnce) {
		t.Errorf("got\n%s\nand\n%s", daily, atOnce)
	}

	var got struct {
		Forecasts []struct {
			Members   int
			Quantiles [][]float64 `json:"quantiles_mm"`
		}
	}
	if err := json.Unmarshal(daily, &got); err != nil || len(got.Forecasts) != 2 {
		t.Fatalf("%v in %s", err, daily)
	}
	width := func(k, day int) float64 {
		return got.Forecasts[k].Quantiles[4][day] - got.Forecasts[k].Quantiles[0][day]
	}
	if got.Forecasts[0].Members != 3 || width(0, 13) <= width(1, 13) {
		t.Errorf("three past years should spread wider than known weather: %s", daily)
	}
	for _, name := range []string{"past-years.svg", "past-years.csv", "given-weather.png"} {
		if _, err := os.Stat(filepath.Join(dir, "c", name)); err != nil {
			t.Error(err)
		}
	}

	err := run(t.Context(), []string{"-model", "gr4j", "-resume", saved("c"), "-start", "2004-03-01", "-out", dir}, io.Discard)
	if err == nil || !strings.Contains(err.Error(), "already been fed up to 2004-04-09") {
		t.Errorf("forecasting the past gave %v", err)
	}
}

func TestMistakesAreNamed(t *testing.T) {
	for args, want := range map[string]string{
		"-days 0":            "-days is 0",
		"-start April":       "must be a date",
		"-start 1990-01-01":  "must be in the record",
		"-start 2001-01-01":  "a year of warm-up",
		"-model none":        "no model called",
		"-resume absent.txt": "absent.txt",
	} {
		if err := run(t.Context(), append(strings.Fields(args), "-out", t.TempDir()), io.Discard); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want an error with %q", args, err, want)
		}
	}
}
