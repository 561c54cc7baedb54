package series

import (
	"time"

	"golang.org/x/text/encoding"
)

// Settings settles what a file leaves open. The zero value suits most files, and
// an [Error] names the field to set when it does not.
type Settings struct {
	// Units gives the unit of columns, in place of what the file says. Names
	// are matched as by [Table.Column]; one that matches no column is an error.
	Units map[string]Unit

	// Missing lists further words or numbers that stand for no value. Empty
	// cells, NA, NaN, #N/A, -999, -9999 and the like always do.
	Missing []string

	// Keep lists numbers that are real values, though they look like marks for
	// none, such as a flood of 9999 l/s.
	Keep []float64

	// Omit lists flags whose values are to be missing: "ice", "estimated" or
	// "provisional", in any agency's code, or a flag as the file writes it.
	Omit []string

	// Decimal is the decimal mark, '.' or ','. By default the numbers show it.
	Decimal rune

	// Dates says how to read dates that can be read in two ways.
	Dates DateStyle

	// FirstYear places years of two digits, in the hundred years that begin
	// with it: with 1950, 54 is 1954 and 24 is 2024.
	FirstYear int

	// WaterYearStart is the first month of the year in a column called "water year",
	// which is named for the calendar year in which it ends. 0 means October.
	WaterYearStart time.Month

	// Stamps says whether the file's times start or end their step. By default
	// they start it, except in layouts that are known to differ.
	Stamps Stamps

	// Zone is the zone, with its clock changes, of times that have no offset.
	// The table is put on its standard time.
	Zone *time.Location

	// Duplicates says what to do when a series has a time twice.
	Duplicates Duplicates

	// TimeColumn names the column of dates or times, if there are several.
	TimeColumn string

	// SiteColumn names the column that tells sites apart, if its name is not a
	// usual one such as "station" or "site_no".
	SiteColumn string

	// Site keeps the rows of one site only.
	Site string

	// Sheet names the one sheet of a workbook, or file of a zip archive, to read.
	Sheet string

	// Encoding is that of a file with no byte-order mark, such as
	// charmap.Windows1251. By default the text is UTF-8, and any byte that is
	// not is Windows-1252.
	Encoding encoding.Encoding
}

// A DateStyle is a way to read dates. If it is empty, the order of day and
// month is taken from a date that shows it, such as 31/01/2024.
type DateStyle string

// The styles of date.
const (
	DayFirst    DateStyle = "day-first"   // 01/02/2024 is 1 February
	MonthFirst  DateStyle = "month-first" // 01/02/2024 is 2 January
	YearFirst   DateStyle = "year-first"  // 24/02/01 is 1 February 2024
	SerialDates DateStyle = "serial"      // 45323 is 1 February 2024: days since 30 December 1899, as in spreadsheets
)

// Stamps says which end of its step a file's time stands for. In a [Table] it
// is always the start.
type Stamps string

// The ends of a step.
const (
	StepStart Stamps = "start"
	StepEnd   Stamps = "end" // 2 January at 00:00 closes 1 January
)

// Duplicates chooses among rows with the same time. If it is empty, such rows
// are an error.
type Duplicates string

// The rows to keep.
const (
	KeepFirst Duplicates = "first" // the one nearest the top of the file
	KeepLast  Duplicates = "last"  // the one nearest the bottom
)

func (s *Settings) validate() error {
	switch {
	case s.Decimal != 0 && s.Decimal != '.' && s.Decimal != ',':
		return lineError(0, "Settings.Decimal", "the decimal mark is %q; it must be a point or a comma", s.Decimal)
	case s.Dates != "" && s.Dates != DayFirst && s.Dates != MonthFirst && s.Dates != YearFirst && s.Dates != SerialDates:
		return lineError(0, "Settings.Dates", "%s is not one of day-first, month-first, year-first and serial", quote(string(s.Dates)))
	case s.Stamps != "" && s.Stamps != StepStart && s.Stamps != StepEnd:
		return lineError(0, "Settings.Stamps", "%s is not one of start and end", quote(string(s.Stamps)))
	case s.WaterYearStart < 0 || s.WaterYearStart > 12:
		return lineError(0, "Settings.WaterYearStart", "the water year starts in month %d; it must be from 1 to 12", s.WaterYearStart)
	case s.FirstYear < 0 || s.FirstYear > 9900:
		return lineError(0, "Settings.FirstYear", "the first year is %d; it must be from 1 to 9900", s.FirstYear)
	case s.Duplicates != "" && s.Duplicates != KeepFirst && s.Duplicates != KeepLast:
		return lineError(0, "Settings.Duplicates", "%s is not one of first and last", quote(string(s.Duplicates)))
	}
	return nil
}
