// Package warmth is the temperature sum of Li and Simonovic (2002), equations
// 5 and 13 to 16, which drives both the thawing of soil and the growth of leaves.
package warmth

import (
	"time"

	"github.com/freshet-hydro/freshet/internal/fastmath"
)

// Days returns a step in days.
func Days(step time.Duration) float64 { return float64(step) * (1 / float64(24*time.Hour)) }

// Advance adds a step to the sum of temperatures above 0 °C (°C·d) and to the
// unbroken time below it (d). The sum restarts once the cold has lasted
// refreeze days. It returns the sum at the middle of the step.
func Advance(sum, cold *float64, temp, days, refreeze float64) float64 {
	if temp >= 0 {
		before := *sum
		*sum, *cold = before+temp*days, 0
		return before + 0.5*temp*days
	}
	// The margin keeps 24 hourly steps from falling a rounding error short of a day.
	if *cold += days; *cold >= refreeze-1e-9 {
		*sum = 0
	}
	return *sum
}

// Share returns (sum/full)^exponent, and 1 once sum has reached full.
func Share(sum, full, exponent float64) float64 {
	if sum >= full {
		return 1
	}
	if sum == 0 {
		return 0
	}
	if share := fastmath.Exp2(exponent * fastmath.Log2(sum/full)); share < 1 {
		return share
	}
	return 1
}
