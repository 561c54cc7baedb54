package grid

import (
	"context"
	"time"

	"github.com/freshet-hydro/freshet/grid/richards"
)

// The exchange between the soil and the aquifer.
//
// A column owns the water above its base and the aquifer the water below, and
// the flux that the column computes there is the aquifer's recharge. One number
// leaves one store and enters the other, so there is no error to correct.
//
// What needs care is stability: the aquifer's head answers strongly to a small
// flux. So the column is not given the head as it stands, but the head that the
// aquifer will have, as a function of the flux q that the column is solving for:
//
//	head = present head + (recharge so far + lateral·time + q·dt)/storage
//
// The last term is a resistance of dt/storage at the base, which makes the
// exchange implicit. The lateral inflow is that of the aquifer's last step, which
// makes a steady state exact at any step.

// link is what passes between one column and the aquifer.
type link struct {
	recharge     float64 // since the aquifer's last step, m
	lastRecharge float64 // in that step, m/d
	lateral      float64 // all else that the cell gained in that step, m/d
	held         float64 // by the cell when that step began, m
}

// nearlyDry is the saturated thickness, in m, from which no water rises to the soil.
const nearlyDry = 0.01

// water returns what a site's first layer holds beyond being just full, in m.
func (a *aquifer) water(i int) float64 {
	rise := a.soilDepth - a.waterTable(i)
	if rise > 0 {
		return rise * a.storativity
	}
	return rise * a.yield
}

// baseOf returns a column's lower boundary for a soil step, in which arriving mm reach its surface.
func (a *aquifer) baseOf(i int, arriving float64, at moment) richards.Base {
	l, rise, days := &a.links[i], a.soilDepth-a.waterTable(i), at.seconds/secondsPerDay
	if rise < nearlyDry-a.thickness {
		return richards.Base{Kind: richards.FreeDrainage}
	}
	storage := a.storativity
	if rise < 0 {
		// If the layer may fill up in this step, its storage is the mean over the rise that is likely.
		room := -rise * a.yield
		likely := l.recharge + float64(at.of)*(days*max(0, 2*l.lastRecharge+l.lateral)+arriving/mmPerM)
		if storage = a.yield; likely > room {
			storage = likely / (-rise + (likely-room)/a.storativity)
		}
	}
	gained := l.recharge + l.lateral*days*float64(at.done+1)
	return richards.Base{Kind: richards.WaterTable, Head: rise + gained/storage, Resistance: days / storage}
}

// setSeepageLevels lets the aquifer seep where it stands above the ponded water.
func (a *aquifer) setSeepageLevels(s *surface) {
	for i := range a.links {
		a.flow.Drains[i].Level = a.basin.sites[i].ground + *s.depth(i)
	}
}

func (a *aquifer) advance(step time.Duration) error {
	days := step.Hours() / 24
	for i := range a.links {
		l := &a.links[i]
		l.held, l.lastRecharge = a.water(i), l.recharge/days
		a.flow.Recharge[a.basin.sites[i].index] = l.lastRecharge
	}
	if err := a.flow.Advance(context.Background(), step); err != nil {
		return err
	}
	for i := range a.links {
		l, unmet := &a.links[i], a.flow.Unmet[a.basin.sites[i].index]
		l.lateral = (a.water(i)-l.held)/days - (l.lastRecharge + unmet)
		l.recharge = -unmet * days // a cell that ran dry under a column owes it the rest
	}
	return nil
}

// collect passes on what left the aquifer in its step.
func (a *aquifer) collect(step time.Duration, s *surface, flows *Balance) {
	days := step.Hours() / 24
	var seeped, drained float64 // m³/d
	for i, drain := range a.flow.Drains[:len(a.links)] {
		s.seeping[i] += drain.Flow * days / a.basin.cellArea()
		seeped += drain.Flow
	}
	for _, drain := range a.flow.Drains[len(a.links):] {
		drained += drain.Flow
	}
	flows.Seepage += a.basin.depthOf(seeped * days)
	flows.Drains += a.basin.depthOf(drained * days)
	flows.Outflow += a.basin.depthOf(a.flow.Budget.Gradients.Out * days)
}
