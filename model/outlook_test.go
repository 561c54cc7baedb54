package model_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/synthetic"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/reservoir"
	"github.com/freshet-hydro/freshet/routing"
	"github.com/freshet-hydro/freshet/series"
)

// After a storm the headwater recedes, and its runoff model tells the river
// forecast so. A Forecaster, or any other source, goes in the same way.
func ExampleOutlooks() {
	const area, day = 864.0, 24 * time.Hour // km², so that 1 mm a day is 10 m³/s
	ctx, today := context.Background(), time.Date(2001, 6, 1, 0, 0, 0, 0, time.UTC)
	weather := freshet.Weather{Time: today, Step: day, Temp: 15}
	basin := &reservoir.Linear{K: 120, Storage: 55}
	river := routing.PipesQuick{{From: []string{"headwater"}, To: "town", K: 0.9}}
	past := map[string][]float64{"headwater": {120, 100}, "town": {140, 120}} // m³/s
	show := func(source string, headwater []float64) {
		forecast, err := river.Forecast(past, map[string][]float64{"headwater": headwater}, 3)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%-10s %.0f\n", source, forecast["town"])
	}
	show("held", nil)

	outlooks, err := model.Outlooks(ctx, model.Clone(basin), []freshet.Weather{weather}, []float64{100}, 2)
	if err != nil {
		log.Fatal(err)
	}
	show("outlook", outlooks[0])

	forecaster, err := model.NewForecaster(basin, model.ForecasterSettings{})
	if err != nil {
		log.Fatal(err)
	}
	if err := forecaster.Update(weather, series.FlowToDepth(100, area, day)); err != nil {
		log.Fatal(err)
	}
	rain := []freshet.Weather{{Time: today.Add(day), Step: day, Temp: 15, Precip: 30}, {Time: today.Add(2 * day), Step: day, Temp: 15}}
	ahead, err := forecaster.Forecast(ctx, 2, model.ForecastSettings{Weather: [][]freshet.Weather{rain}})
	if err != nil {
		log.Fatal(err)
	}
	flows := ahead.Quantile(0.5)
	for i, depth := range flows {
		flows[i] = series.DepthToFlow(depth, area, day)
	}
	show("more rain", flows)
	// Output:
	// held       [100 100 100]
	// outlook    [100 82 67]
	// more rain  [100 110 116]
}

func TestOutlooksRecedeFromTheReading(t *testing.T) {
	weather := slices.Repeat([]freshet.Weather{{Step: 24 * time.Hour}}, 4)
	weather[1].Precip = 10
	got, err := model.Outlooks(t.Context(), &reservoir.Linear{K: 48}, weather, []float64{5, math.NaN(), 80, 0}, 2)
	// No simulated flow, no reading, a recession of e^(−1/2) a day, and a dry gauge.
	want := [][]float64{nil, nil, {80 * math.Exp(-0.5), 80 * math.Exp(-1)}, {0, 0}}
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(1e-12, 0)); err != nil || diff != "" {
		t.Error(err, diff)
	}
}

func TestOutlooksLiveEqualThoseOfTheWholeRecord(t *testing.T) {
	weather := synthetic.Weather(250, 1)
	obs := simulate(t, model.FiveTank(), weather)
	whole, err := model.Outlooks(t.Context(), model.Fraser(fraserBands(), 700), weather, obs, 3)
	if err != nil {
		t.Fatal(err)
	}
	live := model.Fraser(fraserBands(), 700)
	for i := range weather {
		today, err := model.Outlooks(t.Context(), live, weather[i:i+1], obs[i:i+1], 3)
		if err != nil || !cmp.Equal(today[0], whole[i]) {
			t.Fatalf("step %d: %v, %v; want %v", i, today, err, whole[i])
		}
	}
}

func TestOutlooksRefusals(t *testing.T) {
	weather := synthetic.Weather(2, 1)
	outlooks := func(ctx context.Context, k float64, obs []float64, lead int) error {
		_, err := model.Outlooks(ctx, &reservoir.Linear{K: k}, weather, obs, lead)
		return err
	}
	errorContains(t, outlooks(t.Context(), 24, []float64{1}, 1), "1 observations for 2 steps")
	errorContains(t, outlooks(t.Context(), 24, []float64{1, -9}, 1), "2000-10-02 is -9")
	errorContains(t, outlooks(t.Context(), 24, []float64{1, 1}, 0), "the lead is 0")
	errorContains(t, outlooks(t.Context(), 0, []float64{1, 1}, 1), "K is 0")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := outlooks(ctx, 24, []float64{1, 1}, 1); !errors.Is(err, context.Canceled) {
		t.Errorf("error = %v", err)
	}
}
