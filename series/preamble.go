package series

import (
	"bytes"
	"regexp"

	"github.com/freshet-hydro/freshet/series/internal/parse"
	"github.com/freshet-hydro/freshet/series/internal/scan"
)

var (
	latitudeNote = regexp.MustCompile(`(?i)^\W*lat(?:itude)?\b[\s":=,;]+(-?\d\d?[.,]\d+)\s*°?\s*(S\b)?`)
	areaNote     = regexp.MustCompile(`(?i)^\W*(?:(?:drainage|catchment|basin|watershed) )?area\b[\s":=,;]+(\d+(?:\.\d+)?) ?([a-z][^",;\t]*)`)
)

// readPreamble finds the area, in km², and the latitude in the lines above the
// data. What it does not find is 0.
func readPreamble(lines []scan.Line) (area, latitude float64) {
	if area, latitude, ok := camelsPreamble(lines); ok {
		return area, latitude
	}
	for _, line := range lines {
		text := scan.String(line.Text[:min(len(line.Text), 200)])
		if m := latitudeNote.FindStringSubmatch(text); m != nil {
			if v, _ := parse.Number([]byte(m[1])); v >= -90 && v <= 90 {
				if latitude = v; m[2] != "" && v > 0 {
					latitude = -v
				}
			}
		}
		if m := areaNote.FindStringSubmatch(text); m != nil {
			v, _ := parse.Number([]byte(m[1]))
			if km2, err := Convert(v, Unit(m[2]), KM2); err == nil {
				area = km2
			}
		}
	}
	return area, latitude
}

// camelsPreamble reads the three lines above the header of a CAMELS forcing
// file: the gauge's latitude, its elevation in m and the basin's area in m².
func camelsPreamble(lines []scan.Line) (area, latitude float64, ok bool) {
	var numbers []float64
	for _, line := range lines {
		if v, form := parse.Number(bytes.Trim(line.Text, " \t,;\"")); form != parse.NotNumber {
			numbers = append(numbers, v)
		}
	}
	if len(numbers) != 3 || numbers[0] < -90 || numbers[0] > 90 || numbers[2] <= 0 ||
		!bytes.Contains(bytes.ToLower(lines[len(lines)-1].Text), []byte("mnth")) {
		return 0, 0, false
	}
	return numbers[2] / 1e6, numbers[0], true
}
