package calibrate_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/freshet-hydro/freshet/calibrate"
)

// A river has topped its bank in 3 of 20 years. The posterior of the yearly chance is a beta, with the mean 4/22.
func ExampleSample() {
	problem := calibrate.Problem{
		Params: []calibrate.Param{{Name: "chance", Min: 0, Max: 1}},
		Func:   func(x []float64) (float64, error) { return -3*math.Log(x[0]) - 17*math.Log(1-x[0]), nil },
	}
	samples, err := calibrate.Sample(context.Background(), problem, calibrate.SampleSettings{})
	if err != nil {
		log.Fatal(err)
	}
	var mean float64
	for _, x := range samples.Draws {
		mean += x[0] / float64(len(samples.Draws))
	}
	fmt.Printf("mean %.2f, converged %v\n", mean, samples.Converged)
	// Output: mean 0.18, converged true
}
