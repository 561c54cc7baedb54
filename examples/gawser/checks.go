package main

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/freshet-hydro/freshet/examples/internal/page"
	"github.com/freshet-hydro/freshet/model"
)

// checks sets the report's computed figures beside ours. Canagagigue's have no prefix.
func checks(ctx context.Context) (all []page.Check, err error) {
	for i, c := range creeks {
		results, err := c.run(ctx)
		if err != nil {
			return nil, err
		}
		for _, check := range c.checks(results) {
			if i > 0 {
				check.Name = c.name + ": " + check.Name
			}
			all = append(all, check)
		}
	}
	return all, nil
}

func (c creek) checks(results []model.StormResult) []page.Check {
	var summer, rest struct{ water, runoff, tiles page.Check }
	var shedding [len(soils{})]page.Check
	var capacities page.Check
	add := func(to *page.Check, report, ours float64) { to.Paper, to.Ours = to.Paper+report, to.Ours+ours }
	count := map[bool]float64{true: 1}
	for i, s := range c.storms {
		r, season := results[i], &rest
		if s.inSummer() {
			final := c.finalCapacities(s)
			add(&capacities, 1, count[floats.Distance(final[:], s.final[:], math.Inf(1)) <= 1.5])
			season = &summer
		}
		add(&season.water, s.water, s.water)
		add(&season.runoff, s.runoff, r.Run.Balance.Runoff)
		add(&season.tiles, s.runoff-s.overland, floats.Sum(r.Run.Interflow))
		for soil := range shedding {
			add(&shedding[soil], count[s.shed[soil] > 3], count[(r.Zones[1+2*soil].Overland+r.Zones[2+2*soil].Overland)/2 > 3])
		}
	}
	named := func(name string, sum page.Check, scale float64) page.Check {
		return page.Check{Name: name, Paper: sum.Paper * scale, Ours: sum.Ours * scale}
	}
	march, ours := c.storms[0], results[0].Run
	return []page.Check{
		named("non-summer runoff, %", rest.runoff, 100/rest.water.Paper),
		named("summer runoff, %", summer.runoff, 100/summer.water.Paper),
		named("non-summer tile flow, mm", rest.tiles, 1),
		named("summer tile flow, mm", summer.tiles, 1),
		{Name: "March 1976 runoff, mm", Paper: march.runoff, Ours: ours.Balance.Runoff},
		{Name: "March 1976 overland runoff, mm", Paper: march.overland, Ours: floats.Sum(ours.Overland)},
		named("best drained soil sheds over 3 mm, storms", shedding[0], 1),
		named("worst drained soil sheds over 3 mm, storms", shedding[3], 1),
		named("final capacities within 1.5 mm/h, storms", capacities, 1),
	}
}
