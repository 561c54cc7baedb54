package reservoir

import "math"

// decay solves dS/dt = I − S/K over a step, for a steady inflow I.
type decay struct {
	ratio     float64 // step/K, which the coefficients belong to
	keepOld   float64 // share of the storage still held after the step: e^−ratio
	keepFresh float64 // share of the step's inflow still held: (1 − e^−ratio)/ratio
}

func newDecay(ratio float64) decay {
	return decay{ratio, math.Exp(-ratio), min(-math.Expm1(-ratio)/ratio, 1)}
}

// cached returns the coefficients for a ratio, working them out only if it has changed.
func (d *decay) cached(ratio float64) *decay {
	//lanes:never
	if ratio != d.ratio {
		*d = newDecay(ratio)
	}
	return d
}

// step returns the new storage and the release.
func (d *decay) step(storage, water float64) (next, released float64) {
	next = storage*d.keepOld + water*d.keepFresh
	return next, storage + water - next
}

// stepAbove is step for a store that releases only what lies above level.
func (d *decay) stepAbove(level, storage, water float64) (next, released float64) {
	room := level - storage
	switch {
	case room <= 0:
		next, released = d.step(-room, water)
	case water <= room:
		return storage + water, 0
	default:
		// The level is reached partway, and the store drains for the rest of the step.
		rest := newDecay(d.ratio * (water - room) / water)
		next, released = rest.step(0, water-room)
	}
	return level + next, released
}
