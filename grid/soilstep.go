package grid

import (
	"math"
	"time"
)

// advanceBlock takes a block through one soil step. It writes only to its own sites.
func (s *simulation) advanceBlock(b *block, at moment) {
	for column := range b.batch.Pond {
		s.feedColumn(b, column, at)
	}
	if b.err = b.batch.Advance(at.dt); b.err != nil {
		return
	}
	for column := range b.batch.Pond {
		s.readColumn(b, column, at)
	}
	if at.last {
		s.weigh(b, at)
	}
}

// weigh sums the water of a block, which is quickest while it is still in the cache.
func (s *simulation) weigh(b *block, _ moment) {
	b.water = 0
	for column := range b.batch.Pond {
		b.water += b.batch.SoilWater(column) + s.transit.water(b.from+column)
	}
}

// feedColumn sets the forcing of a column for one soil step.
func (s *simulation) feedColumn(b *block, column int, at moment) {
	i := b.from + column
	c, site, forcing := &s.cells[i], &s.basin.sites[i], &b.batch.Forcing[column]
	rain, pond, demand := c.rain*at.seconds, s.surface.pond(i), c.demand*at.seconds
	if dried := min(pond, demand*c.exposed); dried > 0 {
		pond, demand = pond-dried, demand-dried
		c.tally.pondEvaporation += dried
	}
	clear(forcing.Uptake)
	zone := rootZone{s.soil.thicknessMM, s.soil.retention[site.soil], b.batch.Moisture(b.scratch[:0], column), forcing.Uptake}

	intake, soaking := math.Inf(1), pond
	if c.thawed < 1 && rain+pond > 0 {
		intake = s.intake(c.thawed, &zone) * at.seconds
	}
	if sealed := s.lands[site.land].Paved; sealed > 0 {
		soaking = min(pond, (1-sealed)*zone.retention[0].conductivity*mmPerM*at.seconds/secondsPerDay)
	}
	forcing.Rain = min(rain, intake)
	b.batch.Pond[column] = min(soaking, intake-forcing.Rain)
	c.withheld = rain - forcing.Rain + (pond - b.batch.Pond[column])

	c.transpire, c.dry, c.bypassed, c.sideways = 0, 0, 0, 0
	if plants := &s.vegetation[site.land]; demand > 0 {
		c.transpire = zone.transpire(plants, demand, c.stress)
		c.dry = zone.evaporate(s.evaporation.C2, plants.cover, demand*c.exposed, c.transpire*c.exposed)
	}
	if share := s.soil.bypass[site.soil]; share > 0 && forcing.Rain > 0 {
		if theta, r := zone.topsoil(); theta > r.wilting {
			c.bypassed = forcing.Rain * share * min(1, (theta-r.wilting)/(r.fieldCapacity-r.wilting))
			forcing.Rain -= c.bypassed
			forcing.Uptake[len(forcing.Uptake)-1] -= c.bypassed
		}
	}
	if s.perches {
		c.sideways = s.exchangeSideways(b, column, forcing.Uptake)
	}
	forcing.Base = s.aquifer.baseOf(i, at)
}

// readColumn passes what a column did to the surface and the aquifer.
func (s *simulation) readColumn(b *block, column int, at moment) {
	i := b.from + column
	c, flux, l := &s.cells[i], &b.batch.Flux[column], &s.aquifer.links[i]

	// The sinks may fall short. The neighbours have had their water, so the plants and then the aquifer make up for it.
	taken := flux.Uptake + c.bypassed - c.sideways
	evaporated := max(0, min(taken, c.transpire+c.dry))
	if evaporated > 0 {
		transpired := evaporated * c.transpire / (c.transpire + c.dry)
		c.tally.transpiration += transpired
		c.tally.soilEvaporation += evaporated - transpired
	}
	drained := flux.Drained + (taken - evaporated)

	// Water that the aquifer pushes up through the whole column goes back to it, to seep out in its
	// own implicit step. The column follows the aquifer's last flow, and would keep a spring running too long.
	pushed := max(0, min(-flux.Infiltrated-c.bypassed, -drained, b.batch.Pond[column]))
	drained += pushed
	c.tally.infiltration += flux.Infiltrated + pushed + c.bypassed - c.sideways
	l.refused += pushed / mmPerM
	s.surface.settle(i, b.batch.Pond[column]-pushed+c.withheld, at)
	b.batch.Pond[column] = 0

	if l.drained += drained / mmPerM; at.aquifersTurn() {
		days := at.aquiferDays()
		arrived := s.transit.pass(i, l.drained, days)
		c.tally.recharge += mmPerM * arrived
		const farUnder = -0.5 // m; a water table below this is not likely to reach the soil in a step
		if l.soilYield = s.aquifer.rocks[i].yield; s.aquifer.rise(i) > farUnder {
			l.soilYield = min(b.batch.Yield(column, time.Duration(at.of)*at.dt), 1)
		}
		s.aquifer.offer(i, arrived, days)
	}
}
