package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/freshet-hydro/freshet/metrics"
)

// errLayout marks a file that does not hold the series that it should.
var errLayout = errors.New("one number a line is needed, for each step")

// parseSeries reads the text of the named file. Change it to suit your program.
func parseSeries(name, text string) (series []float64, err error) {
	for i, line := range strings.Split(strings.TrimPrefix(text, "\uFEFF"), "\n") {
		if line = strings.TrimSpace(line); line == "" {
			continue
		}
		number, err := strconv.ParseFloat(strings.Replace(line, "D", "E", 1), 64) // Fortran writes 1.5D+02
		if err != nil {
			return nil, fmt.Errorf("%s, line %d, is %.40q: %w, with no heading and no column of times", name, i+1, line, errLayout)
		}
		series = append(series, number)
	}
	if len(series) == 0 {
		return nil, fmt.Errorf("%s is empty: %w", name, errLayout)
	}
	return series, nil
}

// nines matches the usual codes for a missing value, such as -99, -999.9, -9999 and 99999.
var nines = regexp.MustCompile(`^(-99|9999)9*(\.9+)?$`)

func allNines(value float64) bool { return nines.MatchString(strconv.FormatFloat(value, 'f', -1, 64)) }

// readObserved reads the series to match, and refuses one that the metric could never score.
func readObserved(path string, metric metrics.Metric) (obs []float64, warnings []string, err error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, nil, err
	}
	if obs, err = parseSeries(path, string(text)); err != nil {
		return nil, nil, err
	}
	for i, value := range obs {
		if math.Abs(value) >= 1e20 || value < 0 && allNines(value) {
			return nil, nil, fmt.Errorf("%s: value %d is %g, which looks like a code for a missing one; write NaN", path, i+1, value)
		}
	}
	if _, err := metric.Loss(obs, obs); err != nil {
		return nil, nil, fmt.Errorf("%s cannot be scored by %v: %w", path, metric, err)
	}
	if i := slices.IndexFunc(obs, func(value float64) bool { return value < 0 || allNines(value) }); i >= 0 {
		warnings = append(warnings, fmt.Sprintf("In %s, value %d is %g, and is scored. If such values stand for missing ones, write NaN.", path, i+1, obs[i]))
	}
	return obs, warnings, nil
}
