package calibrate_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/freshet-hydro/freshet/calibrate"
)

// Find how fast a cup of tea cools, and how warm the room is.
func Example() {
	minutes := []float64{0, 5, 10, 20, 40}
	celsius := []float64{90, 74.5, 62.5, 45.8, 29.5}

	problem := calibrate.Problem{
		Params: []calibrate.Param{
			{Name: "room", Min: 0, Max: 40},
			{Name: "time constant", Min: 1, Max: 1000, Log: true},
		},
		Func: func(x []float64) (float64, error) {
			room, constant, squares := x[0], x[1], 0.0
			for i, t := range minutes {
				miss := room + (90-room)*math.Exp(-t/constant) - celsius[i]
				squares += miss * miss
			}
			return squares, nil
		},
	}
	best, err := calibrate.Minimize(context.Background(), problem, calibrate.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("room %.0f °C, time constant %.0f min\n", best.X[0], best.X[1])
	// Output: room 20 °C, time constant 20 min
}

// Follow Rosenbrock's curved valley down to its minimum at (1, 1).
func ExampleHookeJeeves() {
	problem := calibrate.Problem{
		Params: []calibrate.Param{{Min: -5, Max: 5}, {Min: -5, Max: 5}},
		Start:  []float64{-1.2, 1},
		Func: func(x []float64) (float64, error) {
			across, along := x[1]-x[0]*x[0], 1-x[0]
			return 100*across*across + along*along, nil
		},
	}
	best, err := calibrate.Minimize(context.Background(), problem, calibrate.Settings{Method: calibrate.HookeJeeves{}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f, converged: %t\n", best.X, best.Converged)
	// Output: [1.00 1.00], converged: true
}

// Ask which of a flood wave's parameters sets its peak.
func ExampleOneAtATime() {
	wave := calibrate.Simulation{
		Params: []calibrate.Param{{Name: "volume", Max: 1000}, {Name: "K", Min: 1, Max: 100}},
		Start:  []float64{100, 10},
		Func: func(x []float64) ([]float64, error) {
			flow := make([]float64, 24)
			for hour := range flow {
				flow[hour] = x[0] / x[1] * math.Exp(-float64(hour)/x[1])
			}
			return flow, nil
		},
	}
	table, err := calibrate.OneAtATime(context.Background(), wave, calibrate.OneAtATimeSettings{})
	if err != nil {
		log.Fatal(err)
	}
	for _, row := range table {
		fmt.Printf("%s +10%%: mean %+.1f%%, peak %+.1f%%\n", row.Name, row.Raised.Mean, row.Raised.Peak)
	}
	// Output:
	// volume +10%: mean +10.0%, peak +10.0%
	// K +10%: mean +1.1%, peak -9.1%
}

// Choose a whole number of culverts and their width, for the least cost that passes a flood.
func ExampleProblem_constraints() {
	problem := calibrate.Problem{
		Params: []calibrate.Param{{Name: "count", Min: 1, Max: 6, Integer: true}, {Name: "width", Min: 0.5, Max: 2}},
		Func:   func(x []float64) (float64, error) { return x[0] * (1 + x[1]*x[1]), nil },
		Constraints: []func(x []float64) float64{
			func(x []float64) float64 { return 20 - 1.5*x[0]*math.Pow(x[1], 2.5) }, // the flood, less what they carry
		},
	}
	best, err := calibrate.Minimize(context.Background(), problem, calibrate.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%g culverts, %.2f m wide\n", best.X[0], best.X[1])
	// Output: 3 culverts, 1.82 m wide
}
