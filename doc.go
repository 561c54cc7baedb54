// Package freshet is the vocabulary shared by a library that predicts runoff
// from rain and snowmelt.
//
// A watershed is drawn as stores stacked one above another. Water enters a
// store from above. Some stays, some evaporates, some leaves sideways for the
// stream, and the rest drains to the store below. A store is a [Process], and
// the channel that carries the water on is a [Router]. Package model composes,
// runs and calibrates them, and treats a caller's own types like the built-in
// ones. To take one basin from its files to a report, start with package study.
//
// # Writing a process
//
// A process is a plain struct that works as a literal. Its parameters and its
// state are exported fields, described by tags:
//
//	type Tank struct {
//		K       float64 `param:"1,5000,log" unit:"h" doc:"time in which the tank empties by a factor of e"`
//		Storage float64 `state:"" unit:"mm"`
//	}
//
// The tags are:
//
//	param:"min,max"      a float64 to calibrate, with a sensible range
//	param:"min,max,log"  the same, searched on a logarithmic scale
//	param:"…,optional"   either, where 0 switches a feature off: while it is 0, it is calibrated only if named
//	state:""             a field that changes as time passes; never negative
//	state:"signed"       the same, but it may be negative
//	unit:"mm"            the unit of a parameter or a state
//	doc:"…"              what a parameter is, in a few words, for reports
//	clone:"share"        large input that is never written: clones share it and snapshots leave it out
//	path:"inline"        a part whose field name is left out of parameter paths
//
// Every exported field goes into a snapshot. Unexported fields do not, so they
// should hold only what can be worked out again, such as coefficients cached
// against the parameters and the step. A type that must keep its state private
// implements [encoding.BinaryMarshaler] and [encoding.BinaryUnmarshaler]. Package freshettest checks a new type
// against these rules.
//
// # Conventions
//
// Depths are mm, flows m³/s, areas km², lengths m and temperatures °C, unless
// a field says otherwise. A missing value is NaN. Parameters mean the same at
// any time step; a published scheme that is tied to one step refuses others.
package freshet
