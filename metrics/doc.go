// Package metrics scores a simulated series against an observed one.
//
// Every score takes (obs, sim), in that order, as float32 or float64, and
// computes in float64. The two series have one length and one unit.
//
// A step whose observation is NaN is missing, and is skipped whatever was
// simulated for it. At every other step both values must be finite: a failed
// simulation is an error, never a good score. So is a score that is undefined,
// such as NSE on observations that never vary. With an error, the value is NaN.
//
// A [Metric] pairs a score with its ideal value, so that an optimiser can
// minimise [Metric.Loss] and nobody has to negate NSE. [Bootstrap] gives any
// score confidence limits. Packages signature and frequency, below this one,
// describe a river's regime and its floods.
package metrics
