package evaporation_test

import (
	"fmt"
	"log"
	"time"

	"github.com/freshet-hydro/freshet/evaporation"
)

// Example 18 of FAO-56: Uccle, near Brussels, on 6 July.
func ExampleFAO56() {
	site := evaporation.Site{Latitude: 50.8, Elevation: 100}
	date := time.Date(2001, time.July, 6, 0, 0, 0, 0, time.UTC)
	pet, err := evaporation.FAO56(site, evaporation.Day{
		Time: date, TempMin: 12.3, TempMax: 21.5, HumidityMin: 63, HumidityMax: 84,
		Wind: evaporation.WindAt2m(10/3.6, 10), Radiation: site.Radiation(date, 9.25),
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f mm\n", pet)
	// Output: 3.88 mm
}
