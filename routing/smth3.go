package routing

import (
	"fmt"
	"time"

	"github.com/freshet-hydro/freshet/internal/check"
)

// SMTH3 is the third-order smoothing of system dynamics: three first-order
// stages, each with a time constant of Delay/3. It is solved exactly unless
// Euler is set.
type SMTH3 struct {
	Delay float64 `param:"3,1000,log" unit:"h" doc:"mean delay"`

	// Euler steps the stages as Stella and Vensim do: all from their old values,
	// with the outflow read before the update. That oscillates when a stage is
	// shorter than the step, so Validate then refuses it.
	Euler bool

	// Stages is the outflow of each stage, in m³/s, upstream first. Set all three
	// to one flow to start in a steady state.
	Stages [3]float64 `state:"" unit:"m³/s"`

	cascade cascade
}

// Route implements [freshet.Router].
//
//lanes:kernel
func (s *SMTH3) Route(inflow float64, step time.Duration) (outflow float64) {
	//lanes:never
	if s.Euler {
		return s.routeEuler(inflow, step)
	}
	// This is cascade.route written out for three stages, which halves its cost.
	c := (*[3]cascadeStage)(s.cascade.cached(3, s.Delay*(1.0/3), step))
	first, second, third := s.Stages[0], s.Stages[1], s.Stages[2]
	s.Stages[0] = unlessTiny(first*c[0].moved + inflow*c[0].filled)
	s.Stages[1] = unlessTiny(first*c[1].moved + second*c[0].moved + inflow*c[1].filled)
	s.Stages[2] = unlessTiny(first*c[2].moved + second*c[1].moved + third*c[0].moved + inflow*c[2].filled)
	return first*c[0].leaving + second*c[1].leaving + third*c[2].leaving + inflow*s.cascade.through
}

func (s *SMTH3) routeEuler(inflow float64, step time.Duration) (outflow float64) {
	pull := 3 * step.Hours() / s.Delay
	for i, old := range s.Stages {
		s.Stages[i] += pull * (inflow - old)
		inflow = old
	}
	return inflow
}

// Stored returns the water in the stages, as rate × seconds.
func (s *SMTH3) Stored() float64 { return (s.Stages[0] + s.Stages[1] + s.Stages[2]) * s.Delay * 1200 }

// Validate implements [freshet.Store].
func (s *SMTH3) Validate(step time.Duration) error {
	if s.Euler && s.Delay < 3*step.Hours() {
		return fmt.Errorf("routing.SMTH3: Delay is %g; with Euler it must be at least three steps, %g h", s.Delay, 3*step.Hours())
	}
	return check.All("routing.SMTH3", check.Step(step), check.Positive("Delay", s.Delay), check.EachNonNegative("Stages", s.Stages[:]))
}
