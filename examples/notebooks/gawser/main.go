// Which soils shed a storm? GAWSER (Whiteley and Ghate, 1978) on two storms of
// Canagagigue Creek, Ontario: one on wet ground in May, and one of twice its size
// on dry ground in August. The depths are the report's; their course in time is synthetic.
package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/chart"
	"github.com/freshet-hydro/freshet/model"
)

func main() {
	// Data. The depths and the report's results are from its Tables 6 and 10, and the share of
	// the land that drains to tiles from Table 13. The deficits are ours, and August's runoff
	// depends on its own: 140 mm suits Table 19's better drained soils, and 120 mm its poorer ones.
	printed := []struct {
		date                 string
		depth, hours         float64 // of rain, mm and h
		deficit, tiled       float64 // mm below field capacity; percent of the area
		runoff, well, poorly float64 // the report's storm runoff, and two soils' overland runoff, mm
	}{
		{"1974-05-16", 56, 6, 0, 76.9, 51.1, 32.7, 46.3},
		{"1975-08-23", 108, 6, 140, 36.4, 11.2, 0, 13.7},
	}
	var storms []model.Storm
	for _, p := range printed {
		start, err := time.Parse(time.DateOnly, p.date)
		check(err)
		weather := make([]freshet.Weather, 4*48) // four days of half-hours
		for i := range weather {
			hour := (float64(i) + 0.5) / 2
			triangle := max(1-math.Abs(2*hour/p.hours-1), 0)
			weather[i] = freshet.Weather{
				Time: start.Add(time.Duration(i) * 30 * time.Minute), Step: 30 * time.Minute,
				Precip: p.depth / p.hours * triangle, Temp: 15, TempMax: 15,
			}
		}
		storms = append(storms, model.Storm{Name: p.date, Weather: weather, Deficit: p.deficit, Start: tile(p.tiled)})
	}

	// Model. Table 2's soils, in percent, make nine zones; water takes an hour along the stream.
	creek := model.GAWSER(model.SoilAreas{Impervious: 2.84, Well: 35.48, Imperfect: 31.32, Poor: 17.62, VeryPoor: 12.74}, 1)

	// Run. Each storm gets a fresh copy of the creek. Nothing is fitted.
	results, err := model.RunStorms(context.Background(), creek, storms, model.StormRunSettings{})
	check(err)

	// Table. Zone 1 is the well drained soil with tiles, and zone 5 the poorly drained.
	fmt.Println("mm, report / ours  rain   storm runoff   overland, well drained   poorly drained")
	for i, r := range results {
		p := printed[i]
		fmt.Printf("%-17s %5.0f %7.1f / %4.1f %17.1f / %4.1f %9.1f / %4.1f\n", r.Name, p.depth,
			p.runoff, r.Run.Balance.Runoff, p.well, r.Zones[1].Overland, p.poorly, r.Zones[5].Overland)
		for _, warning := range r.Run.Warnings {
			fmt.Println("warning:", warning)
		}
	}

	// Figure. In May the surface makes the peak, and the tiles the long recession.
	may := results[0].Run
	check(chart.Save("out/gawser.svg", chart.Components{
		Title: "Canagagigue Creek, 16 May 1974, on synthetic rain", Unit: "mm per half-hour", Time: may.Time,
		Parts: []chart.Series{{Name: "Tile flow", Values: may.Interflow}, {Name: "Overland flow", Values: may.Overland}},
	}, chart.Settings{}))
	fmt.Println("The figure is out/gawser.svg.")
}

// tile returns a storm's Start, which lets so many percent of the creek's area drain to tiles.
// After the impervious zone, each soil has two: one tiled, and one that recharges the groundwater.
func tile(percent float64) func(freshet.Process) {
	return func(creek freshet.Process) {
		zones := creek.(*model.Routed).Process.(model.Stack)[1].(model.Mosaic)
		share := percent / (100 - zones[0].Area)
		for i := 1; i < len(zones); i += 2 {
			soil := zones[i].Area + zones[i+1].Area
			zones[i].Area, zones[i+1].Area = soil*share, soil*(1-share)
		}
	}
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
