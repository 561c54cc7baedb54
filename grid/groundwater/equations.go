package groundwater

import (
	"math"
	"slices"
)

// workspace holds the equations of a solve, by node. Nothing in it outlives a call.
type workspace struct {
	cells    []cell    // the mesh's, with CoverStorage added
	head     []float64 // the present estimate, m
	start    []float64 // heads when the solve began, m
	residual []float64 // net inflow that the estimate leaves unexplained, m³/d
	surplus  []float64 // the same at fixed nodes, where it is the boundary's flow
	fixed    []bool
	rise     float64 // of all heads, that closes the balance of a converged solve, m
	matrix   matrix  // −∂residual/∂head, m²/d
	krylov   krylov
}

func newWorkspace(m *mesh) workspace {
	n := len(m.cells)
	return workspace{
		cells: slices.Clone(m.cells), head: make([]float64, n), start: make([]float64, n), residual: make([]float64, n), surplus: make([]float64, n),
		fixed: make([]bool, n), matrix: newMatrix(m), krylov: newKrylov(n),
	}
}

// pace says how the heads are tied to those at the start. Its zero value is a steady state.
type pace struct {
	perDay  float64 // one over the length of the step
	inertia float64 // an artificial storage over its step, m²/d, that leads toward a steady state
}

// assemble evaluates the residual and the matrix at the present heads. With
// newton, the matrix includes the change of conductance with head; without, it is symmetric.
func (a *Aquifer) assemble(p pace, newton bool) {
	m, w := a.mesh, &a.work
	for i := range m.cells {
		c := &w.cells[i]
		now, capacity := c.water(w.head[i])
		before, _ := c.water(w.start[i])
		w.residual[i] = (before-now)*p.perDay + (w.start[i]-w.head[i])*p.inertia
		w.matrix.diagonal[i] = capacity*p.perDay + p.inertia
	}
	for k, s := range m.strata {
		from, to := k*m.perLayer, (k+1)*m.perLayer
		if s.confined {
			w.addConfinedFlow(m, from, to, s.anisotropy)
		} else {
			w.addUnconfinedFlow(m, from, to, s.anisotropy, newton)
		}
		if to < len(m.cells) {
			w.addVerticalFlow(m, from, to, s.confined, newton)
		}
	}
	a.addBoundaries(0)
	a.holdFixedHeads()
}

// exchange records a flow from node i to a later node j along an axis, which
// rises by byI per metre of i's head and falls by byJ per metre of j's.
func (w *workspace) exchange(i, j, axis int, flow, byI, byJ float64) {
	w.residual[i] -= flow
	w.residual[j] += flow
	w.matrix.diagonal[i] += byI
	w.matrix.diagonal[j] += byJ
	w.matrix.later[i][axis] = byJ
	w.matrix.earlier[j][axis] = byI
}

func (w *workspace) addConfinedFlow(m *mesh, from, to int, anisotropy float64) {
	for i := from; i < to; i++ {
		t := m.cells[i].k * m.cells[i].thickness
		if j := i + 1; m.joinsEast[i] {
			c := harmonicMean(t, m.cells[j].k*m.cells[j].thickness)
			w.exchange(i, j, alongRow, c*(w.head[i]-w.head[j]), c, c)
		}
		if j := int(m.south[i]); j < to {
			c := anisotropy * harmonicMean(t, m.cells[j].k*m.cells[j].thickness)
			w.exchange(i, j, alongColumn, c*(w.head[i]-w.head[j]), c, c)
		}
	}
}

func harmonicMean(a, b float64) float64 { return 2 * a * b / (a + b) }

func (w *workspace) addUnconfinedFlow(m *mesh, from, to int, anisotropy float64, newton bool) {
	for i := from; i < to; i++ {
		if j := i + 1; m.joinsEast[i] {
			flow, byI, byJ := unconfinedFlow(&w.cells[i], &w.cells[j], w.head[i], w.head[j], newton)
			w.exchange(i, j, alongRow, flow, byI, byJ)
		}
		if j := int(m.south[i]); j < to {
			flow, byI, byJ := unconfinedFlow(&w.cells[i], &w.cells[j], w.head[i], w.head[j], newton)
			w.exchange(i, j, alongColumn, anisotropy*flow, anisotropy*byI, anisotropy*byJ)
		}
	}
}

// unconfinedFlow returns the flow from one cell to its neighbour, and its
// derivatives as exchange takes them.
//
// The conductance is the harmonic mean of the two transmissivities. Left at
// that, a falling head downstream could reduce the flow, and a dry cell could
// never rewet. So the downstream thickness counts as at least half the upstream
// one, and is moved toward it by up to twice the step between the two bottoms.
// A thin aquifer on a slope is thereby weighted wholly upstream.
func unconfinedFlow(up, down *cell, upHead, downHead float64, newton bool) (flow, byFirst, bySecond float64) {
	reversed := upHead < downHead
	if reversed {
		up, down, upHead, downHead = down, up, downHead, upHead
	}
	upDepth, downDepth := upHead-up.bottom+film, downHead-down.bottom
	slack := 2 * math.Abs(up.bottom-down.bottom)
	var followsUp, followsDown float64 // derivatives of the thickness that is used downstream
	switch {
	case math.Abs(downDepth-upDepth) <= slack:
		downDepth, followsUp = upDepth, 1
	case downDepth > upDepth:
		downDepth, followsDown = downDepth-slack, 1
	case downDepth+slack > upDepth/2:
		downDepth, followsDown = downDepth+slack, 1
	default:
		downDepth, followsUp = upDepth/2, 0.5
	}
	upT, upSlope := up.transmissivity(upDepth)
	downT, downSlope := down.transmissivity(downDepth)
	upShare := upT / (upT + downT)
	conductance, fall := 2*upShare*downT, upHead-downHead
	byUp, byDown := conductance, conductance
	if newton {
		viaDown := 2 * upShare * upShare * downSlope * fall
		byUp += 2*(1-upShare)*(1-upShare)*upSlope*fall + viaDown*followsUp
		if byDown -= viaDown * followsDown; byDown < 0 {
			byDown = 0
		}
	}
	if reversed {
		return -conductance * fall, byDown, byUp
	}
	return conductance * fall, byUp, byDown
}

// addVerticalFlow joins the nodes of a layer to those below.
func (w *workspace) addVerticalFlow(m *mesh, from, to int, confined, newton bool) {
	for i := from; i < to; i++ {
		j := i + m.perLayer
		c, resistance := &w.cells[i], m.contacts[i].fixed
		depth, fall := w.head[i]-c.bottom, w.head[i]-w.head[j]
		if !confined {
			resistance += m.contacts[i].perMetre * min(depth, c.thickness)
		}
		conductance := 1 / resistance
		byUpper := conductance
		if !confined && depth < lastWater && fall > 0 {
			unhindered := conductance
			conductance *= depth / lastWater
			if byUpper = conductance; newton {
				byUpper += unhindered * fall / lastWater
			}
		}
		w.exchange(i, j, downward, conductance*fall, byUpper, conductance)
	}
}
