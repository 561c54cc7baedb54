package richards_test

import (
	"fmt"
	"log"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/grid/richards"
)

func ExampleColumn() {
	loam, err := richards.Texture("loam")
	if err != nil {
		log.Fatal(err)
	}
	column := &richards.Column{Layers: []richards.Layer{{Thickness: 1, Soil: loam}}}
	var out freshet.Flux
	column.Step(50, &freshet.Weather{Step: time.Hour}, &out)
	if err := column.Err(); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f mm of a 50 mm storm ran off\n", out.Overland)
	// Output: 30 mm of a 50 mm storm ran off
}

func ExampleBatch() {
	names := []string{"sand", "loam", "clay"}
	var profiles [][]richards.Layer
	for _, name := range names {
		soil, err := richards.Texture(name)
		if err != nil {
			log.Fatal(err)
		}
		profiles = append(profiles, []richards.Layer{{Thickness: 1, Soil: soil}})
	}
	batch, err := richards.NewBatch(richards.Cells(profiles[0]), profiles, richards.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	for i := range batch.Forcing {
		batch.Forcing[i].Rain = 50
	}
	if err := batch.Advance(time.Hour); err != nil {
		log.Fatal(err)
	}
	for i, name := range names {
		fmt.Printf("%s took %.0f mm\n", name, batch.Flux[i].Infiltrated)
	}
	// Output:
	// sand took 50 mm
	// loam took 20 mm
	// clay took 2 mm
}
