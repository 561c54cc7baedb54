package richards

import (
	"math"

	vectors "github.com/freshet-hydro/freshet/internal/lanes"
)

// tools/kernels translates this file into the vector kernels, which give the same bits.

const (
	wiltingHead = -160 // m; roots take nothing below it

	// leastCoupling is the share of a face's conductance that stays in the Jacobian
	// however steep K is. That keeps the matrix diagonally dominant.
	leastCoupling = 0.25

	// In one iteration, suction + reach may shrink to a quarter or grow threefold,
	mostWetting = 0.75
	mostDrying  = -2
	// and a cell that leaves saturation stops just outside it, at this head in m.
	justUnsaturated = -1e-5

	// moistureMisfit puts a correction of water content on the scale of a relative one of suction.
	moistureMisfit = 5

	// The change of water content that sets the step is a running mean over this
	// depth, in m, so that it depends little on how thin the cells are.
	smoothingDepth = 0.01

	// An error of head counts for half at a suction of dampSuction, in m, and for
	// ever less in drier soil, where a large head moves little water. Every face
	// is given leastYield, in m of water per m of head, so that rounding in sealed
	// or bone-dry soil is not taken for an error.
	dampSuction = 0.3
	leastYield  = 1e-5
)

// lesser and greater are the processor's minimum and maximum: b if either is NaN.
func lesser(a, b float64) float64 {
	if a < b {
		return a
	}
	return b
}

func greater(a, b float64) float64 {
	if a > b {
		return a
	}
	return b
}

// mulAdd rounds the product, so that no compiler fuses it into the sum.
func mulAdd(a, b, c float64) float64 { return float64(a*b) + c }

// point is a cell's soil at the iterate.
type point struct{ head, moisture, capacity, k, slope float64 }

// line is a rate as a function of a cell's correction δ: value + slope·δ.
type line struct{ value, slope float64 }

// iterateLane takes one Newton iteration for one column. It eliminates from the
// base up, so that the surface is left with one equation in one unknown, in
// which the switch between flux, ponding and the dry limit is solved exactly.
//
//lanes:kernel
func iterateLane(cells []cell, work []scratch, tables []segment, e *edges, l int) {
	l &= lanes - 1
	last := len(cells) - 1
	below := evaluate(&cells[last], &work[last], tables, l)
	flow := baseFlow(below, e, l)
	base := &work[last+1]
	base.inflow[l], base.inflowSlope[l], base.offset[l], base.coupling[l] = flow.value, flow.slope, 0, 1
	if 0 < e.fresh[l] {
		base.startFlow[l] = flow.value
	}
	flow = balance(&work[last], below, flow, e, l)
	for i := last - 1; i >= 0; i-- {
		above := evaluate(&cells[i], &work[i], tables, l)
		flow = eliminate(&cells[i+1], &work[i+1], above, below, flow, e, l)
		flow, below = balance(&work[i], above, flow, e, l), above
	}
	correct(cells, work, surface(&cells[0], &work[0], below, flow, e, l), e, l)
}

func evaluate(c *cell, w *scratch, tables []segment, l int) point {
	head := w.head[l]
	s := &tables[int(c.table[l])+segmentCode(head)]
	return point{head, mulAdd(s.capacity, head, s.moisture), s.capacity, mulAdd(s.slope, head, s.conductivity), s.slope}
}

func baseFlow(p point, e *edges, l int) line {
	conductivity, drop := mulAdd(e.baseWeight[l], p.k, e.baseFixed[l]), p.head+e.baseDrop[l]
	perPath := 1 / mulAdd(e.baseResistance[l], conductivity, e.baseLength[l])
	conductance := conductivity * perPath
	slope := mulAdd(e.baseWeight[l]*p.slope*drop*perPath, e.baseLength[l]*perPath, conductance)
	return line{conductance * drop, greater(slope, leastCoupling*conductance)}
}

// balance returns the inflow that a cell needs for its storage, its roots and its outflow.
func balance(w *scratch, p point, outflow line, e *edges, l int) line {
	// Above the stressed range the slope is the secant to wilting rather than 0,
	// so that no iteration asks dry soil for water that it does not have.
	available := greater(p.head-wiltingHead, 0)
	slope := 0.0
	if 0 < available {
		slope = greater(w.demand[l], 0) * lesser(1/available, e.perStressedRange[l])
	}
	uptake := lesser(float64(slope*available), w.demand[l]) // a source is given in full
	storing := w.thickness[l] * e.perStep[l]
	inflow := line{mulAdd(storing, p.moisture-w.origin[l], uptake) + outflow.value, mulAdd(storing, p.capacity, slope) + outflow.slope}
	w.capacity[l] = p.capacity
	w.uptake[l], w.uptakeSlope[l], w.inflow[l], w.inflowSlope[l] = uptake, slope, inflow.value, inflow.slope
	return inflow
}

// eliminate ties the correction of the cell below a face to that of the cell
// above, and returns the flow through the face in terms of the latter.
//
// Of the downward gradient, the part from 0 to 1 that gravity drives uses the
// upper cell's conductivity, and the rest uses the mean. That leaves a column at
// rest exactly so, and cannot oscillate near saturation as the plain mean does.
func eliminate(c *cell, w *scratch, above, below point, needed line, e *edges, l int) line {
	gradient := mulAdd(above.head-below.head, w.perDistance[l], 1)
	gravity := lesser(greater(gradient, 0), 1)
	half := 0.5 * (gradient - gravity)
	sum := above.k + below.k
	flow := c.conductivity[l] * mulAdd(sum, half, float64(above.k*gravity))
	if 0 < e.fresh[l] {
		w.startFlow[l] = flow
	}

	k := above.k
	if 0 < math.Abs(half) {
		k = 0.5 * sum
	}
	conductance := float64(k * w.perDistance[l])
	least := leastCoupling * conductance
	push := c.conductivity[l] * greater(mulAdd(above.slope, gravity+half, conductance), least)
	pushBack := float64(c.conductivity[l] * greater(conductance-float64(below.slope*half), least))

	perTotal := 1 / (needed.slope + pushBack)
	offset, coupling := (float64(flow)-needed.value)*perTotal, push*perTotal
	w.offset[l], w.coupling[l] = offset, coupling
	return line{mulAdd(needed.slope, offset, needed.value), float64(needed.slope * coupling)}
}

// surface returns the top cell's correction, and records the infiltration.
func surface(c *cell, w *scratch, p point, needed line, e *edges, l int) float64 {
	// held is the correction if the surface is at a head, less drawdown·infiltration.
	held := func(head, k, drawdown float64) float64 {
		mean, gradient := 0.5*(k+p.k), (head-p.head)*w.perDistance[l]
		conductance := float64(mean * w.perDistance[l])
		scale := c.conductivity[l] / mulAdd(c.conductivity[l]*conductance, drawdown, 1)
		pushBack := greater(conductance-float64(0.5*p.slope*gradient), leastCoupling*conductance)
		return (float64(scale*mulAdd(mean, gradient, k)) - needed.value) / mulAdd(scale, pushBack, needed.slope)
	}
	supplied := (e.supply[l] - needed.value) / needed.slope
	wettest := lesser(held(float64(e.supply[l]*e.step[l]), 1, e.step[l]), held(e.wetHead[l], e.wetK[l], 0))
	driest := lesser(held(e.dryHead[l], e.dryK[l], 0), (e.mostInflow[l]-needed.value)/needed.slope)
	correction := greater(lesser(supplied, wettest), driest)

	e.infiltration[l] = e.supply[l]
	if 0 < math.Abs(correction-supplied) {
		e.infiltration[l] = lesser(mulAdd(needed.slope, correction, needed.value), e.mostInflow[l])
	}
	return correction
}

// correct carries the top cell's correction down, moving the iterate and
// working out the water contents from the linearised flows.
func correct(cells []cell, work []scratch, correction float64, e *edges, l int) {
	inflow := e.infiltration[l]
	var uptake, misfit, smoothed, change, headError, driest float64
	for i := range cells {
		c, w, next := &cells[i], &work[i], &work[i+1]
		vectors.Fetch(cells, i, len(cells)) // the next group's, since a large batch is not in the cache
		below := mulAdd(next.coupling[l], correction, next.offset[l])
		outflow := mulAdd(next.inflowSlope[l], below, next.inflow[l])
		taken := lesser(greater(mulAdd(w.uptakeSlope[l], correction, w.uptake[l]), 0), w.demand[l])
		gain := (inflow - outflow - taken) * e.step[l]
		w.moisture[l] = mulAdd(gain, w.perThickness[l], w.origin[l])
		uptake += taken
		smoothed = mulAdd(smoothed, smoothingDepth, gain) * w.weight[l]
		change = greater(change, math.Abs(smoothed))

		// Half the change of a flow over the step bounds the error of its mean. The
		// slope of what the soil below needs turns that into an error of head.
		dryness := lesser(w.head[l], 0) * (1 / dampSuction)
		admittance := mulAdd(e.perStep[l], leastYield, next.inflowSlope[l]) * mulAdd(dryness, dryness, 1)
		headError = greater(headError, math.Abs(outflow-next.startFlow[l])*next.lasting[l]/admittance)

		// Unsaturated soil is corrected in the reciprocal of its suction when it
		// wets, since its capacity then grows. Saturated soil is linear.
		head := w.head[l]
		scale := c.reach[l] - lesser(head, 0)
		perScale := 1 / (scale + greater(correction, 0))
		move, linear := correction*perScale, head+correction
		if nearSaturation-head < nearSaturation {
			w.head[l], move = greater(linear, justUnsaturated), lesser(linear, 0)*perScale
		} else {
			w.head[l] = mulAdd(scale, lesser(greater(move, mostDrying), mostWetting), head)
		}
		misfit = greater(greater(misfit, math.Abs(correction)*w.capacity[l]*moistureMisfit), math.Abs(move))
		correction, inflow, driest = below, outflow, lesser(driest, w.head[l])
	}
	e.drainage[l], e.uptake[l], e.misfit[l], e.change[l] = inflow, uptake, misfit, change
	e.headError[l], e.driest[l] = 0.5*headError, driest
}

// settleLane keeps an accepted iterate, or restarts it from the cell's head,
// and sets the origin of the next step.
//
//lanes:kernel
func settleLane(cells []cell, work []scratch, e *edges, l int) {
	l &= lanes - 1
	for i := range cells {
		c, w := &cells[i], &work[i]
		if 0 < e.accept[l] {
			w.gained[l] = w.moisture[l] - c.moisture[l]
			c.head[l], c.moisture[l] = w.head[l], w.moisture[l]
		}
		w.origin[l] = mulAdd(e.carry[l], w.gained[l], c.moisture[l])
		if 0 < e.reset[l] {
			w.head[l] = c.head[l]
		}
	}
}
