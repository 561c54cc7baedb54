// Package groundwater solves saturated flow in three dimensions,
//
//	S ∂h/∂t = ∇·(T ∇h) + sources,
//
// by block-centred finite differences and fully implicit steps. Layers are
// confined or unconfined, and unconfined cells dry and rewet by themselves.
// Lengths are in metres and rates per day.
//
// Describe the ground with a [Layout], call [New], set the heads and the
// boundaries of the [Aquifer], and call [Aquifer.Advance] or [Aquifer.Steady].
//
// A map is a slice in row-major order, north row first. Cells are numbered in
// the same way, layer after layer from the top; see [Aquifer.Cell].
package groundwater
