package calibrate

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
)

func tradeoff(params []Param, objectives int, f func(x []float64) []float64) Tradeoff {
	return Tradeoff{Params: params, Objectives: objectives, FuncContext: func(_ context.Context, x []float64) ([]float64, error) { return f(x), nil }}
}

// zdtShapes gives f₂/g of Zitzler, Deb and Thiele's first three problems, from f₁ and g.
var zdtShapes = map[string]func(f, g float64) float64{
	"ZDT1": func(f, g float64) float64 { return 1 - math.Sqrt(f/g) },
	"ZDT2": func(f, g float64) float64 { return 1 - square(f/g) },
	"ZDT3": func(f, g float64) float64 { return 1 - math.Sqrt(f/g) - f/g*math.Sin(10*math.Pi*f) },
}

func zdt(name string, n int) Tradeoff {
	return tradeoff(cube(n, 0, 1), 2, func(x []float64) []float64 {
		g := 1.0
		for _, v := range x[1:] {
			g += 9 * v / float64(n-1)
		}
		return []float64{x[0], g * zdtShapes[name](x[0], g)}
	})
}

// curved has ZDT1's front, but its best points lie on a curve inside the box: Li and Zhang's F1.
func curved(n int) Tradeoff {
	return tradeoff(cube(n, 0, 1), 2, func(x []float64) []float64 {
		var sums, counts [2]float64
		for j := 2; j <= n; j++ {
			sums[j%2] += square(x[j-1] - math.Pow(x[0], 0.5*(1+3*float64(j-2)/float64(n-2))))
			counts[j%2]++
		}
		return []float64{x[0] + 2*sums[1]/counts[1], 1 - math.Sqrt(x[0]) + 2*sums[0]/counts[0]}
	})
}

// dtlz2 has an eighth of the unit sphere as its front. Its optimum is moved off the middle of the box.
func dtlz2() Tradeoff {
	return tradeoff(cube(12, 0, 1), 3, func(x []float64) []float64 {
		radius := 1.0
		for _, v := range x[2:] {
			radius += square(v - 0.37)
		}
		sinA, cosA := math.Sincos(x[0] * math.Pi / 2)
		sinB, cosB := math.Sincos(x[1] * math.Pi / 2)
		return []float64{radius * cosA * cosB, radius * cosA * sinB, radius * sinA}
	})
}

// area is what the points, in the order of their first loss, beat of the plane below (1, 1).
func area(points []Candidate) (sum float64) {
	lowest := 1.0
	for _, p := range points {
		if p.Losses[0] < 1 && p.Losses[1] < lowest {
			sum, lowest = sum+(1-p.Losses[0])*(lowest-p.Losses[1]), p.Losses[1]
		}
	}
	return sum
}

// volume is the same below (1, 1, 1), in thin slices.
func volume(points []Candidate) (sum float64) {
	const slabs = 500
	for i := range slabs {
		sum += area(slices.DeleteFunc(slices.Clone(points), func(p Candidate) bool { return p.Losses[2] > (float64(i)+0.5)/slabs })) / slabs
	}
	return sum
}

func mustPareto(t *testing.T, problem Tradeoff, settings ParetoSettings) *Front {
	t.Helper()
	front, err := Pareto(t.Context(), problem, settings)
	if err != nil {
		t.Fatal(err)
	}
	return front
}

func TestParetoReachesKnownHypervolumes(t *testing.T) {
	var broken []Candidate // ZDT3's front has no closed form for its area
	for i := range 100_000 {
		broken = append(broken, Candidate{Losses: []float64{float64(i) / 1e5, zdtShapes["ZDT3"](float64(i)/1e5, 1)}})
	}
	seeds := uint64(1)
	if os.Getenv("FRESHET_LONG") != "" {
		seeds = 10
	}
	for name, c := range map[string]struct {
		Tradeoff
		budget       int
		measure      func([]Candidate) float64
		want, within float64
	}{
		"ZDT1":   {zdt("ZDT1", 30), 5000, area, 2.0 / 3, 0.01},
		"ZDT2":   {zdt("ZDT2", 30), 5000, area, 1.0 / 3, 0.01},
		"ZDT3":   {zdt("ZDT3", 30), 5000, area, area(broken), 0.01},
		"curved": {curved(10), 10_000, area, 2.0 / 3, 0.01},
		"DTLZ2":  {dtlz2(), 30_000, volume, 1 - math.Pi/6, 0.03},
	} {
		var short []float64
		for seed := range seeds {
			short = append(short, 1-c.measure(mustPareto(t, c.Tradeoff, ParetoSettings{Budget: c.budget, Seed: seed, Workers: 1}).Points)/c.want)
		}
		if t.Logf("%s is short by %.2f%% to %.2f%%", name, 100*slices.Min(short), 100*slices.Max(short)); slices.Max(short) > c.within || slices.Min(short) < -1e-4 {
			t.Errorf("%s: want from 0 to %g%%", name, 100*c.within)
		}
	}
}

// awkward has an integer, a logarithm, a constraint and trials that fail.
func awkward() Tradeoff {
	problem := tradeoff([]Param{{Max: 5, Integer: true}, {Min: 0.1, Max: 3, Log: true}, {Min: -1, Max: 1}}, 2, func(x []float64) []float64 {
		if x[2] > 0.8 {
			panic("over the cliff")
		}
		return []float64{square(x[0]-1) + square(x[1]-1) + x[2], square(x[0]-4) + square(x[1]-2) + square(x[2])}
	})
	problem.Constraints = constraints{func(x []float64) float64 { return x[0] + x[1] - 5.5 }}
	return problem
}

func TestTheFrontIsEveryTrialThatNoneBeats(t *testing.T) {
	problem, tried := awkward(), map[string][]float64{}
	f := problem.FuncContext
	problem.FuncContext = func(ctx context.Context, x []float64) ([]float64, error) {
		k := key(x)
		if _, again := tried[k]; again || !(Problem{Params: problem.Params, Constraints: problem.Constraints}).allows(x) {
			t.Errorf("%v was run; again: %t", x, again)
		}
		tried[k] = nil
		tried[k], _ = f(ctx, x)
		clear(x) // it is the caller's own
		return tried[k], nil
	}
	var last Progress
	front := mustPareto(t, problem, ParetoSettings{Budget: 1000, Workers: 1, Progress: func(p Progress) { last = p }})
	var want [][]float64
	for _, losses := range tried {
		beaten := losses == nil
		for _, other := range tried {
			beaten = beaten || other != nil && other[0] <= losses[0] && other[1] <= losses[1] && !slices.Equal(other, losses)
		}
		if !beaten {
			want = append(want, losses)
		}
	}
	slices.SortFunc(want, slices.Compare)
	if want = slices.CompactFunc(want, slices.Equal); !slices.EqualFunc(front.Points, want, func(p Candidate, losses []float64) bool {
		return slices.Equal(p.Losses, losses) && slices.Equal(tried[key(p.X)], losses)
	}) {
		t.Errorf("the front has %d points, want %d", len(front.Points), len(want))
	}
	if front.Runs != 1000 || len(tried) != 1000 || last.Runs != 1000 || front.Failed == 0 || last.Loss != want[0][0] {
		t.Errorf("%d runs, %d failed, %d tried; progress ended at %+v", front.Runs, front.Failed, len(tried), last)
	}
}

func TestParetoGivesTheSameBitsHoweverItIsRun(t *testing.T) {
	for _, problem := range []Tradeoff{awkward(), curved(4)} {
		want := mustPareto(t, problem, ParetoSettings{Budget: 1000, Seed: 4, Workers: 1})
		batched := problem
		batched.FuncContext, batched.Width, batched.Batch = nil, 32, func(trials []Candidate) error {
			for i, c := range trials {
				trials[i].Losses, trials[i].Err = guarded(func(x []float64) ([]float64, error) { return problem.FuncContext(t.Context(), x) }, c.X)
			}
			return nil
		}
		for _, other := range []Tradeoff{problem, batched} {
			if diff := cmp.Diff(want, mustPareto(t, other, ParetoSettings{Budget: 1000, Seed: 4, Workers: 4})); diff != "" {
				t.Errorf("%.500s", diff)
			}
		}
	}
}

func TestParetoIgnoresTheLossesUnits(t *testing.T) {
	problem := tradeoff(cube(10, 0, 1), 2, func(x []float64) []float64 {
		losses, _ := zdt("ZDT2", 10).FuncContext(t.Context(), x)
		return []float64{losses[0] * 1e-6, losses[1] * 1e6}
	})
	points := mustPareto(t, problem, ParetoSettings{}).Points
	for _, p := range points {
		p.Losses[0], p.Losses[1] = p.Losses[0]*1e6, p.Losses[1]/1e6
	}
	if got := area(points); got < 0.99/3 {
		t.Errorf("the area is %g, want 1/3", got)
	}
}

func TestParetoOnASmallBudgetOrCancelled(t *testing.T) {
	for _, budget := range []int{1, 2, 7, 70} {
		if got := mustPareto(t, curved(4), ParetoSettings{Budget: budget}); got.Runs != budget || len(got.Points) == 0 {
			t.Errorf("with a budget of %d: %+v", budget, got)
		}
	}
	for _, after := range []int{100, 3000} {
		ctx, cancel := context.WithCancel(t.Context())
		got, err := Pareto(ctx, curved(4), ParetoSettings{Progress: func(p Progress) {
			if p.Runs == after {
				cancel()
			}
		}})
		if cancel(); !errors.Is(err, context.Canceled) || len(got.Points) == 0 || got.Runs > after+200 {
			t.Errorf("cancelled after %d: %d runs, %v", after, got.Runs, err)
		}
	}
}

func TestParetoRefusals(t *testing.T) {
	for want, change := range map[string]func(*Tradeoff){
		"Tradeoff.FuncContext is nil":   func(p *Tradeoff) { p.FuncContext = nil },
		"Objectives is 0":               func(p *Tradeoff) { p.Objectives = 0 },
		"2 losses for 3 Objectives":     func(p *Tradeoff) { p.Objectives = 3 },
		"FuncContext and Batch are set": func(p *Tradeoff) { p.Batch = func([]Candidate) error { return nil } },
		"neither Losses nor Err":        func(p *Tradeoff) { p.FuncContext, p.Batch = nil, func([]Candidate) error { return nil } },
		"no point was found":            func(p *Tradeoff) { p.Constraints = constraints{func([]float64) float64 { return 1 }} },
		"the losses are [1 NaN]": func(p *Tradeoff) {
			*p = tradeoff(p.Params, 2, func([]float64) []float64 { return []float64{1, math.NaN()} })
		},
		"queue is full": func(p *Tradeoff) {
			p.FuncContext, p.Batch = nil, func([]Candidate) error { return errors.New("queue is full") }
		},
		"ran out of its 1ns": func(p *Tradeoff) { p.TimeLimit, p.FuncContext = time.Nanosecond, untilTold },
	} {
		problem := curved(4)
		change(&problem)
		if got, err := Pareto(t.Context(), problem, ParetoSettings{}); got != nil || err == nil || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), "calibrate.Pareto: ") {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAWrongNumberOfLossesEndsParetoAtOnce(t *testing.T) {
	for _, sound := range []int{0, 500} {
		runs := 0
		got, err := Pareto(t.Context(), tradeoff(cube(4, 0, 1), 2, func(x []float64) []float64 {
			if runs++; runs > sound {
				return x[:3]
			}
			return x[:2]
		}), ParetoSettings{Workers: 1})
		if err == nil || !strings.Contains(err.Error(), "3 losses for 2") || errors.Is(err, context.Canceled) || runs != sound+1 || (got != nil) != (sound > 0) {
			t.Errorf("after %d sound runs it made %d, and gave %v, %v", sound, runs, got, err)
		}
	}
}

func TestParetoWarnsOfAnEquationOnce(t *testing.T) {
	problem := tradeoff(cube(2, -10, 10), 2, func(x []float64) []float64 { return []float64{square(x[0]), square(x[1] - 2)} })
	problem.Constraints = constraints{func(x []float64) float64 { return math.Abs(x[0] - x[1]) }}
	if got := mustPareto(t, problem, ParetoSettings{Budget: 600}).Warnings; len(got) != 1 {
		t.Errorf("the warnings are %q", got)
	}
}

// knapsack has the weight of the items taken, and less their worth.
func knapsack(items int) Tradeoff {
	return tradeoff(wholeCube(items, 0, 1), 2, func(x []float64) []float64 {
		losses := make([]float64, 2)
		for i, taken := range x {
			losses[0] += taken * float64(3+i*i*7%23)
			losses[1] -= taken * float64(2+i*11%17)
		}
		return losses
	})
}

// Allocations count the points that were made only to be found known.
func TestParetoOnWholeNumbersFindsTheExactFrontWithLittleWaste(t *testing.T) {
	const items = 14
	problem := knapsack(items)
	least := map[float64]float64{} // second loss, by the first
	for choice := range 1 << items {
		x := make([]float64, items)
		for i := range x {
			x[i] = float64(choice >> i & 1)
		}
		losses, _ := problem.FuncContext(t.Context(), x)
		least[losses[0]] = min(least[losses[0]], losses[1])
	}
	var want [][]float64
	for _, weight := range slices.Sorted(maps.Keys(least)) {
		if len(want) == 0 || least[weight] < want[len(want)-1][1] {
			want = append(want, []float64{weight, least[weight]})
		}
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	front := mustPareto(t, problem, ParetoSettings{Workers: 1})
	runtime.ReadMemStats(&after)
	if !slices.EqualFunc(front.Points, want, func(p Candidate, losses []float64) bool { return slices.Equal(p.Losses, losses) }) {
		t.Errorf("the front has %d points, want these %d: %v", len(front.Points), len(want), want)
	}
	if each := int(after.Mallocs-before.Mallocs) / front.Runs; each > 1000 {
		t.Errorf("%d allocations for each of %d runs", each, front.Runs)
	}
}

func BenchmarkParetoOnWholeNumbers(b *testing.B) {
	for _, items := range []int{10, 14} {
		b.Run(fmt.Sprint(items), func(b *testing.B) {
			for b.Loop() {
				front, err := Pareto(b.Context(), knapsack(items), ParetoSettings{Workers: 1})
				if err != nil {
					b.Fatal(err)
				}
				b.ReportMetric(float64(front.Runs), "runs")
			}
		})
	}
}

func untilTold(ctx context.Context, _ []float64) ([]float64, error) {
	<-ctx.Done()
	return []float64{0, 0}, nil
}
