// Package calibrate finds the parameters that minimise a function within bounds,
// and shows which of them matter. It knows nothing of hydrology, and needs no derivatives.
//
// Describe the function as a [Problem] and call [Minimize]. The zero [Settings]
// run a global search and then a local polish, on all cores. The methods are:
//
//	Hybrid       a global search, then a local one; the default
//	Race         many descents, of which the best go on: global, parallel
//	CMAES        covariance matrix adaptation: for rough, tilted valleys; parallel
//	SCE          shuffled complex evolution: global, thorough, parallel
//	DDS          dynamically dimensioned search: global, for a tight budget
//	QuasiNewton  BFGS within bounds, from probes: local, parallel
//	HookeJeeves  pattern search: local
//	Beard        Newton's step on one parameter at a time: local
//	EVOP         2×2 factorial steps that show effects and interaction: local
//	Gonum        any method of gonum.org/v1/gonum/optimize
//
// Every method minimises, stays within the bounds and the budget, survives
// trials that fail, and gives the same bits for one seed with any number of
// workers.
//
// A problem may have integer parameters and constraints. For a slow outside
// program it may limit each trial's time, and for a cluster or for vector
// arithmetic it may take its trials in batches.
//
// [Pareto] finds the compromises between several losses. [OneAtATime], [Morris] and
// [Sobol] show which parameters matter, at rising cost.
package calibrate
