// Package chart draws hydrological figures as SVG or PNG.
//
// A chart is a struct of plain slices, such as a [Hydrograph]. Hand it to
// [Save], [WriteSVG] or [WritePNG]:
//
//	err := chart.Save("flow.svg", chart.Hydrograph{
//		Time:      days,
//		Precip:    rain,
//		Observed:  gauge,
//		Simulated: []chart.Series{{Name: "GR4J", Values: flow}},
//		Unit:      "mm/d",
//	}, chart.Settings{})
//
// NaN is a missing value and leaves a gap, as do zero and negative values on a
// logarithmic axis, and skipped steps in an otherwise regular series of times.
// Infinite values, slices of unequal length and a chart with nothing to draw
// are errors. Dates are labelled in the zone of the first time. A logarithmic
// axis of flow stops six decades below the peak.
//
// Long records are thinned to what the picture can show, keeping every peak
// and trough. Drawing never changes its input and is safe from several
// goroutines.
package chart
