package routing

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/transit"
)

// MuskingumCunge is [Muskingum] routing whose K and X come from the channel, so
// it needs no calibration. In each segment of length Δx, at each step,
//
//	K = Δx/c    X = (1 − Q/(B·Slope·c·Δx))/2
//
// where c is the wave speed dQ/dA and B the width of the surface at the flow Q.
// The wave then spreads as a diffusion wave does. Each segment keeps its volume,
// so no water is lost as K and X vary, and the outflow is bounded as Muskingum's
// is. Flows are m³/s.
type MuskingumCunge struct {
	Length   float64 `unit:"m"` // of the reach, m
	Slope    float64 // of the bed, m/m
	Rating   Rating  `clone:"share" snapshot:"input"` // of a typical section
	Segments int     // equal parts that the reach is cut into, at most 1000; 0 means 10

	// Storage is the water in each segment, upstream first, in m³. Leave it and
	// Outflow nil to start dry, or call [MuskingumCunge.SetSteady].
	Storage []float64 `state:"" unit:"m³"`
	Outflow []float64 `state:"" unit:"m³/s"` // of each segment in the last step, m³/s
}

func (m *MuskingumCunge) segments() int { return cmp.Or(m.Segments, 10) }

// SetSteady fills a reach that Validate accepts to carry a steady flow, in m³/s.
func (m *MuskingumCunge) SetSteady(flow float64) {
	n := m.segments()
	m.Storage, m.Outflow = make([]float64, n), make([]float64, n)
	for i := range n {
		m.Storage[i], m.Outflow[i] = lookUp(m.Rating.Flow, m.Rating.Area, flow)*m.Length/float64(n), flow
	}
}

// Route implements [freshet.Router].
func (m *MuskingumCunge) Route(inflow float64, step time.Duration) (outflow float64) {
	if len(m.Storage) == 0 {
		m.SetSteady(0)
	}
	seconds, length := step.Seconds(), m.Length/float64(len(m.Storage))
	for i, storage := range m.Storage {
		area := storage / length
		steady := lookUp(m.Rating.Area, m.Rating.Flow, area)
		k, x := m.coefficients(length, area, steady, inflow)
		outflow = boundedMuskingum(inflow, steady, m.Outflow[i], k/seconds, x)
		m.Storage[i], m.Outflow[i] = unlessTiny(max(storage+(inflow-outflow)*seconds, 0)), outflow
		inflow = outflow
	}
	return outflow
}

// coefficients returns K, in seconds, and X for a segment whose wetted area
// carries a steady flow. X is negative in a segment shorter than Q/(B·Slope·c).
func (m *MuskingumCunge) coefficients(length, area, steady, inflow float64) (k, x float64) {
	r, flow := &m.Rating, (steady+inflow)/2
	line := lineOf(r.Flow, flow)
	widening := r.Area[line+1] - r.Area[line]
	speed := (r.Flow[line+1] - r.Flow[line]) / widening
	// The chord between the two flows is the speed of a front, even over a dry bed.
	if gap := lookUp(r.Flow, r.Area, inflow) - area; math.Abs(gap) > 1e-6*area {
		speed = (inflow - steady) / gap
	}
	width := widening / (r.Stage[line+1] - r.Stage[line])
	return length / speed, (1 - flow/(width*m.Slope*speed*length)) / 2
}

// Stored returns the water in the reach, in m³.
func (m *MuskingumCunge) Stored() float64 { return transit.Sum(m.Storage) }

// Validate implements [freshet.Store].
func (m *MuskingumCunge) Validate(step time.Duration) error {
	if n := len(m.Storage); n != len(m.Outflow) || n != 0 && n != m.segments() {
		return fmt.Errorf("routing.MuskingumCunge: Storage has %d values and Outflow %d; both must have none, or one for each of %d Segments",
			n, len(m.Outflow), m.segments())
	}
	return check.All("routing.MuskingumCunge", check.Step(step), check.Positive("Length", m.Length), check.Positive("Slope", m.Slope),
		check.Range("Segments", float64(m.Segments), 0, 1000), m.Rating.Validate(),
		check.EachNonNegative("Storage", m.Storage), check.EachNonNegative("Outflow", m.Outflow))
}
