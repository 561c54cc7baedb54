package storm_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/freshet-hydro/freshet/internal/property"
	"github.com/freshet-hydro/freshet/storm"
)

// twoStores returns hourly rain, and the flow and baseflow of a quick store
// (K = 4 h) beside a slow one (K = 150 h).
func twoStores(hours int, bursts map[int]float64) (precip, flow, base []float64) {
	quick, slow := 0.0, 0.05
	for hour := range hours {
		rain := bursts[hour]
		quick = quick*math.Exp(-1.0/4) + 0.6*rain/4
		slow = slow*math.Exp(-1.0/150) + 0.4*rain/150
		precip, flow, base = append(precip, rain), append(flow, quick+slow), append(base, slow)
	}
	return precip, flow, base
}

func TestSeparate(t *testing.T) {
	for name, c := range map[string]struct {
		bursts map[int]float64
		want   []storm.Event
	}{
		"ends after its tail": {map[int]float64{10: 30}, []storm.Event{{10, 59, 10, 30}}},
		"too small":           {map[int]float64{10: 19}, nil},
		"a shower before":     {map[int]float64{0: 1, 10: 30}, []storm.Event{{10, 59, 10, 30}}},
		"cut off":             {map[int]float64{198: 30}, nil},
		// The flow is at 31% of its peak five hours on, and at 24.5% after six.
		"not yet fallen": {map[int]float64{10: 25, 16: 40}, []storm.Event{{10, 65, 16, 65}}},
		"fallen":         {map[int]float64{10: 25, 17: 40}, []storm.Event{{10, 17, 10, 25}, {17, 66, 17, 40}}},
	} {
		precip, flow, _ := twoStores(200, c.bursts)
		got, err := storm.Separate(precip, flow, time.Hour, storm.SeparateSettings{Lull: 3 * time.Hour})
		if diff := cmp.Diff(c.want, got); diff != "" || err != nil {
			t.Errorf("%s: %v %s", name, err, diff)
		}
	}
}

func TestRecessionAndBaseflowFindTheSlowStore(t *testing.T) {
	precip, flow, want := twoStores(1000, map[int]float64{100: 30, 500: 50})
	events, _ := storm.Separate(precip, flow, time.Hour, storm.SeparateSettings{})
	k, err := storm.Recession(precip, flow, time.Hour, storm.RecessionSettings{})
	if err != nil || math.Abs(k-150) > 0.1 {
		t.Fatalf("K is %g, error %v", k, err)
	}
	base, err := storm.Baseflow(flow, events, time.Hour, k, storm.BaseflowSettings{})
	if err != nil {
		t.Fatal(err)
	}
	for _, crest := range []int{124, 524} { // the slow store jumps at once; the method takes a day
		floats.Span(want[crest-25:crest+1], want[crest-25], want[crest])
	}
	if diff := cmp.Diff(want, base, cmpopts.EquateApprox(1e-3, 0)); diff != "" {
		t.Error(diff)
	}
}

func TestAnyRecordSeparates(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		precip := rapid.SliceOfN(rapid.SampledFrom([]float64{0, 0, 0, 1, 30}), 0, 80).Draw(t, "precip")
		flow := rapid.SliceOfN(rapid.SampledFrom([]float64{0, 0.1, 1, 9, math.NaN()}), len(precip), len(precip)).Draw(t, "flow")
		step := rapid.SampledFrom([]time.Duration{time.Hour, 6 * time.Hour, 72 * time.Hour}).Draw(t, "step")
		events, err := storm.Separate(precip, flow, step, storm.SeparateSettings{})
		if err != nil {
			t.Fatal(err)
		}
		if k, err := storm.Recession(precip, flow, step, storm.RecessionSettings{}); err == nil && !(k > 0) {
			t.Fatalf("K is %g", k)
		}
		base, err := storm.Baseflow(flow, events, step, 100, storm.BaseflowSettings{}) // refuses events that overlap
		if err != nil {
			t.Fatal(err)
		}
		for i := range base {
			if math.IsNaN(base[i]) != math.IsNaN(flow[i]) || base[i] < 0 || base[i] > flow[i] {
				t.Fatalf("step %d: baseflow %g of %g", i, base[i], flow[i])
			}
		}
	})
}

func TestThiessenMatchesCountingOnAGrid(t *testing.T) {
	const east, north = 5e5, 5.6e6
	boundary := []storm.Point{{0, 0}, {0, 3}, {1, 3}, {1, 1}, {2, 1}, {2, 3}, {3, 3}, {3, 0}} // a U, clockwise
	for i := range boundary {
		boundary[i].X, boundary[i].Y = boundary[i].X+east, boundary[i].Y+north
	}
	random := rand.New(rand.NewPCG(1, 2))
	gauges := []storm.Point{{east + 1.5, north + 2.9}, {east + 50, north}}
	for range 6 {
		gauges = append(gauges, storm.Point{X: east + 4*random.Float64() - 0.5, Y: north + 2*random.Float64()})
	}
	want, distances := make([]float64, len(gauges)), make([]float64, len(gauges))
	for x := 0.005; x < 3; x += 0.01 {
		for y := 0.005; y < 3 && (y < 1 || x < 1 || x > 2); y += 0.01 {
			for i, g := range gauges {
				distances[i] = math.Hypot(g.X-east-x, g.Y-north-y)
			}
			want[floats.MinIdx(distances)] += 0.01 * 0.01 / 7
		}
	}
	got, err := storm.Thiessen(gauges, boundary)
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(0, 5e-4)); diff != "" || err != nil || math.Abs(floats.Sum(got)-1) > 1e-9 {
		t.Error(err, floats.Sum(got), diff)
	}
}

func errorOf[T any](_ T, err error) error { return err }

func TestRefusals(t *testing.T) {
	type values = []float64
	square := []storm.Point{{0, 0}, {1, 0}, {1, 1}, {0, 1}}
	for want, err := range map[string]error{
		"precip[1] is NaN": errorOf(storm.Separate(values{0, math.NaN()}, values{1, 1}, time.Hour, storm.SeparateSettings{})),
		"flow[0] is -999":  errorOf(storm.Separate(values{0}, values{-999}, time.Hour, storm.SeparateSettings{})),
		"must match":       errorOf(storm.Separate(values{0}, nil, time.Hour, storm.SeparateSettings{})),
		"the step is 0s":   errorOf(storm.Separate(nil, nil, 0, storm.SeparateSettings{})),
		"does not fall":    errorOf(storm.Recession(values{1}, values{1}, time.Hour, storm.RecessionSettings{})),
		"event 0":          errorOf(storm.Baseflow(values{1}, []storm.Event{{To: 2}}, time.Hour, 1, storm.BaseflowSettings{})),
		"both at":          errorOf(storm.Thiessen([]storm.Point{{}, {}}, square)),
		"gauge 0: X":       errorOf(storm.Thiessen([]storm.Point{{X: math.NaN()}}, square)),
		"no area":          errorOf(storm.Thiessen(square, make([]storm.Point, 3))),
		"crosses itself":   errorOf(storm.Thiessen(square[:2], []storm.Point{{0, 0}, {2, 3}, {2, 0}, {0, 1}})),
		"sum of the":       errorOf(storm.Mean(nil, nil)),
		"record 1 has 0":   errorOf(storm.Mean([]values{{1}, nil}, values{1, 1})),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func ExampleSeparate() {
	precip := []float64{0, 28, 0, 12, 0, 0, 35, 0, 0, 0} // mm in six hours
	flow := []float64{1, 20, 9, 14, 7, 4, 26, 12, 6, 3}  // m³/s
	events, err := storm.Separate(precip, flow, 6*time.Hour, storm.SeparateSettings{})
	if err != nil {
		fmt.Println(err)
		return
	}
	for _, e := range events {
		fmt.Printf("steps %d to %d: %g mm, peak %g m³/s\n", e.From, e.To-1, e.Precip, flow[e.Peak])
	}
	// Output:
	// steps 1 to 5: 40 mm, peak 20 m³/s
	// steps 6 to 9: 35 mm, peak 26 m³/s
}

func ExampleThiessen() {
	basin := []storm.Point{{X: 0, Y: 0}, {X: 4000, Y: 0}, {X: 4000, Y: 2000}, {X: 0, Y: 2000}}
	weights, err := storm.Thiessen([]storm.Point{{X: 500, Y: 1000}, {X: 1500, Y: 1000}}, basin)
	if err != nil {
		fmt.Println(err)
		return
	}
	rain, err := storm.Mean([][]float64{{8, 4, 0}, {4, 0, math.NaN()}}, weights)
	fmt.Println(weights, rain, err)
	// Output: [0.25 0.75] [5 1 NaN] <nil>
}
