// What sets the height of a Red River flood? This notebook runs the prairie
// snowmelt model of Li and Simonovic (2002) through one synthetic year,
// and raises each parameter by a tenth, as their Table II does.
package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/chart"
	"github.com/freshet-hydro/freshet/evaporation"
	"github.com/freshet-hydro/freshet/infiltration"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/snow"
)

func main() {
	// Data: a synthetic water year, with the paper's totals. The river flows north,
	// so each sub-basin is 1.5 °C colder than the one above.
	monthly := [12]float64{13, 13, 28, 28, 100, 115, 105, 28, 24, 20, 13, 13} // mm, from January on
	forcing := model.Forcing{Weather: map[string][]freshet.Weather{}}
	random, anomaly := rand.New(rand.NewPCG(1, 1)), 0.0
	for i := range 365 {
		w := freshet.Weather{Time: time.Date(2000, time.October, 1+i, 0, 0, 0, 0, time.UTC), Step: 24 * time.Hour}
		anomaly = 0.75*anomaly + 3*random.NormFloat64()
		w.Temp = 5 - 17.5*math.Cos(2*math.Pi*float64(w.Time.YearDay()-18)/365) + anomaly
		if random.IntN(3) == 0 { // ten wet days a month
			w.Precip = monthly[w.Time.Month()-1] / 10 * random.ExpFloat64()
		}
		for _, name := range []string{"upper", "middle", "lower"} {
			forcing.Weather[name] = append(forcing.Weather[name], w)
			w.Temp -= 1.5
		}
	}

	// Model: three sub-basins of five tanks, with the paper's Table I. The paper prints
	// nothing else, so the main values below are from a fit to the real river's 1987 to
	// 1996. That fit gives a quarter of the 1997 peak: calibrate before you forecast.
	river := model.RedRiver()
	for name := range forcing.Weather {
		tanks := river.Node(name).Process.(model.Stack)
		pack, canopy, soil := tanks[0].(*snow.DegreeDay), tanks[1].(*evaporation.Canopy), tanks[2].(*infiltration.TwoLayer)
		pack.Factor, pack.Threshold = 1.59, 4 // α/c1 in mm/°C/d, and °C
		canopy.InterceptFirst = true          // equation 3
		canopy.Winter, canopy.Factor, canopy.RefreezeDays = 0.54, 0.6, 17
		soil.Infiltration, soil.InfiltrationExponent, soil.Exponent, soil.Frost.RefreezeDays = 500, 1.6, 1, 17
		soil.Upper.Factor, soil.Upper.Interflow, soil.Upper.Percolation = 0.067, 0.022, 0.014
	}
	delays := must(model.NewSpace(river, []model.Free{
		{Path: "upper.Reach.Delay"}, {Path: "middle.Reach.Delay"}, {Path: "lower.Reach.Delay"},
		{Path: "Grand Forks.Reach.Delay"}, {Path: "Emerson.Reach.Delay"},
	}))
	river = delays.At([]float64{602, 834, 864, 234, 40}) // h

	// Run: a run moves a model's stores on, so each takes a copy.
	run := func(river *model.Network) *model.NetworkResult {
		return must(model.RunNetwork(context.Background(), model.Clone(river), forcing, model.NetworkRunSettings{}))
	}
	base := run(river)
	for _, warning := range base.Warnings {
		fmt.Println("warning:", warning)
	}

	// Table: the crests, and how the one at Emerson answers to each parameter.
	figure := chart.Hydrograph{Title: "The Red River in a synthetic year", Time: base.Time, Unit: "m³/s"}
	for _, gauge := range []string{"Grand Forks", "Emerson", "Ste Agathe"} {
		flow := base.Flow[gauge]
		crest := slices.Index(flow, slices.Max(flow))
		fmt.Printf("%-11s crests at %4.0f m³/s on %s\n", gauge, flow[crest], base.Time[crest].Format("2 January"))
		figure.Simulated = append(figure.Simulated, chart.Series{Name: gauge, Values: flow})
	}
	fmt.Printf("\nEmerson's peak, %%, for +10%% in  paper (1996)  ours (synthetic)\n")
	for _, row := range []struct {
		symbol, path string
		paper        float64
	}{
		{"α", "DegreeDay.Factor", 5.19}, {"S3n", "Upper.Capacity", -0.92}, {"TImax", "Frost.ThawSum", 3.46},
		{"TCmax", "Canopy.GrowthSum", 0}, {"cc", "Canopy.GrowthExponent", 0}, {"ci", "Frost.Exponent", 0.72},
		{"Cmax", "Canopy.Capacity", -0.02},
	} {
		scaled := must(model.NewSpace(river, []model.Free{{Path: row.path, Min: 0.9, Max: 1.1, Multiply: true}}))
		change := slices.Max(run(scaled.At([]float64{1.1})).Flow["Emerson"])/slices.Max(base.Flow["Emerson"]) - 1
		fmt.Printf("%-6s %-23s %13.2f %17.2f\n", row.symbol, row.path, row.paper, 100*change)
	}

	// Figure.
	const path = "out/notebooks/redriver.png"
	if err := chart.Save(path, figure, chart.Settings{}); err != nil {
		log.Fatal(err)
	}
	fmt.Println("\nThe figure is in", path)
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}
