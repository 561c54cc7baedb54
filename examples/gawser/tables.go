package main

import (
	"time"

	"github.com/freshet-hydro/freshet/model"
)

// The numbers in this file are those of Whiteley and Ghate (1978) for Canagagigue Creek.

// tableTwo is the whole watershed, in percent.
var tableTwo = model.SoilAreas{Impervious: 2.84, Well: 35.48, Imperfect: 31.32, Poor: 17.62, VeryPoor: 12.74}

// soils holds a value for each soil, from well to very poorly drained.
type soils [4]float64

var soilNames = [4]string{"well", "imperfect", "poor", "very poor"}

// printedStorm is one storm's rows of the report's tables.
type printedStorm struct {
	date               string
	water              float64    // Table 6: rain and melt, mm
	observed, computed float64    // Table 6: storm runoff, mm
	overland           float64    // Table 6: computed overland runoff, mm
	zones              [9]float64 // Table 10: overland runoff of the impervious zone and of each soil twice, mm
	limiting           soils      // Table 13: limiting infiltration capacity, mm/h
	initial, final     soils      // Table 19: infiltration capacity, mm/h
}

func (s printedStorm) start() time.Time {
	start, _ := time.Parse(time.DateOnly, s.date)
	return start
}

func (s printedStorm) inSummer() bool {
	return s.start().Month() >= time.June && s.start().Month() <= time.August
}

// soilOverland returns the mean of a soil's two zones in Table 10, in mm.
func (s printedStorm) soilOverland(soil int) float64 {
	return (s.zones[1+2*soil] + s.zones[2+2*soil]) / 2
}

// printedStorms starts with the melt of March 1976. Table 6 swaps the overland and
// subsurface runoff of 17 November 1970, which is kept as printed; Table 16 has 0.9.
var printedStorms = []printedStorm{
	{"1976-03-19", 220, 206, 202, 116, [9]float64{220, 96.4, 97.8, 108, 106, 138, 141, 138, 141}, soils{2, 1.5, 1, 1}, soils{2.8, 2.5, 1.4, 1.4}, soils{2.6, 2.2, 1.3, 1.3}},
	{"1976-03-30", 20, 14.5, 14.8, 2, [9]float64{19.5, 0.5, 0.5, 0.9, 0.9, 3.3, 3.3, 3.3, 3.3}, soils{2, 1.5, 1, 1}, soils{2.8, 2.5, 1.4, 1.4}, soils{2.5, 2, 1.2, 1.2}},
	{"1976-04-15", 24, 4.6, 9.7, 7, [9]float64{24, 2.5, 2.5, 5.8, 5.8, 11.9, 11.9, 11.9, 11.9}, soils{5, 3, 2, 2}, soils{8.2, 6.3, 2.9, 2.9}, soils{5.9, 4.3, 2.3, 2.3}},
	{"1976-04-24", 43, 22.4, 20.9, 7.5, [9]float64{43, 2.9, 2.9, 3.6, 3.6, 13.3, 13.3, 13.3, 13.3}, soils{2, 1.5, 1, 1}, soils{4, 3.8, 2.1, 2.1}, soils{2.7, 2.3, 1.3, 1.3}},
	{"1976-05-05", 27, 15.1, 15.5, 8, [9]float64{27, 5.3, 5.3, 5, 5, 12.5, 12.4, 12.5, 12.4}, soils{4, 2.5, 1.5, 1.5}, soils{4.7, 3.5, 1.9, 1.9}, soils{4, 2.5, 1.5, 1.5}},
	{"1974-05-11", 23, 12.2, 12.4, 3.4, [9]float64{23, 0, 0, 1, 1, 7.3, 7.3, 8.7, 8.7}, soils{5, 3, 1.5, 1.5}, soils{6.4, 4.5, 1.7, 1.6}, soils{5.7, 3.6, 1.5, 1.5}},
	{"1974-05-15", 25, 13.2, 10.4, 7, [9]float64{25, 2.3, 2.3, 3.4, 3.4, 14.4, 14.4, 14.4, 14.4}, soils{5, 3, 1.5, 1.5}, soils{6.3, 4.4, 2, 2}, soils{5, 3, 1.5, 1.5}},
	{"1974-05-16", 56, 46.9, 51.1, 39.1, [9]float64{56, 34, 31.4, 37.3, 36, 46.6, 46, 46.7, 46}, soils{6, 4.5, 2, 2}, soils{5.8, 3.7, 1.7, 1.7}, soils{5, 3, 1.5, 1.5}},
	{"1971-06-07", 37, 2.9, 2.2, 2.2, [9]float64{37, 0, 0, 0, 0, 3.9, 3.9, 3.9, 3.9}, soils{6, 4.5, 2, 2}, soils{43.4, 43.1, 29.7, 29.7}, soils{24.4, 24.1, 14.8, 14.8}},
	{"1976-06-13", 29, 2.8, 2.2, 2.2, [9]float64{24, 0, 0, 0, 0, 5, 5, 5, 5}, soils{6, 4.5, 2, 2}, soils{35.3, 32.7, 14.7, 14.7}, soils{21.3, 19, 6.6, 6.6}},
	{"1975-06-19", 32, 9.5, 5.6, 4.6, [9]float64{32, 0, 0, 1, 1, 11, 11, 11, 11}, soils{6, 4.5, 2, 2}, soils{29.5, 23.5, 7.8, 7.8}, soils{17.2, 12.7, 3.4, 3.4}},
	{"1972-06-21", 63, 6.6, 6.9, 2.7, [9]float64{63, 0, 0, 0, 0, 2.9, 2.9, 2.9, 2.9}, soils{6, 4.5, 2, 2}, soils{39, 39.6, 26.8, 26.8}, soils{12.2, 13.2, 4.2, 4.2}},
	{"1976-06-30", 49, 10, 8.5, 8.2, [9]float64{49, 1.3, 1.3, 3.4, 3.4, 17.4, 17.4, 17.4, 17.4}, soils{6, 4.5, 2, 2}, soils{35.7, 29.8, 11.6, 11.6}, soils{13.5, 10.2, 2.8, 2.8}},
	{"1971-07-05", 51, 1, 1.3, 1.3, [9]float64{45.8, 0, 0, 0, 0, 0, 0, 0, 0}, soils{6, 4.5, 2, 2}, soils{50.1, 52.5, 35, 35}, soils{17, 18.3, 7.1, 7.1}},
	{"1973-08-01", 46, 0.5, 2.2, 2.2, [9]float64{26.2, 0, 0, 0, 0, 4.7, 4.7, 4.7, 4.7}, soils{6, 4.5, 2, 2}, soils{61.1, 64.6, 47.7, 47.7}, soils{23.4, 25.2, 16.3, 16.3}},
	{"1975-08-23", 108, 6, 11.2, 7.2, [9]float64{106, 0, 0, 0, 0, 13.7, 13.7, 13.7, 13.7}, soils{6, 4.5, 2, 2}, soils{84.2, 86.3, 64, 64}, soils{17.5, 19.4, 10.1, 10.1}},
	{"1975-09-18", 35, 7.4, 6.9, 1, [9]float64{35, 0, 0, 0, 0, 0, 0, 0, 0}, soils{5, 3, 2, 2}, soils{11.9, 12.1, 7.6, 7.6}, soils{6.9, 6, 3.1, 3.1}},
	{"1970-09-26", 20, 1.4, 1.8, 0.9, [9]float64{20, 0, 0, 0, 0, 1.2, 1.2, 1.2, 1.2}, soils{6, 4.5, 2, 2}, soils{21.3, 24.2, 15.9, 15.9}, soils{11.7, 13.4, 7.2, 7.2}},
	{"1972-10-22", 62, 6.1, 8.2, 5.2, [9]float64{62, 0, 0, 0, 0, 11, 11, 11.9, 11}, soils{6, 4.5, 2, 2}, soils{16.8, 16.8, 9.6, 9.6}, soils{6.2, 4.8, 2.1, 2}},
	{"1972-10-28", 19, 2.5, 3.1, 0.8, [9]float64{18.8, 0, 0, 0, 0, 1, 1, 1, 1}, soils{3, 2, 1, 1}, soils{6.8, 6.6, 3.4, 3.4}, soils{3.8, 3.3, 1.2, 1.2}},
	{"1972-11-02", 12, 2.6, 3.5, 1, [9]float64{12, 0, 0, 0, 0, 2.2, 2.2, 2.2, 2.2}, soils{3, 2, 1, 1}, soils{4.6, 3.9, 2.3, 2.3}, soils{4.2, 3.7, 1.9, 1.9}},
	{"1972-11-07", 16, 6.7, 6.7, 3.3, [9]float64{16, 1.3, 1.3, 1.1, 1, 6.9, 6.8, 6.9, 6.8}, soils{3, 2, 1, 1}, soils{3.6, 2.8, 1.3, 1.3}, soils{3, 2, 1, 1}},
	{"1970-11-17", 20, 7.2, 6.7, 5.8, [9]float64{16.5, 0, 0, 0, 0, 2, 2, 0.6, 0.6}, soils{6, 4.5, 2, 2}, soils{7.8, 7, 3.3, 3.3}, soils{6.8, 5.8, 2.6, 2.6}},
	{"1970-11-26", 25, 14, 11.4, 1.5, [9]float64{17.1, 0, 0, 0, 0, 4.8, 1.8, 2.8, 0}, soils{3, 2, 1, 1}, soils{3.9, 3.2, 1.3, 1.3}, soils{3.7, 3.1, 1.3, 1.3}},
	{"1973-11-28", 19, 11, 10.2, 3.7, [9]float64{19, 0.4, 0.4, 1.3, 1.3, 8.4, 9.2, 8.4, 9.2}, soils{3, 2, 1, 1}, soils{3.9, 3.2, 1.4, 1.4}, soils{3.1, 2.2, 1, 1}},
	{"1970-12-03", 28, 18, 17.4, 8.8, [9]float64{28, 7, 3.6, 6.9, 3, 18, 16.6, 18, 16.6}, soils{6, 4.5, 2, 2}, soils{6.8, 5.5, 2.2, 2.2}, soils{6, 4.5, 2, 2}},
	{"1975-12-05", 24, 17.6, 16.9, 13.3, [9]float64{24, 11, 10.9, 11.2, 11, 17, 18.3, 17, 18.3}, soils{3, 2, 1, 1}, soils{3.3, 2.4, 1.1, 1.1}, soils{3, 2, 1, 1}},
	{"1971-12-06", 47, 10.2, 9.2, 2.7, [9]float64{23.3, 0, 0, 0, 0, 8, 4.8, 8, 4.8}, soils{6, 4.5, 2, 2}, soils{9.2, 7.3, 3.6, 3.6}, soils{6.2, 4.6, 2, 2}},
	{"1975-12-13", 15, 15, 9.4, 4.7, [9]float64{15, 3.7, 3.7, 3.7, 3.7, 6.1, 6.1, 6.1, 6.1}, soils{3, 2, 1, 1}, soils{3.2, 2.2, 1.2, 1.2}, soils{3, 2, 1, 1}},
	{"1971-12-15", 29, 10.6, 10.5, 4.8, [9]float64{29, 0, 0, 1.7, 0.6, 13.5, 9.8, 13.5, 9.8}, soils{6, 4.5, 2, 2}, soils{8.2, 6.4, 2.8, 2.8}, soils{6, 4.5, 2, 2}},
}
