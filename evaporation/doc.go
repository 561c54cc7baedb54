// Package evaporation estimates potential evaporation from daily weather, and
// holds the canopy, a store that loses water only to the air.
//
// [FillOudin] is all that a lumped model usually needs. The other formulas take
// a [Day] at a [Site] and return mm for that day.
package evaporation
