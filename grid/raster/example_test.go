package raster_test

import (
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/freshet-hydro/freshet/grid/raster"
)

// Read a terrain model, move a gauge onto the stream, and clip the model to the gauge's catchment.
func Example() {
	const file = `ncols 5
nrows 3
xllcorner 1000
yllcorner 5000
cellsize 100
19 18 19 30 12
16 14 16 30 11
15 10 15 30 10`
	ground, err := raster.Read(strings.NewReader(file), raster.ReadSettings{})
	if err != nil {
		log.Fatal(err)
	}
	drainage, err := raster.NewDrainage(ground, raster.DrainageSettings{})
	if err != nil {
		log.Fatal(err)
	}
	outlet, err := drainage.Snap(1080, 5040, 100)
	if err != nil {
		log.Fatal(err)
	}
	catchment, err := drainage.Catchment(outlet)
	if err != nil {
		log.Fatal(err)
	}
	basin, err := ground.Clip(catchment)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v drains %.2f km²\n", outlet, drainage.Area.At(outlet))
	if err := basin.Write(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// row 2, column 1 (from 0) drains 0.09 km²
	// ncols 5
	// nrows 3
	// xllcorner 1000
	// yllcorner 5000
	// cellsize 100
	// NODATA_value -9999
	// 19 18 19 -9999 -9999
	// 16 14 16 -9999 -9999
	// 15 10 15 -9999 -9999
}
