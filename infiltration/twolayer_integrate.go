package infiltration

import (
	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/fastmath"
	"github.com/freshet-hydro/freshet/internal/warmth"
)

const (
	// A sub-step moves a saturation by about this much at most,
	maxSaturationChange = 0.3
	// but a step takes no more than this many, so that extreme parameters cost a bounded time.
	maxSubsteps = 64
	// Below this saturation a layer counts as dry.
	drySaturation = 1e-9
)

// integrate advances both layers by one step. Time is counted in steps, so a
// rate is mm per step.
//
// Each sub-step is the linearised trapezoidal rule, which needs the powers of
// the saturations only once: the rates and their slopes at the start give the
// change of each layer, and the fluxes are the rates at half that change.
func (t *TwoLayer) integrate(water, thawed, growth float64, w *freshet.Weather, out *freshet.Flux) (drained float64) {
	days := warmth.Days(w.Step)
	degreeDays := 0.0
	if w.Temp > 0 {
		degreeDays = w.Temp * days
	}
	open := thawed * days
	upperEvaporation, upperInterflow := t.Upper.Factor*degreeDays*thawed, t.Upper.Interflow*open
	lowerEvaporation, lowerInterflow := t.Lower.Factor*degreeDays*growth, t.Lower.Interflow*days
	lowerPercolation := t.Lower.Percolation * days
	upperLoss, lowerLoss := upperEvaporation+upperInterflow, lowerEvaporation+lowerInterflow+lowerPercolation
	intake, seepage := t.Infiltration*open, t.Upper.Percolation*open

	upperDead, lowerDead := t.Upper.Residual*t.Upper.Capacity, t.Lower.Residual*t.Lower.Capacity
	perUpper, perLower := 1/(t.Upper.Capacity-upperDead), 1/(t.Lower.Capacity-lowerDead)
	upper, lower := t.Upper.Storage-upperDead, t.Lower.Storage-lowerDead

	// The integrals of s^λ and u^λ over the step, and the water turned away.
	var upperPowers, lowerPowers, overland float64
	for left := 1.0; left > 0; {
		s, u := upper*perUpper, lower*perLower

		// Each rate comes with the size of its slope against storage, per mm.
		var sPower, sSlope, uPower, uSlope, inflow, inflowSlope, down, downSlope float64
		if u > drySaturation {
			uPower = fastmath.Exp2(t.Exponent * fastmath.Log2(u))
			uSlope = uPower * (t.Exponent / lower)
		} else {
			u = 0
		}
		if intake > 0 {
			inflow = water
		}
		if s > drySaturation && open > 0 {
			logS, perStorage := fastmath.Log2(s), 1/upper
			sPower = fastmath.Exp2(t.Exponent * logS)
			sSlope = sPower * (t.Exponent * perStorage)
			if water > intake || s > 1 && water > 0 {
				if limit := intake * fastmath.Exp2(-t.InfiltrationExponent*logS); limit < water {
					inflow, inflowSlope = limit, limit*t.InfiltrationExponent*perStorage
				}
			}
			if gap := s - u; gap > 0.01 {
				down, downSlope = seepage*gap*gap*gap, 3*seepage*gap*gap
			}
		}
		upperRate, lowerRate := inflow-upperLoss*sPower-down, down-lowerLoss*uPower
		downByUpper, downByLower := downSlope*perUpper, downSlope*perLower
		upperStiffness := inflowSlope + upperLoss*sSlope + downByUpper
		lowerStiffness := lowerLoss*uSlope + downByLower

		// pace is the reciprocal of the sub-step h.
		pace := upperStiffness + lowerStiffness
		if filling := (upperRate*perUpper + down*perLower) * (1 / maxSaturationChange); filling > pace {
			pace = filling
		}
		if pace > maxSubsteps {
			pace = maxSubsteps
		}
		h := left
		if perLeft := 1 / left; pace > perLeft {
			h = 1 / pace
		} else {
			pace = perLeft
		}
		left -= h

		// Solve the 2×2 system for the changes over half the sub-step.
		upperDamping, lowerDamping := 2*pace+upperStiffness, 2*pace+lowerStiffness
		determinant := upperDamping*lowerDamping - downByLower*downByUpper
		upperChange := (lowerDamping*upperRate + downByLower*lowerRate) / determinant
		lowerChange := (upperDamping*lowerRate + downByUpper*upperRate) / determinant

		entered := h * (inflow - inflowSlope*upperChange)
		passed := h * (down + downByUpper*upperChange - downByLower*lowerChange)
		sPower, uPower = h*(sPower+sSlope*upperChange), h*(uPower+uSlope*lowerChange)
		nextUpper, nextLower := upper+2*upperChange, lower+2*lowerChange
		if entered < 0 || entered > h*water || passed < 0 || sPower < 0 || uPower < 0 || nextUpper < 0 || nextLower < 0 {
			// The linearisation overshot: let no flux run backward or take more than is there.
			entered, passed = min(max(entered, 0), h*water), max(passed, 0)
			sPower, uPower = max(sPower, 0), max(uPower, 0)
			var met float64
			nextUpper, met = withdraw(upper+entered, upperLoss*sPower+passed)
			sPower, passed = sPower*met, passed*met
			nextLower, met = withdraw(lower+passed, lowerLoss*uPower)
			uPower *= met
		}
		upper, lower = nextUpper, nextLower
		upperPowers += sPower
		lowerPowers += uPower
		overland += h*water - entered
	}
	t.Upper.Storage, t.Lower.Storage = upperDead+upper, lowerDead+lower
	out.Overland += overland
	out.Evaporated += upperEvaporation*upperPowers + lowerEvaporation*lowerPowers
	out.Interflow += upperInterflow*upperPowers + lowerInterflow*lowerPowers
	return lowerPercolation * lowerPowers
}

// withdraw takes a demand from the water above a layer's residual, which may be
// negative. It returns what is left, and the share of the demand that was met.
func withdraw(held, demand float64) (left, met float64) {
	switch {
	case held <= 0:
		return held, 0
	case demand > held:
		return 0, held / demand
	}
	return held - demand, 1
}
