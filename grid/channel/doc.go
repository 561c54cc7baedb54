// Package channel routes water down a tree of rectangular stream reaches, as a
// kinematic wave with Manning's law. A reach may evaporate, and leak through its bed.
//
// Describe the reaches, call [New], set each one's [Forcing], and call
// [Network.Advance]. Lengths are in metres and rates per second.
// docs/grid/channel.md has the method and its errors.
package channel
