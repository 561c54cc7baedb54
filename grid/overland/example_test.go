package overland_test

import (
	"fmt"
	"log"
	"time"

	"github.com/freshet-hydro/freshet/grid/overland"
)

// An hour of rain at 36 mm/h falls on a paved slope, 200 m long and 10 m wide.
func Example() {
	slope := overland.Terrain{Rows: 20, Cols: 1, CellSize: 10, Outlets: []overland.Outlet{{Row: 19, Slope: 0.01}}}
	for row := range slope.Rows {
		slope.Ground = append(slope.Ground, 100-0.1*float64(row))
		slope.Manning = append(slope.Manning, 60)
	}
	surface, err := overland.New(slope, overland.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	for i := range surface.Source {
		surface.Source[i] = 0.036 / 3600
	}
	outflow, err := surface.Advance(time.Hour)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f L/s; %.0f m³ have left and %.0f m³ are on the way\n", 1000*surface.Discharge(), outflow, surface.Stored())
	// Output: 20 L/s; 61 m³ have left and 11 m³ are on the way
}
