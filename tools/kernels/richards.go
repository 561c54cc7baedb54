package main

// This file follows grid/richards/kernel.go operation for operation, with the
// same names and constants; the reasons are given there. A test in that package
// holds the two to the same bits.

const (
	nearSaturation  = 0x1p-8
	driestTabled    = 0x1p14
	wettestTabled   = nearSaturation * (1 - 1.0/64)
	indexShift      = 48
	wiltingHead     = -160
	leastCoupling   = 0.25
	mostWetting     = 0.75
	mostDrying      = -2
	justUnsaturated = -1e-5
	moistureMisfit  = 5
	smoothingDepth  = 0.01
	dampSuction     = 0.3
	leastYield      = 1e-5
)

type point struct{ head, moisture, capacity, k, slope *value }

type line struct{ value, slope *value }

func iterate(k *kernel) {
	k.name, k.argBytes = "iterate", 80
	k.emit("MOVQ tables_base+48(FP), BX")
	k.overLanes(func() {
		k.emit("DECQ CX")
		k.emit("IMUL3Q $cell__size, CX, AX")
		k.emit("ADDQ AX, SI")
		k.emit("IMUL3Q $scratch__size, CX, AX")
		k.emit("ADDQ AX, DI")
		below := k.evaluate()
		flow := k.baseFlow(below)
		k.set(workBelow("inflow"), flow.value)
		k.set(workBelow("inflowSlope"), flow.slope)
		k.set(workBelow("offset"), k.zero())
		k.set(workBelow("coupling"), k.one())
		k.noteStartFlow(flow.value)
		flow = k.balance(below, flow)

		k.emit("TESTQ CX, CX")
		k.emit("JZ surface")
		k.emit("up:")
		k.move("SUBQ")
		above := k.evaluate()
		needed := k.balance(above, k.eliminate(above, below, flow))
		k.set(flow.value, needed.value)
		k.set(flow.slope, needed.slope)
		k.set(below.head, above.head)
		k.set(below.k, above.k)
		k.set(below.slope, above.slope)
		k.emit("DECQ CX")
		k.emit("JNZ up")

		k.emit("surface:")
		k.correct(k.surface(below, flow))
	})
}

func (k *kernel) evaluate() point {
	head := k.copy(work("head"))
	shifted := k.sub(k.constant("nearSaturation", nearSaturation), head)
	shifted = k.lesser(k.greater(shifted, k.constant("wettestTabled", wettestTabled)), k.constant("driestTabled", driestTabled))
	index := k.shift("VPSLLQ", k.binary("VPADDQ", k.shift("VPSRLQ", shifted, indexShift), cell("table")), 2) // four numbers to a segment
	p := point{head: head, capacity: k.gather("segment_capacity(BX)", index), slope: k.gather("segment_slope(BX)", index)}
	p.moisture = k.mulAdd(p.capacity, head, k.gather("segment_moisture(BX)", index))
	p.k = k.mulAdd(p.slope, head, k.gather("segment_conductivity(BX)", index))
	return p
}

func (k *kernel) noteStartFlow(flow *value) {
	k.set(workBelow("startFlow"), k.ifLess(k.zero(), edge("fresh"), flow, workBelow("startFlow")))
}

func (k *kernel) least(conductance *value) *value {
	return k.mul(conductance, k.constant("leastCoupling", leastCoupling))
}

func (k *kernel) baseFlow(p point) line {
	conductivity, drop := k.mulAdd(edge("baseWeight"), p.k, edge("baseFixed")), k.add(p.head, edge("baseDrop"))
	perPath := k.div(k.one(), k.mulAdd(edge("baseResistance"), conductivity, edge("baseLength")))
	conductance := k.mul(conductivity, perPath)
	slope := k.mulAdd(k.mul(k.mul(k.mul(edge("baseWeight"), p.slope), drop), perPath), k.mul(edge("baseLength"), perPath), conductance)
	return line{k.mul(conductance, drop), k.greater(slope, k.least(conductance))}
}

func (k *kernel) balance(p point, outflow line) line {
	available := k.greater(k.sub(p.head, k.constant("wiltingHead", wiltingHead)), k.zero())
	slope := k.mul(work("demand"), k.lesser(k.div(k.one(), available), edge("perStressedRange")))
	slope = k.ifLess(k.zero(), available, slope, k.zero())
	uptake := k.mul(slope, available)
	k.set(work("capacity"), p.capacity)
	k.set(work("uptake"), uptake)
	k.set(work("uptakeSlope"), slope)
	storing := k.mul(work("thickness"), edge("perStep"))
	inflow := line{
		k.add(k.mulAdd(storing, k.sub(p.moisture, work("origin")), uptake), outflow.value),
		k.add(k.mulAdd(storing, p.capacity, slope), outflow.slope),
	}
	k.set(work("inflow"), inflow.value)
	k.set(work("inflowSlope"), inflow.slope)
	return inflow
}

// eliminate borrows the below cell's registers once it has used them, which is
// what fits it into AVX2's sixteen.
func (k *kernel) eliminate(above, below point, needed line) line {
	gradient := k.mulAdd(k.sub(above.head, below.head), workBelow("perDistance"), k.one())
	gravity := k.lesser(k.greater(gradient, k.zero()), k.one())
	half := k.mul(k.sub(gradient, gravity), k.half())
	sum, flow := below.k, below.head
	k.set(sum, k.add(above.k, below.k))
	k.set(flow, k.mul(cellBelow("conductivity"), k.mulAdd(sum, half, k.mul(above.k, gravity))))
	k.set(gravity, k.add(gravity, half))
	k.set(sum, k.mul(sum, k.half()))

	conductance := k.mul(k.ifLess(k.zero(), k.abs(half), sum, above.k), workBelow("perDistance"))
	pushBack, push := below.slope, sum
	k.set(pushBack, k.sub(conductance, k.mul(below.slope, half)))
	least := k.least(conductance)
	k.set(push, k.mul(cellBelow("conductivity"), k.greater(k.mulAdd(above.slope, gravity, conductance), least)))

	k.noteStartFlow(flow)
	perTotal := k.div(k.one(), k.add(needed.slope, k.mul(cellBelow("conductivity"), k.greater(pushBack, least))))
	offset, coupling := k.mul(k.sub(flow, needed.value), perTotal), k.mul(push, perTotal)
	k.set(workBelow("offset"), offset)
	k.set(workBelow("coupling"), coupling)
	return line{k.mulAdd(needed.slope, offset, needed.value), k.mul(needed.slope, coupling)}
}

func (k *kernel) surface(p point, needed line) (correction, infiltration *value) {
	held := func(head, surfaceK, drawdown *value) *value {
		mean, gradient := k.mul(k.add(surfaceK, p.k), k.half()), k.mul(k.sub(head, p.head), work("perDistance"))
		conductance := k.mul(mean, work("perDistance"))
		scale := k.div(cell("conductivity"), k.mulAdd(k.mul(cell("conductivity"), conductance), drawdown, k.one()))
		pushBack := k.greater(k.sub(conductance, k.mul(k.mul(p.slope, k.half()), gradient)), k.least(conductance))
		return k.div(k.sub(k.mul(scale, k.mulAdd(mean, gradient, surfaceK)), needed.value), k.mulAdd(scale, pushBack, needed.slope))
	}
	wettest := k.lesser(held(k.mul(edge("supply"), edge("step")), k.one(), edge("step")), held(edge("wetHead"), edge("wetK"), k.zero()))
	driest := k.lesser(held(edge("dryHead"), edge("dryK"), k.zero()), k.div(k.sub(edge("mostInflow"), needed.value), needed.slope))
	supplied := k.div(k.sub(edge("supply"), needed.value), needed.slope)
	correction = k.greater(k.lesser(supplied, wettest), driest)

	limited := k.lesser(k.mulAdd(needed.slope, correction, needed.value), edge("mostInflow"))
	infiltration = k.ifLess(k.zero(), k.abs(k.sub(correction, supplied)), limited, edge("supply"))
	k.set(edge("infiltration"), infiltration)
	return correction, infiltration
}

func (k *kernel) correct(correction, inflow *value) {
	uptake, misfit, smoothed, change := k.copy(k.zero()), k.copy(k.zero()), k.copy(k.zero()), k.copy(k.zero())
	k.set(edge("headError"), k.zero())
	k.set(edge("driest"), k.zero())
	k.emit("MOVQ cells_len+8(FP), CX")
	k.emit("IMUL3Q $cell__size, CX, AX")
	k.emit("down:")
	// Meanwhile the next group's cells are fetched, since a large batch is not in the cache.
	for _, field := range []string{"head", "moisture", "table", "conductivity", "reach"} {
		k.emit("PREFETCHT1 cell_" + field + "(SI)(AX*1)")
	}
	below := k.mulAdd(workBelow("coupling"), correction, workBelow("offset"))
	outflow := k.mulAdd(workBelow("inflowSlope"), below, workBelow("inflow"))
	taken := k.lesser(k.greater(k.mulAdd(work("uptakeSlope"), correction, work("uptake")), k.zero()), work("demand"))
	gain := k.mul(k.sub(k.sub(inflow, outflow), taken), edge("step"))
	k.set(inflow, outflow)
	k.set(work("moisture"), k.mulAdd(gain, work("perThickness"), work("origin")))
	k.set(uptake, k.add(uptake, taken))
	k.set(smoothed, k.mul(k.mulAdd(smoothed, k.constant("smoothingDepth", smoothingDepth), gain), work("weight")))
	k.set(change, k.greater(change, k.abs(smoothed)))
	dryness := k.mul(k.lesser(work("head"), k.zero()), k.constant("perDampSuction", 1/dampSuction))
	admittance := k.mul(k.mulAdd(edge("perStep"), k.constant("leastYield", leastYield), workBelow("inflowSlope")), k.mulAdd(dryness, dryness, k.one()))
	k.set(edge("headError"), k.greater(edge("headError"), k.div(k.mul(k.abs(k.sub(inflow, workBelow("startFlow"))), workBelow("lasting")), admittance)))
	k.set(misfit, k.greater(misfit, k.mul(k.mul(k.abs(correction), work("capacity")), k.constant("moistureMisfit", moistureMisfit))))

	head, near := work("head"), k.constant("nearSaturation", nearSaturation)
	scale := k.sub(cell("reach"), k.lesser(head, k.zero()))
	perScale := k.div(k.one(), k.add(scale, k.greater(correction, k.zero())))
	move, linear, shifted := k.mul(correction, perScale), k.add(head, correction), k.sub(near, head)
	k.set(misfit, k.greater(misfit, k.abs(k.ifLess(shifted, near, k.mul(k.lesser(linear, k.zero()), perScale), move))))
	damped := k.mulAdd(scale, k.lesser(k.greater(move, k.constant("mostDrying", mostDrying)), k.constant("mostWetting", mostWetting)), head)
	k.set(head, k.ifLess(shifted, near, k.greater(linear, k.constant("justUnsaturated", justUnsaturated)), damped))
	k.set(edge("driest"), k.lesser(edge("driest"), head))
	k.set(correction, below)
	k.move("ADDQ")
	k.emit("DECQ CX")
	k.emit("JNZ down")
	k.keep(correction, smoothed)

	k.set(edge("drainage"), inflow)
	k.set(edge("uptake"), uptake)
	k.set(edge("misfit"), misfit)
	k.set(edge("change"), change)
	k.set(edge("headError"), k.mul(edge("headError"), k.half()))
}

func settle(k *kernel) {
	k.name, k.argBytes = "settle", 56
	k.overLanes(func() {
		k.emit("cell:")
		gained := k.ifLess(k.zero(), edge("accept"), k.sub(work("moisture"), cell("moisture")), work("gained"))
		moisture := k.ifLess(k.zero(), edge("accept"), work("moisture"), cell("moisture"))
		k.set(work("gained"), gained)
		k.set(cell("moisture"), moisture)
		k.set(work("origin"), k.mulAdd(edge("carry"), gained, moisture))
		head := k.ifLess(k.zero(), edge("accept"), work("head"), cell("head"))
		k.set(cell("head"), head)
		k.set(work("head"), k.ifLess(k.zero(), edge("reset"), head, work("head")))
		k.move("ADDQ")
		k.emit("DECQ CX")
		k.emit("JNZ cell")
	})
}
