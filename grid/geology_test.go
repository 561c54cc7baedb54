package grid_test

import (
	"testing"

	"github.com/freshet-hydro/freshet/grid"
	"github.com/freshet-hydro/freshet/grid/raster"
)

// Between two fixed heads, Dupuit's flow through two rocks in series is (h₁² − h₂²)/(2·Σ length/K).
func TestMappedGeologyBetweenTwoHeads(t *testing.T) {
	w := valley(1, 1)
	w.Ground, w.Outlet = raster.New(1, 20, 10, func(raster.Cell) float64 { return 32 }), raster.Cell{}
	w.WaterTable, w.Settings.KeepPits = 15, true
	stratum := func(k float64) []grid.AquiferLayer {
		return []grid.AquiferLayer{{Thickness: 30, Conductivity: k, SpecificYield: 0.01}}
	}
	w.Aquifer = grid.Aquifer{
		Formations: []grid.Formation{{Code: 7, Layers: stratum(1)}, {Code: 3, Layers: stratum(4)}},
		Map:        raster.New(1, 20, 10, func(c raster.Cell) float64 { return float64(7 - 4*(c.Col/10)) }),
		Boundaries: []grid.HeadBoundary{{Head: 20}, {Cell: raster.Cell{Col: 19}, Head: 10}},
		Wells:      []grid.Well{{Cell: raster.Cell{Col: 9}}},
	}
	w.StartClimate = steady(365, 0, 0)
	run(t, w, steady(1, 0, 0))
	flow, head := (20*20-10*10)/(2*(95/1.0+95/4.0)), endPeriod(t, w).Readings.Heads[0][0]
	near(t, "the square of the head beside the contact", head*head, 20*20-2*flow*90, 2)
}

func TestAWellThatRunsDryReportsItsShortfall(t *testing.T) {
	w := valley(1, 1)
	w.WaterTable, w.Aquifer.Wells = 7, []grid.Well{{Rate: 1000}} // 100 mm/d, from 500 mm
	drained := run(t, w, steady(10, 0, 0)).Balance.Drained
	b := endPeriod(t, w).Balance
	near(t, "what was pumped", b.Pumped, 500, 1)
	near(t, "what the run reports as drained", drained, b.Pumped, 1e-9)
	near(t, "the shortfall", b.Shortfall, 1000-b.Pumped, 1e-9)
}
