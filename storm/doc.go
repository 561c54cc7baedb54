// Package storm prepares a record for models that run one storm at a time.
//
// [Separate] finds the storms in a record of rain and flow. [Recession] and
// [Baseflow] divide the flow into storm runoff and baseflow, and [Thiessen] and
// [Mean] turn several rain gauges into one basin's rain. All of them work on
// plain slices; package model runs and calibrates a process over the storms.
//
// Flow may be in any unit, with NaN where it is missing. Precipitation is mm
// over the step, and a missing value is an error.
package storm
