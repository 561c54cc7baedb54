// Package model composes processes, runs them and calibrates them.
//
// # Composing
//
// A [Stack] puts stores one above another, a [Mosaic] puts zones side by side,
// [Bands] is a mosaic by elevation, and [Routed] delays the runoff. Each is a
// [freshet.Process] again, so they nest freely, and a caller's own process is
// the equal of a built-in one. A [Network] joins sub-basins by reaches.
//
// [Default] is the recommended ready-made model, and [Recipes] lists those that
// a program can choose by name. [GR4J], [FiveTank], [RedRiver], [Fraser],
// [WilsonCreek] and [GAWSER] build published ones.
//
// # Running and calibrating
//
// [Run] steps a process through the weather and returns its flow and water
// balance. [Fit] calibrates a copy against observed flow. [Recipe.SplitSample]
// does both for a ready-made model and scores it on years it has not seen.
//
// [RunNetwork] and [FitNetwork] do the same for a network, and [RunStorms] and
// [FitStorms] for separate storms. [Compare] runs scenarios. A [Space] turns
// numbers into models, and [RunMany] runs many of those at once, on vector lanes.
// Package objective fits several targets, and uncertainty draws a posterior.
//
// Each result has Warnings, which say what looks wrong with the data or the model.
//
// # Saving
//
// [Snapshot] writes any model as a text file, and [Load] rebuilds it from that.
//
// # Forecasting
//
// A [Forecaster] follows the weather and the gauge step by step, gives
// quantiles of the flow to come, and saves and resumes.
//
// # Paths
//
// [Params], [Free] and [Snapshot] name a field by its path, such as
// "clay.Linear.K". A part is named by its Name if it has one and by its type
// otherwise; parts that would share a name become "Linear#1" and "Linear#2".
//
// # Concurrency
//
// Stepping a model changes it, so one goroutine at a time may do that. Any
// number may clone it, save it or fit it while nobody steps it.
package model
