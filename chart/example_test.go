package chart_test

import (
	"fmt"
	"log"
	"math"
	"strings"
	"time"

	"github.com/freshet-hydro/freshet/chart"
)

func Example() {
	var days []time.Time
	for d := range 5 {
		days = append(days, time.Date(2024, time.April, 1+d, 0, 0, 0, 0, time.UTC))
	}
	storm := chart.Hydrograph{
		Title:     "An April storm",
		Time:      days,
		Precip:    []float64{0, 24, 6, 0, 0},
		Observed:  []float64{1.1, 4.0, math.NaN(), 3.2, 2.0},
		Simulated: []chart.Series{{Name: "Model", Values: []float64{1.0, 4.4, 5.1, 3.0, 1.9}}},
		Unit:      "m³/s",
	}

	// chart.Save("storm.png", storm, chart.Settings{}) would write a file.
	var page strings.Builder
	if err := chart.WriteSVG(&page, storm, chart.Settings{}); err != nil {
		log.Fatal(err)
	}
	fmt.Println(strings.Contains(page.String(), "Flow (m³/s)"))

	storm.Precip = storm.Precip[:4]
	fmt.Println(chart.WriteSVG(&page, storm, chart.Settings{}))
	// Output:
	// true
	// chart.Hydrograph: Precip has 4 values and Time has 5; they must match
}
