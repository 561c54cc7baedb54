package routing

import (
	"fmt"
	"math"
	"time"

	"github.com/freshet-hydro/freshet/internal/check"
)

// VariableStorage is the variable storage coefficient routing of HYMO (Williams
// and Hann, 1973): a reach that holds T·O, where the travel time T follows the
// outflow O by the rating. It is solved exactly for an inflow that is steady
// within a step, unless Textbook is set. Flows are m³/s.
type VariableStorage struct {
	Length float64 `unit:"m"`                       // of the reach, m
	Rating Rating  `clone:"share" snapshot:"input"` // of a typical section

	// Textbook takes one step of the recurrence, with C = 2Δt/(2T + Δt),
	//
	//	O₂ = C₂·(mean inflow + (1/C₁ − 1)·O₁)
	//
	// and returns (O₁ + O₂)/2. That oscillates at a step over twice a flood wave's
	// travel time, though it never releases more water than there is.
	Textbook bool

	// Storage is the water in the reach, in m³. In a steady state it is the flow
	// times [Rating.TravelTime] in seconds.
	Storage float64 `state:"" unit:"m³"`
}

// Route implements [freshet.Router].
func (v *VariableStorage) Route(inflow float64, step time.Duration) (outflow float64) {
	return storageCurve{v.Rating.Area, v.Rating.Flow, v.Length}.route(&v.Storage, inflow, step, v.Textbook)
}

// Stored returns the water in the reach, in m³.
func (v *VariableStorage) Stored() float64 { return v.Storage }

// Validate implements [freshet.Store].
func (v *VariableStorage) Validate(step time.Duration) error {
	return check.All("routing.VariableStorage", check.Step(step), check.Positive("Length", v.Length),
		v.Rating.Validate(), check.NonNegative("Storage", v.Storage))
}

// LevelPool is a pond or a reservoir whose outflow depends on its storage alone.
// The rows of its table are joined by straight lines, and the last line runs on
// above the table. It is solved exactly for an inflow that is steady within a
// step, unless Textbook is set.
type LevelPool struct {
	Volume []float64 // m³, increasing; below the first, nothing flows out
	Flow   []float64 // outflow at each Volume, m³/s, starting at 0 and never falling

	// Textbook takes one step of the storage-indication method, and returns the
	// mean of the outflows at its two ends. It never releases more water than there is.
	Textbook bool

	Storage float64 `state:"" unit:"m³"` // water held, m³
}

// Route implements [freshet.Router].
func (p *LevelPool) Route(inflow float64, step time.Duration) (outflow float64) {
	if room, seconds := p.Volume[0]-p.Storage, step.Seconds(); room > 0 {
		if inflow*seconds <= room {
			p.Storage += inflow * seconds
			return 0
		}
		// The pool reaches its outlet partway, and spills for the rest of the step.
		rest := seconds - room/inflow
		p.Storage = p.Volume[0]
		return p.curve().advance(&p.Storage, inflow, rest, p.Textbook) / seconds
	}
	return p.curve().route(&p.Storage, inflow, step, p.Textbook)
}

func (p *LevelPool) curve() storageCurve { return storageCurve{p.Volume, p.Flow, 1} }

// Stored returns the water held, in m³.
func (p *LevelPool) Stored() float64 { return p.Storage }

// Validate implements [freshet.Store].
func (p *LevelPool) Validate(step time.Duration) error {
	if len(p.Volume) < 2 || len(p.Flow) != len(p.Volume) {
		return fmt.Errorf("routing.LevelPool: Volume has %d values and Flow %d; they must match, with at least 2", len(p.Volume), len(p.Flow))
	}
	for i := 1; i < len(p.Flow); i++ {
		if check.AtLeast("Flow", p.Flow[i], p.Flow[i-1]) != nil {
			return check.All("routing.LevelPool", check.Finite(fmt.Sprintf("Flow[%d]", i-1), p.Flow[i-1]),
				check.AtLeast(fmt.Sprintf("Flow[%d]", i), p.Flow[i], p.Flow[i-1]))
		}
	}
	return check.All("routing.LevelPool", check.Step(step), check.NonNegative("Volume[0]", p.Volume[0]), increasing("Volume", p.Volume),
		check.Range("Flow[0]", p.Flow[0], 0, 0), check.NonNegative("Storage", p.Storage))
}

// storageCurve is outflow as a broken line against storage, which is scale × size.
type storageCurve struct {
	size, flow []float64
	scale      float64
}

func (c storageCurve) route(storage *float64, inflow float64, step time.Duration, textbook bool) (outflow float64) {
	seconds := step.Seconds()
	return c.advance(storage, inflow, seconds, textbook) / seconds
}

// advance updates the storage and returns the volume released.
func (c storageCurve) advance(storage *float64, inflow, seconds float64, textbook bool) (released float64) {
	solve := storageCurve.exact
	if textbook {
		solve = storageCurve.trapezoid
	}
	// Dividing both storage and time by the scale leaves the equation as it is.
	water := *storage + inflow*seconds
	*storage = unlessTiny(min(c.scale*solve(c, *storage/c.scale, inflow, seconds/c.scale), water))
	return water - *storage
}

func (c storageCurve) slope(line int) float64 {
	return (c.flow[line+1] - c.flow[line]) / (c.size[line+1] - c.size[line])
}

// exact solves d(size)/dt = inflow − flow(size). Along each line of the table
// that is a linear reservoir, whose net inflow decays exponentially.
func (c storageCurve) exact(size, inflow, span float64) float64 {
	line := lineOf(c.size, size)
	rising := inflow > c.flow[line]+c.slope(line)*(size-c.size[line])
	for {
		slope := c.slope(line)
		net := inflow - c.flow[line] - slope*(size-c.size[line])
		end := size + net*span
		if slope > 0 {
			end = size - net*math.Expm1(-slope*span)/slope
		}
		edge, next := line, line-1
		if rising {
			edge, next = line+1, line+1
		}
		leaves := rising && end > c.size[edge] && inflow > c.flow[edge] || !rising && end < c.size[edge] && inflow < c.flow[edge]
		if !leaves || next < 0 || next > len(c.size)-2 {
			return max(end, c.size[0])
		}
		taken := (c.size[edge] - size) / net
		if slope > 0 {
			taken = math.Log(net/(inflow-c.flow[edge])) / slope
		}
		if !(taken > 0) { // already at the edge, to rounding
			taken = 0
		}
		size, line, span = c.size[edge], next, max(span-taken, 0)
	}
}

// trapezoid solves size₂ + flow₂·span/2 = size₁ + (inflow − flow₁/2)·span.
func (c storageCurve) trapezoid(size, inflow, span float64) float64 {
	target := size + (inflow-lookUp(c.size, c.flow, size)/2)*span
	line := 0
	for line < len(c.size)-2 && c.size[line+1]+c.flow[line+1]*span/2 < target {
		line++
	}
	return c.size[line] + max(target-c.size[line]-c.flow[line]*span/2, 0)/(1+c.slope(line)*span/2)
}
