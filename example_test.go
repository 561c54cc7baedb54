package freshet_test

import (
	"fmt"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/reservoir"
	"github.com/freshet-hydro/freshet/snow"
)

// Any two processes join by hand: what one drains, the next takes. Package
// model does this for whole records, and keeps the balance.
func Example() {
	pack, ground := &snow.DegreeDay{Factor: 3, Storage: 40}, &reservoir.Linear{K: 48}
	w := freshet.Weather{Step: 24 * time.Hour, Precip: 5, Temp: 6}

	var out freshet.Flux
	melt := pack.Step(w.Precip, &w, &out)
	ground.Step(melt, &w, &out)
	fmt.Printf("%.1f mm of rain and melt, %.1f mm of runoff\n", melt, out.Runoff())
	// Output: 23.0 mm of rain and melt, 4.9 mm of runoff
}
