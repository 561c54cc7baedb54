package reservoir

import (
	"math"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/transit"
)

// GR4J is the daily model of Perrin, Michel and Andréassian (2003): a
// production store, two unit hydrographs, a routing store and an exchange with
// groundwater outside the basin. It refuses any step but one day.
//
// The routing store's release is reported as baseflow, the direct branch as
// overland flow and the exchange as Gained. Nothing drains below it.
//
// The two stores are kept as shares of their capacities, so that one starting
// state serves every parameter set of a calibration.
type GR4J struct {
	X1 float64 `param:"10,3000,log" unit:"mm" doc:"capacity of the production store"`
	X2 float64 `param:"-50,20" unit:"mm/d" doc:"exchange with groundwater outside the basin; negative for a loss"`
	X3 float64 `param:"5,1500,log" unit:"mm" doc:"reference capacity of the routing store"`
	X4 float64 `param:"0.5,20,log" unit:"d" doc:"time base of the first unit hydrograph"`

	Production float64   `state:""`           // content of the production store, as a share of X1
	Routing    float64   `state:""`           // content of the routing store, as a share of X3
	ToRouting  []float64 `state:"" unit:"mm"` // mm due from the first unit hydrograph on each coming day
	ToStream   []float64 `state:"" unit:"mm"` // mm due from the second

	cachedX4                      float64
	routingWeights, streamWeights []float64
}

// Step implements [freshet.Process].
//
//lanes:kernel
func (g *GR4J) Step(water float64, w *freshet.Weather, out *freshet.Flux) (drained float64) {
	//lanes:never
	if g.X4 != g.cachedX4 {
		g.cacheHydrographs()
	}
	effective := g.produce(water, w.PET-out.Evaporated, out)
	routed := transit.Pass(&g.ToRouting, g.routingWeights, 0.9*effective)
	direct := transit.Pass(&g.ToStream, g.streamWeights, 0.1*effective)

	// The exchange is X2·r^3.5 on each branch, and takes no more than is there.
	r, perX3 := g.Routing, 1/g.X3
	power := r * r * r * math.Sqrt(r)
	exchange := g.X2 * power
	filled := (r + routed*perX3) + (g.X2*perX3)*power
	if filled >= 0 {
		out.Gained += exchange
	} else {
		out.Gained -= r*g.X3 + routed
		filled = 0
	}
	g.Routing = filled / math.Sqrt(math.Sqrt(1+(filled*filled)*(filled*filled)))
	out.Baseflow += (filled - g.Routing) * g.X3

	reaching := positivePart(direct + exchange)
	out.Overland += reaching
	out.Gained += reaching - direct
	return 0
}

// produce steps the production store and returns the effective rain, in mm.
func (g *GR4J) produce(water, demand float64, out *freshet.Flux) float64 {
	if demand < 0 {
		demand = 0
	}
	// With t = tanh(|net|/X1), a store at s fills to (s + t)/(1 + s·t) or dries to
	// s(1 − t)/(1 + (1 − s)t). One quotient serves both, which spares a branch
	// that the weather makes unpredictable.
	net := water - demand
	top, bottom := tanhQuotient(net * (1 / g.X1))
	wetting := positivePart(top)
	drying := wetting - top
	s := g.Production
	filled := (s*(bottom-drying) + wetting) / (bottom + drying + s*top)
	change := (filled - s) * g.X1

	netRain := positivePart(net)
	out.Evaporated += water - netRain + positivePart(-change)

	// Percolation is s·(1 − (1 + z)^−¼) with z = (4s/9)⁴. As z is below 0.04, the
	// binomial series is good to 1e-14 and quicker than two square roots.
	z := (filled * filled) * (filled * filled) * (256.0 / 6561)
	z2 := z * z
	low := (1.0/4 - z*(5.0/32)) + z2*(15.0/128-z*(195.0/2048))
	high := (663.0/8192 - z*(4641.0/65536)) + z2*(16575.0/262144-z*(480675.0/8388608))
	percolation := (filled * z) * (low + z2*z2*high)
	g.Production = filled - percolation
	return positivePart(netRain-positivePart(change)) + percolation*g.X1
}

// tanhQuotient returns tanh x as a quotient. The Padé form is within 1e-12 of it.
func tanhQuotient(x float64) (top, bottom float64) {
	if x2 := x * x; x2 < 0.1 {
		return x * (945 + x2*(105+x2)), 945 + x2*(420+x2*15)
	}
	return math.Tanh(x), 1
}

// positivePart is max(x, 0) without a branch.
func positivePart(x float64) float64 { return 0.5 * (x + math.Abs(x)) }

func (g *GR4J) cacheHydrographs() {
	rising := func(share float64) float64 { return share * share * math.Sqrt(share) }
	symmetric := func(share float64) float64 {
		if share <= 0.5 {
			return rising(2*share) / 2
		}
		return 1 - rising(2-2*share)/2
	}
	g.routingWeights = transit.Weights(g.X4, rising)
	g.streamWeights = transit.Weights(2*g.X4, symmetric)
	g.cachedX4 = g.X4
}

// Stored returns the water in both stores and both unit hydrographs, in mm.
func (g *GR4J) Stored() float64 {
	return g.Production*g.X1 + g.Routing*g.X3 + transit.Sum(g.ToRouting) + transit.Sum(g.ToStream)
}

// Validate implements [freshet.Store].
func (g *GR4J) Validate(step time.Duration) error {
	return check.All("reservoir.GR4J", check.Daily(step),
		check.Positive("X1", g.X1), check.Finite("X2", g.X2), check.Positive("X3", g.X3), check.Range("X4", g.X4, 0.5, 1000),
		check.Range("Production", g.Production, 0, 1), check.Range("Routing", g.Routing, 0, 1+1e-12),
		check.EachNonNegative("ToRouting", g.ToRouting), check.EachNonNegative("ToStream", g.ToStream))
}
