package main

import (
	"context"
	"math"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/examples/internal/events"
	"github.com/freshet-hydro/freshet/infiltration"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/routing"
	"github.com/freshet-hydro/freshet/series"
)

func (s printedStorm) start() time.Time {
	start, _ := time.Parse(time.DateOnly, s.date)
	return start
}

func (s printedStorm) inSummer() bool {
	return s.start().Month() >= time.June && s.start().Month() <= time.August
}

// zonesOf returns the eight pervious zones of a model.GAWSER: each soil tiled, then recharging.
func zonesOf(gawser freshet.Process) model.Mosaic {
	return gawser.(*model.Routed).Process.(model.Stack)[1].(model.Mosaic)[1:]
}

func soilOf(zone model.Zone) *infiltration.Holtan {
	return zone.Process.(*model.Routed).Process.(*infiltration.Depression).Ground.(*infiltration.Holtan)
}

// watershed returns the whole creek as one sub-watershed. Each layer keeps the rule of
// model.GAWSER: its time constant is Gravity/Rate, and the two add up to the printed one.
func (c creek) watershed() *model.Routed {
	gawser := model.GAWSER(c.shares, 1)
	gawser.Overland.(*routing.Nash).K = c.overland
	for i, zone := range zonesOf(gawser) {
		h := soilOf(zone)
		upperHours := h.Upper.Gravity / h.Upper.Rate
		h.Crop, h.Upper.Gravity, h.Upper.Rate = c.crop, c.gravity[i/2], c.gravity[i/2]/upperHours
		h.Lower.Gravity = h.Lower.Rate * ([]float64{c.tiles, c.baseflow}[i%2] - upperHours)
	}
	return gawser
}

// prime gives a soil the storm's limiting capacity, and the empty space at which
// Holtan's equation gives its initial capacity. By the report's rule for evaporation,
// the lower layer has dried only by as much as the upper is more than half empty.
func (s printedStorm) prime(h *infiltration.Holtan, soil int) {
	h.Limiting = min(s.limiting[soil], s.final[soil]) // Table 13 is above Table 19 on 16 May 1974
	space := 10 * math.Pow((s.initial[soil]-h.Limiting)/(10*h.Growth.At(s.start())*h.Crop), 1/1.4)
	h.Upper.FieldCapacity = max(h.Upper.FieldCapacity, space-h.Upper.Gravity) // the report varies the depth too
	pores := h.Upper.FieldCapacity + h.Upper.Gravity
	h.Upper.Storage = max(pores-space, 0)
	h.Lower.Storage = max(h.Lower.FieldCapacity-max(space-pores/2, 0), 0)
}

// synthetic returns a storm with its printed depth, capacities, tiled area and groundwater. The report
// prints no rain, so it is a triangle of 6 h in summer and 12 h otherwise, or of a week for the great melt.
func (c creek) synthetic(s printedStorm) model.Storm {
	rain := events.Burst{Start: s.start(), Depth: s.water, Hours: 12, Peakiness: 2}
	if s.inSummer() {
		rain.Hours = 6
	} else if s.water > 200 {
		rain.Hours = 7 * 24
	}
	pervious := 100 - c.shares.Impervious
	recharge := series.FlowToDepth(s.groundwater, c.area*(pervious-s.tiled)/100, time.Hour) // mm/h
	return model.Storm{Name: s.date, Weather: rain.Weather(rain.Hours+96, 30*time.Minute), Start: func(gawser freshet.Process) {
		zones := zonesOf(gawser)
		for soil := range len(soils{}) {
			tiled, recharging := &zones[2*soil], &zones[2*soil+1]
			area := tiled.Area + recharging.Area
			tiled.Area, recharging.Area = area*s.tiled/pervious, area*(1-s.tiled/pervious)
			s.prime(soilOf(*tiled), soil)
			s.prime(soilOf(*recharging), soil)
			if lower := &soilOf(*recharging).Lower; recharge > 0 {
				lower.Storage = lower.FieldCapacity + lower.Gravity*recharge/lower.Rate
			}
		}
	}}
}

// run returns a result for each of the creek's storms.
func (c creek) run(ctx context.Context) ([]model.StormResult, error) {
	var storms []model.Storm
	for _, s := range c.storms {
		storms = append(storms, c.synthetic(s))
	}
	return model.RunStorms(ctx, c.watershed(), storms, model.StormRunSettings{})
}

// finalCapacities returns each soil's capacity, in mm/h, once it has taken in over a day all of the storm
// that Table 10 does not shed. The growth index is not printed, so it is the one that suits the first soil.
func (c creek) finalCapacities(s printedStorm) (best soils) {
	zones := zonesOf(c.watershed())
	for percent := 10; percent <= 100; percent++ {
		var final soils
		for soil := range final {
			h := *soilOf(zones[2*soil])
			h.Growth = infiltration.GrowthIndex{float64(percent) / 100}
			s.prime(&h, soil)
			h.Step(s.water-s.shed[soil], &freshet.Weather{Step: 24 * time.Hour}, &freshet.Flux{})
			final[soil] = h.InfiltrationCapacity(s.start())
		}
		if percent == 10 || math.Abs(final[0]-s.final[0]) < math.Abs(best[0]-s.final[0]) {
			best = final
		}
	}
	return best
}
