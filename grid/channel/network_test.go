package channel_test

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/freshet-hydro/freshet/grid/channel"
	"github.com/freshet-hydro/freshet/internal/property"
)

// chain is so many copies of a reach, end to end.
func chain(t testing.TB, count int, r channel.Reach, settings channel.Settings) *channel.Network {
	t.Helper()
	reaches := slices.Repeat([]channel.Reach{r}, count)
	for i := range reaches {
		reaches[i].Next = i + 1
	}
	reaches[count-1].Next = -1
	n, err := channel.New(reaches, settings)
	if err != nil {
		t.Fatal(err)
	}
	return n
}

func advance(t testing.TB, n *channel.Network, step time.Duration) float64 {
	t.Helper()
	out, err := n.Advance(step)
	if err != nil {
		t.Fatal(err)
	}
	return out
}

var creek = channel.Reach{Length: 100, Width: 4, Slope: 0.002, Manning: 25}

func manning(r channel.Reach, depth float64) float64 {
	area := r.Width * depth
	return r.Manning * math.Sqrt(r.Slope) * area * math.Pow(area/(r.Width+2*depth), 2.0/3)
}

// Under a steady inflow q for each m, the dry channel deepens everywhere at q/width,
// until the wave from its head arrives and it carries all that it gets.
func TestRisingLimbFollowsTheExactKinematicWave(t *testing.T) {
	const count, perMetre = 100, 5e-4 // m²/s
	exact := func(seconds float64) float64 {
		return min(manning(creek, perMetre*seconds/creek.Width), perMetre*count*creek.Length)
	}
	for step, within := range map[time.Duration]float64{10 * time.Minute: 0.015, time.Hour: 0.015, 6 * time.Hour: 0.005} {
		n := chain(t, count, creek, channel.Settings{})
		for i := range n.Forcing {
			n.Forcing[i].Inflow = perMetre * creek.Length
		}
		var squares, steps float64
		for from := 0.0; from < 6*3600; from += step.Seconds() {
			var want float64
			for second := 0.5; second < step.Seconds(); second++ {
				want += exact(from + second)
			}
			squares, steps = squares+math.Pow((advance(t, n, step)-want)/step.Seconds(), 2), steps+1
		}
		rmse := math.Sqrt(squares/steps) / exact(1e9)
		t.Logf("calls of %v: RMSE %.2f%% of the peak", step, 100*rmse)
		if !(rmse < within) {
			t.Errorf("want it under %g", within)
		}
	}
}

func TestSteadyDepthAndLosses(t *testing.T) {
	const depth, evaporation, conductance, level = 0.5, 1e-5, 0.2, 0.3
	n := chain(t, 1, creek, channel.Settings{})
	want := channel.Flux{Outflow: manning(creek, depth), Evaporated: evaporation * creek.Width * creek.Length, Leaked: conductance * (depth - level)}
	n.Forcing[0] = channel.Forcing{Inflow: want.Outflow + want.Evaporated + want.Leaked, Evaporation: evaporation, Conductance: conductance, Level: level}
	advance(t, n, 24*time.Hour)
	advance(t, n, time.Second)
	got := n.Flux[0]
	if worst := max(math.Abs(n.Depth[0]-depth), math.Abs(got.Outflow-want.Outflow), math.Abs(got.Evaporated-want.Evaporated), math.Abs(got.Leaked-want.Leaked)); !(worst < 1e-6) {
		t.Errorf("the depth is %g and the flux %+v; want %g and %+v", n.Depth[0], got, depth, want)
	}
}

func TestRandomTreesBalance(t *testing.T) {
	property.Check(t, func(rt *rapid.T) {
		number := func(lo, hi float64) float64 { return lo * math.Pow(hi/lo, rapid.Float64Range(0, 1).Draw(rt, "number")) }
		orNone := func(lo, hi float64) float64 { return number(lo, hi) * float64(rapid.IntRange(0, 1).Draw(rt, "any")) }
		reaches := make([]channel.Reach, rapid.IntRange(1, 8).Draw(rt, "reaches"))
		for i := range reaches {
			reaches[i] = channel.Reach{Next: -1, Length: number(1, 1e4), Width: number(0.1, 500), Slope: number(1e-6, 1), Manning: number(1, 100)}
			if next := rapid.IntRange(i+1, len(reaches)).Draw(rt, "next"); next < len(reaches) {
				reaches[i].Next = next
			}
		}
		n, err := channel.New(reaches, channel.Settings{})
		if err != nil {
			rt.Fatal(err)
		}
		for range 5 {
			step, water := time.Duration(number(1e9, 1e15)), n.Stored()
			for i := range n.Forcing {
				n.Forcing[i] = channel.Forcing{Inflow: orNone(1e-6, 1e3), Evaporation: orNone(1e-9, 1e-6), Conductance: orNone(1e-6, 10), Level: orNone(0.01, 3)}
				water += n.Forcing[i].Inflow * step.Seconds()
			}
			left := water - advance(t, n, step) - n.Stored()
			for i, f := range n.Flux {
				if left -= f.Evaporated + f.Leaked; !(min(f.Outflow, f.Evaporated, f.Leaked, n.Depth[i]) >= 0) {
					rt.Fatalf("reach %d has the depth %g and the flux %+v", i, n.Depth[i], f)
				}
			}
			if !(math.Abs(left) <= 1e-12*water) {
				rt.Fatalf("%g of %g m³ are unaccounted for", left, water)
			}
		}
	})
}

func TestDepthIsAllTheState(t *testing.T) {
	first, second := chain(t, 5, creek, channel.Settings{}), chain(t, 5, creek, channel.Settings{})
	first.Forcing[0].Inflow = 2
	advance(t, first, time.Minute)
	copy(second.Depth, first.Depth)
	copy(second.Forcing, first.Forcing)
	if a, b := advance(t, first, time.Hour), advance(t, second, time.Hour); a != b {
		t.Errorf("%v and %v m³", a, b)
	}
	if allocations := testing.AllocsPerRun(5, func() { advance(t, first, time.Hour) }); allocations > 0 {
		t.Errorf("%g allocations", allocations)
	}
}

func TestErrorsNameTheCause(t *testing.T) {
	errs := map[string]error{}
	_, errs["no reaches"] = channel.New(nil, channel.Settings{})
	_, errs["reach 0: its Next is 0"] = channel.New([]channel.Reach{creek}, channel.Settings{})
	_, errs["reach 0: Length is 0"] = channel.New([]channel.Reach{{Next: -1}}, channel.Settings{})
	_, errs["Tolerance is -1"] = channel.New([]channel.Reach{creek}, channel.Settings{Tolerance: -1})
	_, errs["made by New"] = new(channel.Network).Advance(time.Hour)
	n := chain(t, 2, creek, channel.Settings{})
	n.Forcing[1].Inflow = math.NaN()
	_, errs["reach 1: Inflow is NaN"] = n.Advance(time.Hour)
	n.Depth = nil
	_, errs["0, 2 and 2 elements"] = n.Advance(time.Hour)
	for words, err := range errs {
		if err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("error %v; want one with %q", err, words)
		}
	}
}
