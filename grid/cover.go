package grid

import (
	"fmt"
	"math"
	"reflect"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/infiltration"
	"github.com/freshet-hydro/freshet/internal/fastmath"
	"github.com/freshet-hydro/freshet/internal/fields"
	"github.com/freshet-hydro/freshet/internal/parts"
)

const (
	// fullSnowCover is the pack, in mm of water, that hides all the ground from the air.
	fullSnowCover = 10

	// insulatingSnow is the pack, in mm of water, that slows freezing and thawing by a factor of e: some 20 cm.
	insulatingSnow = 50

	// Frozen topsoil is open while water fills less than the first share of its pores
	// above the wilting point, and sealed from the second.
	openWhenFrozen, sealedWhenFrozen = 0.25, 0.75
)

// cell is the land of one site, apart from what the solvers hold.
type cell struct {
	pack   freshet.Process // nil with no snow process
	frost  infiltration.Frost
	canopy canopy
	banks  float64 // share of the cell whose demand the streams met when last asked, so that the land need not

	perchesOn int // the node of its soil; see perchingNode

	// Over the period, in mm.
	evaporated, recharged float64

	// Constant through a weather step. Rates are in mm/s.
	rain      float64 // that reaches the ground and does not run off paving
	paved     float64 // that does
	demand    float64 // for evaporation, that the snow and the canopy leave
	openWater float64 // the same for a stream
	stress    float64 // the exponent C3/Ep
	exposed   float64 // share of the ground that snow does not hide
	thawed    float64 // from 0 to 1

	// During a soil step, in mm.
	withheld           float64 // from the column by frost or paving
	transpire, dry     float64 // asked of the soil by roots, and by the air
	bypassed, sideways float64 // to the base of the soil; and lost to its neighbours
	shed               float64 // times a descent's fall, what goes that way

	tally tally
}

// tally is what a cell has passed on in this weather step, in mm.
type tally struct {
	pondEvaporation, soilEvaporation, transpiration, infiltration, recharge float64
}

// cover passes one step's weather through the snow and the canopy of every cell.
// It stays on one goroutine, since it calls the caller's snow process.
func (s *simulation) cover(weather freshet.Weather, flows *Balance) error {
	if err := s.climate.byZone(s.zones, weather, s.basin.zoneShares); err != nil {
		return err
	}
	for i := range s.lands {
		s.vegetation[i].grow(s.lands[i].stageAt(weather.Time.Add(weather.Step/2)), &s.evaporation, s.soil.thickness)
	}
	perSecond, days := 1/weather.Step.Seconds(), weather.Step.Hours()/24
	newDay := s.beginsDay(&weather)
	s.wettest = 0
	for i := range s.cells {
		c, site := &s.cells[i], &s.basin.sites[i]
		local, plants := &s.local, &s.vegetation[site.land]
		*local = s.zones[site.zone]
		flows.Gained += local.Precip * (site.wetter - 1)
		local.Precip *= site.wetter
		local.Temp -= site.colder
		local.TempMax -= site.colder

		water, sublimated, snow := local.Precip, 0.0, 0.0
		if c.pack != nil {
			s.packFlux = freshet.Flux{}
			water = c.pack.Step(water, local, &s.packFlux)
			water, sublimated = water+s.packFlux.Runoff(), s.packFlux.Evaporated
			flows.Gained += s.packFlux.Gained
			snow = c.pack.Stored()
			if err := parts.Err(c.pack); err != nil {
				return fmt.Errorf("the snow at %v: %w", cellOf(s.basin.ground, site.index), err)
			}
		}
		c.exposed = max(0, 1-snow/fullSnowCover)
		potential, sealed := plants.Kc*local.PET, s.lands[site.land].Paved
		demand := max(0, potential-sublimated) * (1 - sealed) * max(0, 1-site.water-c.banks)
		capacity := s.evaporation.Interception * plants.LAI
		if newDay {
			c.canopy.beginDay(capacity * (1 - sealed))
		}
		// Melt from under the snow does not pass through the leaves.
		water -= c.canopy.catch(water*c.exposed, capacity, 1-sealed, days)
		dried := c.canopy.dry(demand)
		paved := water * sealed

		flows.SnowEvaporation += sublimated
		flows.CanopyEvaporation += dried
		if s.streams.flow == nil {
			flows.Paved += paved
		}
		c.evaporated += sublimated + dried
		c.rain, c.paved = (water-paved)*perSecond, paved*perSecond
		c.demand, c.openWater = (demand-dried)*perSecond, local.PET*c.exposed*perSecond
		c.stress = min(s.evaporation.C3*days/potential, 1000)
		c.freeze(local, snow)
		s.wettest = max(s.wettest, c.rain)
	}
	for _, term := range flows.terms() {
		*term /= float64(len(s.cells))
	}
	return nil
}

// freeze advances the frost, for which time passes more slowly under so many mm of snow.
func (c *cell) freeze(weather *freshet.Weather, snow float64) {
	felt := weather.Step
	if snow > 0 && c.frost.ThawSum > 0 {
		felt = time.Duration(float64(felt) * math.Exp(-snow/insulatingSnow))
	}
	c.thawed = c.frost.Advance(weather.Temp, felt)
}

// intake returns the infiltration capacity of partly thawed ground, in mm/s. Ice blocks only the pores that hold water.
func (s *simulation) intake(thawed float64, zone *rootZone) float64 {
	theta, r := zone.topsoil()
	filled := (theta - r.wilting) / (r.saturated - r.wilting)
	sealed := (1 - thawed) * min(1, (filled-openWhenFrozen)/(sealedWhenFrozen-openWhenFrozen))
	if !(sealed > 0) {
		return math.Inf(1)
	}
	open := zone.retention[0].conductivity * mmPerM / secondsPerDay
	return open * fastmath.Pow(min(s.frozenIntake/open, 1), sealed)
}

func (s *simulation) snowAt(i int) float64 {
	if pack := s.cells[i].pack; pack != nil {
		return pack.Stored()
	}
	return 0
}

// inheritPacks moves the snowpacks of an earlier simulation into this one, and
// applies to them whatever has been changed in the watershed's Snow since.
func (s *simulation) inheritPacks(old *simulation) error {
	before, after := numbersOf(old.snow), numbersOf(s.snow)
	if reflect.TypeOf(old.snow) != reflect.TypeOf(s.snow) || len(before) != len(after) {
		return errChanged("the kind of Snow")
	}
	var changed []int
	for k := range after {
		if after[k].Float() != before[k].Float() {
			changed = append(changed, k)
		}
	}
	for i := range s.cells {
		s.cells[i].pack = old.cells[i].pack
		if len(changed) > 0 {
			own := numbersOf(s.cells[i].pack)
			for _, k := range changed {
				own[k].SetFloat(after[k].Float())
			}
		}
	}
	return nil
}

// numbersOf lists the float64 fields of a process that are not state.
func numbersOf(process freshet.Process) (numbers []reflect.Value) {
	// A walk fails on nil or on a bad tag, which package model reports. Either has no numbers.
	_ = fields.Walk(&process, fields.Visitor{NoPaths: true, Field: func(f fields.Field) error {
		if f.Value.Kind() == reflect.Float64 && !f.State && f.Value.CanSet() {
			numbers = append(numbers, f.Value)
		}
		return nil
	}})
	return numbers
}
