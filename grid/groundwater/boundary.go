package groundwater

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/freshet-hydro/freshet/internal/check"
)

// A Well takes water from a cell at a given rate, or less once the cell is all
// but dry. With a negative rate it injects, and so serves as a flux boundary.
type Well struct {
	Cell int     // see Aquifer.Cell
	Rate float64 // asked for, m³/d
	Flow float64 // result: taken out of the aquifer, m³/d
}

// A Drain takes Conductance × (head − Level) while that is positive. It also
// serves as a spring or a seepage face.
type Drain struct {
	Cell        int     // see Aquifer.Cell
	Level       float64 // m
	Conductance float64 // m²/d
	Flow        float64 // result: out of the aquifer, m³/d
}

// A Leak is a head-dependent boundary, such as a lake bed. It takes
// Conductance × (head − Level), and so gives water when the head is below Level.
type Leak struct {
	Cell        int     // see Aquifer.Cell
	Level       float64 // m
	Conductance float64 // m²/d
	Flow        float64 // result: out of the aquifer, m³/d
}

// A Gradient lets water out through one side of a cell, at the rate
// transmissivity × CellSize × Slope. The layer's Anisotropy does not apply.
type Gradient struct {
	Cell  int     // see Aquifer.Cell
	Slope float64 // fall of the head outward, m/m; negative for an inflow
	Flow  float64 // result: out of the aquifer, m³/d
}

// A FixedHead holds a cell at a head, and gives or takes whatever that needs.
type FixedHead struct {
	Cell int     // see Aquifer.Cell
	Head float64 // m
	Flow float64 // result: out of the aquifer, m³/d
}

// loadBoundaries checks the boundaries, clears their flows and marks the fixed nodes.
func (a *Aquifer) loadBoundaries() error {
	m := a.mesh
	for k := range a.Wells {
		b := &a.Wells[k]
		b.Flow = 0
		if err := cmp.Or(m.checkCell(b.Cell), check.Finite("Rate", b.Rate)); err != nil {
			return fmt.Errorf("in Wells[%d]: %w", k, err)
		}
	}
	for k := range a.Drains {
		b := &a.Drains[k]
		b.Flow = 0
		if err := m.checkExchange(b.Cell, b.Level, b.Conductance); err != nil {
			return fmt.Errorf("in Drains[%d]: %w", k, err)
		}
	}
	for k := range a.Leaks {
		b := &a.Leaks[k]
		b.Flow = 0
		if err := m.checkExchange(b.Cell, b.Level, b.Conductance); err != nil {
			return fmt.Errorf("in Leaks[%d]: %w", k, err)
		}
	}
	for k := range a.Gradients {
		b := &a.Gradients[k]
		b.Flow = 0
		if err := cmp.Or(m.checkCell(b.Cell), check.Finite("Slope", b.Slope)); err != nil {
			return fmt.Errorf("in Gradients[%d]: %w", k, err)
		}
	}
	clear(a.work.fixed)
	for k := range a.FixedHeads {
		a.FixedHeads[k].Flow = 0
		if err := a.fix(a.FixedHeads[k]); err != nil {
			return fmt.Errorf("in FixedHeads[%d]: %w", k, err)
		}
	}
	return nil
}

func (a *Aquifer) fix(b FixedHead) error {
	m := a.mesh
	if err := cmp.Or(m.checkCell(b.Cell), check.Finite("Head", b.Head)); err != nil {
		return err
	}
	i := int(m.nodeOf[b.Cell])
	if a.work.fixed[i] {
		return errors.New(m.place(i) + " is fixed twice")
	}
	a.work.fixed[i] = true
	if m.canDry(i) {
		return check.AtLeast("Head", b.Head, m.cells[i].bottom)
	}
	return nil
}

func (m *mesh) isActive(cell int) bool {
	return cell >= 0 && cell < len(m.nodeOf) && m.nodeOf[cell] >= 0
}

func (m *mesh) checkCell(cell int) error {
	if !m.isActive(cell) {
		return fmt.Errorf("cell %d is inactive or outside the grid", cell)
	}
	return nil
}

func (m *mesh) checkExchange(cell int, level, conductance float64) error {
	if m.isActive(cell) && check.IsFinite(level) && check.IsFinite(conductance) && conductance >= 0 {
		return nil // quickly, since there may be a drain in every cell
	}
	return cmp.Or(m.checkCell(cell), check.Finite("Level", level), check.NonNegative("Conductance", conductance))
}

// lastWater is the saturated thickness, in m, over which a withdrawal from an
// unconfined cell fades to nothing.
const lastWater = 0.01

// withdraw takes a flow, whose derivative by the head is slope, out of node i's
// balance. It returns the flow, reduced if the cell is nearly dry.
func (a *Aquifer) withdraw(i int, flow, slope float64) float64 {
	w := &a.work
	if depth := w.head[i] - a.mesh.cells[i].bottom; depth < lastWater && flow > 0 && a.mesh.canDry(i) {
		flow, slope = flow*depth/lastWater, (flow+slope*depth)/lastWater
	}
	w.residual[i] -= flow
	w.matrix.diagonal[i] += slope
	return flow
}

// addBoundaries adds all but the fixed heads to the equations. A share above
// zero also adds that share of each flow to the results.
func (a *Aquifer) addBoundaries(share float64) {
	m, head, budget := a.mesh, a.work.head, &a.Budget
	report := func(flow float64, result *float64, term *Term) {
		if share > 0 {
			*result += share * flow
			term.add(-share * flow)
		}
	}
	for k := range a.Wells {
		b := &a.Wells[k]
		flow := a.withdraw(int(m.nodeOf[b.Cell]), b.Rate, 0)
		report(flow, &b.Flow, &budget.Wells)
		budget.Shortfall += share * (b.Rate - flow)
	}
	for k := range a.Drains {
		b := &a.Drains[k]
		if i := int(m.nodeOf[b.Cell]); head[i] >= b.Level {
			report(a.withdraw(i, b.Conductance*(head[i]-b.Level), b.Conductance), &b.Flow, &budget.Drains)
		}
	}
	for k := range a.Leaks {
		b := &a.Leaks[k]
		i := int(m.nodeOf[b.Cell])
		report(a.withdraw(i, b.Conductance*(head[i]-b.Level), b.Conductance), &b.Flow, &budget.Leaks)
	}
	for k := range a.Gradients {
		b := &a.Gradients[k]
		i := int(m.nodeOf[b.Cell])
		c := &m.cells[i]
		t, slope := c.k*c.thickness, 0.0
		if m.canDry(i) {
			t, slope = c.transmissivity(head[i] - c.bottom)
		}
		report(a.withdraw(i, t*m.size*b.Slope, slope*m.size*max(b.Slope, 0)), &b.Flow, &budget.Gradients)
	}
	a.addRecharge(share)
}

func (a *Aquifer) addRecharge(share float64) {
	m, w := a.mesh, &a.work
	for i, c := range m.cellOf[:m.perLayer] {
		if w.fixed[i] {
			continue
		}
		inflow := a.Recharge[c] * m.area
		if inflow >= 0 {
			w.residual[i] += inflow
		} else if taken := a.withdraw(i, -inflow, 0); share > 0 {
			unmet := share * (-inflow - taken)
			a.Unmet[c] += unmet / m.area
			a.Budget.Shortfall += unmet
			inflow = -taken
		}
		if share > 0 {
			a.Budget.Recharge.add(share * inflow)
		}
	}
}

// holdFixedHeads takes the fixed nodes out of the equations, and keeps what each has to spare.
func (a *Aquifer) holdFixedHeads() {
	w := &a.work
	for _, b := range a.FixedHeads {
		i := int(a.mesh.nodeOf[b.Cell])
		w.surplus[i], w.residual[i] = w.residual[i], 0
		w.matrix.isolate(i)
	}
}
