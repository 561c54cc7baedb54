package richards

// Columns are stored in groups of eight, side by side, so that one vector
// instruction serves the same cell of each.
const lanes = 8

type vector [lanes]float64

// cell is one cell of a group of columns.
type cell struct {
	head     vector // m
	moisture vector // m³/m³; the state that is conserved, from which head may differ within the tolerance

	table        [lanes]int64 // where the soil's segments start, less firstIndex
	conductivity vector       // saturated, at the top face, m/d
	reach        vector       // see the function reach, m
}

// scratch is a worker's space for one cell of the group in hand.
type scratch struct {
	// Geometry, the same in every lane.
	thickness    vector // m
	perThickness vector
	perDistance  vector // 1/m, from the centre of the cell above, or from the surface
	weight       vector // 1/(thickness + smoothingDepth)
	lasting      vector // the share of an error at the top face that counts; see fleetingDepth

	demand vector // root uptake asked for, m/d

	gained    vector // water content, over the last inner step
	origin    vector // the cell's water content, plus the share of that gain that this step carries on
	startFlow vector // in at the top face as the step begins, m/d

	head     vector // Newton's iterate
	capacity vector // dθ/dh there, 1/m
	moisture vector // at the end of the step, by the latest iterate

	// With δ this cell's correction of head, the flow in at its top face is
	// inflow + inflowSlope·δ, its uptake is uptake + uptakeSlope·δ, and
	// δ = offset + coupling·(δ of the cell above).
	inflow, inflowSlope vector
	uptake, uptakeSlope vector
	offset, coupling    vector
}

// edges holds each lane's boundaries for one iteration, and what came of it.
// Rates are in m/d and positive downward; conductivities named k are shares of Ks.
type edges struct {
	step, perStep vector // the part of the inner step that the flows at its end stand for, d
	carry         vector // the share of the last step's gain that stands for the rest
	fresh         vector // above 0 in the first iteration of a step

	supply           vector // pond and rain, less the evaporation asked for
	mostInflow       vector // pond and rain
	dryHead, dryK    vector // the surface's lower limit
	wetHead, wetK    vector // its upper limit
	perStressedRange vector // 1/m, from wilting to the onset of stress

	// Out through the base goes K·(h + baseDrop)/(baseLength + baseResistance·K),
	// with K = baseWeight·k + baseFixed.
	baseWeight, baseFixed, baseDrop, baseLength, baseResistance vector

	accept, reset vector // for settle: above 0 to keep the iterate, or to restart it from the cell's head

	infiltration, drainage, uptake vector
	misfit                         vector // largest correction, as a share of the range over which the soil is nearly linear
	change                         vector // largest smoothed change of water content over the step
	headError                      vector // largest estimated error of head from the length of the step, m
	driest                         vector // lowest head of the iterate, or 0, m
}

// kernels do the work of an iteration on all the lanes of a group. The scratch
// slice has one more element than the cells, for the base.
type kernels struct {
	name    string
	iterate func(cells []cell, work []scratch, tables []segment, e *edges)
	settle  func(cells []cell, work []scratch, e *edges)
}
