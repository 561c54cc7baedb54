package grid

import (
	"context"
	"time"

	"github.com/freshet-hydro/freshet/grid/richards"
)

// The exchange between the soil and the aquifer.
//
// A column owns the water above its base and the aquifer the water below, and
// the flux that the column computes there is what the aquifer gets. One number
// leaves one store and enters the other, so there is no error to correct.
//
// What needs care is stability: the aquifer's head answers strongly to a small
// flux. So the column is not given the head as it stands, but the head that the
// aquifer will have, as a function of the flux q that the column is solving for:
//
//	head = present head + (owed + lateral·time + q·dt)/storage
//
// The last term is a resistance of dt/storage at the base, which makes the
// exchange implicit. The lateral inflow is that of the aquifer's last step, which
// makes a steady state exact at any step.
//
// Once the water table is in the soil, the aquifer has next to no storage of its
// own: the column holds the water. Each solver then borrows some to stand for the
// other. The column's stands for the flow to drains and neighbours that a change of
// head would cause, and the aquifer's for the soil's pores. What either puts there
// is not kept. It is owed, and passes through the column's base in the next step.

// link is what passes between one column and the aquifer.
type link struct {
	owed       float64 // water of the aquifer that its head does not show, m
	lateral    float64 // all that the cell gained in the aquifer's last step, but for recharge, m/d
	fromStream float64 // the part of that which streams are expected to leak, m/d
	leakance   float64 // of the drains and boundaries that were flowing in that step, 1/d
	soilYield  float64 // what the soil takes in a step for each m that the water table rises in it

	// During the aquifer's step.
	drained float64 // from the column so far, m
	refused float64 // the part of that which it pushed out at its top, m
	storage float64 // that the column is shown, m/m
	rise    float64 // at the start, m
}

const (
	// nearlyDry is the saturated thickness, in m, from which no water rises to the soil.
	nearlyDry = 0.01

	// farBelow is the depth, in m, of a water table that no soil feels.
	farBelow = 1000
)

// borrowed is the storage that stands for a cell's neighbours while the water table is in the
// soil. The exchange is stable if that matches the stiffest lateral flow, or else if it
// covers the error of soilYield. More would delay a water table that rises everywhere at once.
func (a *aquifer) borrowed(i int, rise, days float64) float64 {
	const least, unforeseen = 1e-4, 5e-3
	r, l := &a.rocks[i], &a.links[i]
	transmissivity, _ := r.transmissivity(rise)
	stiffness := 8 * transmissivity / a.basin.cellArea()
	if a.layers > 1 {
		stiffness += 2 * r.down / r.thickness
	}
	return min(least+stiffness*days, unforeseen+l.soilYield/2)
}

// baseOf returns a column's lower boundary for a soil step.
func (a *aquifer) baseOf(i int, at moment) richards.Base {
	l, r, rise, days := &a.links[i], &a.rocks[i], a.rise(i), at.seconds/secondsPerDay
	if l.storage = r.yield; rise > 0 {
		l.storage = r.storativity + a.borrowed(i, rise, at.aquiferDays()) + l.leakance*at.aquiferDays()
	}
	gained := l.drained - l.refused + (l.owed/float64(at.of)+l.lateral*days)*float64(at.done+1)
	head := max(-farBelow, min(rise+gained/l.storage, farBelow))
	switch {
	case rise > 0:
		return richards.Base{Kind: richards.FixedHead, Head: head, Resistance: days / l.storage}
	case rise < nearlyDry-r.thickness:
		head = -farBelow
	}
	// The rock above the water table lies in series with the soil, so water perches on tight rock.
	return richards.Base{Kind: richards.WaterTable, Head: head, Resistance: days/l.storage + max(0, -head)/r.down}
}

// offer sets a site's recharge for the aquifer's step, in which so many m reach the water table.
// It is what would bring the head to where the column expects it, were the lateral flow to stay as it was.
func (a *aquifer) offer(i int, arrived, days float64) {
	l, r, index := &a.links[i], &a.rocks[i], a.basin.sites[i].index
	l.owed, l.drained, l.rise = l.owed+arrived, 0, a.rise(i)
	expected := l.rise + (l.owed-l.refused+l.lateral*days)/l.storage
	l.refused = 0
	cover := l.soilYield + a.borrowed(i, max(l.rise, 0), days)
	a.flow.CoverStorage[index] = cover
	unshown := cover + r.storativity - l.storage
	if l.rise > 0 {
		unshown += l.leakance * days // which the solver has among its boundaries
	}
	a.flow.Recharge[index] = l.fromStream + (l.owed+unshown*(max(expected, 0)-max(l.rise, 0)))/days
}

func (a *aquifer) advance(step time.Duration) error {
	if err := a.flow.Advance(context.Background(), step); err != nil {
		return err
	}
	days := step.Hours() / 24
	for i := range a.links {
		l, r, index, rise := &a.links[i], &a.rocks[i], a.basin.sites[i].index, a.rise(i)
		kept := r.water(rise, r.storativity) - r.water(l.rise, r.storativity)
		lent := a.flow.CoverStorage[index] * (max(rise, 0) - max(l.rise, 0))
		flowedIn := kept + lent - (a.flow.Recharge[index]+a.flow.Unmet[index])*days
		l.owed += flowedIn - kept
		l.lateral, l.leakance = flowedIn/days+l.fromStream, 0
	}
	for _, drain := range a.flow.Drains {
		if drain.Flow > 0 {
			a.links[a.basin.numbers[drain.Cell]].leakance += drain.Conductance / a.basin.cellArea()
		}
	}
	for _, leak := range a.flow.Leaks {
		if leak.Cell < len(a.basin.numbers) { // in the first layer
			a.links[a.basin.numbers[leak.Cell]].leakance += leak.Conductance / a.basin.cellArea()
		}
	}
	return nil
}

// groundwaterStep advances the aquifer, and passes on what left it.
func (s *simulation) groundwaterStep(step time.Duration, flows *Balance) error {
	a, b, days := s.aquifer, s.basin, step.Hours()/24
	seepage, _, tiles := a.drains()
	for i := range seepage {
		seepage[i].Level = b.sites[i].ground + *s.surface.depth(i)
	}
	s.streams.drain(a)
	if err := a.advance(step); err != nil {
		return err
	}
	var seeped float64 // m³
	for i := range seepage {
		volume := seepage[i].Flow * days
		if seeped += volume; b.sites[i].stream > 0 {
			s.streams.receive(b.sites[i].reach, fromAquifer, volume)
		} else {
			s.surface.seeping[i] += volume / b.cellArea()
		}
	}
	seeped += s.streams.gain(a, days)
	for k, tile := range tiles {
		s.deliver(a.tiled[k], fromDrains, tile.Flow*days, flows)
	}
	budget := &a.flow.Budget
	flows.Seepage += b.depthOf(seeped)
	flows.Outflow -= b.depthOf((budget.Gradients.Net() + budget.Leaks.Net()) * days)
	for _, well := range a.flow.Wells {
		flows.Pumped += b.depthOf(well.Flow * days)
		flows.Shortfall += b.depthOf((well.Rate - well.Flow) * days)
	}
	return nil
}
