package raster

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// stored is a map with its values as the file holds them, and what is said of their meaning.
type stored struct {
	*Map
	system
	marks           []float64 // for no data, as declared
	onlyMarks       bool      // no other value is a void, so that what Write wrote reads back
	singlePrecision bool
	scale, offset   string // as text, or ""
	valueUnit       string
	southUp         bool // rows are stored from the south
	eastFirst       bool // columns are stored from the east
}

// declare adds a mark for no data, unless the text is empty.
func (s *stored) declare(text string) error {
	if text == "" {
		return nil
	}
	mark, err := parseNumber("no-data mark", text)
	s.marks = append(s.marks, mark)
	return err
}

func parseNumber(name, text string) (float64, error) {
	if strings.EqualFold(text, "-nan") {
		return math.NaN(), nil
	}
	v, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	if err != nil {
		return 0, fmt.Errorf("the %s %.30q is not a number", name, text)
	}
	return v, nil
}

// interpret gives the map its unit, turns it north up, and makes its values what they stand for.
func (s *stored) interpret() error {
	s.Unit = s.unitOf(s.Map)
	scale, err1 := parseNumber("scale", cmp.Or(s.scale, "1"))
	offset, err2 := parseNumber("offset", cmp.Or(s.offset, "0"))
	toMetres, err3 := s.toMetres()
	if err := cmp.Or(err1, err2, err3); err != nil {
		return err
	}
	for _, mark := range s.marks {
		if s.singlePrecision && math.Abs(mark) <= math.MaxFloat32 {
			mark = float64(float32(mark))
		}
		s.void(func(v float64) bool { return isMark(v, mark) })
	}
	if !s.onlyMarks {
		s.voidUndeclared()
	}
	if scale != 1 || offset != 0 || toMetres != 1 {
		for i, v := range s.Values {
			s.Values[i] = (v*scale + offset) * toMetres
		}
	}
	if s.southUp {
		slices.Reverse(s.Values) // which mirrors each row too
	}
	if s.southUp != s.eastFirst {
		for row := range slices.Chunk(s.Values, s.Cols) {
			slices.Reverse(row)
		}
	}
	return nil
}

// isMark allows for marks such as -3.4028235e38, which programs round in different ways.
func isMark(v, mark float64) bool {
	return v == mark || math.Abs(mark) > 1e30 && math.Abs(v/mark-1) < 1e-5
}

func (m *Map) void(is func(float64) bool) {
	for i, v := range m.Values {
		if is(v) {
			m.Values[i] = math.NaN()
		}
	}
}

// usualMarks are what SRTM and other sources leave in their voids.
var usualMarks = []float64{usualNoData, -32767, -32768, -99999, -999999, math.MinInt32 + 1, math.MinInt32}

// voidUndeclared takes the data from cells that hold a usual mark, or a float as large as
// ±3.4e38, where that lies far from all the other values. Among its like, it is a value.
func (m *Map) voidUndeclared() {
	const huge, gap = 1e30, 1000
	suspect := func(v float64) bool {
		return math.Abs(v) >= huge && !math.IsInf(v, 0) || v <= usualNoData && slices.Contains(usualMarks, v)
	}
	if !slices.ContainsFunc(m.Values, suspect) {
		return
	}
	var low, high float64
	for _, v := range m.Values {
		if !math.IsNaN(v) && !suspect(v) {
			low, high = min(low, v), max(high, v)
		}
	}
	m.void(func(v float64) bool { return suspect(v) && (v < low-gap || v > high*gap) })
}

// toMetres returns the factor for values that are heights in another unit, and otherwise 1.
//
// GDAL names the values' unit after the vertical system, and its gdalwarp keeps that name when
// it converts them. So those names yield to a vertical system, and without one they prove nothing.
func (s *stored) toMetres() (float64, error) {
	var named float64
	switch name := strings.ToLower(strings.TrimSpace(s.valueUnit)); name {
	case "foot", "us survey foot", "british foot (1936)":
		if s.height == 0 {
			return 0, fmt.Errorf("the values are labelled %q with no vertical system, a label that gdalwarp keeps even when it converts heights to metres; "+
				"look at them, and say which they are with gdal_edit.py -units m or -units ft", s.valueUnit)
		}
	case "ft", "feet", "international feet", "international foot", "foot_intl":
		named = foot
	case "ftus", "us-ft", "us_ft", "us ft", "foot_us", "us feet", "us survey feet", "us_survey_foot", "survey feet":
		named = unitLength(9003)
	case "m", "meter", "meters", "metres":
		named = 1
	}
	if named != 0 && s.height != 0 && !sameLength(named, s.height) {
		return 0, fmt.Errorf("the values are labelled %q, but the vertical system is in units of %.4g m; "+
			"correct the one with gdal_edit.py -units, or the other with -a_srs", s.valueUnit, s.height)
	}
	return cmp.Or(s.height, named, 1), nil
}
