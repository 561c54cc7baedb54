package study

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/series"
)

const day = 24 * time.Hour

// A Basin is a daily record, ready for a model. [Read] and [Prepare] make one,
// and it works as a literal with only Weather and Flow set.
type Basin struct {
	Title          string
	Synthetic      bool              // the record was generated, which a report then says
	Weather        []freshet.Weather // day after day, with PET and no gaps
	Flow           []float64         // observed, mm a day: one for each day of Weather, NaN where missing; or nil
	Area           float64           // km²; 0 if it is not known, and then no discharge is given
	Latitude       float64           // degrees north
	WaterYearStart time.Month        // its first month; 0 means October, or April south of the equator

	Notes    []string // where each input came from
	Warnings []string // what was filled or left out, and what looks wrong
}

// Settings adjusts [Read] and [Prepare]. The zero value suits files that state
// the area and the latitude, and an error names the field to set where it does not.
type Settings struct {
	Area           float64    // km², for flow that is a discharge; 0 takes it from a file's header
	Latitude       *float64   // degrees north, for Oudin's PET, such as new(45.2); nil takes it from a file's header
	WaterYearStart time.Month // as in [Basin]
	From, To       time.Time  // the first and last days to use; a zero one leaves that end open

	// FillDays is the longest gap in the weather to fill, in days. nil means 7, or 0
	// for one file that has both weather and flow. What is filled is a warning.
	FillDays *int

	// Weather from long before the first flow, or after the last, is cut off
	// unless these keep it. A forecast needs what comes after.
	KeepBefore, KeepAfter bool

	// Columns and FlowColumn name columns that are not recognised, or of which
	// there are several. A column of PET is used only if it is named.
	Columns    series.WeatherSettings
	FlowColumn string

	// WeatherFile and FlowFile settle how [Read] reads each file, such as the
	// style of its dates. One file that has both is read with WeatherFile.
	WeatherFile, FlowFile series.Settings
}

// Read reads a file of weather and one of flow, in any format that package
// series knows, and prepares them as [Prepare] does. The two paths may be the
// same. With an empty flowPath the basin has no flow, and can only be run.
func Read(weatherPath, flowPath string, settings Settings) (*Basin, error) {
	weather, err := series.ReadFile(weatherPath, settings.WeatherFile)
	if err != nil {
		return nil, renamed(err, "Settings.", "study.Settings.WeatherFile.")
	}
	var flow *series.Table
	if flowPath == weatherPath {
		flow = weather
	} else if flowPath != "" {
		if flow, err = series.ReadFile(flowPath, settings.FlowFile); err != nil {
			return nil, renamed(err, "Settings.", "study.Settings.FlowFile.")
		}
	}
	basin, err := Prepare(weather, flow, settings)
	if e, ok := errors.AsType[*series.Error](err); ok && e.File != weather.Source {
		return nil, renamed(err, "Settings.", "study.Settings.FlowFile.")
	}
	return basin, renamed(err, "Settings.", "study.Settings.WeatherFile.")
}

// renamed makes an error of package series name this package's settings.
func renamed(err error, prefix, replacement string) error {
	e, ok := errors.AsType[*series.Error](err)
	if !ok {
		return err
	}
	settings := strings.Split(e.Setting, " or ")
	for i, setting := range settings {
		if rest, ok := strings.CutPrefix(setting, prefix); ok {
			settings[i] = replacement + rest
		}
	}
	return &series.Error{File: e.File, Line: e.Line, Cause: e.Cause, Setting: strings.Join(settings, " or ")}
}

func (s *Settings) validate() error {
	switch {
	case !(s.Area >= 0) || math.IsInf(s.Area, 0):
		return fmt.Errorf("the area (study.Settings.Area) is %g; it must be above 0 km²", s.Area)
	case s.Latitude != nil && !(math.Abs(*s.Latitude) <= 90):
		return fmt.Errorf("the latitude (study.Settings.Latitude) is %g; it must be from -90 to 90", *s.Latitude)
	case s.WaterYearStart < 0 || s.WaterYearStart > 12:
		return fmt.Errorf("the water year (study.Settings.WaterYearStart) starts in month %d; it must be from 1 to 12", s.WaterYearStart)
	case s.FillDays != nil && (*s.FillDays < 0 || *s.FillDays > 100_000):
		return fmt.Errorf("the longest gap to fill (study.Settings.FillDays) is %d days; it must be from 0 to 100000", *s.FillDays)
	}
	return nil
}

// waterYear returns the first month of the water year: by default one in autumn, when there is least snow.
func (b *Basin) waterYear() time.Month {
	switch {
	case b.WaterYearStart != 0:
		return b.WaterYearStart
	case b.Latitude < 0:
		return time.April
	}
	return time.October
}

func (b *Basin) notef(format string, args ...any) {
	b.Notes = append(b.Notes, fmt.Sprintf(format, args...))
}

func (b *Basin) warnf(format string, args ...any) {
	b.Warnings = append(b.Warnings, fmt.Sprintf(format, args...))
}

func dateText(t time.Time) string { return t.Format(time.DateOnly) }

// count writes "1 day" or "3 days".
func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}
