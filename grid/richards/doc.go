// Package richards solves Richards' equation for water in columns of layered soil.
//
// A [Column] is one column, and a [freshet.Process]. A [Batch] steps many
// columns together, across vector lanes and cores. Both give the same bits on
// every path: AVX-512, AVX2 or plain Go, with any number of workers.
//
// Lengths and pressure heads are in m, and a head is negative in unsaturated
// soil. Conductivities are in m/d. Water that enters or leaves is in mm over
// the step, as elsewhere in the library. Cells are counted from the surface down.
//
// The scheme is the mixed form on finite volumes, with implicit steps of second
// order that each column chooses from an estimate of their error. Water content
// is updated from the fluxes, so water is conserved to rounding at any tolerance.
// docs/grid/richards.md has the details.
package richards
