package main

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/freshet-hydro/freshet/examples/internal/demo"
	"github.com/freshet-hydro/freshet/examples/internal/record"
	"github.com/freshet-hydro/freshet/internal/records"
	"github.com/freshet-hydro/freshet/metrics"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/series"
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
	basin := must((&record.Source{Weather: weather, Flow: flow, Area: 500, Latitude: new(49.0)}).Load())
	saved := must(model.RecipeNamed("gr4j")).New(basin.Weather)
	if err := model.Restore(saved, must(os.ReadFile(filepath.Join(folder, "model.json")))); err != nil {
		t.Fatal(err)
	}
	again, held := must(model.Run(t.Context(), saved, basin.Weather, model.RunSettings{})).Flow, must(basin.Split()).Validation
	if must(metrics.RMSE(sim, again)) != 0 || must(metrics.NSE(obs[held:], sim[held:])) != got.Validation.NSE {
		t.Error("the files and the printed scores disagree")
	}

	page := string(must(os.ReadFile(filepath.Join(folder, "report.html"))))
	for _, want := range []string{"Fit by period", "Fit by water year", "Flow duration", "Water balance", "Parameters", "The record is short",
		"<svg", "&lt;script&gt;alert", "A&amp;B.csv", fixed(3, got.Validation.NSE)} {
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

func TestTheReportsBalanceCloses(t *testing.T) {
	weather, flow, err := demo.Basin(4, 1)
	if err != nil {
		t.Fatal(err)
	}
	for _, recipe := range model.Recipes() {
		recipe.Budget = 20
		s := study{Basin: &record.Basin{Weather: weather}, Assessment: must(recipe.SplitSample(t.Context(), weather, flow, model.SplitSettings{}))}
		left, days := 0.0, 0
		for _, row := range s.balance() {
			switch {
			case row.Part:
			case strings.HasPrefix(row.Name, "−"), strings.HasPrefix(row.Name, "="):
				left -= row.Validation
			default:
				left += row.Validation
			}
		}
		for _, year := range s.waterYears() {
			days += year.Days
		}
		if math.Abs(left) > 1e-8 || days != len(weather)-365 {
			t.Errorf("%s: %g mm a year is left over; the water years have %d days", recipe.Name, left, days)
		}
	}
}

func TestParametersAtABoundAreMarked(t *testing.T) {
	for p, want := range map[model.Param]string{
		{Value: 0, Max: 10}:                       "lower",
		{Value: 9.99, Max: 10}:                    "upper",
		{Value: 2, Min: 1, Max: 1000, Log: true}:  "",
		{Value: 2, Min: 1, Max: 1000, Log: false}: "lower",
	} {
		if got := newParamRow(p).Bound; got != want {
			t.Errorf("%+v: got %q", p, got)
		}
	}
}
