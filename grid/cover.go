package grid

import (
	"fmt"
	"math"
	"reflect"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/infiltration"
	"github.com/freshet-hydro/freshet/internal/fastmath"
	"github.com/freshet-hydro/freshet/internal/fields"
	"github.com/freshet-hydro/freshet/internal/parts"
)

// fullSnowCover is the pack, in mm of water, that hides all the ground from the air.
const fullSnowCover = 10

// cell is the land of one site, apart from what the solvers hold.
type cell struct {
	pack   freshet.Process // nil with no snow process
	frost  infiltration.Frost
	canopy float64 // mm

	// Over the period, in mm.
	evaporated, recharged float64

	// Constant through a weather step. Rates are in mm/s.
	rain    float64 // that reaches the ground and does not run off paving
	demand  float64 // for evaporation, that the snow and the canopy leave
	stress  float64 // the exponent C3/Ep
	exposed float64 // share of the ground that snow does not hide
	intake  float64 // the most that frozen ground takes in; +Inf when it is thawed

	// During a soil step.
	withheld  float64 // from the column by frost, mm
	rootShare float64 // of what is asked of the soil, the part that is transpiration

	tally tally
}

// tally is what a cell has passed on in this weather step, in mm.
type tally struct {
	pondEvaporation, soilEvaporation, transpiration, infiltration, recharge, seepage float64
}

// cover passes one step's weather through the snow and the canopy of every cell.
// It stays on one goroutine, since it calls the caller's snow process.
func (s *simulation) cover(flows *Balance) error {
	for i := range s.cells {
		c, site := &s.cells[i], &s.basin.sites[i]
		local, plants := &s.local, &s.vegetation[site.land]
		*local = s.zones[site.zone]
		flows.Gained += local.Precip * (site.wetter - 1)
		local.Precip *= site.wetter
		local.Temp -= site.colder
		local.TempMax -= site.colder

		water, sublimated := local.Precip, 0.0
		c.exposed = 1
		if c.pack != nil {
			s.packFlux = freshet.Flux{}
			water = c.pack.Step(water, local, &s.packFlux)
			water, sublimated = water+s.packFlux.Runoff(), s.packFlux.Evaporated
			flows.Gained += s.packFlux.Gained
			c.exposed = max(0, 1-c.pack.Stored()/fullSnowCover)
			if err := parts.Err(c.pack); err != nil {
				return fmt.Errorf("the snow at %v: %w", cellOf(s.basin.ground, site.index), err)
			}
		}
		potential := plants.Kc * local.PET
		demand := max(0, potential-sublimated)
		water, dried := c.intercept(water, demand, s.evaporation.Interception*plants.LAI)
		paved := water * s.lands[site.land].Paved

		flows.SnowEvaporation += sublimated
		flows.CanopyEvaporation += dried
		flows.Paved += paved
		c.evaporated += sublimated + dried
		perSecond := 1 / local.Step.Seconds()
		c.rain, c.demand = (water-paved)*perSecond, (demand-dried)*perSecond
		c.stress = min(s.evaporation.C3*local.Step.Hours()/24/potential, 1000)
		c.intake = s.intake(c.frost.Advance(local.Temp, local.Step), site.soil)
	}
	for _, term := range flows.terms() {
		*term /= float64(len(s.cells))
	}
	return nil
}

// intercept fills the canopy to its capacity and then dries it, all in mm.
// Melt from under the snow does not pass through it.
func (c *cell) intercept(water, demand, capacity float64) (through, evaporated float64) {
	caught := min(water*c.exposed, capacity-c.canopy) // negative as leaves fall
	held := max(0, c.canopy+caught)
	evaporated = min(held, demand)
	c.canopy = held - evaporated
	return water - caught, evaporated
}

// intake returns the infiltration capacity of partly thawed ground, in mm/s.
func (s *simulation) intake(thawed float64, soil int) float64 {
	if thawed >= 1 {
		return math.Inf(1)
	}
	open := s.soil.surfaceConductivity[soil]
	frozen := min(s.frozenIntake, open)
	return frozen * fastmath.Pow(open/frozen, thawed)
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
