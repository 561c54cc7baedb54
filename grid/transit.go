package grid

import (
	"math"
	"slices"

	"github.com/freshet-hydro/freshet/grid/richards"
)

// Between the base of the soil and a deep water table, water falls by gravity
// through a stack of stores, as a kinematic wave. Their material is the deepest
// layer of the soil's profile. Rock that is tighter than that is taken to hold it
// in fissures, which make up the share of its volume that gives its conductivity.
//
// The stores are fixed in the ground. One that the water table or its capillary
// fringe has reached passes water straight on and keeps what it holds, so that a
// moving water table yields the aquifer's specific yield and no more.

const (
	transitStores = 14
	firstStore    = 0.5  // thickness, m
	storeGrowth   = 1.35 // so that they reach 94 m

	transitKnots = 256

	// restingFlow is the drainage, in m/d, of ground that is as wet as it stays.
	restingFlow = 1e-4
)

// transit is the unsaturated ground below every site's soil.
type transit struct {
	wetness   [][transitStores]float64 // effective saturation of each site's stores
	materials []transitMaterial        `clone:"share"` // for each soil
	aquifer   *aquifer
}

// transitMaterial tables a soil's curves.
type transitMaterial struct {
	pores, ks float64                   // drainable, m³/m³; and m/d
	flow      [transitKnots + 1]float64 // by gravity, m/d, at even steps of effective saturation
	resting   [transitKnots + 1]float64 // effective saturation at rest, where the height above the water table is heightAt(knot)
}

// highestRest is the last height in the table of resting ground, in m. The knots crowd toward the water table.
const highestRest = 100

func heightAt(knot int) float64 { return highestRest * math.Pow(float64(knot)/transitKnots, 2) }

func newTransitMaterial(soil richards.Soil) (m transitMaterial) {
	m.pores, m.ks = soil.Saturated-soil.Residual, soil.Ks
	for knot := range m.flow {
		m.resting[knot] = (soil.Moisture(-heightAt(knot)) - soil.Residual) / m.pores
		// Van Genuchten's curve, inverted.
		suction := math.Pow(math.Pow(float64(knot)/transitKnots, soil.N/(1-soil.N))-1, 1/soil.N) / soil.Alpha
		if knot > 0 && suction < 1e12 {
			m.flow[knot] = max(soil.Conductivity(-suction), m.flow[knot-1])
		}
	}
	return m
}

// lookUp interpolates in a table, at a position from 0 to 1.
func lookUp(table *[transitKnots + 1]float64, position float64) float64 {
	position = max(0, position*transitKnots)
	knot := min(int(position), transitKnots-1)
	return table[knot] + (position-float64(knot))*(table[knot+1]-table[knot])
}

func (m *transitMaterial) restingAt(height float64) float64 {
	return lookUp(&m.resting, math.Sqrt(min(height/highestRest, 1)))
}

// solve returns the effective saturation x at which capacity·x + flow(x) makes up a total. It searches from a guess.
func (m *transitMaterial) solve(capacity, total, guess float64) float64 {
	perKnot := capacity / transitKnots
	at := func(knot int) float64 { return perKnot*float64(knot) + m.flow[knot] }
	knot := max(0, min(int(guess*transitKnots), transitKnots-1))
	for knot > 0 && at(knot) > total {
		knot--
	}
	for knot < transitKnots-1 && at(knot+1) <= total {
		knot++
	}
	return min(1, (float64(knot)+(total-at(knot))/(at(knot+1)-at(knot)))/transitKnots)
}

func newTransit(w *Watershed, a *aquifer) *transit {
	t := &transit{wetness: make([][transitStores]float64, len(a.links)), aquifer: a}
	for _, soil := range w.Soils {
		t.materials = append(t.materials, newTransitMaterial(soil.Layers[len(soil.Layers)-1].Soil))
	}
	for i := range t.wetness {
		t.settle(i, 0)
	}
	return t
}

// ground returns the material under a site, and the share of the rock that it fills.
func (t *transit) ground(i int) (m *transitMaterial, share float64) {
	m = &t.materials[t.aquifer.basin.sites[i].soil]
	return m, min(1, t.aquifer.rocks[i].down/m.ks)
}

// storeEdges are the depths, in m below the soil, at which the stores begin and end.
var storeEdges = func() (edges [transitStores + 1]float64) {
	for k := range transitStores {
		edges[k+1] = edges[k] + firstStore*math.Pow(storeGrowth, float64(k))
	}
	return edges
}()

// store returns the depth of the middle of a store below the soil, and its thickness, in m.
// The stores end with the first layer, and any below that have no thickness.
func (r *rock) store(k int) (middle, thickness float64) {
	top, bottom := storeEdges[k], storeEdges[k+1]
	if bottom > r.thickness {
		top, bottom = min(top, r.thickness), r.thickness
	}
	return (top + bottom) / 2, bottom - top
}

// settle puts a site's stores in balance with its water table and a steady recharge in m/d.
func (t *transit) settle(i int, recharge float64) {
	m, share := t.ground(i)
	carrying, drained := 0.0, m.solve(0, restingFlow, 1)
	if recharge > 0 {
		carrying = m.solve(0, recharge/share, 1)
	}
	for k := range t.wetness[i] {
		middle, _ := t.aquifer.rocks[i].store(k)
		t.wetness[i][k] = max(carrying, min(drained, m.restingAt(max(0, -t.aquifer.rise(i)-middle))))
	}
}

// pass takes what a column drained in a step, and returns what reaches the water table, both in m.
// Capillary rise goes straight up.
func (t *transit) pass(i int, drained, days float64) float64 {
	gap := -t.aquifer.rise(i)
	if gap <= firstStore/2 {
		return drained
	}
	m, share := t.ground(i)
	flow, stores := max(drained, 0)/(share*days), &t.wetness[i]
	for k, before := range stores {
		middle, thickness := t.aquifer.rocks[i].store(k)
		if middle >= gap || thickness == 0 {
			break
		}
		// Ground at rest over the water table conducts this much already, with no need to wet up.
		resting := m.restingAt(gap - middle)
		free := lookUp(&m.flow, resting)
		if flow <= free && !slices.ContainsFunc(stores[k:], func(wetness float64) bool { return wetness > resting }) {
			break
		}
		capacity := m.pores * thickness / days
		if stores[k] += max(0, flow-free) / capacity; stores[k] > resting {
			stores[k] = m.solve(capacity, capacity*stores[k]+free, before)
		}
		flow = max(0, flow-capacity*(stores[k]-before))
	}
	return flow*share*days + min(drained, 0)
}

// water is what a site's stores hold, in mm.
func (t *transit) water(i int) (depth float64) {
	m, share := t.ground(i)
	for k, wetness := range &t.wetness[i] {
		_, thickness := t.aquifer.rocks[i].store(k)
		if thickness == 0 {
			break
		}
		depth += wetness * thickness
	}
	return mmPerM * depth * m.pores * share
}
