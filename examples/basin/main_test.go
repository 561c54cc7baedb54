package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/examples/internal/demo"
	"github.com/freshet-hydro/freshet/internal/records"
	"github.com/freshet-hydro/freshet/metrics"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/series"
	"github.com/freshet-hydro/freshet/study"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

type printed struct {
	Calibration, Validation struct{ NSE, KGE float64 }
	Runs                    int
	BalanceError            float64 `json:"balance_error_mm"`
}

func runJSON(t *testing.T, args ...string) (result printed, folder string) {
	t.Helper()
	folder = t.TempDir()
	var out strings.Builder
	if err := run(t.Context(), append(args, "-json", "-out", folder), &out); err != nil {
		t.Fatal(err)
	}
	shape := regexp.MustCompile(`:[-0-9.e+]+`).ReplaceAllString(out.String(), "")
	if shape != `{"calibration":{"nse","kge"},"validation":{"nse","kge"},"runs","balance_error_mm"}`+"\n" {
		t.Fatalf("printed %s", &out)
	}
	if err := json.Unmarshal([]byte(out.String()), &result); err != nil {
		t.Fatal(err)
	}
	return result, folder
}

// syntheticFiles writes a year of weather in US units, and of flow in cfs under
// a name that is markup.
func syntheticFiles(t *testing.T) (weatherPath, flowPath string) {
	weather, flow, err := demo.Basin(1, 1)
	if err != nil {
		t.Fatal(err)
	}
	w := series.Table{Start: weather[0].Time, Step: weather[0].Step, Columns: []series.Column{{Name: "rain_in"}, {Name: "temp_f"}}}
	q := series.Table{Start: w.Start, Step: w.Step, Columns: []series.Column{{Name: "<script>alert(1)</script> flow_cfs"}}}
	for i, day := range weather {
		w.Columns[0].Values = append(w.Columns[0].Values, day.Precip/25.4)
		w.Columns[1].Values = append(w.Columns[1].Values, day.Temp*1.8+32)
		q.Columns[0].Values = append(q.Columns[0].Values, series.DepthToFlow(flow[i], demo.Area, w.Step)/series.CMSPerCFS)
	}
	weatherPath, flowPath = filepath.Join(t.TempDir(), "weather.csv"), filepath.Join(t.TempDir(), "A&B.csv")
	if err := errors.Join(w.WriteFile(weatherPath), q.WriteFile(flowPath)); err != nil {
		t.Fatal(err)
	}
	return weatherPath, flowPath
}

func TestTwoFilesEndToEnd(t *testing.T) {
	weather, flow := syntheticFiles(t)
	got, folder := runJSON(t, "-weather", weather, "-flow", flow, "-area", "500", "-lat", "49", "-model", "gr4j", "-workers", "2")
	if got.Calibration.NSE < 0.8 || got.Runs == 0 || math.Abs(got.BalanceError) > 1e-9 {
		t.Errorf("got %+v", got)
	}

	// The saved model gives the written flows, and they give the printed score.
	flows := must(series.ReadFile(filepath.Join(folder, "flow.csv"), series.Settings{}))
	obs, sim := must(flows.Column("observed_mm")).Values, must(flows.Column("simulated_mm")).Values
	basin := must(study.Read(weather, flow, study.Settings{Area: 500, Latitude: new(49.0)}))
	saved := must(model.Load(must(os.ReadFile(filepath.Join(folder, "model.json"))))).(freshet.Process)
	again, held := must(model.Run(t.Context(), saved, basin.Weather, model.RunSettings{})).Flow, must(basin.Split()).Validation
	if must(metrics.RMSE(sim, again)) != 0 || must(metrics.NSE(obs[held:], sim[held:])) != got.Validation.NSE {
		t.Error("the files and the printed scores disagree")
	}

	page := string(must(os.ReadFile(filepath.Join(folder, "report.html"))))
	for _, want := range []string{"Fit by period", "Fit by water year", "Flow duration", "Water balance", "Parameters", "The record is short",
		"<svg", "&lt;script&gt;alert", "A&amp;B.csv", strings.TrimPrefix(fmt.Sprintf("%.3f", got.Validation.NSE), "-")} {
		if !strings.Contains(page, want) {
			t.Errorf("the report lacks %q", want)
		}
	}
	if found := regexp.MustCompile(`<script|src=|href="[^d]|url\(|NaN|ZgotmplZ`).FindString(page); found != "" {
		t.Errorf("the report has %q", found)
	}
}

func TestSyntheticBasin(t *testing.T) {
	if testing.Short() {
		t.Skip("calibrates on five years")
	}
	var out strings.Builder
	if err := run(t.Context(), []string{"-model", "gr4j", "-out", t.TempDir()}, &out); err != nil {
		t.Fatal(err)
	}
	if !regexp.MustCompile(`(?s)^Synthetic basin.*validation .* 0\.[89]\d\d `).MatchString(out.String()) {
		t.Errorf("printed %s", &out)
	}
}

func TestCAMELSPair(t *testing.T) {
	if testing.Short() {
		t.Skip("calibrates on a real record")
	}
	got, folder := runJSON(t, "-model", "gr4j", "-weather", records.Path(t, "data/agency/camels_01022500_lump_cida_forcing_leap.txt"),
		"-flow", records.Path(t, "data/agency/camels_01022500_streamflow_qc.txt"))
	const wantDepth = 400038 * 0.028316846592 * 86400 / 587675987 * 1000 // mm, from the files' total in cfs and area in m²
	flows := must(series.ReadFile(filepath.Join(folder, "flow.csv"), series.Settings{})).Summarize()[0]
	if got.Calibration.NSE < 0.8 || flows.Values != 1096 || math.Abs(flows.Sum-wantDepth) > 1e-9 {
		t.Errorf("got %+v, and flows %+v", got, flows)
	}
}

func TestAnInterruptedRunWritesNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	folder := t.TempDir()
	if err := run(ctx, []string{"-out", folder}, &strings.Builder{}); !errors.Is(err, context.Canceled) || len(must(os.ReadDir(folder))) > 0 {
		t.Errorf("got %v", err)
	}
}

func TestASavedModelRunsOnWeatherAlone(t *testing.T) {
	weather, flow := syntheticFiles(t)
	site := []string{"-weather", weather, "-area", "500", "-lat", "49"}
	fitted, folder := runJSON(t, append(site, "-flow", flow, "-model", "gr4j", "-metric", "kge")...)
	site = append(site, "-model", filepath.Join(folder, "model.json"))
	simulated := func(folder string) []float64 {
		return must(must(series.ReadFile(filepath.Join(folder, "flow.csv"), series.Settings{})).Column("simulated_m3s")).Values
	}
	for _, more := range [][]string{nil, {"-flow", flow, "-run"}} {
		again := t.TempDir()
		if err := run(t.Context(), slices.Concat(site, more, []string{"-out", again}), io.Discard); err != nil || !slices.Equal(simulated(folder), simulated(again)) {
			t.Errorf("with %q the flows differ: %v", more, err)
		}
	}
	if byNSE, _ := runJSON(t, append(site, "-flow", flow)...); !(byNSE.Calibration.NSE > fitted.Calibration.NSE && byNSE.Calibration.KGE < fitted.Calibration.KGE) {
		t.Errorf("on KGE: %+v; again on NSE: %+v", fitted, byNSE)
	}
	if err := run(t.Context(), append(site, "-flow", flow, "-out", folder), io.Discard); err == nil || !strings.Contains(err.Error(), "would replace") {
		t.Errorf("got %v", err)
	}
}

func TestUncertaintyAddsBandsAndSaysWhenItIsUnsettled(t *testing.T) {
	weatherPath, flowPath := syntheticFiles(t)
	folder := t.TempDir()
	args := []string{"-weather", weatherPath, "-flow", flowPath, "-area", fmt.Sprint(demo.Area), "-lat", "45", "-model", "gr4j", "-out", folder, "-uncertainty", "-uncertainty-runs", "1500"}
	var out strings.Builder
	if err := run(t.Context(), append(args, "-json"), &out); err != nil {
		t.Fatal(err)
	}
	var got struct{ Uncertainty *bandScores }
	if err := json.Unmarshal([]byte(out.String()), &got); err != nil || got.Uncertainty == nil || got.Uncertainty.Converged || got.Uncertainty.Width <= 0 {
		t.Fatalf("printed %s", &out)
	}
	for name, wanted := range map[string][]string{
		"report.html":   {"<h2>Uncertainty</h2>", "have not converged", "unsettled", "a separate fit", "pair by pair", "5–95%"},
		"band.csv":      {"date,lower_mm,median_mm,upper_mm,lower_m3s,median_m3s,upper_m3s\n"},
		"posterior.csv": {"GR4J.X4,Error.Size,Error.Correlation,Error.Growth\n"},
	} {
		text := string(must(os.ReadFile(filepath.Join(folder, name))))
		for _, want := range wanted {
			if !strings.Contains(text, want) {
				t.Errorf("%s lacks %q", name, want)
			}
		}
	}
	for _, bad := range [][]string{{"-uncertainty-runs", "5"}, {"-uncertainty", "-run", "-model", filepath.Join(folder, "model.json")}} {
		if err := run(t.Context(), append(bad, "-out", t.TempDir()), io.Discard); err == nil || !strings.Contains(err.Error(), "-uncertainty") {
			t.Errorf("%v: %v", bad, err)
		}
	}
	if err := run(t.Context(), args, &out); err != nil || !regexp.MustCompile(`(?s)validation .*a separate fit.* [0-6] of 6 do.*median`).MatchString(out.String()) {
		t.Errorf("printed %s, %v", &out, err)
	}

	// A run without the flag removes what the last one wrote, and nothing else of that name.
	band, posterior := filepath.Join(folder, "band.csv"), filepath.Join(folder, "posterior.csv")
	plain := append(args[:len(args)-3], "-run", "-model", filepath.Join(folder, "model.json"))
	if err := run(t.Context(), plain, io.Discard); err != nil || sameFile(band, band) || sameFile(posterior, posterior) {
		t.Errorf("the old files remain, or %v", err)
	}
	if err := errors.Join(os.WriteFile(band, []byte("elevation,area\n"), 0o644), run(t.Context(), plain, io.Discard)); err != nil || !sameFile(band, band) {
		t.Errorf("another band.csv was removed, or %v", err)
	}

	for month, want := range map[string]bool{"": true, "10": false} {
		south := append(slices.Clone(plain), "-lat", "-48")
		if month != "" {
			south = append(south, "-water-year", month)
		}
		if err := run(t.Context(), south, io.Discard); err != nil || strings.Contains(string(must(os.ReadFile(filepath.Join(folder, "report.html")))), "-water-year 4") != want {
			t.Errorf("in the south, with the month %q, want a warning: %v; %v", month, want, err)
		}
	}
}
