package netcdf

import (
	"fmt"
	"slices"
	"strings"

	"github.com/freshet-hydro/freshet/series"
)

// Settings settles what a file leaves open. The zero value suits most files, and
// a [series.Error] names the field to set when it does not.
type Settings struct {
	// Of these, Units, Missing, Keep, Site, Stamps and TimeColumn work as for text. Times in
	// NetCDF are UTC unless they say otherwise, so Zone only puts the table on
	// that zone's standard time. Any other has no effect, and gets a warning.
	series.Settings

	// Variables names the variables to read; by default, all that vary in time.
	Variables []string

	// Member keeps one member of an ensemble, by its label in the file.
	Member string

	// Outline is the path of the area over which grids are averaged: a GeoJSON
	// outline, or a NetCDF mask with the share of each cell, from 0 to 1. By
	// default it is the whole grid.
	Outline string

	// Totals says whether depths of precipitation and evaporation accumulate.
	Totals Totals
}

// Totals is the period that a depth covers. If it is empty, the file decides.
type Totals string

// The periods of a depth.
const (
	PerStep Totals = "step"    // its own step
	Running Totals = "running" // all steps since the record, or the day in UTC, began
)

// The settings as errors name them.
const (
	setVariables = "netcdf.Settings.Variables"
	setMember    = "netcdf.Settings.Member"
	setOutline   = "netcdf.Settings.Outline"
	setStamps    = "Settings.Stamps"
	setTotals    = "netcdf.Settings.Totals"
)

func (s *Settings) validate() error {
	switch {
	case s.Stamps != "" && s.Stamps != series.StepStart && s.Stamps != series.StepEnd:
		return fault(setStamps, "%q is not one of start and end", s.Stamps)
	case s.Totals != "" && s.Totals != PerStep && s.Totals != Running:
		return fault(setTotals, "%q is not one of step and running", s.Totals)
	}
	return nil
}

// onlyForText names the settings that are given and cannot apply.
func (s *Settings) onlyForText() (names []string) {
	for name, given := range map[string]bool{"Omit": len(s.Omit) > 0, "Decimal": s.Decimal != 0, "Dates": s.Dates != "", "FirstYear": s.FirstYear != 0,
		"WaterYearStart": s.WaterYearStart != 0, "Duplicates": s.Duplicates != "", "SiteColumn": s.SiteColumn != "", "Sheet": s.Sheet != "", "Encoding": s.Encoding != nil} {
		if given {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

// Limits on what is read. A small file can declare any size.
const (
	maxLength  = 5_000_000      // of a dimension or a time axis
	maxSeries  = 20_000         // columns
	maxValues  = 20_000_000     // rows × columns: 160 MB
	maxScanned = 20_000_000_000 // values gone through to average grids
	maxWindow  = 8_000_000      // cells in the rectangle around a basin
	maxChunk   = 512 << 20      // bytes that the library must unpack at once
	maxText    = 64 << 20       // bytes of labels or of an outline
)

// fault reports what is wrong with a file that the caller will name.
func fault(setting, format string, args ...any) error {
	return &series.Error{Cause: fmt.Sprintf(format, args...), Setting: setting}
}

// list quotes names for a message.
func list(names []string) string {
	const most = 12
	var quoted []string
	for _, name := range names[:min(len(names), most)] {
		quoted = append(quoted, fmt.Sprintf("%.80q", name))
	}
	if len(names) > most {
		quoted = append(quoted, fmt.Sprintf("and %d more", len(names)-most))
	}
	return strings.Join(quoted, ", ")
}
