package report

import (
	"io"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/internal/synthetic"
	"github.com/freshet-hydro/freshet/metrics"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/reservoir"
	"github.com/freshet-hydro/freshet/snow"
	"github.com/freshet-hydro/freshet/study"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func syntheticBasin(t *testing.T) *study.Basin {
	weather := synthetic.Weather(4*365+1, 1)
	return &study.Basin{Weather: weather, Flow: must(model.Run(t.Context(), model.GR4J(200), weather, model.RunSettings{})).Flow, Area: 172.8}
}

func pageOf(t *testing.T, result *study.Result, wanted ...string) {
	t.Helper()
	var html strings.Builder
	if err := Write(&html, result); err != nil {
		t.Fatal(err)
	}
	for _, want := range wanted {
		if !strings.Contains(html.String(), want) {
			t.Errorf("the report lacks %q", want)
		}
	}
	if found := regexp.MustCompile(`<script|src=|href="[^d]|url\(|NaN|ZgotmplZ`).FindString(html.String()); found != "" {
		t.Errorf("the report has %q", found)
	}
}

func TestTheReportOfAnyProcess(t *testing.T) {
	basin := syntheticBasin(t)
	basin.Title, basin.WaterYearStart = "<script>A & B", time.March
	own := model.Mosaic{{Name: "<script>", Area: 1, Process: model.Stack{&snow.DegreeDay{Factor: 3}, &reservoir.Linear{K: 99}}}}
	settings := study.CalibrateSettings{Metric: metrics.ByKGE(), Search: calibrate.Settings{Budget: 20}}
	pageOf(t, must(basin.Calibrate(t.Context(), model.RecipeFor(own), settings)), "calibrated on KGE", "melt per degree-day", "&lt;script&gt;.Linear.K", "starts on 1 March")

	// On 172.8 km², 1 mm a day is 2 m³/s.
	pageOf(t, must(basin.Run(t.Context(), own, model.RunSettings{})), "Fit by period", "<td>"+figure(2*slices.Max(basin.Flow[365:]))+"</td>")
	basin.Flow, basin.Area = nil, 0
	pageOf(t, must(basin.Run(t.Context(), own, model.RunSettings{})), "There is no observed flow", "there is no discharge")
	basin.Weather = basin.Weather[:1]
	pageOf(t, must(basin.Run(t.Context(), &snow.DegreeDay{Factor: 3}, model.RunSettings{})), "The record is short", "too short for signatures", "too short for flood frequency")
	if err := Write(io.Discard, &study.Result{}); err == nil {
		t.Error("an empty result made a report")
	}
}

func TestSignaturesAndFloodsCompareTheSameDays(t *testing.T) {
	weather := synthetic.Weather(14*365, 1)
	basin := &study.Basin{Weather: weather, Flow: must(model.Run(t.Context(), model.GR4J(200), weather, model.RunSettings{})).Flow, Area: 172.8}
	for i := range basin.Flow {
		if basin.Flow[i] *= 1.25; i/40 == 50 {
			basin.Flow[i] = math.NaN()
		}
	}
	result := must(basin.Run(t.Context(), model.GR4J(200), model.RunSettings{}))
	pageOf(t, result, "<td>−20</td>", "<td>−20.0</td>", "Water years left out", "each of 12 water years")
	s := page{Result: result, HasFlow: true}
	s.Periods = []fit{s.fit("", s.Scored.From, s.Scored.To)}
	for _, row := range s.signatures().Rows {
		want := 1.0
		if row.Name == "Runoff ratio" || row.Name == "Seven-day low flow" {
			want = 1.25
		}
		if !(math.Abs(row.Values[0]/row.Values[1]-want) < 1e-9) {
			t.Errorf("%s: %v", row.Name, row.Values)
		}
	}
	s.Years = s.waterYears()
	rows := must(s.floods()).Rows
	if last := rows[len(rows)-1]; last.Period != 20 || !slices.IsSorted([]float64{last.Lower, last.Observed, last.Upper}) {
		t.Errorf("the rarest flood is %+v", last)
	}

	// A model that gives no flow at all still has a report, as does a basin with no gauge.
	pageOf(t, must(basin.Run(t.Context(), &snow.DegreeDay{Factor: 3}, model.RunSettings{})), "No curve can be fitted to the simulated floods", "Flashiness has a dash: there is no flow")
	basin.Flow = nil
	pageOf(t, must(basin.Run(t.Context(), model.GR4J(200), model.RunSettings{})), "Simulated floods", "Baseflow index")
}

func TestAGapLosesTheRecordFloodOnlyWithAWarning(t *testing.T) {
	weather := synthetic.Weather(14*365, 1)
	flow := must(model.Run(t.Context(), model.GR4J(200), weather, model.RunSettings{})).Flow
	const flood = 2000
	flow[flood] = 1.5 * slices.Max(flow)
	run := func(blank int) *study.Result {
		basin := &study.Basin{Weather: weather, Flow: slices.Clone(flow), Area: 172.8}
		basin.Flow[blank] = math.NaN()
		return must(basin.Run(t.Context(), model.GR4J(200), model.RunSettings{}))
	}
	quiet := flood - 100 + slices.Index(flow[flood-100:], slices.Min(flow[flood-100:flood]))
	pageOf(t, run(quiet), "each of 13 water years", "<h2>Warnings</h2>\n<p>None.", "Fitted to observed")
	result := run(flood + 1)
	pageOf(t, result, "each of 12 water years", "<li>Of the floods: One of the highest flows", "See the warnings")
	if len(result.Warnings) > 0 {
		t.Errorf("the result has the warnings %q", result.Warnings)
	}
	if all := must(Warnings(result)); len(all) == 0 || !strings.HasPrefix(all[0], "Of the floods") {
		t.Errorf("the report has the warnings %q", all)
	}
}

func TestTheReportsBalanceCloses(t *testing.T) {
	basin := syntheticBasin(t)
	for _, recipe := range model.Recipes() {
		recipe.Budget = 20
		s := page{Result: must(basin.Calibrate(t.Context(), recipe, study.CalibrateSettings{}))}
		s.Periods = []fit{s.fit("", s.Validation.From, s.Validation.To)}
		left, days := 0.0, 0
		for _, row := range s.balance() {
			switch {
			case row.Part:
			case strings.HasPrefix(row.Name, "−"), strings.HasPrefix(row.Name, "="):
				left -= row.Annual[0]
			default:
				left += row.Annual[0]
			}
		}
		for _, year := range s.waterYears() {
			days += year.Days
		}
		if math.Abs(left) > 1e-8 || days != len(basin.Weather)-365 {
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
