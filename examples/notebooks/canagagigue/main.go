// What would clearing the woods, or tiling the fields, do to a creek? Oogathoo (2006) asked
// MIKE SHE about Canagagigue Creek, Ontario. This is a small grid watershed set up like that one.
// The monthly precipitation is the thesis's; the days, the terrain and the land map are synthetic.
package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/chart"
	"github.com/freshet-hydro/freshet/evaporation"
	"github.com/freshet-hydro/freshet/grid"
	"github.com/freshet-hydro/freshet/grid/raster"
	"github.com/freshet-hydro/freshet/grid/richards"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/snow"
)

func main() {
	// Data. Table A.2's precipitation from October 1993 to September 1995, in mm, falls on
	// eight days of each month. The temperature is a yearly wave with noise.
	monthly := []float64{71, 64, 36, 82, 39, 60, 112, 115, 71, 83, 73, 31, 37, 76, 49, 114, 26, 51, 90, 87, 64, 73, 112, 33}
	random := rand.New(rand.NewPCG(1, 0))
	var weather []freshet.Weather
	for month, total := range monthly {
		first := time.Date(1993, time.October+time.Month(month), 1, 0, 0, 0, 0, time.UTC)
		days := make([]freshet.Weather, first.AddDate(0, 1, -1).Day())
		for i := range days {
			date := first.AddDate(0, 0, i)
			temp := 6.7 - 13.5*math.Cos(2*math.Pi*float64(date.YearDay()-22)/365) + 4*random.NormFloat64()
			pet, err := evaporation.Hargreaves(evaporation.Site{Latitude: 43.65}, evaporation.Day{Time: date, TempMin: temp - 5, TempMax: temp + 5})
			check(err)
			days[i] = freshet.Weather{Time: date, Step: 24 * time.Hour, Temp: temp, TempMax: temp + 5, PET: pet}
		}
		for range 8 {
			days[random.IntN(len(days))].Precip += total / 8
		}
		weather = append(weather, days...)
	}

	// Model. A valley of 52.5 km² in 500 m cells falls to the south, and a ninth of it is wooded.
	// A crop's stages and Manning's M are from Tables 3.2, 3.4 and 4.2; the soil and aquifer are guesses.
	const corn, woods = 1, 2
	outlet := raster.Cell{Row: 20, Col: 5}
	loam, err := richards.Texture("loam")
	check(err)
	creek := &grid.Watershed{
		Ground: raster.New(21, 10, 500, func(c raster.Cell) float64 {
			return 368 + 3*float64(outlet.Row-c.Row) + 7*math.Abs(float64(c.Col-outlet.Col))
		}),
		Outlet: outlet,
		Soils:  []grid.Soil{{Name: "loam", Layers: []richards.Layer{{Thickness: 2, Soil: loam}}}},
		LandMap: raster.New(21, 10, 500, func(c raster.Cell) float64 {
			if (10*c.Row+c.Col)%9 == 0 {
				return woods
			}
			return corn
		}),
		Lands: []grid.LandUse{
			{Code: corn, Name: "corn", Manning: 7.1, Detention: 2, Rotation: []grid.Crop{{Month: time.May, Stages: []grid.Stage{
				{Days: 1, Kc: 0.55}, {Days: 34, LAI: 0.72, RootDepth: 0.1, Kc: 0.55}, {Days: 78, LAI: 3.45, RootDepth: 0.9, Kc: 1.05},
				{Days: 132, LAI: 3.45, RootDepth: 0.9, Kc: 1.05}, {Days: 166, LAI: 2.5, RootDepth: 0.9, Kc: 0.55},
			}}}},
			{Code: woods, Name: "woods", Manning: 1.5, Detention: 2, Rotation: []grid.Crop{{Stages: []grid.Stage{{LAI: 2.9, RootDepth: 1.2, Kc: 1}}}}},
		},
		Aquifer:    grid.Aquifer{Layers: []grid.AquiferLayer{{Thickness: 10, Conductivity: 5, SpecificYield: 0.1}}},
		WaterTable: 1,
		Snow:       &snow.DegreeDay{Factor: 3.5},
	}

	// Run the creek as it is, and under two of the thesis's changes. The first year is a warm-up.
	comparison, err := model.Compare(context.Background(), creek, weather, []model.Scenario[*grid.Watershed]{
		{Name: "woods to corn", Edit: func(w *grid.Watershed) error { return w.ConvertLand([]int{woods}, corn) }},
		{Name: "tile drains", Edit: func(w *grid.Watershed) error { return w.SetDrains(0.6, 1e-7) }},
	}, model.CompareSettings{Warmup: 365, Peaks: 3})
	check(err)

	// Table, and any warnings.
	fmt.Print(comparison)
	fmt.Println("The gauge passed 283 mm. In the thesis, clearing adds 11% to runoff, and drains take 64% off high peaks.")

	// Figure.
	baseline := comparison[0].Result
	check(chart.Save("out/canagagigue.svg", chart.Hydrograph{
		Title: "Canagagigue Creek, 1994–95, on synthetic days", Unit: "mm/d", Time: baseline.Time, Precip: baseline.Precip,
		Simulated: []chart.Series{{Name: "As it is", Values: baseline.Flow}, {Name: "With tile drains", Values: comparison[2].Result.Flow}},
	}, chart.Settings{}))
	fmt.Println("The figure is out/canagagigue.svg.")
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
