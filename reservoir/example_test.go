package reservoir_test

import (
	"fmt"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/reservoir"
)

func ExampleLinear() {
	store := &reservoir.Linear{K: 240, Storage: 100}
	var out freshet.Flux
	store.Step(0, &freshet.Weather{Step: 24 * time.Hour}, &out)
	fmt.Printf("%.3f mm left, %.3f mm of baseflow\n", store.Storage, out.Baseflow)
	// Output: 90.484 mm left, 9.516 mm of baseflow
}
