package objective_test

import (
	"context"
	"fmt"
	"io"
	"log"
	"slices"

	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/chart"
	"github.com/freshet-hydro/freshet/internal/synthetic"
	"github.com/freshet-hydro/freshet/model/objective"
)

// Ask which parameter sets the highest flow of a synthetic year, and draw the answer.
func ExampleObjective_Problem() {
	ctx, weather := context.Background(), synthetic.Weather(365, 1)
	peak := objective.Target{Loss: func(flow []float64) (float64, error) { return slices.Max(flow), nil }}
	o, err := objective.New(ctx, basin(3, 600), weather, []objective.Target{peak}, objective.Settings{Free: free})
	if err != nil {
		log.Fatal(err)
	}
	indices, err := calibrate.Sobol(ctx, o.Problem(ctx), calibrate.SobolSettings{Samples: 512})
	if err != nil {
		log.Fatal(err)
	}

	var bars chart.Sobol
	for _, p := range indices {
		if p.Warning != "" {
			fmt.Println(p.Warning)
		}
		fmt.Printf("%s: %.1f of the variance alone\n", p.Name, p.First)
		bars.Names, bars.First, bars.Total = append(bars.Names, p.Name), append(bars.First, p.First), append(bars.Total, p.Total)
		bars.FirstIntervals = append(bars.FirstIntervals, [2]float64{p.FirstLower, p.FirstUpper})
		bars.TotalIntervals = append(bars.TotalIntervals, [2]float64{p.TotalLower, p.TotalUpper})
	}
	if err := chart.WriteSVG(io.Discard, bars, chart.Settings{}); err != nil { // or chart.Save
		log.Fatal(err)
	}
	// Output:
	// DegreeDay.Factor: 0.1 of the variance alone
	// Linear.K: 0.8 of the variance alone
}

// The synthetic flow here has a melt factor of 2, and a penalty pulls the fit towards 4.
func ExampleObjective_Problem_penalty() {
	ctx, weather := context.Background(), synthetic.Weather(365, 1)
	flow, _ := observe(basin(2, 200), weather)
	o, err := objective.New(ctx, basin(3, 600), weather, []objective.Target{{Observed: flow}}, objective.Settings{Free: free})
	if err != nil {
		log.Fatal(err)
	}
	penalty := func(x []float64) float64 { return 10 * (x[0] - 4) * (x[0] - 4) }

	problem := o.Problem(ctx)
	batch := problem.Batch // with a Store among the targets, wrap FuncContext
	problem.Batch = func(trials []calibrate.Trial) error {
		err := batch(trials)
		for i := range trials {
			trials[i].Loss += penalty(trials[i].X)
		}
		return err
	}
	best, err := calibrate.Minimize(ctx, problem, calibrate.Settings{Budget: 300})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("the melt factor is %.1f\n", best.X[0])
	// Output: the melt factor is 4.0
}

// The synthetic flow and snow here come from different melt factors, so no model meets both.
func ExampleObjective_Front() {
	ctx, weather := context.Background(), synthetic.Weather(365, 1)
	flow, _ := observe(basin(2, 200), weather)
	_, snow := observe(basin(5, 200), weather)

	targets := []objective.Target{{Name: "flow", Observed: flow}, {Name: "snow", Store: "DegreeDay", Observed: snow}}
	o, err := objective.New(ctx, basin(3, 600), weather, targets, objective.Settings{Free: free})
	if err != nil {
		log.Fatal(err)
	}
	front, err := o.Front(ctx, calibrate.ParetoSettings{Budget: 1000})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("the melt factor runs from %.1f to %.1f\n", front.Points[0].X[0], front.Points[len(front.Points)-1].X[0])

	dots := chart.Front{Objectives: []chart.Axis{{Label: "1 − NSE of flow"}, {Label: "1 − NSE of snow"}}}
	for _, p := range front.Points {
		dots.Points = append(dots.Points, p.Losses)
	}
	if err := chart.WriteSVG(io.Discard, dots, chart.Settings{}); err != nil { // or chart.Save
		log.Fatal(err)
	}
	// Output: the melt factor runs from 2.0 to 5.0
}
