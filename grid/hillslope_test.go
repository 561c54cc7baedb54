package grid_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/grid"
	"github.com/freshet-hydro/freshet/grid/raster"
	"github.com/freshet-hydro/freshet/grid/richards"
)

// hillslope is a 10 m strip of the slope of Maxwell et al. (2014): 400 m long, at
// a gradient of 0.0005, on 5 m of soil of which the lowest metre is the aquifer.
// Conductivities are in m/min.
func hillslope(ks, slabKs, waterTable float64) *grid.Watershed {
	const storage, minutesPerDay = 5e-4, 1440
	layer := func(thickness, ks float64) richards.Layer {
		return richards.Layer{Thickness: thickness, Soil: richards.Soil{Residual: 0.08, Saturated: 0.4, Alpha: 1, N: 2, Ks: ks * minutesPerDay, SpecificStorage: storage}}
	}
	return &grid.Watershed{
		Ground: raster.New(1, 40, 10, func(c raster.Cell) float64 { return 0.0005 * 10 * float64(c.Col) }),
		SoilMap: raster.New(1, 40, 10, func(c raster.Cell) float64 {
			if c.Col >= 15 && c.Col < 25 {
				return 1
			}
			return 0
		}),
		Soils:       []grid.Soil{{Code: 0, Layers: []richards.Layer{layer(4, ks)}}, {Code: 1, Layers: []richards.Layer{layer(0.05, slabKs), layer(3.95, ks)}}},
		SoilDepth:   4,
		Lands:       []grid.LandUse{{Manning: 1 / 0.0198}},
		Aquifer:     grid.Aquifer{Layers: []grid.AquiferLayer{{Thickness: 1, Conductivity: ks * minutesPerDay, SpecificYield: 0.32}}, Storativity: storage},
		WaterTable:  waterTable,
		OutletSlope: 0.0005,
		Settings:    grid.Settings{TopNode: 0.005, ThickestNode: 0.1},
	}
}

// The peaks (m³/min) and volumes (m³) are ParFlow 3.13's, for a slope 80 m wide.
func TestHillslopesAgainstParFlow(t *testing.T) {
	for _, c := range []struct {
		name                   string
		ks, slabKs, waterTable float64
		peak, volume           float64
	}{
		{"sat_wt05", 6.94e-4, 6.94e-4, 0.5, 10.56, 1796},
		{"sat_wt10", 6.94e-4, 6.94e-4, 1, 10.09, 734},
		{"inf_k5", 6.94e-5, 6.94e-5, 1, 7.24, 873},
		{"inf_k6", 6.94e-6, 6.94e-6, 1, 9.63, 1656},
		{"slab", 6.94e-4, 6.94e-6, 1, 9.47, 911},
	} {
		weather := make([]freshet.Weather, 300)
		for minute := range weather {
			weather[minute] = freshet.Weather{Time: time.Unix(60*int64(minute), 0).UTC(), Step: time.Minute}
			if minute < 200 {
				weather[minute].Precip = 0.33
			}
		}
		flow := run(t, hillslope(c.ks, c.slabKs, c.waterTable), weather).Flow
		floats.Scale(400*80/1000, flow)
		peak, volume := slices.Max(flow), floats.Sum(flow)
		t.Logf("%-8s starts at %3d min, peak %5.2f m³/min (%+.1f%%), volume %4.0f m³ (%+.1f%%)", c.name,
			slices.IndexFunc(flow, func(q float64) bool { return q > 0.01 }), peak, 100*(peak/c.peak-1), volume, 100*(volume/c.volume-1))
		// Codes differ widely on the slab, so it is only reported.
		if c.name != "slab" && (math.Abs(peak/c.peak-1) > 0.10 || math.Abs(volume/c.volume-1) > 0.15) {
			t.Errorf("%s: want a peak within 10%% of %g and a volume within 15%% of %g", c.name, c.peak, c.volume)
		}
	}
}
