package frequency_test

import (
	"context"
	"fmt"
	"log"

	"github.com/freshet-hydro/freshet/metrics/frequency"
)

func ExampleFit() {
	peaks := []float64{212, 148, 305, 176, 0, 264, 131, 420, 198, 237, 159, 342, 187, 281, 224} // synthetic, m³/s
	curve, err := frequency.Fit(peaks, frequency.Settings{Distribution: frequency.LogPearsonIII, RegionalSkew: 0.2, RegionalSkewMSE: 0.12})
	if err != nil {
		log.Fatal(err)
	}
	flood, err := curve.Flood(50)
	if err != nil {
		log.Fatal(err)
	}
	lower, upper, err := curve.Limits(context.Background(), []float64{50}, frequency.LimitSettings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f m³/s, from %.0f to %.0f\n%s\n", flood, lower[0], upper[0], curve.Warnings[0])
	// Output:
	// 466 m³/s, from 366 to 797
	// Zeros and low outliers, below 131, make up 1 of the 15 peaks. The curve does not describe floods that small.
}
