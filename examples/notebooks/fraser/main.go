// How many days of warning do the Fraser's gauges give? This notebook makes two
// synthetic freshets with the snowmelt model of Pipes, Quick and Russell, fits their
// reach forecast on the first, and forecasts the second at Hope.
package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/chart"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/reservoir"
	"github.com/freshet-hydro/freshet/routing"
	"github.com/freshet-hydro/freshet/snow"
)

func main() {
	// Data: the river's reaches, each about a day long, and the land that drains to
	// each gauge and to none above it, in km².
	reaches := routing.PipesQuick{
		{From: []string{"shelley", "nechako", "quesnel"}, To: "marguerite"},
		{From: []string{"marguerite", "chilcotin"}, To: "texas_creek"},
		{From: []string{"texas_creek", "thompson"}, To: "hope"},
	}
	areas := map[string]float64{
		"shelley": 32400, "nechako": 42700, "quesnel": 11500, "marguerite": 27400,
		"chilcotin": 19200, "texas_creek": 20800, "thompson": 55400, "hope": 7600,
	}
	// Synthetic weather at 600 m, from April to August.
	weather := func(year int) (days []freshet.Weather) {
		random, anomaly := rand.New(rand.NewPCG(uint64(year), 1)), 0.0
		for i := range 153 {
			w := freshet.Weather{Time: time.Date(year, time.April, 1+i, 0, 0, 0, 0, time.UTC), Step: 24 * time.Hour}
			anomaly = 0.75*anomaly + 2*random.NormFloat64()
			w.TempMax = 8 - 15*math.Cos(2*math.Pi*float64(w.Time.YearDay()-18)/365) + anomaly
			if random.IntN(3) == 0 {
				w.Precip = 4 * random.ExpFloat64()
			}
			days = append(days, w)
		}
		return days
	}

	// Model: every sub-basin melts by elevation band, and its snowline retreats as the
	// season's 350 mm run off. The paper prints no constants, so these are only plausible.
	subBasin := func(gauge string) model.Node {
		basin := model.Fraser([]snow.Band{{Elevation: 1000, Area: 1}, {Elevation: 1500, Area: 1}, {Elevation: 2000, Area: 1}}, 600)
		pack, ground := basin.Process.(model.Stack)[0].(*snow.Snowline), basin.Process.(model.Stack)[1].(*reservoir.Linear)
		pack.Winter, pack.BareRunoff, pack.RunoffDepletes = 0, 0, true // the paper's single season
		pack.Factor, pack.Storage, ground.Storage = 1.5, 350, 15       // k1 in mm/°C/d, RST in mm, and mm
		return model.Node{Name: gauge, Area: areas[gauge], Process: basin, Weather: "station"}
	}
	river := &model.Network{Nodes: []model.Node{subBasin("hope")}}
	for _, reach := range reaches {
		for _, gauge := range reach.From {
			node := subBasin(gauge)
			node.To, node.Reach = reach.To, &routing.SMTH3{Delay: 24}
			river.Nodes = append(river.Nodes, node)
		}
	}

	// Run: two freshets stand in for the gauges' records. Fit O(j+1) = I(j) + K·(O(j) − I(j−1))
	// on the first, and forecast from each day of the second.
	season := func(year int) *model.NetworkResult {
		forcing := model.Forcing{Weather: map[string][]freshet.Weather{"station": weather(year)}}
		result := must(model.RunNetwork(context.Background(), model.Clone(river), forcing, model.NetworkRunSettings{}))
		for _, warning := range result.Warnings {
			fmt.Println("warning:", warning)
		}
		return result
	}
	past, present := season(2001), season(2002)
	reaches = must(reaches.Fit(past.Flow, routing.PipesQuickSettings{}))
	hope, ahead := present.Flow["hope"], must(reaches.Hindcast(present.Flow, nil, 4))["hope"]

	// Table: each reach's K, and the mean error at Hope from May on, beside that of "no change".
	for _, reach := range reaches {
		fmt.Printf("K = %.2f above %s\n", reach.K, reach.To)
	}
	const may = 30
	fmt.Println("\ndays ahead  reaches  persistence")
	for h, forecast := range ahead {
		var miss, persisted float64
		for i := may; i < len(hope); i++ {
			miss += math.Abs(forecast[i]/hope[i] - 1)
			persisted += math.Abs(hope[i-h-1]/hope[i] - 1)
		}
		days := float64(len(hope) - may)
		fmt.Printf("%10d %7.1f%% %11.1f%%\n", h+1, 100*miss/days, 100*persisted/days)
	}
	fmt.Println("This river is synthetic. On the real one the paper has K = 0.76 to 0.98, and about 6% at four days.")

	// Figure.
	const path = "out/notebooks/fraser.png"
	figure := chart.Hydrograph{Title: "A synthetic freshet at Hope", Time: present.Time[may:], Unit: "m³/s", Simulated: []chart.Series{
		{Name: "synthetic gauge", Values: hope[may:]}, {Name: "forecast four days before", Values: ahead[3][may:]},
	}}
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
