package model_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/reservoir"
	"github.com/freshet-hydro/freshet/routing"
)

// Marsh is a caller's own process. It evaporates, and spills what it cannot hold.
// The tags are all that it takes to be calibrated, cloned and saved.
type Marsh struct {
	Capacity float64 `param:"5,300,log" unit:"mm"`
	Storage  float64 `state:"" unit:"mm"`
}

func (m *Marsh) Step(water float64, w *freshet.Weather, out *freshet.Flux) (drained float64) {
	evaporated := min(max(w.PET-out.Evaporated, 0), m.Storage+water)
	out.Evaporated += evaporated
	held := m.Storage + water - evaporated
	m.Storage = min(held, m.Capacity)
	return held - m.Storage
}

func (m *Marsh) Stored() float64 { return m.Storage }

func (m *Marsh) Validate(time.Duration) error {
	if !(m.Capacity > 0) {
		return errors.New("Marsh.Capacity must be above 0")
	}
	return nil
}

// A process of one's own goes into a network, which is calibrated at two gauges.
// The flows are synthetic, so the fit can recover the values that made them.
func Example_ownProcessInNetwork() {
	river := func(capacity, k, delay float64) *model.Network {
		return &model.Network{Nodes: []model.Node{
			{Name: "hills", To: "town", Area: 120, Process: &reservoir.Linear{K: k}, Reach: &routing.SMTH3{Delay: delay}},
			{Name: "dam", To: "town", Inflow: true},
			{Name: "town", Area: 80, Weather: "hills", Process: model.Stack{&Marsh{Capacity: capacity}, &reservoir.Linear{K: 48}}},
		}}
	}
	weather, release := make([]freshet.Weather, 200), make([]float64, 200)
	for i := range weather {
		weather[i] = freshet.Weather{Time: time.Date(2001, 4, 1+i, 0, 0, 0, 0, time.UTC), Step: 24 * time.Hour, Temp: 12, PET: 2}
		if i%9 == 0 {
			weather[i].Precip = 40
		}
		release[i] = 1.5 // m³/s
	}
	forcing := model.Forcing{
		Weather: map[string][]freshet.Weather{"hills": weather},
		Inflow:  map[string][]float64{"dam": release},
	}
	ctx := context.Background()
	gauged, err := model.RunNetwork(ctx, river(60, 100, 30), forcing, model.NetworkRunSettings{Gauges: []string{"hills", "town"}})
	if err != nil {
		log.Fatal(err)
	}

	fitted, err := model.FitNetwork(ctx, river(20, 20, 10), forcing, gauged.Flow, model.FitSettings{
		Free: []model.Free{{Path: "Marsh.Capacity"}, {Path: "hills.Linear.K"}, {Path: "hills.Reach.Delay"}},
	})
	if err != nil {
		log.Fatal(err)
	}
	for _, p := range fitted.Params {
		fmt.Printf("%s = %.0f %s\n", p.Path, p.Value, p.Unit)
	}
	fmt.Printf("mean NSE %.3f\n", fitted.Score)
	// Output:
	// Marsh.Capacity = 60 mm
	// hills.Linear.K = 100 h
	// hills.Reach.Delay = 30 h
	// mean NSE 1.000
}
