package main

import (
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"gonum.org/v1/gonum/stat"

	"github.com/freshet-hydro/freshet/internal/records"
	"github.com/freshet-hydro/freshet/model"
)

func TestTableIIIIsSelfConsistent(t *testing.T) {
	for _, row := range tableIII {
		obs, sim := row.standIns()
		ours, err := analyse(row.gauge, row.year, obs, sim)
		if err != nil {
			t.Fatal(err)
		}
		got := []float64{stat.Mean(obs, nil), stat.Mean(sim, nil), stat.PopStdDev(obs, nil), stat.PopStdDev(sim, nil), ours.determination}
		if diff := cmp.Diff(slices.Concat(row.mean[:], row.deviation[:], []float64{row.determination}), got, cmpopts.EquateApprox(1e-12, 0)); diff != "" {
			t.Errorf("%s %d: %s", row.gauge, row.year, diff)
		}
		if math.Abs(ours.efficiency-row.efficiency) > 0.01 {
			t.Errorf("%s %d: efficiency %.3f, and the paper has %.2f", row.gauge, row.year, ours.efficiency, row.efficiency)
		}
		miss, exception := math.Abs(row.peakError()), row.gauge == "Grand Forks" && row.year == 1997
		if exception && math.Abs(miss-6.7) > 0.05 || !exception && miss >= 4 {
			t.Errorf("%s %d: the peak is off by %.1f%%", row.gauge, row.year, miss)
		}
	}
}

func TestRiverStartsFromTableI(t *testing.T) {
	var free []model.Free
	for _, row := range tableII {
		free = append(free, model.Free{Path: row.path})
	}
	space, err := model.NewSpace(model.RedRiver(), append(free, model.Free{Path: "Lower.Capacity"}))
	if err != nil {
		t.Fatal(err)
	}
	// α, S3n, TImax, TCmax, cc, ci, Cmax and S4n, with cm as mm.
	if diff := cmp.Diff([]float64{4.5, 15, 50, 800, 2.8, 5.5, 3, 42}, space.Start()); diff != "" {
		t.Error(diff)
	}
}

func TestPatternOfTableII(t *testing.T) {
	gauges := gaugeNames
	if testing.Short() {
		gauges = gauges[2:]
	}
	for _, gauge := range gauges {
		for _, c1 := range []float64{asWater, ripeSnow} {
			responses, err := typicalResponses(t.Context(), c1, gauge, 0)
			if err != nil {
				t.Fatal(err)
			}
			by := map[string]typical{}
			for i, row := range tableII {
				by[row.symbol] = responses[i]
			}
			for claim, holds := range map[string]bool{
				// With c1 = 1 the snow is gone in days, so its depth sets the peak and α does not.
				"the peak rises with α":         by["α"].peak > 1 || c1 == asWater,
				"the peak rises with TImax":     by["TImax"].peak > 0.1,
				"the peak rises with ci":        by["ci"].peak > 0.1,
				"the peak ignores TCmax":        math.Abs(by["TCmax"].peak) < 0.02,
				"the peak ignores cc":           math.Abs(by["cc"].peak) < 0.02,
				"the mean falls as Cmax rises":  by["Cmax"].mean < -1,
				"the mean rises with TCmax, cc": by["TCmax"].mean > 0 && by["cc"].mean > 0,
			} {
				if !holds {
					t.Errorf("%s, c1 = %g: it is not so that %s: %+v", gauge, c1, claim, by)
				}
			}
		}
	}
}

func TestSyntheticFloodGrowsAndComesLaterDownstream(t *testing.T) {
	forcing, err := prairieWeather(1)
	if err != nil {
		t.Fatal(err)
	}
	result, err := model.RunNetwork(t.Context(), model.RedRiver(), forcing, model.NetworkRunSettings{})
	if err != nil {
		t.Fatal(err)
	}
	if yearly := result.SubBasins["upper"].Precip / 2; math.Abs(yearly-500) > 1e-9 {
		t.Errorf("%g mm a year, want 500", yearly)
	}
	var lastPeak, lastCentre float64
	for _, gauge := range gaugeNames {
		spring := result.Flow[gauge][warmup+182 : warmup+243] // April and May
		days := make([]float64, len(spring))
		for i := range days {
			days[i] = float64(i)
		}
		peak, centre := slices.Max(spring), stat.Mean(days, spring)
		if peak <= lastPeak || centre <= lastCentre {
			t.Errorf("%s: %.0f m³/s around day %.1f, after %.0f around %.1f", gauge, peak, centre, lastPeak, lastCentre)
		}
		lastPeak, lastCentre = peak, centre
	}
}

// output runs the program, and checks that it wrote the figures.
func output(t *testing.T, figures []string, args ...string) string {
	t.Helper()
	if testing.Short() {
		t.Skip("makes thousands of runs")
	}
	var stdout strings.Builder
	folder := t.TempDir()
	if err := run(t.Context(), append(args, "-out", folder), &stdout); err != nil {
		t.Fatal(err)
	}
	for _, figure := range figures {
		if _, err := os.Stat(filepath.Join(folder, figure+".svg")); err != nil {
			t.Error(err)
		}
	}
	return stdout.String()
}

func TestWithNoFlags(t *testing.T) {
	text := output(t, []string{"gauges"})
	if !strings.Contains(text, "REPRODUCED") || !strings.Contains(text, "ILLUSTRATED on synthetic weather") || strings.Contains(text, "NaN") {
		t.Errorf("unexpected output:\n%s", text)
	}
}

func wildRice(t *testing.T) []string {
	return []string{"-in", records.Path(t, "data/daily/wild_rice.csv"), "-lat", "46.47", "-area", "5387.2"}
}

func TestFloodOf1997(t *testing.T) {
	text := output(t, []string{"flood"}, wildRice(t)...)
	if !strings.Contains(text, "peaks on 1997-04-16, and the model on 1997-04") {
		t.Errorf("the flood is not in April 1997:\n%s", text)
	}
	checkScores(t, text, map[string]float64{`calibration .* NSE ([-\d.]+)`: 0.65, `greatest flood +1997 +([-\d.]+)`: 0.3})
}

func TestRiverAtTwoGauges(t *testing.T) {
	records.Long(t)
	text := output(t, []string{"emerson"}, append(wildRice(t), "-gauges", records.Path(t, "data/reaches/red.csv"))...)
	checkScores(t, text, map[string]float64{
		`to 1996: ([-\d.]+)`: 0.6, `Emerson, ours +1997 +([-\d.]+)`: 0.5, `Ste Agathe, ours +1997 +([-\d.]+)`: 0.4,
	})
}

// checkScores guards against decay, with floors some way below what is measured.
func checkScores(t *testing.T, text string, floors map[string]float64) {
	t.Helper()
	for pattern, least := range floors {
		match := regexp.MustCompile(pattern).FindStringSubmatch(text)
		if match == nil {
			t.Fatalf("no %q in:\n%s", pattern, text)
		}
		if nse, err := strconv.ParseFloat(match[1], 64); err != nil || nse < least {
			t.Errorf("%s: want at least %g", match[0], least)
		}
	}
}

func TestGaugesNeedWeather(t *testing.T) {
	err := run(t.Context(), []string{"-gauges", "red.csv", "-out", t.TempDir()}, new(strings.Builder))
	if err == nil || !strings.Contains(err.Error(), "-gauges needs weather") {
		t.Errorf("error = %v", err)
	}
}
