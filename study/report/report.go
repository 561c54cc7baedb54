// Package report writes a study as one HTML page, with no scripts and no outside
// references. It is apart from package study so that only its importers compile plotting.
package report

import (
	_ "embed"
	"errors"
	"fmt"
	"html/template"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/freshet-hydro/freshet/internal/atomicfile"
	"github.com/freshet-hydro/freshet/study"
)

//go:embed report.html
var reportHTML string

// reportTemplate escapes all text but the charts, which escape their own.
var reportTemplate = template.Must(template.New("report").Funcs(template.FuncMap{"fixed": fixed, "figure": figure, "upper": strings.ToUpper}).Parse(reportHTML))

// Write writes the report of a calibration or of a plain run, of any process:
// the warnings, the fit by period and by water year, hydrographs, flow duration,
// signatures, floods, the water balance, the parameters, any uncertainty and the sources. Flows are
// given as depth and, if the basin's area is known, as discharge.
func Write(w io.Writer, result *study.Result) error {
	s, err := newPage(result)
	if err != nil {
		return err
	}
	s.Balance, s.Signatures = s.balance(), s.signatures()
	if s.Params, err = s.params(); err != nil {
		return err
	}
	if s.Uncertainty, err = s.uncertainty(); err != nil {
		return err
	}
	if s.Charts, err = s.charts(); err != nil {
		return err
	}
	return reportTemplate.Execute(w, s)
}

// WriteFile is [Write] for a file, which it replaces atomically, creating missing folders.
func WriteFile(path string, result *study.Result) error {
	return atomicfile.Write(path, func(w io.Writer) error { return Write(w, result) })
}

// Warnings returns those at the head of the report: the result's, and then those of the flood curves.
func Warnings(result *study.Result) ([]string, error) {
	s, err := newPage(result)
	return s.Warnings, err
}

// newPage fills in as much of a page as its warnings need.
func newPage(result *study.Result) (s page, err error) {
	if result == nil || result.Basin == nil || result.Run == nil || result.Scored.To == 0 || len(result.Run.Time) != len(result.Observed) {
		return s, errors.New("report: the result must come from a basin's Calibrate or Run")
	}
	s = page{Result: result, HasFlow: slices.ContainsFunc(result.Observed[result.Scored.From:], func(q float64) bool { return !math.IsNaN(q) })}
	if s.Fitted != nil {
		s.Periods = []fit{s.fit("Calibration", s.Calibration.From, s.Calibration.To), s.fit("Validation", s.Validation.From, s.Validation.To)}
	} else {
		s.Periods = []fit{s.fit("After the warm-up", s.Scored.From, s.Scored.To)}
	}
	s.Years = s.waterYears()
	s.Floods, err = s.floods()
	s.Warnings = slices.Concat(result.Warnings, s.Floods.Warnings)
	return s, err
}

// A page is what the template shows.
type page struct {
	*study.Result
	Warnings       []string // the result's, and then those of the floods
	HasFlow        bool
	Periods, Years []fit
	Balance        []balanceRow
	Params         []paramRow
	Signatures     signatures
	Floods         floods
	Uncertainty    *bands
	Charts         charts
}

// cause is an error's text without the name of the function that gave it.
func cause(err error) string {
	_, text, _ := strings.Cut(err.Error(), ": ")
	return text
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
	if math.IsNaN(v) {
		return "–"
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', 4, 64), 64)
	format := byte('f')
	if v != 0 && math.Abs(v) < 1e-5 {
		format = 'e'
	}
	return strings.ReplaceAll(strconv.FormatFloat(rounded, format, -1, 64), "-", "−")
}
