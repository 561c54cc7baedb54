// Package signature sums up how a river behaves: how much of the rain it
// carries, how fast it rises and falls, and when in the year it flows. Comparing
// the signatures of observed and simulated flow shows what a model gets wrong.
//
// NaN is a missing value, and a negative flow is an error. So is a signature
// that the record cannot give, such as a logarithmic slope where the river is
// dry. With an error, the value is NaN.
//
// To compare two series, first make each missing wherever the other is. The
// three biases do that themselves, and fit in a metrics.Metric.
package signature
