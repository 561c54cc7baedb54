// Package model composes processes, runs them and calibrates them.
//
// # Composing
//
// A [Stack] puts stores one above another, a [Mosaic] puts zones side by side,
// [Bands] is a mosaic by elevation, and [Routed] delays the runoff. Each is a
// [freshet.Process] again, so they nest freely, and a caller's own process is
// the equal of a built-in one. [Recipes] lists the ready-made models.
//
// # Running and calibrating
//
// [Run] steps a process through the weather and returns its flow and water
// balance. [Fit] calibrates a copy against observed flow. [Recipe.SplitSample]
// does both for a ready-made model and scores it on years it has not seen.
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
