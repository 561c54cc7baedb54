package channel

import (
	"math"

	"github.com/freshet-hydro/freshet/internal/fastmath"
)

// reach is what never changes in a Reach.
type reach struct {
	next       int
	width      float64 // m
	area       float64 // of the bed, m²
	smoothness float64 // M·√slope·width
}

// discharge returns Manning's flow at a depth, in m³/s, and its derivative.
func (r *reach) discharge(depth float64) (flow, slope float64) {
	if !(depth > 1e-100) {
		return 0, 0
	}
	onBed := r.width / (r.width + 2*depth) // share of the wetted perimeter
	perDepth := r.smoothness * fastmath.Exp2(2.0/3*fastmath.Log2(depth*onBed))
	return perDepth * depth, perDepth * (1 + 2.0/3*onBed)
}

// innerSteps divides a call by how far the reaches are from carrying what they are given.
func (n *Network) innerSteps(seconds float64) int {
	var change, water float64 // m³
	for i := range n.reaches {
		r, f, depth := &n.reaches[i], &n.Forcing[i], n.Depth[i]
		flow, slope := r.discharge(depth)
		steady := max(0, n.arriving[i]+f.Inflow-f.Evaporation*r.area-f.Conductance*max(0, depth-f.Level))
		if n.arriving[i] = 0; r.next >= 0 {
			n.arriving[r.next] += steady
		}
		change += math.Abs(steady-flow) * seconds * r.area / (r.area + slope*seconds)
		water += depth*r.area + f.Inflow*seconds
	}
	if change == 0 {
		return 1
	}
	return int(math.Ceil(min(change/water, 1) / n.tolerance))
}

// sweep takes one backward Euler step, from the sources down, and returns what left the outlets in m³.
func (n *Network) sweep(dt float64) (outflow float64) {
	for i := range n.reaches {
		r, f, flux := &n.reaches[i], &n.Forcing[i], &n.Flux[i]
		water := n.Depth[i]*r.area + n.arriving[i] + f.Inflow*dt
		evaporated := min(water, f.Evaporation*r.area*dt)
		water -= evaporated
		depth := r.balance(water, n.Depth[i], f, dt)

		// The outflow is what is left over, so the balance does not depend on the iteration.
		water = max(0, water-depth*r.area)
		leaked := min(water, f.Conductance*max(0, depth-f.Level)*dt)
		water -= leaked
		n.Depth[i], n.arriving[i] = depth, 0
		flux.Outflow += water
		flux.Evaporated += evaporated
		flux.Leaked += leaked
		if r.next >= 0 {
			n.arriving[r.next] += water
		} else {
			outflow += water
		}
	}
	return outflow
}

// balance returns the depth at which a reach holds, passes on and leaks so many
// m³ in a step. All three are convex in the depth, so Newton's method cannot fail.
func (r *reach) balance(water, depth float64, f *Forcing, dt float64) float64 {
	const closure = 1e-3 // the error left is about its square
	for range 200 {
		flow, slope := r.discharge(depth)
		if depth > f.Level {
			flow, slope = flow+f.Conductance*(depth-f.Level), slope+f.Conductance
		}
		next := max(0, depth+(water-depth*r.area-flow*dt)/(r.area+slope*dt))
		settled := math.Abs(next-depth) <= closure*next && (next > f.Level) == (depth > f.Level)
		if depth = next; settled {
			break
		}
	}
	return min(depth, water/r.area)
}
