//go:build !amd64 || noasm

package lanes

import "github.com/freshet-hydro/freshet"

// Without kernels no group is ever made.
const compiled = false

func broadcast([]freshet.Weather, int, *Weather) {}

func transpose(_ *float64, _, _, _, _ *[Block]float64) {}
