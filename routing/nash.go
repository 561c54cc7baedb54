package routing

import (
	"fmt"
	"math"
	"time"

	"gonum.org/v1/gonum/mathext"

	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/transit"
)

// Nash is a cascade of N equal linear reservoirs, with a mean delay of N·K. It
// is solved exactly for an inflow that is steady within a step.
type Nash struct {
	N int     // number of reservoirs, 1 to 100
	K float64 `param:"0.5,500,log" unit:"h" doc:"storage constant of each reservoir"`

	// Stages is the outflow of each reservoir at the end of the last step, in
	// m³/s, upstream first. Leave it nil to start empty.
	Stages []float64 `state:"" unit:"m³/s"`

	cascade cascade
}

// Route implements [freshet.Router].
func (n *Nash) Route(inflow float64, step time.Duration) (outflow float64) {
	if len(n.Stages) == 0 {
		n.Stages = make([]float64, n.N)
	}
	return n.cascade.route(n.Stages, n.K, inflow, step)
}

// Stored returns the water in the reservoirs, as rate × seconds.
func (n *Nash) Stored() float64 { return transit.Sum(n.Stages) * n.K * 3600 }

// Validate implements [freshet.Store].
func (n *Nash) Validate(step time.Duration) error {
	if len(n.Stages) != 0 && len(n.Stages) != n.N {
		return fmt.Errorf("routing.Nash: Stages has %d values; it must have none or N, which is %d", len(n.Stages), n.N)
	}
	return check.All("routing.Nash", check.Step(step), check.Range("N", float64(n.N), 1, 100),
		check.Positive("K", n.K), check.EachNonNegative("Stages", n.Stages))
}

// cascade holds the exact solution for equal linear reservoirs in series. With
// x = step/K, the water in a reservoir moves on by a Poisson number of
// reservoirs in a step, with mean x.
type cascade struct {
	k       float64
	step    time.Duration
	stages  []cascadeStage
	through float64 // share of the inflow that leaves within its own step
}

type cascadeStage struct {
	moved   float64 // element i: share of a reservoir's water that ends i reservoirs lower
	filled  float64 // this reservoir's outflow at the end of a step of unit inflow
	leaving float64 // mean outflow of the cascade per unit of this reservoir's starting outflow
}

func (c *cascade) route(flows []float64, k, inflow float64, step time.Duration) (outflow float64) {
	stages := c.cached(len(flows), k, step)[:len(flows)]
	outflow = inflow * c.through
	for i := len(flows) - 1; i >= 0; i-- {
		outflow += flows[i] * stages[i].leaving
		next := inflow * stages[i].filled
		for j := 0; j <= i; j++ {
			next += flows[j] * stages[i-j].moved
		}
		flows[i] = unlessTiny(next)
	}
	return outflow
}

// unlessTiny keeps a long dry spell from ending in the subnormal numbers, which are slow.
func unlessTiny(flow float64) float64 {
	if flow < 1e-100 && flow > -1e-100 {
		return 0
	}
	return flow
}

func (c *cascade) cached(n int, k float64, step time.Duration) []cascadeStage {
	//lanes:never
	if k != c.k || step != c.step || len(c.stages) != n {
		c.prepare(n, k, step)
	}
	return c.stages
}

func (c *cascade) prepare(n int, k float64, step time.Duration) {
	x := step.Hours() / k
	c.k, c.step, c.stages, c.through = k, step, make([]cascadeStage, 0, n), 1
	poisson := math.Exp(-x)
	for i := range n {
		filled := mathext.GammaIncReg(float64(i+1), x)
		c.stages = append(c.stages, cascadeStage{poisson, filled, mathext.GammaIncReg(float64(n-i), x) / x})
		c.through -= filled / x
		poisson *= x / float64(i+1)
	}
	c.through = max(c.through, 0)
}
