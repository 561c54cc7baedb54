package calibrate

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// A decomposed is a function with its indices in closed form.
type decomposed struct {
	Problem
	first, total []float64
}

func ishigami() decomposed {
	const a, b = 7, 0.1
	pi4 := math.Pow(math.Pi, 4)
	v1, v2, v13 := square(1+b*pi4/5)/2, a*a/8.0, square(b*pi4)*8/225
	v := v1 + v2 + v13
	return decomposed{Problem{Params: cube(3, -math.Pi, math.Pi), Func: infallible(func(x []float64) float64 {
		return math.Sin(x[0])*(1+b*square(x[2]*x[2])) + a*square(math.Sin(x[1]))
	})}, []float64{v1 / v, v2 / v, 0}, []float64{(v1 + v13) / v, v2 / v, v13 / v}}
}

// sobolG is the product of (|4x − 2| + a)/(1 + a), which has kinks, and interactions of every order.
func sobolG(a ...float64) decomposed {
	g := decomposed{Problem: Problem{Params: cube(len(a), 0, 1), Func: infallible(func(x []float64) float64 {
		product := 1.0
		for i := range a {
			product *= (math.Abs(4*x[i]-2) + a[i]) / (1 + a[i])
		}
		return product
	})}}
	all := 1.0
	for i := range a {
		all *= 1 + 1/(3*square(1+a[i]))
	}
	for i := range a {
		own := 1 / (3 * square(1+a[i]))
		g.first, g.total = append(g.first, own/(all-1)), append(g.total, own*all/(1+own)/(all-1))
	}
	return g
}

// against returns the largest error, and the share of the intervals that hold the truth.
func (d decomposed) against(indices []SobolIndex) (worst, covered float64) {
	for i, got := range indices {
		worst = max(worst, math.Abs(got.First-d.first[i]), math.Abs(got.Total-d.total[i]))
		for _, holds := range []bool{got.FirstLower <= d.first[i] && d.first[i] <= got.FirstUpper, got.TotalLower <= d.total[i] && d.total[i] <= got.TotalUpper} {
			if holds {
				covered += 0.5 / float64(len(indices))
			}
		}
	}
	return worst, covered
}

func mustSobol(t *testing.T, problem Problem, settings SobolSettings) []SobolIndex {
	t.Helper()
	indices, err := Sobol(t.Context(), problem, settings)
	if err != nil {
		t.Fatal(err)
	}
	return indices
}

func TestSobolOnIshigami(t *testing.T) {
	var errs []float64
	for seed := range uint64(10) {
		worst, _ := ishigami().against(mustSobol(t, ishigami().Problem, SobolSettings{Seed: seed, Workers: 1}))
		errs = append(errs, worst)
	}
	slices.Sort(errs)
	if t.Logf("the largest error of the six: median %.4f, worst %.4f", errs[5], errs[9]); errs[9] > 0.01 {
		t.Error("want 0.01 at most")
	}
}

func TestSobolIntervalsCover(t *testing.T) {
	rough := decomposed{Problem{Params: cube(2, 0, 1), Func: infallible(func(x []float64) float64 { // noise, to any sequence
		return math.Sin(2e6*math.Pi*x[0]) + 2*math.Sin(6e6*math.Pi*x[1])
	})}, []float64{0.2, 0.8}, []float64{0.2, 0.8}}
	for name, c := range map[string]struct {
		decomposed
		level, least, most float64
	}{
		"Ishigami":   {ishigami(), 0.95, 0.93, 1},
		"g":          {sobolG(0, 1, 4.5, 9, 99, 99), 0.95, 0.93, 1},
		"rough":      {rough, 0.95, 0.91, 0.99},
		"rough, 50%": {rough, 0.5, 0.42, 0.58},
	} {
		const seeds = 100
		var covered float64
		for seed := range uint64(seeds) {
			_, share := c.against(mustSobol(t, c.Problem, SobolSettings{Samples: 256, Level: c.level, Seed: seed, Workers: 1}))
			covered += share / seeds
		}
		if t.Logf("%s: %.1f%% hold the truth", name, 100*covered); covered < c.least || covered > c.most+1e-9 {
			t.Errorf("%s: want from %g to %g", name, c.least, c.most)
		}
	}
}

// The variances are 1/12 for the logarithm, 2/3 for the whole numbers, and 4/12.
func TestSobolFollowsEachParametersScale(t *testing.T) {
	sum := decomposed{Problem{
		Params: []Param{{Name: "log", Min: 1, Max: math.E, Log: true}, {Name: "fixed", Min: 5, Max: 5}, {Min: -1, Max: 1, Integer: true}, {Max: 2}, {Max: 1}},
		Func:   infallible(func(x []float64) float64 { return 1e9 + math.Log(x[0]) + x[1] + x[2] + x[3] }),
	}, []float64{1.0 / 13, 0, 8.0 / 13, 4.0 / 13, 0}, []float64{1.0 / 13, 0, 8.0 / 13, 4.0 / 13, 0}}
	got := mustSobol(t, sum.Problem, SobolSettings{Samples: 2047})
	if worst, _ := sum.against(got); worst > 0.005 || got[1] != (SobolIndex{Name: "fixed"}) || got[4] != (SobolIndex{Samples: 2048}) {
		t.Errorf("got %+v", got)
	}
	few := Problem{Params: wholeCube(2, 0, 1), Func: infallible(func(x []float64) float64 { return x[0] * x[1] })}
	if got := mustSobol(t, once(t, few), SobolSettings{}); math.Abs(got[0].First-1.0/3) > 0.005 || math.Abs(got[0].Total-2.0/3) > 0.005 {
		t.Errorf("got %+v, want 1/3 and 2/3", got[0])
	}
}

func TestSobolKeepsThePromises(t *testing.T) {
	var last Progress
	want := mustSobol(t, ishigami().Problem, SobolSettings{Samples: 512, Workers: 1, Progress: func(p Progress) { last = p }})
	if last.Runs != 512*5 || last.Budget != last.Runs {
		t.Errorf("progress ended at %+v", last)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	settings := SobolSettings{Samples: 512, Workers: 4, Journal: filepath.Join(t.TempDir(), "journal"), Progress: func(p Progress) {
		if p.Runs == 640 {
			cancel()
		}
	}}
	if got, err := Sobol(ctx, ishigami().Problem, settings); got != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("cancelling gave %v, %v", got, err)
	}
	var sizes []int
	if diff := cmp.Diff(want, mustSobol(t, inBatches(ishigami().Problem, 32, &sizes), settings)); diff != "" {
		t.Error(diff)
	}
	if !slices.Equal(sizes, []int{1, 320, 320, 320, 320, 320, 320}) {
		t.Errorf("resuming ran batches of %v", sizes)
	}
}

func TestSobolKeepsNoHistory(t *testing.T) {
	var heap []int64
	mustSobol(t, ishigami().Problem, SobolSettings{Samples: 40_000, Workers: 1, Progress: func(p Progress) {
		if p.Runs == 1000 || p.Runs == p.Budget {
			var stats runtime.MemStats
			runtime.GC()
			runtime.ReadMemStats(&stats)
			heap = append(heap, int64(stats.HeapAlloc))
		}
	}})
	if grown := heap[1] - heap[0]; grown > 1e6 {
		t.Errorf("200,000 runs kept %d bytes", grown)
	}
}

func TestSobolSaysWhenRunsFail(t *testing.T) {
	runs := 0
	failing := func(above float64) Problem {
		problem := ishigami().Problem
		f := problem.Func
		problem.Func = func(x []float64) (float64, error) {
			if runs++; x[2] > above {
				return 0, errCliff
			}
			return f(x)
		}
		return problem
	}
	for _, index := range mustSobol(t, failing(3.1), SobolSettings{Samples: 1024, Workers: 1}) {
		if index.Samples >= 1024 || index.Samples < 1000 || !strings.Contains(index.Warning, errCliff.Error()) {
			t.Errorf("got %+v", index)
		}
	}
	for _, above := range []float64{2, -4} {
		runs = 0
		if got, err := Sobol(t.Context(), failing(above), SobolSettings{Workers: 1}); got != nil || !errors.Is(err, errCliff) || runs > 10_000 {
			t.Errorf("after %d runs, got %v, %v", runs, got, err)
		}
	}
}

func TestSobolWarnsOfRounding(t *testing.T) {
	for name, c := range map[string]struct {
		f     func(x []float64) float64
		noise bool
	}{
		"noise about 0.1": {func(x []float64) float64 { return (x[0] + x[1] + 0.1) - x[0] - x[1] }, true},
		"noise about 0":   {func(x []float64) float64 { return (x[0] + x[1]) - x[0] - x[1] }, true},
		"noise, scaled":   {func(x []float64) float64 { return 3.7e9 * (square(math.Sin(x[0])) + square(math.Cos(x[0]))) }, true},
		"a large mean":    {func(x []float64) float64 { return 1e12 + x[0] + x[1] }, false},
		"a small unit":    {func(x []float64) float64 { return 1e-100 * (x[0] + x[1]) }, false},
		"whole numbers":   {func(x []float64) float64 { return math.Round(x[0] + x[1]) }, false},
	} {
		got := mustSobol(t, Problem{Params: cube(2, 0.1, 1.3), Func: infallible(c.f)}, SobolSettings{Samples: 256, Workers: 1})[0].Warning
		if c.noise != strings.Contains(got, "rounding") || !c.noise && got != "" {
			t.Errorf("%s: the warning is %q", name, got)
		}
	}
}

// exponential is exp(rate·Σx) in four parameters, whose tail grows with the rate.
func exponential(rate float64) decomposed {
	ratio := math.Expm1(2*rate) / (2 * rate) / square(math.Expm1(rate)/rate) // of a factor's mean square to its squared mean
	variance := math.Pow(ratio, 4) - 1
	return decomposed{Problem{Params: cube(4, 0, 1), Func: infallible(func(x []float64) float64 { return math.Exp(rate * (x[0] + x[1] + x[2] + x[3])) })},
		slices.Repeat([]float64{(ratio - 1) / variance}, 4), slices.Repeat([]float64{(ratio - 1) * math.Pow(ratio, 3) / variance}, 4)}
}

func TestSobolWarnsOfAHeavyTail(t *testing.T) {
	const seeds = 20
	for name, c := range map[string]struct {
		decomposed
		samples, least, most int // of the seeds that warn
	}{
		"exp(8Σx)": {exponential(8), 1024, seeds, seeds},
		"exp(Σx)":  {exponential(1), 1024, 0, 0},
		"Ishigami": {ishigami(), 64, 0, 0},
		"g":        {sobolG(0, 1, 4.5, 9, 99, 99), 64, 0, 0},
	} {
		warned, covered := 0, 0.0
		for seed := range uint64(seeds) {
			got := mustSobol(t, c.Problem, SobolSettings{Samples: c.samples, Seed: seed, Workers: 1})
			_, share := c.against(got)
			if covered += share / seeds; strings.Contains(got[0].Warning, "of the variance") {
				warned++
			}
		}
		if t.Logf("%s: %d warn, and %.1f%% hold the truth", name, warned, 100*covered); warned < c.least || warned > c.most {
			t.Errorf("%s: want from %d to %d to warn", name, c.least, c.most)
		}
	}
}

func TestSobolRefusals(t *testing.T) {
	for want, change := range map[string]func(*Problem, *SobolSettings){
		"Samples is 10":                       func(_ *Problem, s *SobolSettings) { s.Samples = 10 },
		"Level is 95":                         func(_ *Problem, s *SobolSettings) { s.Level = 95 },
		"Workers is -1; it must be 0 or more": func(_ *Problem, s *SobolSettings) { s.Workers = -1 },
		"no Constraints":                      func(p *Problem, _ *SobolSettings) { p.Constraints = constraints{slices.Min[[]float64]} },
		"no variance":                         func(p *Problem, _ *SobolSettings) { p.Func = infallible(func([]float64) float64 { return 0.1 }) },
		"too large": func(p *Problem, _ *SobolSettings) {
			p.Func = infallible(func(x []float64) float64 { return 1e200 * x[0] })
		},
	} {
		problem, settings := ishigami().Problem, SobolSettings{Samples: 64}
		change(&problem, &settings)
		if _, err := Sobol(t.Context(), problem, settings); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestTheSequenceIsEven(t *testing.T) {
	var polynomials []uint32
	for p := nextIrreducible(1); p < 64; p = nextIrreducible(p) {
		polynomials = append(polynomials, p)
	}
	if want := []uint32{2, 3, 7, 11, 13, 19, 25, 31, 37, 41, 47, 55, 59, 61}; !slices.Equal(polynomials, want) { // OEIS A014580
		t.Errorf("the polynomials are %v", polynomials)
	}
	// Two coordinates with polynomials of degrees d and e put 2^(d + e − 2) points in each cell of that many.
	sequence := newSequence(1024, 4, rand.New(newSource(1)))
	for _, c := range []struct{ first, second, each int }{{0, 1, 1}, {1, 2, 2}, {2, 3, 8}} {
		for columns := 1; columns <= 1024/c.each; columns *= 2 {
			rows, counts := 1024/c.each/columns, make([]int, 1024/c.each)
			for i := range 1024 {
				counts[int(sequence[c.first].at(i)*float64(columns))*rows+int(sequence[c.second].at(i)*float64(rows))]++
			}
			if slices.Max(counts) != c.each {
				t.Errorf("%+v: one of %d × %d cells has %d points", c, columns, rows, slices.Max(counts))
			}
		}
	}
}

// A wave with three periods in the range is the same at all of four levels.
func TestMorrisDependsOnItsLevels(t *testing.T) {
	wave := Problem{Params: cube(1, 0, 1), Func: infallible(func(x []float64) float64 { return math.Cos(6 * math.Pi * x[0]) })}
	four, _ := Morris(t.Context(), wave, MorrisSettings{})
	six, _ := Morris(t.Context(), wave, MorrisSettings{Levels: 6})
	if four[0].MeanAbs > 1e-9 || six[0].MeanAbs < 0.5 {
		t.Errorf("μ* is %g with four levels and %g with six", four[0].MeanAbs, six[0].MeanAbs)
	}
}
