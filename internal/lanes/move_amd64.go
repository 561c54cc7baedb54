//go:build !noasm

package lanes

import "github.com/freshet-hydro/freshet"

const compiled = true

// weather lets the assembly find the fields by name.
type weather freshet.Weather

var _ weather

// broadcast copies each step's weather to so many lanes. There is at least one step.
//
//go:noescape
func broadcast(from []freshet.Weather, lanes int, w *Weather)

// transpose copies a whole block of four neighbouring lanes of a Stream, given the first number of the first.
//
//go:noescape
func transpose(from *float64, first, second, third, fourth *[Block]float64)
