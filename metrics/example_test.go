package metrics_test

import (
	"fmt"
	"log"
	"math"

	"github.com/freshet-hydro/freshet/metrics"
)

func Example() {
	obs := []float64{1, math.NaN(), 3, 5} // the gauge missed a day
	sim := []float64{1, 99, 4, 5}
	nse, err := metrics.NSE(obs, sim)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("NSE %.3f\n", nse)

	_, err = metrics.NSE(obs, []float64{1, 2, math.NaN(), 5})
	fmt.Println(err)
	// Output:
	// NSE 0.875
	// metrics.NSE: sim[2] is NaN; it must be finite
}

// Whichever way a score runs, less loss is better.
func ExampleMetric_Loss() {
	obs, sim := []float64{1, 3, 5}, []float64{1, 4, 5}
	for _, metric := range []metrics.Metric{metrics.ByNSE(), metrics.ByRMSE()} {
		loss, err := metric.Loss(obs, sim)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%v %.3f\n", metric, loss)
	}
	// Output:
	// nse 0.125
	// rmse 0.577
}
