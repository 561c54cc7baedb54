package chart_test

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/freshet-hydro/freshet/chart"
	"github.com/freshet-hydro/freshet/grid/raster"
	"github.com/freshet-hydro/freshet/internal/property"
)

var (
	nan   = math.NaN()
	start = time.Date(2023, 12, 30, 0, 0, 0, 0, time.UTC)
)

const day = 24 * time.Hour

func times(from time.Time, step time.Duration, n int) []time.Time {
	all := make([]time.Time, n)
	for i := range all {
		all[i] = from
		from = from.Add(step)
	}
	return all
}

// picture is an SVG as a strict XML parser reads it.
type picture struct {
	source string
	Texts  []string `xml:"text"`
	Paths  []struct {
		Stroke string `xml:"stroke,attr"`
		Cap    string `xml:"stroke-linecap,attr"`
		Data   string `xml:"d,attr"`
	} `xml:"path"`
	Images []struct {
		Href string `xml:"href,attr"`
	} `xml:"image"`
}

func draw(t *testing.T, c chart.Chart) picture {
	t.Helper()
	var svg bytes.Buffer
	if err := chart.WriteSVG(&svg, c, chart.Settings{}); err != nil {
		t.Fatal(err)
	}
	p := picture{source: svg.String()}
	if err := xml.Unmarshal(svg.Bytes(), &p); err != nil {
		t.Fatal(err)
	}
	return p
}

func rows(columns ...[]float64) [][]float64 {
	all := make([][]float64, len(columns[0]))
	for i := range all {
		for _, column := range columns {
			all[i] = append(all[i], column[i])
		}
	}
	return all
}

// everyKind makes each kind of chart from the same values and text.
func everyKind(text string, when []time.Time, a, b []float64, log bool) []chart.Chart {
	series := []chart.Series{{Name: text, Values: b}}
	axis := chart.Axis{Label: text, Log: log}
	var periods []float64
	for i := range a {
		periods = append(periods, float64(2+3*i))
	}
	return []chart.Chart{
		chart.Hydrograph{Title: text, Time: when, Precip: a, Observed: a, Simulated: series, Unit: text, Log: log},
		chart.Components{Title: text, Time: when, Parts: append(series, chart.Series{Values: a}), Unit: text},
		chart.Fan{Title: text, Time: when, Observed: a, ForecastTime: when, Probabilities: []float64{0.1, 0.5, 0.9}, Quantiles: [][]float64{a, a, b}, Log: log},
		chart.Scatter{Title: text, Observed: a, Simulated: b, Unit: text, Log: log},
		chart.FlowDuration{Title: text, Observed: a, Simulated: series, Linear: !log},
		chart.Trace{Title: text, Values: a, Metric: text, Log: log},
		chart.XY{Title: text, X: axis, Y: axis, Curves: []chart.Curve{{Name: text, X: a, Y: b, Style: chart.LinePoints}}},
		chart.Map{Title: text, Label: text, Log: log, Raster: &raster.Map{Rows: 1, Cols: len(a), CellSize: 30, Values: a}},
		chart.Pairs{Title: text, Parameters: []chart.Axis{axis, axis}, Draws: rows(a, b)},
		chart.Front{Title: text, Objectives: []chart.Axis{axis, axis}, Points: rows(a, b)},
		chart.Front{Title: text, Objectives: []chart.Axis{axis, axis, axis}, Points: rows(a, b, a)},
		chart.Sobol{Title: text, Names: slices.Repeat([]string{text}, len(a)), First: tenths(a), Total: tenths(b)},
		chart.FloodFrequency{Title: text, Observed: a, Simulated: series, Unit: text, Log: log},
		chart.FloodFrequency{Title: text, ReturnPeriods: periods, Fitted: a, Lower: a, Upper: b, Log: log},
	}
}

func tenths(values []float64) (shares []float64) {
	for _, v := range values {
		shares = append(shares, v/10)
	}
	return shares
}

func TestTextStaysText(t *testing.T) {
	const text = `</text><script>"&'$x^2$`
	for _, c := range everyKind(text+"\x00\xff", times(start, day, 3), []float64{1, 2, 3}, []float64{2, 3, 4}, false) {
		p := draw(t, c)
		if !slices.Contains(p.Texts, text+" \ufffd") || strings.Contains(p.source, "<script") {
			t.Errorf("%T: the title did not come back as text: %q", c, p.Texts)
		}
		if !strings.HasPrefix(p.source, "<svg ") || strings.Contains(p.source, " id=") {
			t.Errorf("%T is not fit to inline", c)
		}
	}
}

func TestGapsAreLeftOpen(t *testing.T) {
	skipping := slices.Delete(times(start, day, 10), 3, 4)
	for name, c := range map[string]struct {
		chart       chart.Hydrograph
		lines, dots int
	}{
		"whole":       {chart.Hydrograph{Time: times(start, day, 5), Observed: []float64{1, 2, 3, 4, 5}}, 1, 0},
		"missing":     {chart.Hydrograph{Time: times(start, day, 5), Observed: []float64{1, 2, nan, 4, 5}}, 2, 0},
		"lone value":  {chart.Hydrograph{Time: times(start, day, 5), Observed: []float64{1, 2, nan, 4, nan}}, 1, 1},
		"log of zero": {chart.Hydrograph{Time: times(start, day, 5), Observed: []float64{1, 2, 0, 4, 5}, Log: true}, 2, 0},
		"skipped day": {chart.Hydrograph{Time: skipping, Observed: []float64{1, 2, 3, 4, 5, 6, 7, 8, 9}}, 2, 0},
	} {
		lines, dots := -1, 0 // the legend has one line
		for _, path := range draw(t, c.chart).Paths {
			if path.Stroke == "#111111" && path.Cap == "round" {
				dots += strings.Count(path.Data, "m")
			} else if path.Stroke == "#111111" {
				lines += strings.Count(path.Data, "m")
			}
		}
		if lines != c.lines || dots != c.dots {
			t.Errorf("%s: %d lines and %d dots, want %d and %d", name, lines, dots, c.lines, c.dots)
		}
	}
}

func TestFiftyYearsStaySmall(t *testing.T) {
	if testing.Short() {
		t.Skip("slow under the race detector")
	}
	const n = 18263
	random := rand.New(rand.NewPCG(1, 2))
	a, b := make([]float64, n), make([]float64, n)
	for i := range a {
		a[i], b[i] = random.ExpFloat64(), random.ExpFloat64()
		if random.IntN(10) == 0 {
			a[i] = nan
		}
	}
	for _, c := range everyKind("noise", times(start, day, n), a, b, false)[:6] {
		if size := len(draw(t, c).source); size > 100_000 {
			t.Errorf("%T takes %d bytes", c, size)
		}
	}
}

func TestBadInputIsNamed(t *testing.T) {
	when, good := times(start, day, 2), []float64{1, 2}
	for want, c := range map[string]chart.Chart{
		"the chart is nil":                          (*chart.XY)(nil),
		"chart.Hydrograph: Time is empty":           chart.Hydrograph{},
		"Observed has 1 value and Time has 2":       chart.Hydrograph{Time: when, Observed: good[:1]},
		"Simulated[0].Values[1] is +Inf":            chart.Hydrograph{Time: when, Simulated: []chart.Series{{Values: []float64{1, math.Inf(1)}}}},
		"all are missing":                           &chart.Hydrograph{Time: when, Precip: good, Observed: []float64{nan, nan}},
		"not after the time before it":              chart.Hydrograph{Time: []time.Time{start, start}, Observed: good},
		"needs a value above 0":                     chart.Scatter{Observed: good, Simulated: []float64{0, -1}, Log: true},
		"Parts[0].Values[0] is -1":                  chart.Components{Time: when, Parts: []chart.Series{{Values: []float64{-1, 1}}}},
		"no trial has a finite score":               chart.Trace{Values: []float64{nan, math.Inf(1)}},
		"Probabilities[1] is 0.1":                   chart.Fan{ForecastTime: when, Probabilities: []float64{0.9, 0.1}, Quantiles: [][]float64{good, good}},
		"Curves[0].Y has 1 value and X has 2":       chart.XY{Curves: []chart.Curve{{X: good, Y: good[:1]}}},
		"chart.FlowDuration: nothing to draw":       chart.FlowDuration{},
		"Curves[0].Style is 9; it must be Line,":    chart.XY{Curves: []chart.Curve{{X: good, Y: good, Style: 9}}},
		"Draws[1] has 1 value and Parameters has 2": chart.Pairs{Parameters: make([]chart.Axis, 2), Draws: [][]float64{good, good[:1]}},
		"Parameters[1]: nothing to draw: a log":     chart.Pairs{Parameters: []chart.Axis{{}, {Log: true}}, Draws: [][]float64{{1, -1}}},
		"the number of Objectives is 1":             chart.Front{Objectives: make([]chart.Axis, 1), Points: [][]float64{{1}}},
		"Total has 1 value and Names has 2":         chart.Sobol{Names: []string{"a", "b"}, First: good, Total: good[:1]},
		"FirstIntervals[0] runs from 2 to 1":        chart.Sobol{Names: []string{"a"}, First: good[:1], Total: good[:1], FirstIntervals: [][2]float64{{2, 1}}},
		"ReturnPeriods[0] is 1":                     chart.FloodFrequency{ReturnPeriods: good, Fitted: good},
		"Observed[1] is -9999":                      chart.FloodFrequency{Observed: []float64{1, -9999}},
		"Simulated[0].Values[0] is -1":              chart.FloodFrequency{Simulated: []chart.Series{{Values: []float64{-1}}}},
		"Lower[1] is 2, above Upper[1], 1":          chart.FloodFrequency{ReturnPeriods: []float64{2, 5}, Lower: good, Upper: []float64{1, 1}},
		"Total[0] is 55; it must be a share":        chart.Sobol{Names: []string{"a"}, Total: []float64{55}},
		"not percentages":                           chart.Sobol{Names: []string{"a"}, Total: []float64{0.55}, TotalIntervals: [][2]float64{{50, 60}}},
		"but First is empty":                        chart.Sobol{Names: []string{"a"}, Total: good[:1], FirstIntervals: [][2]float64{{0, 1}}},
		"Lower and Upper go together":               chart.FloodFrequency{ReturnPeriods: []float64{2, 5}, Lower: good},
	} {
		var out bytes.Buffer
		if err := chart.WriteSVG(&out, c, chart.Settings{}); err == nil || !strings.Contains(err.Error(), want) || out.Len() > 0 {
			t.Errorf("got %v and %d bytes, want an error with %q", err, out.Len(), want)
		}
	}
	if err := chart.WritePNG(io.Discard, chart.Trace{Values: good}, chart.Settings{Width: 1e6}); err == nil {
		t.Error("a width of a million pixels was accepted")
	}
}

func TestAnyValuesGiveAnErrorOrAPicture(t *testing.T) {
	if testing.Short() {
		t.Skip("slow under the race detector")
	}
	value := rapid.OneOf(rapid.Float64Range(0, 10), rapid.Float64Range(-1e100, 1e100),
		rapid.SampledFrom([]float64{0, 1, 1 + 1e-15, 1 + 2e-9, nan, nan, 5e-324, 2e-100, 1e100, math.Inf(1)}))
	notANumber := regexp.MustCompile(`[-" >m](NaN|Inf|\d{15})`)
	property.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(0, 5).Draw(t, "n")
		a, b := rapid.SliceOfN(value, n, n).Draw(t, "a"), rapid.SliceOfN(value, n, n).Draw(t, "b")
		step := time.Duration(rapid.Int64Min(1).Draw(t, "step"))
		size := chart.Settings{Width: rapid.IntRange(240, 900).Draw(t, "width"), Height: rapid.IntRange(240, 900).Draw(t, "height")}
		for _, c := range everyKind("any", times(start, step, n), a, b, rapid.Bool().Draw(t, "log")) {
			var svg bytes.Buffer
			if err := chart.WriteSVG(&svg, c, size); err == nil && (notANumber.Match(svg.Bytes()) || svg.Len() > 20_000) {
				t.Fatalf("%T drew %s", c, &svg)
			}
		}
	})
}

func TestConstantAndSingleValuesAreDrawn(t *testing.T) {
	for _, values := range [][]float64{{0, 0, 0}, {7, 7, 7}, {3}} {
		for _, c := range everyKind("flat", times(start, day, len(values)), values, values, false) {
			if p := draw(t, c); len(p.Texts) < 6 {
				t.Errorf("%T of %v has only the labels %q", c, values, p.Texts)
			}
		}
	}
}

func TestPNGFromManyGoroutines(t *testing.T) {
	a, b := []float64{1, nan, 3, 2}, []float64{2, 3, 4, 5}
	var group sync.WaitGroup
	for _, c := range everyKind("Débit", times(start, day, 4), a, b, false) {
		group.Go(func() {
			var out bytes.Buffer
			if err := chart.WritePNG(&out, c, chart.Settings{Width: 300, Height: 240}); err != nil {
				t.Error(err)
			}
			if size, err := png.DecodeConfig(&out); err != nil || size.Width != 600 || size.Height != 480 {
				t.Errorf("%T: %d by %d, error %v", c, size.Width, size.Height, err)
			}
		})
	}
	group.Wait()
	if diff := cmp.Diff([]float64{2, 3, 4, 5}, b); diff != "" {
		t.Errorf("drawing changed its input:\n%s", diff)
	}
}

func TestSaveKeepsTheOldFileOnFailure(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new", "trace.SVG")
	good := chart.Trace{Values: []float64{3, 2, 1}}
	if err := chart.Save(path, good, chart.Settings{}); err != nil {
		t.Fatal(err)
	}
	if chart.Save(path, chart.Trace{}, chart.Settings{}) == nil || chart.Save(path+".pdf", good, chart.Settings{}) == nil {
		t.Error("an empty chart or an unknown format was accepted")
	}
	if saved, _ := os.ReadFile(path); string(saved) != draw(t, good).source {
		t.Error("the first picture was lost")
	}
}

func TestWriterErrorsComeBack(t *testing.T) {
	reader, writer := io.Pipe()
	reader.Close()
	for _, write := range []func(io.Writer, chart.Chart, chart.Settings) error{chart.WriteSVG, chart.WritePNG} {
		if err := write(writer, chart.Trace{Values: []float64{1}}, chart.Settings{}); !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("got %v", err)
		}
	}
}
