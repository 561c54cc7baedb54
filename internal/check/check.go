// Package check words the errors of Validate methods in one way: the type, the
// field, its value and the allowed range.
package check

import (
	"fmt"
	"math"
	"time"
)

// All returns the first error that is not nil, prefixed with the owner's name,
// such as "reservoir.Linear".
func All(owner string, errs ...error) error {
	for _, err := range errs {
		if err != nil {
			return fmt.Errorf("%s: %w", owner, err)
		}
	}
	return nil
}

// IsFinite reports whether v is neither NaN nor infinite. It is cheap enough for a time loop.
func IsFinite(v float64) bool { return v-v == 0 }

// Finite rejects NaN and the infinities.
func Finite(field string, v float64) error {
	if !IsFinite(v) {
		return fmt.Errorf("%s is %g; it must be a finite number", field, v)
	}
	return nil
}

// Positive requires a finite value above zero.
func Positive(field string, v float64) error {
	if !(v > 0) || math.IsInf(v, 0) {
		return fmt.Errorf("%s is %g; it must be finite and above 0", field, v)
	}
	return nil
}

// NonNegative requires a finite value of zero or more.
func NonNegative(field string, v float64) error { return AtLeast(field, v, 0) }

// AtLeast requires a finite value of lo or more.
func AtLeast(field string, v, lo float64) error {
	if !(v >= lo) || math.IsInf(v, 0) {
		return fmt.Errorf("%s is %g; it must be finite and at least %g", field, v, lo)
	}
	return nil
}

// Range requires lo ≤ v ≤ hi.
func Range(field string, v, lo, hi float64) error {
	if !(v >= lo && v <= hi) {
		return fmt.Errorf("%s is %g; it must be from %g to %g", field, v, lo, hi)
	}
	return nil
}

// EachNonNegative applies NonNegative to every element.
func EachNonNegative(field string, values []float64) error {
	for i, v := range values {
		if !(v >= 0) || math.IsInf(v, 0) {
			return NonNegative(fmt.Sprintf("%s[%d]", field, i), v)
		}
	}
	return nil
}

// Step requires a time step above zero.
func Step(step time.Duration) error {
	if step <= 0 {
		return fmt.Errorf("the step is %v; it must be above 0", step)
	}
	return nil
}

// Daily requires a step of one day, for a published scheme that is tied to it.
func Daily(step time.Duration) error {
	if step != 24*time.Hour {
		return fmt.Errorf("the step is %v; this scheme is defined for a step of 24h only", step)
	}
	return nil
}

// Count words a number of things, such as "1 day" or "2 days".
func Count(n int, thing string) string {
	if n != 1 {
		thing += "s"
	}
	return fmt.Sprintf("%d %s", n, thing)
}
