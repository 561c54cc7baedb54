package freshet

import "time"

// Weather drives one time step.
type Weather struct {
	Time    time.Time     // start of the step
	Step    time.Duration // length of the step
	Precip  float64       // rain and snow, mm of water over the step
	PET     float64       // potential evaporation, mm over the step
	Temp    float64       // mean air temperature, °C
	TempMax float64       // the day's highest air temperature, °C
}

// Flux collects what leaves a column other than downward. A process adds to
// the fields and never overwrites them.
type Flux struct {
	Overland   float64 // to the stream over the surface, mm over the step
	Interflow  float64 // to the stream through the soil, mm over the step
	Baseflow   float64 // to the stream from groundwater, mm over the step
	Evaporated float64 // mm over the step

	// Gained is water from outside the budget, such as a gauge correction or
	// deep exchange, in mm over the step. It is negative for a loss.
	Gained float64
}

// Runoff returns all that reaches the stream, in mm over the step.
func (f Flux) Runoff() float64 { return f.Overland + f.Interflow + f.Baseflow }

// A Store holds water. It is what a [Process], a [Router] and a river network
// have in common, and all that cloning, snapshots and parameter paths ask for.
type Store interface {
	// Stored returns the water held, including water in transit: mm for a
	// Process, and rate × seconds (m³ for m³/s) for a Router.
	Stored() float64

	// Validate reports whether the parameters and the state can be used at the
	// given step. Its error names the field, the value and the allowed range.
	Validate(step time.Duration) error
}

// A Process is one store in a column of land. It conserves water: over any
// step, water + Gained − Runoff − Evaporated − drained is the change in Stored.
//
// A process that can fail after it has been validated also has a method
// Err() error, which keeps returning the first failure, as bufio.Scanner's
// does. Compositions pass it up, and a run stops on it.
type Process interface {
	Store

	// Step takes water from above, adds what the store gives up to out, and
	// returns what drains below, all in mm over the step. It leaves w as it is.
	//
	// On entry out holds what the stores above have given up in this step, so
	// w.PET − out.Evaporated is the evaporative demand that is left.
	Step(water float64, w *Weather, out *Flux) (drained float64)
}

// A Router delays flow. It conserves water: over any step,
// (inflow − outflow) × seconds is the change in Stored.
type Router interface {
	Store

	// Route advances by one step. Rates are means over the step, in m³/s;
	// a linear router serves any unit.
	Route(inflow float64, step time.Duration) (outflow float64)
}
