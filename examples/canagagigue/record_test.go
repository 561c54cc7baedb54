package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"gonum.org/v1/gonum/floats"

	"github.com/freshet-hydro/freshet/internal/records"
	"github.com/freshet-hydro/freshet/model"
)

// writeRecord saves a synthetic record, in which row gives each day's temperature and precipitation.
func writeRecord(t *testing.T, days int, row func(day int) string) string {
	var text strings.Builder
	text.WriteString("date,temp_c,precip_mm\n")
	for day := range days {
		fmt.Fprintf(&text, "%s,%s\n", startOf(0).AddDate(0, 0, day).Format(time.DateOnly), row(day))
	}
	path := filepath.Join(t.TempDir(), "station.csv")
	if err := os.WriteFile(path, []byte(text.String()), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestARecordIsMovedToTheCreek(t *testing.T) {
	all := daysTo(12 * years)
	except := func(from, to int, row string) func(int) string {
		return func(day int) string {
			if day >= from && day < to {
				return row
			}
			return "10,2"
		}
	}
	weather, filled, err := recordedWeather(writeRecord(t, all, except(400, 402, ",2")), 1.5)
	if err != nil {
		t.Fatal(err)
	}
	var precip []float64
	for _, w := range weather {
		precip = append(precip, w.Precip)
	}
	if diff := cmp.Diff(precipitation.series(), byMonth(precip, 0)[12:], cmpopts.EquateApprox(1e-12, 0)); diff != "" {
		t.Error(diff)
	}
	if w := weather[400]; filled != 2 || w.Temp != 8.5 || w.TempMax != 12.5 || !(w.PET > 0) || precip[0] != 2 {
		t.Errorf("%d values are filled, and a day is %+v", filled, w)
	}
	for words, path := range map[string]string{
		"to 1998-09-30":                    writeRecord(t, all-1, except(0, 0, "")),
		"no precipitation in October 1990": writeRecord(t, all, except(365, 396, "10,0")),
		"temp_c":                           writeRecord(t, all, except(400, 420, ",2")),
	} {
		if _, _, err := recordedWeather(path, 0); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("error %v; want one with %q", err, words)
		}
	}
}

func TestScoresOnRealDays(t *testing.T) {
	var stdout strings.Builder
	if err := run(t.Context(), []string{"-weather", records.Path(t, "data/canagagigue/toronto_daily.csv"), "-json"}, &stdout); err != nil {
		t.Fatal(err)
	}
	// The floor for validation guards against decay. It is short of MIKE SHE's 0.780.
	var got map[string]float64
	if err := json.Unmarshal([]byte(stdout.String()), &got); err != nil || len(got) != 3 ||
		got["calibration_nse"] < 0.857 || got["validation_nse"] < 0.65 || !(got["baseflow_share"] > 0.15 && got["baseflow_share"] < 0.5) {
		t.Errorf("printed %s; error %v", &stdout, err)
	}
}

func TestATownRaisesThePeaksOfRealDays(t *testing.T) {
	records.Long(t)
	weather, _, err := recordedWeather(records.Path(t, "data/canagagigue/toronto_daily.csv"), 1.3)
	if err != nil {
		t.Fatal(err)
	}
	years := weather[daysTo(12*calibrationFrom):]
	comparison, err := model.Compare(t.Context(), setUp(t, 200, weather)[0].basin, years, scenarios(nil)[:1], model.CompareSettings{Warmup: 365})
	if err != nil || comparison[1].HighPeaks <= comparison[0].HighPeaks {
		t.Errorf("error %v in\n%v", err, comparison)
	}
}

func TestAnswersHardlyDependOnTheCellSize(t *testing.T) {
	if testing.Short() {
		t.Skip("a year on 5,250 cells")
	}
	weather := synthetic(t)
	var shares, peaks []float64
	for _, cell := range []int{500, 100} {
		basin := setUp(t, cell, weather)[0].basin
		comparison, err := model.Compare(t.Context(), basin, weather[:365], nil, model.CompareSettings{})
		if err != nil {
			t.Fatal(err)
		}
		result := comparison[0].Result
		shares, peaks = append(shares, floats.Sum(result.Baseflow)/result.Balance.Runoff), append(peaks, comparison[0].HighPeaks)
	}
	t.Logf("at 500 and 100 m the baseflow's share is %.3f, and the high peaks %.2f mm", shares, peaks)
	if math.Abs(shares[0]-shares[1]) > 0.05 || math.Abs(peaks[0]/peaks[1]-1) > 0.1 {
		t.Error("want them within 0.05 and 10%")
	}
}
