package grid

import (
	"cmp"
	"time"

	"github.com/freshet-hydro/freshet/grid/raster"
)

// Balance accounts for the water of a period, in mm over the basin.
type Balance struct {
	Precip float64 // as given, mm
	Gained float64 // from the precipitation gradient and the snow's corrections, mm

	SnowEvaporation   float64 // mm
	CanopyEvaporation float64 // mm
	PondEvaporation   float64 // from ponded water and streams, mm
	SoilEvaporation   float64 // mm
	Transpiration     float64 // mm

	Overland    float64 // through the outlet, of water that ran over the land and did not come from the aquifer, mm
	Baseflow    float64 // through the outlet, of water that seeped from the aquifer, mm
	Paved       float64 // to the outlet from paved land, mm
	Drains      float64 // to the outlet from drains, mm
	Throughflow float64 // through the outlet, of perched water that ran through the soil into the streams, mm
	Outflow     float64 // out of the basin underground, less what head boundaries let in, mm
	Pumped      float64 // out of the basin by wells, less what they inject, mm

	Shortfall float64 // asked of wells that ran dry, mm; it is no flow

	Change Storage // over the period

	// These move water within the basin.

	Infiltration float64 // from the surface and the streams into the ground, less the perched water that comes out again, mm
	Recharge     float64 // that reaches the water table, less capillary rise, mm
	Seepage      float64 // from the aquifer to the surface and the streams, mm
}

// Storage is the water in each part of a watershed, in mm over the basin.
type Storage struct {
	Snow    float64 // mm
	Canopy  float64 // mm
	Surface float64 // ponded or flowing, streams included, mm
	Soil    float64 // and on its way from there to the water table, mm
	Aquifer float64 // mm
}

// Total returns the sum of the parts, in mm.
func (s Storage) Total() float64 { return s.Snow + s.Canopy + s.Surface + s.Soil + s.Aquifer }

func (s Storage) plus(factor float64, t Storage) Storage {
	return Storage{s.Snow + factor*t.Snow, s.Canopy + factor*t.Canopy, s.Surface + factor*t.Surface, s.Soil + factor*t.Soil, s.Aquifer + factor*t.Aquifer}
}

// Evaporated returns all evaporation and transpiration, in mm.
func (b Balance) Evaporated() float64 {
	return b.SnowEvaporation + b.CanopyEvaporation + b.PondEvaporation + b.SoilEvaporation + b.Transpiration
}

// Runoff returns all that passed the outlet, in mm.
func (b Balance) Runoff() float64 {
	return b.Overland + b.Baseflow + b.Paved + b.Drains + b.Throughflow
}

// Residual returns the water that is unaccounted for, in mm. It is zero but for rounding.
func (b Balance) Residual() float64 {
	return b.Precip + b.Gained - b.Evaporated() - b.Runoff() - b.Outflow - b.Pumped - b.Change.Total()
}

// Add returns the balance of two periods together.
func (b Balance) Add(other Balance) Balance {
	terms := other.terms()
	for i, term := range b.terms() {
		*term += *terms[i]
	}
	b.Change = b.Change.plus(1, other.Change)
	return b
}

// terms lists the flows in the order in which they are saved.
func (b *Balance) terms() [18]*float64 {
	return [...]*float64{&b.Precip, &b.Gained, &b.SnowEvaporation, &b.CanopyEvaporation, &b.PondEvaporation, &b.SoilEvaporation,
		&b.Transpiration, &b.Overland, &b.Baseflow, &b.Paved, &b.Drains, &b.Outflow, &b.Infiltration, &b.Recharge, &b.Seepage, &b.Pumped, &b.Shortfall, &b.Throughflow}
}

// Period is what a watershed did over a run of steps. Its maps line up with the
// ground, and have no data outside the basin.
type Period struct {
	Length  time.Duration // of the steps together
	Balance Balance       // over the basin

	Evaporation *raster.Map // of all kinds, mm over the period
	Recharge    *raster.Map // less capillary rise, mm over the period

	WaterTable   *raster.Map // head of the aquifer's first layer below the ground at the end, m
	SoilMoisture *raster.Map // mean water content of the soil at the end, m³/m³
	Snow         *raster.Map // at the end, mm of water
	Ponded       *raster.Map // water on the surface at the end, mm

	Readings *Readings // nil with no gauges and no wells
}

// Readings has a series for each instrument, with a value for each step of a period.
// A change in the number of gauges or wells starts them anew.
type Readings struct {
	Flows [][]float64 // at each of the Gauges: the mean over the step, m³/s
	Heads [][]float64 // at each of the aquifer's Wells: that of its cell at the end of the step, m
}

// EndPeriod returns the balance and the maps of the steps taken since it was
// last called, or since the start, and begins a new period. It has no effect on
// the flow.
//
// The watershed keeps nothing else of the past. To stream results, run it a
// month or a year at a time and call EndPeriod after each.
func (w *Watershed) EndPeriod() (*Period, error) {
	if err := cmp.Or(w.prepare(), w.err); err != nil {
		return nil, err
	}
	s := w.run
	p := &Period{Length: s.period.length, Balance: s.period.flows}
	now := s.storage()
	p.Balance.Change = now.plus(-1, s.period.opening)
	p.Evaporation = s.basin.draw(func(i int) float64 { return s.cells[i].evaporated })
	p.Recharge = s.basin.draw(func(i int) float64 { return s.cells[i].recharged })
	p.WaterTable = s.basin.draw(s.aquifer.waterTable)
	p.SoilMoisture = s.basin.draw(s.soil.meanMoisture)
	p.Snow = s.basin.draw(s.snowAt)
	p.Ponded = s.basin.draw(s.surface.pond)
	p.Readings = s.gauges.take(len(s.aquifer.flow.Wells))

	s.period = period{opening: now}
	for i := range s.cells {
		s.cells[i].evaporated, s.cells[i].recharged = 0, 0
	}
	return p, nil
}

// period is the running account.
type period struct {
	length  time.Duration
	flows   Balance
	opening Storage
}
