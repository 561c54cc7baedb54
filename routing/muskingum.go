package routing

import (
	"time"

	"github.com/freshet-hydro/freshet/internal/check"
)

// Muskingum is a reach that holds K·(X·inflow + (1 − X)·outflow).
//
// For a step Δt from 2KX to 2K(1 − X) it is the textbook recurrence,
//
//	O₂ = ((Δt − 2KX)·I₂ + (Δt + 2KX)·I₁ + (2K(1 − X) − Δt)·O₁) / (2K(1 − X) + Δt)
//
// At a shorter step that formula answers a sudden rise with a dip, and a sudden
// fall with a surge; there the outflow is held level until the storage catches
// up. At a longer step it oscillates; there the reach is a plain lag of K. So
// for any K, X and step, no water is lost and the outflow stays within the range
// of the inflows and the starting flow.
type Muskingum struct {
	K float64 `param:"0.5,500,log" unit:"h" doc:"travel time of a flood wave"`
	X float64 `param:"0,0.5" doc:"weight of the inflow: 0 is a reservoir, 0.5 does not attenuate"`

	// Textbook uses the recurrence at every step, even where it gives a negative flow.
	Textbook bool

	// Weighted is the water in the reach divided by K, in m³/s, and Outflow is
	// that of the last step. Set both to one flow to start in a steady state. To
	// follow on from an inflow I and an outflow O that differ, set Weighted to
	// X·I + (1 − X)·O + (I − O)·Δt/2K.
	Weighted float64 `state:"signed" unit:"m³/s"`
	Outflow  float64 `state:"signed" unit:"m³/s"` // m³/s
}

// Route implements [freshet.Router].
//
//lanes:kernel
func (m *Muskingum) Route(inflow float64, step time.Duration) (outflow float64) {
	steps := m.K * float64(time.Hour) / float64(step)
	if m.Textbook {
		outflow = inflow - (inflow-m.Weighted)*steps/(steps*(1-m.X)+0.5)
		m.Weighted += (inflow - outflow) / steps
	} else {
		outflow = boundedMuskingum(inflow, m.Weighted, m.Outflow, steps, m.X)
		m.Weighted = within(m.Weighted+(inflow-outflow)/steps, m.Weighted, inflow)
	}
	m.Weighted, m.Outflow = unlessTiny(m.Weighted), outflow
	return outflow
}

// boundedMuskingum returns the outflow of a reach whose K is so many steps.
// weighted is the flow that its storage would carry in a steady state.
func boundedMuskingum(inflow, weighted, lastOutflow, steps, x float64) float64 {
	outflow := inflow - (inflow-weighted)*steps/max(steps*(1-x)+0.5, 1)
	return min(max(outflow, min(inflow, weighted, lastOutflow)), max(inflow, weighted, lastOutflow))
}

// within keeps rounding from taking a value outside the span from a to b.
func within(value, a, b float64) float64 { return min(max(value, min(a, b)), max(a, b)) }

// Stored returns the water in the reach, as rate × seconds.
func (m *Muskingum) Stored() float64 { return m.Weighted * m.K * 3600 }

// Validate implements [freshet.Store].
func (m *Muskingum) Validate(step time.Duration) error {
	state := check.NonNegative
	if m.Textbook {
		state = check.Finite
	}
	return check.All("routing.Muskingum", check.Step(step), check.Range("K", m.K, 1e-9, 1e9), check.Range("X", m.X, 0, 0.5),
		state("Weighted", m.Weighted), state("Outflow", m.Outflow))
}
