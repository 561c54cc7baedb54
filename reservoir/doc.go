// Package reservoir holds stores that release water in proportion to what
// they hold, and the GR4J model. Each is a [freshet.Process].
//
// The linear stores are solved exactly, taking the inflow as steady within a
// step, so they give the same answer at any step.
package reservoir
