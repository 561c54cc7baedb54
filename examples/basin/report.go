package main

import (
	"bytes"
	_ "embed"
	"fmt"
	"html/template"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/freshet-hydro/freshet/metrics"
	"github.com/freshet-hydro/freshet/model"
)

//go:embed report.html
var reportHTML string

// reportTemplate escapes all text but the charts, which escape their own.
var reportTemplate = template.Must(template.New("report").Funcs(template.FuncMap{"fixed": fixed, "figure": figure}).Parse(reportHTML))

// report returns one HTML page that needs no other file.
func (s study) report() ([]byte, error) {
	figures, err := s.charts()
	if err != nil {
		return nil, err
	}
	page := struct {
		study
		Periods, Years []fit
		Balance        []balanceRow
		Params         []paramRow
		Charts         charts
	}{study: s, Years: s.waterYears(), Balance: s.balance(), Charts: figures, Periods: []fit{
		s.fit("Calibration", s.Calibration.From, s.Calibration.To),
		s.fit("Validation", s.Validation.From, s.Validation.To),
	}}
	for _, p := range s.Fitted.Params {
		page.Params = append(page.Params, newParamRow(p))
	}
	var html bytes.Buffer
	err = reportTemplate.Execute(&html, page)
	return html.Bytes(), err
}

// A fit is the scores over some steps. One that is not defined there is NaN.
type fit struct {
	Name, Use, From, To         string
	Days                        int     // with an observed flow
	NSE, KGE, Bias, RMSE        float64 // Bias in %, RMSE in mm a day
	Precip, Observed, Simulated float64 // mm, over those days
}

func (s study) fit(name string, from, to int) fit {
	f := fit{Name: name, From: s.date(from), To: s.date(to - 1)}
	obs, sim := s.Observed[from:to], s.Run.Flow[from:to]
	for i, v := range obs {
		if !math.IsNaN(v) {
			f.Days++
			f.Precip, f.Observed, f.Simulated = f.Precip+s.Run.Precip[from+i], f.Observed+v, f.Simulated+sim[i]
		}
	}
	score := func(metric func(obs, sim []float64) (float64, error)) float64 {
		const fewest = 30 // days
		value, err := metric(obs, sim)
		if err != nil || f.Days < fewest {
			return math.NaN()
		}
		return value
	}
	f.NSE, f.KGE, f.Bias, f.RMSE = score(metrics.NSE), score(metrics.KGE), score(metrics.PercentBias), score(metrics.RMSE)
	return f
}

// waterYears scores each year from October, without the warm-up.
func (s study) waterYears() (years []fit) {
	for _, year := range s.flows().WaterYears(time.October) {
		from := max(year.From, s.Calibration.From)
		if from >= year.To {
			continue
		}
		f := s.fit(year.Name, from, year.To)
		switch {
		case year.To <= s.Validation.From:
			f.Use = "calibration"
		case from >= s.Validation.From:
			f.Use = "validation"
		default:
			f.Use = "both"
		}
		years = append(years, f)
	}
	return years
}

// A balanceRow is one term of the water balance, in mm a year.
type balanceRow struct {
	Name                    string
	Part                    bool // of the row above
	Calibration, Validation float64
}

func (s study) balance() []balanceRow {
	run := s.Run
	change := make([]float64, len(run.Stored))
	for i := 1; i < len(change); i++ { // the first step is warm-up
		change[i] = run.Stored[i] - run.Stored[i-1]
	}
	row := func(name string, part bool, depths []float64) balanceRow {
		annual := func(p model.Period) float64 { return floats.Sum(depths[p.From:p.To]) * 365.25 / float64(p.To-p.From) }
		return balanceRow{name, part, annual(s.Calibration), annual(s.Validation)}
	}
	rows := []balanceRow{
		row("Precipitation", false, run.Precip),
		row("+ Gained by correction or exchange", false, run.Gained),
		row("− Evaporation", false, run.Evaporated),
		row("− Simulated flow", false, run.Flow),
		row("overland", true, run.Overland),
		row("interflow", true, run.Interflow),
		row("baseflow", true, run.Baseflow),
		row("− Deep drainage", false, run.Drained),
		row("= Change in storage", false, change),
	}
	return slices.DeleteFunc(rows, func(r balanceRow) bool { return r.Calibration == 0 && r.Validation == 0 })
}

type paramRow struct {
	model.Param
	Position float64 // in the range as it was searched, from 0 to 100
	Bound    string  // "lower", "upper" or empty
}

func newParamRow(p model.Param) paramRow {
	const near = 0.5 // % of the range
	row := paramRow{Param: p, Position: 100 * (p.Value - p.Min) / (p.Max - p.Min)}
	if p.Log {
		row.Position = 100 * math.Log(p.Value/p.Min) / math.Log(p.Max/p.Min)
	}
	switch {
	case p.Min == p.Max:
		row.Position = 50
	case row.Position <= near:
		row.Bound = "lower"
	case row.Position >= 100-near:
		row.Bound = "upper"
	}
	return row
}

// fixed writes a number with so many decimals, and a dash for NaN.
func fixed(decimals int, v float64) string {
	text := fmt.Sprintf("%.*f", decimals, v)
	switch {
	case math.IsNaN(v):
		return "–"
	case strings.Trim(text, "-0.") == "":
		return strings.TrimPrefix(text, "-")
	}
	return strings.Replace(text, "-", "−", 1)
}

// figure writes a number to four significant figures.
func figure(v float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', 4, 64), 64)
	format := byte('f')
	if v != 0 && math.Abs(v) < 1e-5 {
		format = 'e'
	}
	return strings.ReplaceAll(strconv.FormatFloat(rounded, format, -1, 64), "-", "−")
}
