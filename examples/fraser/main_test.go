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
	"gonum.org/v1/gonum/floats"

	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/examples/internal/page"
	"github.com/freshet-hydro/freshet/internal/records"
)

func skipIfShort(t *testing.T) {
	if testing.Short() {
		t.Skip("calibrates on years of data")
	}
}

// output runs the program, and checks that it wrote the figures.
func output(t *testing.T, figures []string, args ...string) string {
	t.Helper()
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

// number returns what the pattern's group matches in the text.
func number(t *testing.T, text, pattern string) float64 {
	t.Helper()
	match := regexp.MustCompile(pattern).FindStringSubmatch(text)
	if match == nil {
		t.Fatalf("no %q in:\n%s", pattern, text)
	}
	value, err := strconv.ParseFloat(match[1], 64)
	if err != nil {
		t.Fatal(err)
	}
	return value
}

const fourDayError = `.* ([\d.]+)% +\d+ m³/s`

func TestWithNoFlags(t *testing.T) {
	skipIfShort(t)
	text := output(t, []string{"forecast", "evop", "season"})
	persisted, plain, joined := number(t, text, "persistence"+fourDayError), number(t, text, `paper's\)`+fourDayError), number(t, text, "runoff and reaches "+fourDayError)
	if !(joined < plain && plain < persisted) || !strings.Contains(text, "synthetic") || strings.Contains(text, "APPLIED") {
		t.Errorf("unexpected output:\n%s", text)
	}
}

func TestSyntheticRiverPeaksLikeTheFraser(t *testing.T) {
	r, err := syntheticRiver(t.Context(), 1998)
	if err != nil {
		t.Fatal(err)
	}
	var days, peaks []float64
	for from := 365; from+365 <= len(r.time); from += 365 {
		year := r.flow["hope"][from : from+365]
		days, peaks = append(days, float64(r.time[from+floats.MaxIdx(year)].YearDay())), append(peaks, slices.Max(year))
	}
	slices.Sort(days)
	slices.Sort(peaks)
	// Days 135 and 181 are 15 May and 30 June.
	if days[0] < 135 || days[len(days)-1] > 181 || peaks[len(peaks)/2] > 11600 {
		t.Errorf("the peaks are %.0f m³/s, and come on the days %g", peaks, days)
	}
}

func TestJSONHoldsThePapersMethodAlone(t *testing.T) {
	skipIfShort(t)
	args := []string{"-gauges", records.Path(t, "data/reaches/fraser.csv")}
	var got []page.Check
	if err := json.Unmarshal([]byte(output(t, nil, append(args, "-json")...)), &got); err != nil {
		t.Fatal(err)
	}
	text := output(t, nil, args...)
	want := []page.Check{
		{Name: "Fraser River at Hope: least K", Paper: 0.76, Ours: number(t, text, `hope +\S+ +(\S+)`)},
		{Name: "Fraser River at Hope: greatest K", Paper: 0.98, Ours: number(t, text, `marguerite +\S+ +(\S+)`)},
		{Name: "Fraser River at Hope: four-day error, %", Paper: 6, Ours: number(t, text, `paper's\)`+fourDayError)},
		{Name: "Fraser River at Hope: four-day error, m³/s", Paper: 283, Ours: number(t, text, `paper's\).* (\d+) m³/s`)},
	}
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(0.002, 0)); diff != "" {
		t.Error(diff)
	}
}

func TestFraserAtHope(t *testing.T) {
	skipIfShort(t)
	r, err := readRiver(records.Path(t, "data/reaches/fraser.csv"), records.Path(t, "data/daily/salmon.csv"), 1998)
	if err != nil {
		t.Fatal(err)
	}
	f, err := r.forecast(t.Context(), calibrate.Settings{Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	for _, reach := range f.reaches {
		if reach.K < 0.76 || reach.K > 0.98 {
			t.Errorf("K = %.3f above %s; the paper has 0.76 to 0.98", reach.K, reach.To)
		}
	}
	scores, days := scoreAll(f.variants, r.flow["hope"], r.season(r.testFrom, len(r.time)))
	if days < 3600 {
		t.Errorf("only %d of 3660 days are scored", days)
	}
	// K, persistence and the plain chain, from a separate implementation. The chain's
	// errors also depend a little on how each takes the seasonal volumes.
	got := [][]float64{{f.reaches[0].K, f.reaches[1].K, f.reaches[2].K}, scores[0].percent[:], scores[1].percent[:]}
	for i, want := range [][]float64{{0.95, 0.94, 0.91}, {3.3, 6.1, 8.5, 10.6}, {1.6, 2.9, 4.2, 7.0}} {
		if diff := cmp.Diff(want, got[i], cmpopts.EquateApprox(0, []float64{0.005, 0.05, 0.1}[i])); diff != "" {
			t.Error(diff)
		}
	}
	// The paper's method misses its 6% here. This guards our additions, which it does not have.
	if joined := scores[4].percent[3]; !(joined < 6) {
		t.Errorf("with runoff and correction the four-day error is %.2f%%, want under 6%%", joined)
	}
}

// Everything is fitted and forecast twice, the second time with other flows and
// weather after one day. That day comes just after the fitting, so a fit that
// strayed into the test years would show too.
func TestChangingTheFutureLeavesForecastsUnchanged(t *testing.T) {
	r, err := syntheticRiver(t.Context(), 1998)
	if err != nil {
		t.Fatal(err)
	}
	r.testFrom = 2*365 + 200 // in the melt
	end, issue := r.testFrom+60, r.testFrom+2
	r.time, r.weather = r.time[:end], r.weather[:end-20]
	for gauge := range r.flow {
		r.flow[gauge] = r.flow[gauge][:end]
	}
	forecast := func() []variant {
		f, err := r.forecast(t.Context(), calibrate.Settings{Budget: 30})
		if err != nil {
			t.Fatal(err)
		}
		return f.variants
	}
	before := forecast()
	for i := issue + 1; i < end; i++ {
		for _, flow := range r.flow {
			flow[i] *= 2
		}
		if i < len(r.weather) {
			r.weather[i].Precip, r.weather[i].Temp, r.weather[i].TempMax = 50, 25, 35
		}
	}
	for k, after := range forecast() {
		for h := range lead {
			due := issue + 1 + h
			was, is := before[k].flow[h], after.flow[h]
			if !cmp.Equal(was[:due+1], is[:due+1], cmpopts.EquateNaNs()) || math.IsNaN(is[due]) {
				t.Errorf("%s, %d days ahead: the future changed a forecast", after.name, h+1)
			}
			if was[due+1] == is[due+1] {
				t.Errorf("%s, %d days ahead: the next day's forecast ignores that day's flows", after.name, h+1)
			}
		}
	}
}

func TestBeardAndEVOPRecoverTheConstants(t *testing.T) {
	s, err := fitMeltSeason(t.Context(), calibrate.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff([][]float64{truth, truth}, [][]float64{s.beard.Search.X, s.evop.Search.X}, cmpopts.EquateApprox(1e-3, 0)); diff != "" {
		t.Error(diff)
	}
	// Both of the first pair are guessed too high, and they multiply.
	if step := s.first; !(step.Effects[0] > 0 && step.Effects[1] > 0 && step.Interaction > 0) {
		t.Errorf("EVOP's first step is %+v", step)
	}
}

// The paper's 6% is not reproduced from two gauges. The figures are a separate
// implementation's, whose Scale also pairs inflow with the next day's outflow.
func TestFloodOf1964FromOneReach(t *testing.T) {
	skipIfShort(t)
	text := output(t, []string{"flood"}, "-flood", records.Path(t, "data/reaches/fraser_1964.csv"), "-flood-fit", records.Path(t, "data/reaches/fraser_1961.csv"))
	// Four days ahead K enters as K⁴, so only the first day shows its sign.
	if number(t, text, `K = ([\d.]+)`) != 0.93 || number(t, text, `K = \S+ +([\d.]+)%`) != 7.00 || number(t, text, "one reach, K"+fourDayError) != 9.59 {
		t.Errorf("unexpected output:\n%s", text)
	}
}

func TestBandModelOnMountainBasins(t *testing.T) {
	skipIfShort(t)
	for basin, args := range map[string][]string{
		"la_joie": {"-lat", "50", "-elevation", "1886", "-bands", records.Path(t, "data/daily/la_joie_bands.csv")},
		"durance": {"-lat", "44.55", "-bands", records.Path(t, "data/daily/durance_hypsometry.csv")},
	} {
		text := output(t, []string{"basin"}, append(args, "-in", records.Path(t, "data/daily/"+basin+".csv"))...)
		// A guard against decay, some way below what is measured; the paper prints no score.
		if nse := number(t, text, `validation .* NSE ([-\d.]+)`); nse < 0.75 {
			t.Errorf("%s: validation NSE = %g", basin, nse)
		}
	}
}

func TestMistakesAreExplained(t *testing.T) {
	file := func(text string) string {
		path := filepath.Join(t.TempDir(), "file.csv")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		return path
	}
	pair := file("date,shelley_m3s,hope_m3s\n1964-04-01,1,2\n1964-04-02,1,2\n")
	for want, args := range map[string][]string{
		"-station needs -gauges": {"-station", pair},
		"go together":            {"-flood", pair},
		"needs both a record":    {"-bands", pair},
		"nechako":                {"-gauges", pair},
		"no three steps":         {"-flood", pair, "-flood-fit", pair},
	} {
		if err := run(t.Context(), slices.Concat(args, []string{"-out", t.TempDir()}), new(strings.Builder)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: error = %v, want %q", args, err, want)
		}
	}
	for want, text := range map[string]string{
		"must rise from 0 to 1": "area_fraction_below,elevation_m\n0,100\n0,200\n1,300\n",
		"lowest band first":     "elevation_m,area_km2\n900,1\n500,1\n",
		"area_km2":              "elevation_m,size\n900,1\n",
	} {
		if _, err := readBands(file(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error = %v, want %q", err, want)
		}
	}
}
