package main

import (
	"math"
	"time"

	"gonum.org/v1/gonum/floats"
)

// The thesis ran nine water years, October to September. The first is a warm-up.
const (
	firstYear       = 1989 // begins in October
	years           = 9
	calibrationFrom = 5 // years after the first; the validation years are those before
)

// monthly holds mm for each month from October to September, in each year after
// the first. The values are those of Oogathoo (2006), Tables A.2 and A.1.
type monthly [years - 1][12]float64

// gap marks a month in which the gauge missed some days.
var gap = math.NaN()

// precipitation was observed at Waterloo Wellington airport.
var precipitation = monthly{
	{109, 87, 129, 48, 39, 112, 132, 68, 35, 183, 48, 42},  // 1990–91
	{64, 62, 49, 48, 33, 34, 117, 63, 51, 158, 138, 115},   // 1991–92
	{68, 158, 74, 107, 32, 39, 83, 42, 79, 112, 46, 87},    // 1992–93
	{71, 64, 36, 82, 39, 60, 112, 115, 71, 83, 73, 31},     // 1993–94
	{37, 76, 49, 114, 26, 51, 90, 87, 64, 73, 112, 33},     // 1994–95
	{107, 144, 45, 92, 55, 38, 131, 107, 128, 92, 43, 155}, // 1995–96
	{59, 40, 104, 89, 88, 112, 26, 89, 72, 66, 85, 78},     // 1996–97
	{55, 64, 43, 106, 32, 95, 54, 40, 75, 30, 40, 43},      // 1997–98
}

// observedRunoff was gauged at Floradale.
var observedRunoff = monthly{
	{48, 49, 70, 14, 31, 135, gap, 10, 8, 14, 5, 5},  // 1990–91
	{6, 5, 21, gap, 10, 41, gap, 34, 6, 9, 65, gap},  // 1991–92
	{gap, gap, gap, 79, 12, 82, 65, 8, 23, 15, 4, 7}, // 1992–93
	{gap, 17, 18, 10, 43, 56, 92, 27, 8, gap, 5, 6},  // 1993–94
	{5, 6, 13, 81, 8, 75, 47, 19, 11, 6, 7, 5},       // 1994–95
	{6, 54, 27, gap, gap, 52, 104, 45, 35, 6, 5, 24}, // 1995–96
	{16, 19, gap, 54, 108, 119, 48, 34, 6, 7, 5, 7},  // 1996–97
	{6, 22, 8, 67, 26, 83, 18, 8, 4, 4, 4, 4},        // 1997–98
}

// observedBaseflow is the share of the runoff that a filter of the gauge's record finds; see section 4.2.1.
const observedBaseflow = 0.4

// mikeSHERunoff was simulated in the thesis, from the real maps and daily weather.
var mikeSHERunoff = monthly{
	{29, 50, 88, 27, 54, 90, 92, 13, 3, 14, 3, 0}, // 1990–91
	{6, 13, 18, 20, 15, 38, 53, 8, 1, 10, 21, 33}, // 1991–92
	{49, 122, 50, 71, 12, 67, 52, 4, 7, 6, 0, 5},  // 1992–93
	{15, 28, 23, 9, 23, 55, 91, 42, 10, 3, 3, 0},  // 1993–94
	{5, 16, 20, 71, 11, 48, 42, 17, 5, 4, 6, 0},   // 1994–95
	{8, 50, 18, 51, 77, 43, 71, 59, 47, 2, 1, 15}, // 1995–96
	{22, 23, 82, 39, 80, 113, 12, 26, 6, 2, 2, 6}, // 1996–97
	{13, 27, 23, 66, 44, 67, 22, 2, 0, 1, 0, 0},   // 1997–98
}

func (m *monthly) series() (values []float64) {
	for _, year := range m {
		values = append(values, year[:]...)
	}
	return values
}

// startOf returns the first day of a month, counted from the first October.
func startOf(month int) time.Time {
	return time.Date(firstYear, time.October+time.Month(month), 1, 0, 0, 0, 0, time.UTC)
}

// daysTo returns the days before a month, counted from the first October.
func daysTo(month int) int { return int(startOf(month).Sub(startOf(0)) / day) }

// byMonth sums daily values that begin on the first day of the given month.
func byMonth(daily []float64, month int) (sums []float64) {
	for ; len(daily) > 0; month++ {
		days := daysTo(month+1) - daysTo(month)
		sums, daily = append(sums, floats.Sum(daily[:days])), daily[days:]
	}
	return sums
}

// MIKE SHE's totals for the eight years, in percent of precipitation: Tables 4.3 and 4.7.
const (
	mikeSHEEvaporation = 100 * (2322.0 + 2353) / (3534 + 3725)
	mikeSHETotalRunoff = 100 * (1368.0 + 1443) / (3534 + 3725)
)
