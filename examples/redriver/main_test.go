package main

import (
	"encoding/json"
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

	"github.com/freshet-hydro/freshet/examples/internal/page"
	"github.com/freshet-hydro/freshet/internal/records"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/series"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestRiversHoldTableI(t *testing.T) {
	free := []model.Free{{Path: "Lower.Capacity"}}
	for _, path := range paths {
		free = append(free, model.Free{Path: path})
	}
	// S4n, α/c1, S3n, TImax, TCmax, cc, ci and Cmax, with cm as mm.
	c1 := 4.5 / tanks[0].value
	want := [][]float64{{42, 4.5, 15, 50, 800, 2.8, 5.5, 3}, {42, 4.5 / c1, 15, 50, 800, 2.8, 5.5, 3}, {40, 4 / c1, 20, 50, 800, 2.8, 4.5, 5}}
	for i, river := range []*model.Network{redRiver(), must(calibratedRedRiver()), must(assiniboine())} {
		if diff := cmp.Diff(want[i], must(model.NewSpace(river, free)).Start(), cmpopts.EquateApprox(1e-12, 0)); diff != "" {
			t.Error(diff)
		}
	}
}

// checkTableII holds the entries that we reproduce, for -10% and +10%, to the paper's.
// The others are misses, which the paper's page lists.
func checkTableII(t *testing.T, gauge string, ours [7]changes, means, peaks []string) {
	t.Helper()
	for k, reproduced := range [4][]string{means, means, peaks, peaks} {
		for _, symbol := range reproduced {
			i := slices.Index(symbols[:], symbol)
			if paper := tableII[gauge][i][k]; !agrees(paper, ours[i][k]) {
				t.Errorf("%s, %s: the %s changes by %.2f%%, and in the paper by %.2f%%", gauge, symbol, changeNames[k], ours[i][k], paper)
			}
		}
	}
}

func TestTableIIIn1996(t *testing.T) {
	table := must(series.ReadFile(records.Path(t, "data/daily/wild_rice.csv"), series.Settings{}))
	r := must(readRiver(must(table.Weather(series.WeatherSettings{})), records.Path(t, "data/reaches/red.csv"), 1987))
	for _, gauge := range gaugeNames {
		ours := must(new(notebook).sensitivities(t.Context(), must(calibratedRedRiver()), everywhere(r.weather[:r.index(1997)]), gauge, r.index(1996)))
		checkTableII(t, gauge, ours, []string{"cc", "Cmax"}, []string{"TImax", "TCmax", "cc"})
		// The sizes of α's effects miss; the paper's finding is that it and TImax lead.
		for i, other := range ours {
			if i != 0 && i != 2 && math.Abs(other[3]-other[2]) >= min(ours[0][3]-ours[0][2], ours[2][3]-ours[2][2]) {
				t.Errorf("%s: %s moves the peak more than α or TImax raises it: %.2f", gauge, symbols[i], ours)
			}
		}
	}
}

func TestAssiniboineOnSyntheticWeather(t *testing.T) {
	ours, _, err := new(notebook).typical(t.Context(), must(assiniboine()), "Assiniboine")
	if err != nil {
		t.Fatal(err)
	}
	checkTableII(t, "Assiniboine", ours, []string{"TCmax", "cc"}, []string{"TImax", "TCmax", "cc"})
}

func TestSyntheticFloodIsOrdinaryAndCrestsLaterDownstream(t *testing.T) {
	river := must(calibratedRedRiver())
	if _, flood, err := new(notebook).typical(t.Context(), river, "Emerson"); err != nil || flood >= 1869 {
		t.Errorf("the median flood at Emerson is %.0f m³/s, want less than 1996's 1869; error %v", flood, err)
	}
	_, result, err := syntheticYear(t.Context(), river, 0) // the year that is drawn
	if err != nil {
		t.Fatal(err)
	}
	if yearly := result.SubBasins["upper"].Precip / 2; math.Abs(yearly-500) > 1e-9 {
		t.Errorf("%g mm a year, want 500", yearly)
	}
	for i, gauge := range gaugeNames[1:] {
		if above, here := crest(result.Flow[gaugeNames[i]][warmup:]), crest(result.Flow[gauge][warmup:]); here <= above {
			t.Errorf("%s crests on day %d, and the gauge above it on day %d", gauge, here, above)
		}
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

func TestJSONWithNoData(t *testing.T) {
	var checks []page.Check
	if err := json.Unmarshal([]byte(output(t, []string{"gauges"}, "-json")), &checks); err != nil || len(checks) != 4*7*4 {
		t.Fatalf("%d checks, error %v", len(checks), err)
	}
	if c := checks[3]; c.Name != "Assiniboine, synthetic weather: α peak at +10%, %" || c.Paper != 8.49 || !(c.Ours > 0) {
		t.Errorf("the fourth check is %+v", c)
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
	// The flood's size is not reproduced: it changes threefold with the seed.
	checkScores(t, text, map[string]float64{`calibration .* NSE ([-\d.]+)`: 0.65})
}

func TestRiverAtTwoGauges(t *testing.T) {
	records.Long(t)
	text := output(t, []string{"emerson"}, append(wildRice(t), "-gauges", records.Path(t, "data/reaches/red.csv"))...)
	// Table III is not reproduced, so only the fits are held, and the finding that rests on the
	// first: that the peak clearly rises with α. The size of that rise is not reproduced, and is not held.
	checkScores(t, text, map[string]float64{
		`Table I held, .* of ([-\d.]+)`: 0.6, `all free, .* of ([-\d.]+)`: 0.7, `Emerson .*\nα .* 5\.19 +([-\d.]+)`: 5.19 / 2,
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
		if score, err := strconv.ParseFloat(match[1], 64); err != nil || score < least {
			t.Errorf("%s: want at least %g", match[0], least)
		}
	}
}

func TestMistakesAreExplained(t *testing.T) {
	for want, flag := range map[string]string{"-gauges needs weather": "-gauges=red.csv", "-fit-from needs -gauges": "-fit-from=1996"} {
		if err := run(t.Context(), []string{flag, "-out", t.TempDir()}, new(strings.Builder)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error = %v", flag, err)
		}
	}
}
