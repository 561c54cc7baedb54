package uncertainty_test

import (
	"context"
	"fmt"
	"log"

	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/internal/synthetic"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/model/uncertainty"
	"github.com/freshet-hydro/freshet/reservoir"
)

// Synthetic flow determines a reservoir's constant, but after a warm-up says nothing of the water that it began with.
func ExampleFit() {
	weather := synthetic.Weather(800, 1)
	process := &reservoir.Linear{K: 60}
	obs := gauged(process, weather, 0.6, 0.3, 0.1, 1)

	posterior, err := uncertainty.Fit(context.Background(), process, weather, obs, uncertainty.Settings{
		Free:     []model.Free{{Path: "K"}, {Path: "Storage", Min: 0, Max: 50}},
		Warmup:   60,
		Sampling: calibrate.SampleSettings{Budget: 20_000, Chains: 8},
	})
	if err != nil {
		log.Fatal(err)
	}
	for _, p := range posterior.Params {
		fmt.Println(p.Path, "is", p.Finding)
	}
	// Output:
	// K is determined
	// Storage is not determined
}
