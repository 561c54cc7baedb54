package grid_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/grid"
	"github.com/freshet-hydro/freshet/grid/raster"
	"github.com/freshet-hydro/freshet/grid/richards"
	"github.com/freshet-hydro/freshet/model"
)

// A wet month and then a dry one in a small grassy valley, with the balance of each.
func Example() {
	loam, err := richards.Texture("loam")
	if err != nil {
		log.Fatal(err)
	}
	grass := grid.Crop{Stages: []grid.Stage{{LAI: 3, RootDepth: 0.6, Kc: 1}}}
	valley := &grid.Watershed{
		Ground: raster.New(8, 5, 100, func(c raster.Cell) float64 {
			return 200 - float64(c.Row) + 3*math.Abs(float64(c.Col-2))
		}),
		Outlet:     raster.Cell{Row: 7, Col: 2},
		Soils:      []grid.Soil{{Layers: []richards.Layer{{Thickness: 2, Soil: loam}}}},
		Lands:      []grid.LandUse{{Rotation: []grid.Crop{grass}, Manning: 5, Detention: 2}},
		Aquifer:    grid.Aquifer{Layers: []grid.AquiferLayer{{Thickness: 10, Conductivity: 1, SpecificYield: 0.1}}},
		WaterTable: 1.5,
	}

	for month, rain := range []float64{10, 0} {
		weather := make([]freshet.Weather, 30)
		for day := range weather {
			start := time.Date(2024, time.June, 1+30*month+day, 0, 0, 0, 0, time.UTC)
			weather[day] = freshet.Weather{Time: start, Step: 24 * time.Hour, Precip: rain, PET: 2}
		}
		if _, err := model.Run(context.Background(), valley, weather, model.RunSettings{}); err != nil {
			log.Fatal(err)
		}
		period, err := valley.EndPeriod()
		if err != nil {
			log.Fatal(err)
		}
		b := period.Balance
		fmt.Printf("%3.0f mm fell, %.0f evaporated and %.0f ran off\n", b.Precip, b.Evaporated(), b.Runoff())
	}
	// Output:
	// 300 mm fell, 60 evaporated and 42 ran off
	//   0 mm fell, 60 evaporated and 20 ran off
}
