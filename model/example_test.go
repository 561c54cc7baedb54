package model_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/reservoir"
	"github.com/freshet-hydro/freshet/snow"
)

// Bucket is a caller's own process: it evaporates, and spills when it is full.
type Bucket struct {
	Capacity float64 `param:"5,300,log" unit:"mm"`
	Storage  float64 `state:"" unit:"mm"`
}

func (b *Bucket) Step(water float64, w *freshet.Weather, out *freshet.Flux) (drained float64) {
	evaporated := min(w.PET, b.Storage+water)
	out.Evaporated += evaporated
	held := b.Storage + water - evaporated
	b.Storage = min(held, b.Capacity)
	return held - b.Storage
}

func (b *Bucket) Stored() float64 { return b.Storage }

func (b *Bucket) Validate(time.Duration) error {
	if !(b.Capacity > 0) {
		return errors.New("Bucket.Capacity must be above 0")
	}
	return nil
}

// syntheticSeasons returns daily weather with a storm every ninth day.
func syntheticSeasons(days int) []freshet.Weather {
	weather := make([]freshet.Weather, days)
	for i := range weather {
		temp := 6 - 14*math.Cos(2*math.Pi*float64(i)/365)
		weather[i] = freshet.Weather{Time: time.Date(2001, 1, 1+i, 0, 0, 0, 0, time.UTC), Step: 24 * time.Hour, Temp: temp, PET: max(0, temp/5)}
		if i%9 == 0 {
			weather[i].Precip = 22
		}
	}
	return weather
}

// A process of one's own is stacked between two built-in ones, and all three
// are calibrated. The flow is synthetic, so the fit can recover what made it.
func ExampleFit() {
	ctx, weather := context.Background(), syntheticSeasons(730)
	truth := model.Stack{&snow.DegreeDay{Factor: 4}, &Bucket{Capacity: 80}, &reservoir.Linear{K: 120}}
	gauge, err := model.Run(ctx, truth, weather, model.RunSettings{})
	if err != nil {
		log.Fatal(err)
	}

	guess := model.Stack{&snow.DegreeDay{Factor: 2}, &Bucket{Capacity: 20}, &reservoir.Linear{K: 500}}
	fitted, err := model.Fit(ctx, guess, weather, gauge.Flow, model.FitSettings{
		Free: []model.Free{{Path: "DegreeDay.Factor"}, {Path: "Bucket.Capacity"}, {Path: "Linear.K"}},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("NSE %.3f\n", fitted.Score)
	for _, p := range fitted.Params {
		fmt.Printf("%s = %.0f %s\n", p.Path, p.Value, p.Unit)
	}
	// Output:
	// NSE 1.000
	// DegreeDay.Factor = 4 mm/°C/d
	// Bucket.Capacity = 80 mm
	// Linear.K = 120 h
}

func ExampleSnapshot() {
	saved, err := model.Snapshot(model.Stack{&reservoir.Linear{K: 240, Storage: 12.5}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(string(saved))

	resumed := model.Stack{&reservoir.Linear{}}
	if err := model.Restore(resumed, saved); err != nil {
		log.Fatal(err)
	}
	fmt.Println(resumed.Stored(), "mm")
	// Output:
	// {
	//  "format": "freshet-snapshot",
	//  "version": 1,
	//  "parts": {
	//   "": "Stack",
	//   "Linear": "Linear"
	//  },
	//  "values": {
	//   "Linear.DeepK": 0,
	//   "Linear.K": 240,
	//   "Linear.Storage": 12.5
	//  }
	// }
	// 12.5 mm
}
