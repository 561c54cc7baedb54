package main

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/model"
)

func TestMonthlyTablesAgreeWithTheRestOfTheThesis(t *testing.T) {
	calibration, validation, err := efficiencies(mikeSHERunoff.series())
	if err != nil || math.Abs(calibration-0.857) > 0.0005 || math.Abs(validation-0.780) > 0.0005 {
		t.Errorf("MIKE SHE's NSE is %.4f and %.4f, error %v", calibration, validation, err)
	}
	// The years of Tables 4.7 and 4.3, which were summed before rounding.
	precip, runoff := []float64{1032, 932, 925, 836, 814, 1136, 906, 678}, []float64{462, 234, 444, 302, 244, 444, 414, 265}
	for year := range precipitation {
		got := []float64{floats.Sum(precipitation[year][:]), floats.Sum(mikeSHERunoff[year][:])}
		if diff := cmp.Diff([]float64{precip[year], runoff[year]}, got, cmpopts.EquateApprox(0, 3)); diff != "" {
			t.Errorf("%d: %s", firstYear+1+year, diff)
		}
	}
}

func TestWeatherHasThePrintedMonthsAndTheNormalClimate(t *testing.T) {
	const seeds = 20
	var januaries, julys []float64
	for seed := range uint64(seeds) {
		weather, err := syntheticWeather(seed)
		if err != nil {
			t.Fatal(err)
		}
		var precip, temp []float64
		for _, w := range weather {
			precip, temp = append(precip, w.Precip), append(temp, w.Temp)
		}
		if diff := cmp.Diff(precipitation.series(), byMonth(precip, 0)[12:], cmpopts.EquateApprox(1e-12, 0)); diff != "" {
			t.Fatalf("seed %d: %s", seed, diff)
		}
		for year := range years {
			sums := byMonth(temp, 0)[12*year:]
			januaries, julys = append(januaries, sums[3]/31), append(julys, sums[9]/31)
		}
	}
	got := []float64{stat.Mean(januaries, nil), stat.StdDev(januaries, nil), stat.Mean(julys, nil), stat.StdDev(julys, nil)}
	// Interpolating between months blunts the extremes by half a degree.
	if diff := cmp.Diff([]float64{-7.1, 2.8, 19.8, 1.1}, got, cmpopts.EquateApprox(0, 0.8)); diff != "" {
		t.Error(diff)
	}
}

func synthetic(t *testing.T) []freshet.Weather {
	t.Helper()
	weather, err := syntheticWeather(1)
	if err != nil {
		t.Fatal(err)
	}
	return weather
}

func setUp(t *testing.T, cell int, weather []freshet.Weather) []*variant {
	t.Helper()
	terrain, err := syntheticTerrain(cell)
	if err != nil {
		t.Fatal(err)
	}
	variants, err := newVariants(terrain, weather)
	if err != nil {
		t.Fatal(err)
	}
	return variants
}

func TestTerrainHasThePrintedFigures(t *testing.T) {
	basin := setUp(t, 100, synthetic(t))[0].basin
	ground := basin.Ground
	cells := ranked(ground)
	got := []float64{basin.Area(), ground.Values[cells[0]], ground.Values[cells[len(cells)-1]], 100 * slopeOf(ground)}
	if diff := cmp.Diff([]float64{52.5, 368, 465, 1.5}, got, cmpopts.EquateApprox(0, 0.005)); diff != "" {
		t.Error(diff)
	}
	for _, use := range landShares {
		count := floats.Count(func(code float64) bool { return code == float64(use.code) }, basin.LandMap.Values)
		if percent := 100 * float64(count) / 5250; math.Abs(percent-use.percent) > 0.2 || count == 0 { // the table sums to 100.18
			t.Errorf("land use %d covers %.2f%%, want %g%%", use.code, percent, use.percent)
		}
	}
}

func TestEveryCellSizeGivesABasinThatTakesTheScenarios(t *testing.T) {
	for cell := 200; cell <= coarsestCell; cell += 100 {
		if testing.Short() && cell != 500 {
			continue
		}
		weather := synthetic(t)
		variants := setUp(t, cell, weather)
		variants[0].basin.StartClimate = nil
		if _, err := model.Compare(t.Context(), variants[0].basin, weather[:2], scenarios(weather[:2]), model.CompareSettings{}); err != nil {
			t.Errorf("%d m: %v", cell, err)
		}
		if area := variants[0].basin.Area(); math.Abs(area-52.5) > 2.5 {
			t.Errorf("%d m: %g km²", cell, area)
		}
	}
}

func TestFindingsOfTheThesis(t *testing.T) {
	if testing.Short() {
		t.Skip("simulates 46 years")
	}
	n := &notebook{weather: synthetic(t)}
	variants := setUp(t, 700, n.weather)
	var err error
	for _, v := range variants {
		if v.history, err = n.simulate(t.Context(), v, n.weather); err != nil {
			t.Fatal(err)
		}
		b := v.balance
		if share := b.Evaporated() / b.Precip; math.Abs(share-0.65) > 0.05 || math.Abs(b.Residual()) > 1e-4*b.Precip {
			t.Errorf("%s: evaporates %.3f of the precipitation, and loses %g mm", v.name, share, b.Residual())
		}
		// These floors guard against decay; they are some way below what this draw gives.
		if calibration, validation, err := efficiencies(v.runoff); err != nil || calibration < 0.45 || validation < 0.25 {
			t.Errorf("%s: NSE %.3f and %.3f, error %v", v.name, calibration, validation, err)
		}
	}

	comparison, err := n.compareScenarios(t.Context(), variants[0].spunUp)
	if err != nil {
		t.Fatal(err)
	}
	runoff, peaks := map[string]float64{}, map[string]float64{}
	for _, o := range comparison {
		runoff[o.Name], peaks[o.Name] = o.Result.Balance.Runoff/comparison[0].Result.Balance.Runoff, o.HighPeaks/comparison[0].HighPeaks
		if b := o.Result.Balance; math.Abs(b.Residual()) > 1e-4*b.Precip {
			t.Errorf("%s loses %g mm", o.Name, b.Residual())
		}
	}
	for claim, holds := range map[string]bool{
		"deforestation raises runoff":          runoff["deforestation"] > 1.03,
		"drains cut high peaks":                peaks["tile drains"] < 0.8,
		"drains leave the total nearly alone":  math.Abs(runoff["tile drains"]-1) < 0.05,
		"a small town adds a little to runoff": runoff["urbanisation"] > 1 && runoff["urbanisation"] < 1.02,
		"tomatoes give more runoff than corn":  runoff["corn to tomato"] > 1,
		"later rain hardly changes the total":  math.Abs(runoff["rain a month later"]-1) < 0.05,
	} {
		if !holds {
			t.Errorf("it is not so that %s:\n%v", claim, comparison)
		}
	}
}

func TestOutput(t *testing.T) {
	if testing.Short() {
		t.Skip("simulates 84 years")
	}
	var stdout strings.Builder
	folder := t.TempDir()
	if err := run(t.Context(), []string{"-cell", "1000", "-fit", "2", "-draws", "2", "-out", folder}, &stdout); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"synthetic terrain and synthetic daily weather", "fitted in 2 runs (0 failed)", "0.857", "median", "frozen soil", "tile drains"} {
		if text := stdout.String(); !strings.Contains(text, want) || strings.Contains(text, "NaN") {
			t.Errorf("no %q, or a NaN, in:\n%s", want, text)
		}
	}
	for _, figure := range []string{"months", "scenarios", "terrain", "land-use", "water-table", "evaporation"} {
		if _, err := os.Stat(filepath.Join(folder, figure+".svg")); err != nil {
			t.Error(err)
		}
	}
}

func TestBadFlags(t *testing.T) {
	for _, args := range [][]string{{"-cell", "0"}, {"-cell", "250"}, {"-cell", "5000"}, {"-fit", "-1"}, {"-draws", "-1"}, {"-workers", "-2"},
		{"-draws", "2", "-weather", "x"}, {"-colder", "NaN", "-weather", "x"}} {
		err := run(t.Context(), slices.Concat(args, []string{"-out", t.TempDir()}), new(strings.Builder))
		if err == nil || !strings.Contains(err.Error(), args[0]+" is "+args[1]) {
			t.Errorf("%v: error %v", args, err)
		}
	}
}
