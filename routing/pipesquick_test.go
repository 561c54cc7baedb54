package routing_test

import (
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/freshet-hydro/freshet/routing"
)

// A rise at the headwater reaches the town two days later.
func ExamplePipesQuick_Forecast() {
	river := routing.PipesQuick{
		{From: []string{"headwater"}, To: "bridge", K: 0.9, Scale: 1.2},
		{From: []string{"bridge", "creek"}, To: "town", K: 0.8},
	}
	past := map[string][]float64{ // m³/s, yesterday and today
		"headwater": {100, 150}, "bridge": {120, 130}, "creek": {20, 20}, "town": {140, 145},
	}
	held, err := river.Forecast(past, nil, 3)
	if err != nil {
		log.Fatal(err)
	}
	rising, err := river.Forecast(past, map[string][]float64{"headwater": {200, 220}}, 3)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("headwater held:   %.1f\nheadwater rising: %.1f\n", held["town"], rising["town"])
	// Output:
	// headwater held:   [154.0 212.2 210.7]
	// headwater rising: [154.0 212.2 270.7]
}

func twoReaches() routing.PipesQuick {
	return routing.PipesQuick{{From: []string{"b", "side"}, To: "c"}, {From: []string{"a"}, To: "b"}}
}

// syntheticGauges follows the formula with K = 0.9 and 0.7 and scales of 1.1 and
// 1.3, and with noise. Between a and b, ungauged water also follows side's rises.
func syntheticGauges(steps int, ungauged float64) map[string][]float64 {
	random := rand.New(rand.NewPCG(1, 2))
	a, side, b, c := make([]float64, steps), make([]float64, steps), make([]float64, steps), make([]float64, steps)
	var errorB, errorC float64
	for j := range steps {
		a[j] = 1000 + 400*math.Sin(float64(j)/20) + 10*random.NormFloat64()
		side[j] = 200 + 80*math.Sin(float64(j)/3)
		errorB, errorC = 0.7*errorB+3*random.NormFloat64(), 0.9*errorC+3*random.NormFloat64()
		before := max(j-1, 0)
		b[j] = 1.3*a[before] + errorB + ungauged*side[max(j-2, 0)]
		c[j] = 1.1*(b[before]+side[before]) + errorC
	}
	return map[string][]float64{"a": a, "side": side, "b": b, "c": c}
}

func mustFitReaches(t *testing.T, flow map[string][]float64, settings routing.PipesQuickSettings) routing.PipesQuick {
	t.Helper()
	fitted, err := twoReaches().Fit(flow, settings)
	if err != nil {
		t.Fatal(err)
	}
	return fitted
}

func TestPipesQuickFitRecoversKAndScale(t *testing.T) {
	flow, season := syntheticGauges(6000, 0), make([]bool, 6000)
	for j := range season {
		if season[j] = j < 5000; !season[j] {
			flow["c"][j] *= 3
		}
	}
	flow["a"][77], flow["c"][900] = math.NaN(), math.NaN()
	got := mustFitReaches(t, flow, routing.PipesQuickSettings{Season: season})
	if diff := cmp.Diff([]float64{0.9, 0.7}, []float64{got[0].K, got[1].K}, cmpopts.EquateApprox(0, 0.03)); diff != "" {
		t.Errorf("K: %s", diff)
	}
	if diff := cmp.Diff([]float64{1.1, 1.3}, []float64{got[0].Scale, got[1].Scale}, cmpopts.EquateApprox(0, 0.001)); diff != "" {
		t.Errorf("Scale: %s", diff)
	}
}

func TestPipesQuickHindcastIsTheForecastOfEachDay(t *testing.T) {
	const steps, lead, gap = 120, 3, 50
	flow, outlooks := syntheticGauges(steps, 1), make([][]float64, 100)
	for i := 0; i < len(outlooks); i += 2 {
		outlooks[i] = []float64{1.02 * flow["a"][i]}
	}
	flow["side"][gap] = math.NaN()
	headwaters := map[string][][]float64{"a": outlooks}
	river := mustFitReaches(t, flow, routing.PipesQuickSettings{CorrectedLead: 2, Headwaters: headwaters})
	hindcast, err := river.Hindcast(flow, headwaters, lead)
	if err != nil {
		t.Fatal(err)
	}
	for issue := range steps - lead {
		past, ahead := map[string][]float64{}, map[string][]float64{}
		for gauge := range flow {
			past[gauge] = flow[gauge][:issue+1]
		}
		if issue < len(outlooks) {
			ahead["a"] = outlooks[issue]
		}
		forecast, err := river.Forecast(past, ahead, lead)
		if refused := issue < 2 || issue >= gap && issue <= gap+2; refused != (err != nil) {
			t.Fatalf("step %d: error = %v", issue, err)
		}
		for h := range lead {
			if got := hindcast["c"][h][issue+1+h]; err == nil && got != forecast["c"][h] || err != nil && !math.IsNaN(got) {
				t.Fatalf("step %d, lead %d: the hindcast is %g and the forecast %v", issue, h+1, got, forecast["c"])
			}
		}
	}
}

func TestPipesQuickCorrectionFindsUngaugedWater(t *testing.T) {
	flow := syntheticGauges(2000, 1)
	flow["dry"] = make([]float64, 2000)
	season := slices.Concat(slices.Repeat([]bool{true}, 1000), make([]bool, 1000))
	var misses [2]float64
	for i, lead := range []int{0, 2} {
		river := twoReaches()
		river[0].From = append(river[0].From, "dry")
		river, err := river.Fit(flow, routing.PipesQuickSettings{Season: season, CorrectedLead: lead})
		if err != nil {
			t.Fatal(err)
		}
		hindcast, err := river.Hindcast(flow, nil, 1)
		if err != nil {
			t.Fatal(err)
		}
		for j := 1000; j < 2000; j++ {
			misses[i] += math.Abs(hindcast["b"][0][j] - flow["b"][j])
		}
	}
	if !(misses[1] < 0.6*misses[0]) {
		t.Errorf("the summed error on later steps is %.0f corrected and %.0f plain", misses[1], misses[0])
	}
}

func TestPipesQuickNeverForecastsBelowZero(t *testing.T) {
	river := routing.PipesQuick{{From: []string{"a"}, To: "b", K: 1}}
	got, err := river.Forecast(map[string][]float64{"a": {100, 0}, "b": {5, 5}}, nil, 2)
	if err != nil || !cmp.Equal(got["b"], []float64{0, 0}) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestPipesQuickRefusals(t *testing.T) {
	flow := syntheticGauges(20, 0)
	forecast := func(spoil func(routing.PipesQuick), headwaters map[string][]float64, lead int) error {
		river := twoReaches()
		spoil(river)
		_, err := river.Forecast(flow, headwaters, lead)
		return err
	}
	fit := func(gauge string, record []float64, settings routing.PipesQuickSettings) error {
		spoilt := syntheticGauges(20, 0)
		spoilt[gauge] = record
		_, err := twoReaches().Fit(spoilt, settings)
		return err
	}
	sound, plain := func(routing.PipesQuick) {}, routing.PipesQuickSettings{}
	_, empty := routing.PipesQuick{}.Hindcast(flow, nil, 1)
	_, outlook := twoReaches().Hindcast(flow, map[string][][]float64{"a": {nil, {-1}}}, 1)
	for want, err := range map[string]error{
		`it is empty`:                      empty,
		`"a" at step 1: its forecast[0]`:   outlook,
		`"c" lies on a cycle`:              forecast(func(p routing.PipesQuick) { p[1].From[0] = "c" }, nil, 1),
		`"side" is in From twice`:          forecast(func(p routing.PipesQuick) { p[1].From[0] = "side" }, nil, 1),
		`two reaches end at "c"`:           forecast(func(p routing.PipesQuick) { p[1].To = "c" }, nil, 1),
		`reach 1 needs a To`:               forecast(func(p routing.PipesQuick) { p[1].To = "" }, nil, 1),
		`the reach to "b": K is 1.5`:       forecast(func(p routing.PipesQuick) { p[1].K = 1.5 }, nil, 1),
		`"x": there are 0 past flows`:      forecast(func(p routing.PipesQuick) { p[1].From[0] = "x" }, nil, 1),
		`correction 0: "x" is not a gauge`: forecast(func(p routing.PipesQuick) { p[0].Corrections = []routing.Correction{{Lead: 1, Gauge: "x"}} }, nil, 1),
		`the lead is 0`:                    forecast(sound, nil, 0),
		`a forecast for "b"`:               forecast(sound, map[string][]float64{"b": {1}}, 1),
		`its forecast[1] is NaN`:           forecast(sound, map[string][]float64{"a": {1, math.NaN()}}, 1),
		`no record for the gauge "a"`:      fit("a", nil, plain),
		`"a" has 3 flows`:                  fit("a", flow["a"][:3], plain),
		`"a" at step 0 is -999`:            fit("a", slices.Repeat([]float64{-999}, 20), plain),
		`no three steps in a row`:          fit("a", slices.Repeat([]float64{math.NaN()}, 20), plain),
		`the Season has 2 steps`:           fit("a", flow["a"], routing.PipesQuickSettings{Season: make([]bool, 2)}),
		`17 forecasts in season to fit 8`:  fit("a", flow["a"], routing.PipesQuickSettings{CorrectedLead: 1}),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error = %v, want %q", err, want)
		}
	}
}
