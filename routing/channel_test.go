package routing_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/freshettest"
	"github.com/freshet-hydro/freshet/internal/property"
	"github.com/freshet-hydro/freshet/routing"
)

const bedSlope = 0.001

// floodPlain is a channel 10 m wide and 2 m deep between two flats of 50 m.
func floodPlain(t testing.TB) routing.Rating {
	rating, err := routing.Section{
		Distance:  []float64{0, 0, 50, 50, 60, 60, 110, 110},
		Elevation: []float64{105, 102, 102, 100, 100, 102, 102, 105},
		Roughness: []float64{0.07, 0.07, 0.03, 0.03, 0.03, 0.07, 0.07},
	}.Rating(bedSlope)
	if err != nil {
		t.Fatal(err)
	}
	return rating
}

func manning(area, perimeter, n float64) float64 {
	return math.Pow(area, 5.0/3) / math.Pow(perimeter, 2.0/3) / n * math.Sqrt(bedSlope)
}

// smoothFlood returns a base flow with one raised cosine on it.
func smoothFlood(base, rise float64, lasting, steps int) []float64 {
	inflows := slices.Repeat([]float64{base}, steps)
	for i := range lasting {
		inflows[i] += rise * (1 - math.Cos(2*math.Pi*(float64(i)+0.5)/float64(lasting))) / 2
	}
	return inflows
}

func TestRatingMatchesManning(t *testing.T) {
	vee, err := routing.Section{Distance: []float64{0, 8, 16}, Elevation: []float64{4, 0, 4}, Roughness: []float64{0.035}}.Rating(bedSlope)
	if err != nil {
		t.Fatal(err)
	}
	plain := floodPlain(t)
	bankfull := manning(20, 14, 0.03)
	got := []float64{vee.FlowAt(1.5), plain.FlowAt(101), plain.FlowAt(102), plain.FlowAt(103), plain.FlowAt(99),
		plain.StageAt(bankfull), plain.TravelTime(3600, bankfull)}
	want := []float64{manning(4.5, 3*math.Sqrt(5), 0.035), manning(10, 12, 0.03), bankfull,
		manning(30, 14, 0.03) + 2*manning(50, 51, 0.07), 0, 102, 20 / bankfull}
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(0.002, 0)); diff != "" {
		t.Error(diff)
	}
}

func TestAnySurveyGivesAUsableRating(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		section := routing.Section{Distance: []float64{0, 5}, Elevation: []float64{10, 0}, Roughness: []float64{0.03}}
		for i := range rapid.IntRange(0, 12).Draw(t, "points") {
			section.Distance = append(section.Distance, section.Distance[i+1]+rapid.SampledFrom([]float64{0, 1, 300}).Draw(t, "width"))
			section.Elevation = append(section.Elevation, float64(rapid.IntRange(0, 10).Draw(t, "elevation")))
		}
		rating, err := section.Rating(bedSlope)
		if err != nil {
			t.Fatal(err)
		}
		reaches := []freshet.Router{
			&routing.VariableStorage{Length: 2000, Rating: rating},
			&routing.VariableStorage{Length: 2000, Rating: rating, Textbook: true},
			&routing.MuskingumCunge{Length: 2000, Slope: bedSlope, Rating: rating},
		}
		step := time.Duration(rapid.IntRange(1, 1440).Draw(t, "minutes")) * time.Minute
		for _, inflow := range rapid.SliceOfN(rapid.SampledFrom([]float64{0, 1e-3, 5, 1e5}), 1, 20).Draw(t, "inflows") {
			for _, reach := range reaches {
				water := reach.Stored() + inflow*step.Seconds()
				outflow := reach.Route(inflow, step)
				if !(outflow >= 0 && math.Abs(water-outflow*step.Seconds()-reach.Stored()) <= 1e-10*(1+water)) {
					t.Fatalf("%T: had %g m³, released %g m³/s and holds %g", reach, water, outflow, reach.Stored())
				}
			}
		}
	})
}

func TestChannelRoutersConform(t *testing.T) {
	rating := floodPlain(t)
	for _, router := range []freshet.Router{
		&routing.VariableStorage{Length: 20e3, Rating: rating},
		&routing.VariableStorage{Length: 100e3, Rating: rating, Textbook: true},
		&routing.MuskingumCunge{Length: 20e3, Slope: bedSlope, Rating: rating},
		&routing.LevelPool{Volume: []float64{1e6, 2e6, 3e6, 5e6}, Flow: []float64{0, 5, 5, 60}},
		&routing.LevelPool{Volume: []float64{0, 2e6, 5e6}, Flow: []float64{0, 5, 60}, Textbook: true, Storage: 9e6},
	} {
		if err := freshettest.Check(router, freshettest.Settings{}); err != nil {
			t.Errorf("%T: %v", router, err)
		}
	}
}

func TestVariableStorageFollowsTheIteratedRecurrence(t *testing.T) {
	compareWithRecurrence(t, true, 30*time.Minute, 1e-9)
	compareWithRecurrence(t, false, 3*time.Minute, 0.01) // the recurrence tends to the exact solution
}

func compareWithRecurrence(t *testing.T, textbook bool, step time.Duration, tolerance float64) {
	const length = 8000
	rating, inflows := floodPlain(t), smoothFlood(2, 80, int(24*time.Hour/step), int(60*time.Hour/step))
	coefficient := func(flow float64) float64 {
		return 2 * step.Hours() / (2*rating.TravelTime(length, flow) + step.Hours())
	}
	var want []float64
	before := 2.0
	for _, inflow := range inflows {
		// Bisection, since plain substitution does not settle just above bankfull.
		after := 50.0
		for reach := 25.0; reach > 1e-13; reach /= 2 {
			after += math.Copysign(reach, coefficient(after)*(inflow+(1/coefficient(before)-1)*before)-after)
		}
		want, before = append(want, (before+after)/2), after
	}
	reach := &routing.VariableStorage{Length: length, Rating: rating, Textbook: textbook, Storage: 2 * rating.TravelTime(length, 2) * 3600}
	if diff := cmp.Diff(want, routeAll(reach, inflows, step), cmpopts.EquateApprox(tolerance, 0)); diff != "" {
		t.Errorf("textbook %v: %s", textbook, diff)
	}
}

func TestLevelPoolDrainsOverAWeirAsTheClosedFormSays(t *testing.T) {
	// With Q = c·h^1.5 from a pool of area a, h = (1/√h₀ + c·t/2a)⁻².
	const area, weir, head = 1e5, 10.0, 2.0
	pool := routing.LevelPool{Storage: head * area}
	for h := 0.0; h < 2.1; h += 0.005 {
		pool.Volume, pool.Flow = append(pool.Volume, h*area), append(pool.Flow, weir*math.Pow(h, 1.5))
	}
	oneStep, fine, textbook := pool, pool, pool
	textbook.Textbook = true
	oneStep.Route(0, 6*time.Hour)
	routeAll(&fine, make([]float64, 360), time.Minute)
	routeAll(&textbook, make([]float64, 360), time.Minute)
	want := area * math.Pow(1/math.Sqrt(head)+weir*6*3600/(2*area), -2)
	if diff := cmp.Diff([]float64{want, want}, []float64{oneStep.Storage, textbook.Storage}, cmpopts.EquateApprox(1e-4, 0)); diff != "" {
		t.Error(diff)
	}
	if math.Abs(fine.Storage/oneStep.Storage-1) > 1e-11 {
		t.Errorf("one step leaves %g m³, and 360 leave %g", oneStep.Storage, fine.Storage)
	}
}

func TestLevelPoolFillsToItsOutletAndThenIsALinearReservoir(t *testing.T) {
	pool := &routing.LevelPool{Volume: []float64{5400, 5400 + 7200}, Flow: []float64{0, 1}} // K = 2 h
	got := routeAll(pool, []float64{1, 1}, time.Hour)
	if diff := cmp.Diff([]float64{0, 0.5 + 2*math.Expm1(-0.25)}, got, cmpopts.EquateApprox(0, 1e-12)); diff != "" {
		t.Error(diff)
	}
}

func TestMuskingumCungeSpreadsASmallWaveAsDiffusionDoes(t *testing.T) {
	// Hayami's solution delays a wave by L/c and adds 2·D·L/c³ to its variance,
	// with D = Q/(2·B·slope). This channel is 10 m wide and carries Q at a depth of 1.2 m.
	const length, depth, width = 30e3, 1.2, 10
	flowAt := func(h float64) float64 { return manning(width*h, width+2*h, 0.03) }
	flow, speed := flowAt(depth), (flowAt(depth+1e-4)-flowAt(depth-1e-4))/(2e-4*width)
	want := []float64{length / speed, flow / (width * bedSlope) * length / math.Pow(speed, 3)}

	for _, c := range []struct {
		segments int
		step     time.Duration
	}{{0, 10 * time.Minute}, {20, 5 * time.Minute}, {100, time.Minute}} {
		reach := &routing.MuskingumCunge{Length: length, Slope: bedSlope, Rating: floodPlain(t), Segments: c.segments}
		reach.SetSteady(flow)
		inflows := smoothFlood(flow, 0.001, int(12*time.Hour/c.step), int(48*time.Hour/c.step))
		moments := func(flows []float64) (mean, variance float64) {
			var seconds, wave []float64
			for i, q := range flows {
				seconds, wave = append(seconds, float64(i)*c.step.Seconds()), append(wave, q-flow)
			}
			return stat.PopMeanVariance(seconds, wave)
		}
		meanIn, varianceIn := moments(inflows)
		meanOut, varianceOut := moments(routeAll(reach, inflows, c.step))
		got := []float64{meanOut - meanIn, varianceOut - varianceIn}
		t.Logf("%d segments: delay and spread are %.4f and %.4f of Hayami's", c.segments, got[0]/want[0], got[1]/want[1])
		if diff := cmp.Diff(want, got, cmpopts.EquateApprox(0.03, 0)); diff != "" {
			t.Errorf("%+v: %s", c, diff)
		}
	}
}

func TestChannelRefusals(t *testing.T) {
	rating := floodPlain(t)
	survey := func(distance, elevation, roughness []float64, slope float64) error {
		_, err := routing.Section{Distance: distance, Elevation: elevation, Roughness: roughness}.Rating(slope)
		return err
	}
	type values = []float64
	for want, err := range map[string]error{
		"X is 0.6":           (&routing.Muskingum{K: 1, X: 0.6}).Validate(time.Hour),
		"K is 0":             (&routing.Muskingum{}).Validate(time.Hour),
		"Rise + Fall is 1.5": (&routing.TimeArea{Base: 1, Rise: 1, Fall: 0.5}).Validate(time.Hour),
		"at least 2":         (&routing.VariableStorage{Length: 1}).Validate(time.Hour),
		"Slope is 0":         (&routing.MuskingumCunge{Length: 1, Rating: rating}).Validate(time.Hour),
		"10 Segments":        (&routing.MuskingumCunge{Length: 1, Slope: 1, Rating: rating, Storage: values{1}}).Validate(time.Hour),
		"Flow[2] is 1":       (&routing.LevelPool{Volume: values{0, 1, 2}, Flow: values{0, 2, 1}}).Validate(time.Hour),
		"Volume[1] is NaN":   (&routing.LevelPool{Volume: values{0, math.NaN()}, Flow: values{0, 2}}).Validate(time.Hour),
		"point 2: Distance":  survey(values{0, 2, 1}, values{1, 0, 1}, values{0.03}, 1),
		"holds no water":     survey(values{0, 1, 2}, values{1, 1, 1}, values{0.03}, 1),
		"need 1 or 2":        survey(values{0, 1, 2}, values{1, 0, 1}, nil, 1),
		"slope is 0":         survey(values{0, 1, 2}, values{1, 0, 1}, values{0.03}, 0),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func ExampleSection_Rating() {
	// A channel 1 m deep between rough flood plains.
	rating, err := routing.Section{
		Distance:  []float64{0, 40, 42, 46, 48, 90},
		Elevation: []float64{2.5, 1, 0, 0, 1, 2.5},
		Roughness: []float64{0.07, 0.04, 0.04, 0.04, 0.07},
	}.Rating(0.003)
	if err != nil {
		fmt.Println(err)
		return
	}
	bankfull := rating.FlowAt(1)
	fmt.Printf("bankfull: %.1f m³/s, %.1f h for 5 km\n", bankfull, rating.TravelTime(5000, bankfull))

	reach := &routing.MuskingumCunge{Length: 5000, Slope: 0.003, Rating: rating}
	reach.SetSteady(1)
	for _, inflow := range []float64{5, 12, 8, 4, 2} {
		fmt.Printf("%.1f ", reach.Route(inflow, time.Hour))
	}
	// Output:
	// bankfull: 6.5 m³/s, 1.3 h for 5 km
	// 2.1 6.1 8.4 7.2 4.6
}
