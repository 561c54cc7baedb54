package calibrate_test

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/internal/records"
)

func mustSample(t *testing.T, problem calibrate.Problem, settings calibrate.SampleSettings) *calibrate.Samples {
	t.Helper()
	r, err := calibrate.Sample(t.Context(), problem, settings)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func drawn(r *calibrate.Samples, f func(x []float64) float64) []float64 {
	values := make([]float64, len(r.Draws))
	for i, x := range r.Draws {
		values[i] = f(x)
	}
	return values
}

// checkMoments allows 4.5 standard errors, so it tests the effective size too. That of a spread is for a kurtosis up to 15.
func checkMoments(t *testing.T, d density, r *calibrate.Samples) {
	t.Helper()
	if !r.Converged {
		t.Errorf("%s: %v", d.name, r.Warnings)
	}
	checkMeansAndSpreads(t, d, r)
}

func checkMeansAndSpreads(t *testing.T, d density, r *calibrate.Samples) {
	t.Helper()
	for k := range d.mean {
		mean, sd := stat.MeanStdDev(drawn(r, func(x []float64) float64 { return x[k] }), nil)
		allowed := 4.5*d.sd[k]/math.Sqrt(r.ESS[k]) + 1e-12
		if !(math.Abs(mean-d.mean[k]) <= allowed && math.Abs(sd-d.sd[k]) <= 2*allowed) {
			t.Errorf("%s, parameter %d: %.4g ± %.4g from %.0f effective draws, want %.4g ± %.4g", d.name, k, mean, sd, r.ESS[k], d.mean[k], d.sd[k])
		}
	}
}

func TestSampleHasTheKnownMoments(t *testing.T) {
	normal := correlatedNormal(20, 0.9)
	r := mustSample(t, normal.problem, calibrate.SampleSettings{Budget: 50_000, Keep: 5000})
	checkMoments(t, normal, r)
	first := drawn(r, func(x []float64) float64 { return x[0] })
	for k := range 20 {
		got := stat.Correlation(first, drawn(r, func(x []float64) float64 { return x[k] }), nil)
		if want := math.Pow(0.9, float64(k)); math.Abs(got-want) > 0.08 {
			t.Errorf("the correlation of 0 and %d is %.3f, want %.3f", k, got, want)
		}
	}
	for _, d := range []density{banana(), twoModes(2, 0.3), twoModes(5, 0.5)} {
		checkMoments(t, d, mustSample(t, d.problem, calibrate.SampleSettings{Keep: 10_000}))
	}
}

// The errors of the means, in standard errors, have a root mean square of 1 if the effective size is right.
func TestSampleOverManySeeds(t *testing.T) {
	records.Long(t)
	const seeds = 10
	for _, d := range []density{correlatedNormal(20, 0.9), banana(), twoModes(2, 0.3), twoModes(10, 1)} {
		var squares, effective, worstMean, worstSpread float64
		for seed := range uint64(seeds) {
			r := mustSample(t, d.problem, calibrate.SampleSettings{Budget: 200_000, Seed: seed, Workers: 1})
			checkMoments(t, d, r)
			for k := range d.mean {
				mean, sd := stat.MeanStdDev(drawn(r, func(x []float64) float64 { return x[k] }), nil)
				off := math.Abs(mean-d.mean[k]) / d.sd[k]
				squares += off * off * r.ESS[k] / float64(seeds*len(d.mean))
				worstMean, worstSpread = max(worstMean, off), max(worstSpread, math.Abs(sd/d.sd[k]-1))
			}
			effective += slices.Min(r.ESS) / float64(r.Runs) * 1000 / seeds
		}
		t.Logf("%s, n = %d: means within %.3f sd, spreads within %.1f%%, %.0f effective draws in 1000 trials, errors of %.2f standard errors",
			d.name, len(d.mean), worstMean, 100*worstSpread, effective, math.Sqrt(squares))
		if squares > 1.6*1.6 {
			t.Errorf("%s: the effective size is overstated", d.name)
		}
	}
}

func TestSampleHasTheStatedPrior(t *testing.T) {
	logMean := 99 / math.Log(100)
	d := density{"prior", calibrate.Problem{
		Params: []calibrate.Param{{Min: -1, Max: 3}, {Min: 1, Max: 100, Log: true}, {Min: 7, Max: 7}, {Min: 1, Max: 6, Integer: true}, {Min: 0, Max: 50}},
		Func: func(x []float64) (float64, error) {
			if x[0] < -1 || x[0] > 3 || x[1] < 1 || x[1] > 100 || x[3] != math.Round(x[3]) || x[4] < 0 {
				t.Errorf("a trial at %v", x)
			}
			return x[4], nil // an exponential, against its bound
		},
	}, []float64{1, logMean, 7, 3.5, 1}, []float64{4 / math.Sqrt(12), math.Sqrt(9999/(2*math.Log(100)) - logMean*logMean), 0, math.Sqrt(35.0 / 12), 1}}
	checkMoments(t, d, mustSample(t, d.problem, calibrate.SampleSettings{Budget: 20_000}))
}

func TestSampleOfIntegersAlone(t *testing.T) {
	binomial := distuv.Binomial{N: 20, P: 0.3}
	d := density{"binomial", calibrate.Problem{
		Params: []calibrate.Param{{Min: 0, Max: 20, Integer: true}},
		Func:   func(x []float64) (float64, error) { return -binomial.LogProb(x[0]), nil },
	}, []float64{6}, []float64{math.Sqrt(4.2)}}
	r := mustSample(t, d.problem, calibrate.SampleSettings{Budget: 20_000})
	if checkMoments(t, d, r); r.Runs > 21 {
		t.Errorf("%d trials of 21 numbers", r.Runs)
	}
}

// Each way to rule out x₀ > x₁ leaves the least and the greatest of two uniform numbers.
func TestSampleLeavesOutWhatFailsOrIsNotAllowed(t *testing.T) {
	outside := func(fail func() (float64, error)) calibrate.Problem {
		return calibrate.Problem{Params: cube(2, 0, 1), Func: func(x []float64) (float64, error) {
			if x[0] > x[1] {
				return fail()
			}
			return 0, nil
		}}
	}
	constrained := outside(func() (float64, error) { return 0, nil })
	constrained.Constraints = []func([]float64) float64{func(x []float64) float64 { return x[0] - x[1] }}
	for name, problem := range map[string]calibrate.Problem{
		"error":      outside(func() (float64, error) { return 0, errors.New("no") }),
		"NaN":        outside(func() (float64, error) { return math.NaN(), nil }),
		"constraint": constrained,
	} {
		r := mustSample(t, problem, calibrate.SampleSettings{Budget: 10_000})
		checkMoments(t, density{name, problem, []float64{1.0 / 3, 2.0 / 3}, []float64{math.Sqrt(1.0 / 18), math.Sqrt(1.0 / 18)}}, r)
		if (r.Failed == 0) != (name == "constraint") {
			t.Errorf("%s: %d trials failed", name, r.Failed)
		}
	}
}

func TestSampleGrowsFromAStartInASmallWorkingRegion(t *testing.T) {
	d := density{"needle", calibrate.Problem{Params: cube(3, -1000, 1000), Start: []float64{1, 0, 0}, Func: func(x []float64) (float64, error) {
		if square := x[0]*x[0] + x[1]*x[1] + x[2]*x[2]; square < 50 {
			return square / 2, nil
		}
		panic("too far")
	}}, []float64{0, 0, 0}, []float64{1, 1, 1}}
	r := mustSample(t, d.problem, calibrate.SampleSettings{Budget: 20_000})
	// All the searches shared the start, so nothing shows that this is the only such region.
	if r.Converged || !strings.Contains(r.Warnings[0], "converged: the function worked at hardly any") || strings.Contains(r.Warnings[0], ";") {
		t.Errorf("the warnings are %q", r.Warnings)
	}
	checkMeansAndSpreads(t, d, r)
}

func TestSampleSaysWhenItHasNotConverged(t *testing.T) {
	// The mass is all in a well that only the start reveals; every other search ends in the bowl around it.
	well := calibrate.Problem{Params: cube(4, -10, 10), Start: []float64{8, 8, 8, 8}, Func: func(x []float64) (float64, error) {
		var bowl, well float64
		for _, v := range x {
			bowl, well = bowl+v*v/2, well+(v-8)*(v-8)*5000
		}
		return min(bowl, well-100), nil
	}}
	for _, c := range []struct {
		problem calibrate.Problem
		budget  int
		want    string
	}{{well, 20_000, "independent searches"}, {correlatedNormal(20, 0.99).problem, 4000, "R-hat"}, {banana().problem, 500, "effective draws"}, {banana().problem, 20, "only 0 draws"}} {
		r := mustSample(t, c.problem, calibrate.SampleSettings{Budget: c.budget})
		if r.Converged || len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0], "not converged") || !strings.Contains(r.Warnings[0], c.want) {
			t.Errorf("want %q, got %v", c.want, r.Warnings)
		}
	}
}

func TestSampleKeepsToAnyBudget(t *testing.T) {
	for budget := 1; budget < 3000; budget += 1 + budget/3 {
		calls, reports, problem := 0, 0, twoModes(1+budget%3, 0.3).problem
		loss := problem.Func
		problem.Func = func(x []float64) (float64, error) { calls++; return loss(x) }
		r := mustSample(t, problem, calibrate.SampleSettings{Budget: budget, Workers: 1, Chains: []int{0, 5, 70, 0}[budget%4], Progress: func(p calibrate.Progress) {
			if reports++; p.Runs != reports || p.Budget != budget {
				t.Fatalf("report %d is %+v", reports, p)
			}
		}})
		if calls > budget || r.Runs != calls || reports != calls || len(r.Draws)%r.Chains != 0 {
			t.Errorf("budget %d: %d calls, %d reports, %d runs, %d draws", budget, calls, reports, r.Runs, len(r.Draws))
		}
		for i, x := range r.Draws {
			if want, _ := loss(x); r.Losses[i] != want {
				t.Fatalf("budget %d: draw %d has the loss %g, not %g", budget, i, want, r.Losses[i])
			}
		}
	}
}

func TestSampleHasTheSameBitsHoweverItIsRun(t *testing.T) {
	problem, settings := twoModes(3, 0.5).problem, calibrate.SampleSettings{Budget: 6000, Seed: 3, Workers: 1}
	want := mustSample(t, problem, settings)
	settings.Workers = 7
	if !reflect.DeepEqual(want, mustSample(t, problem, settings)) {
		t.Error("workers changed the result")
	}
	batched := calibrate.Problem{Params: problem.Params, Width: 32, Batch: func(trials []calibrate.Trial) error {
		for i := range trials {
			trials[i].Loss, trials[i].Err = problem.Func(trials[i].X)
		}
		return nil
	}}
	if !reflect.DeepEqual(want, mustSample(t, batched, settings)) {
		t.Error("batches changed the result")
	}
	if settings.Seed++; reflect.DeepEqual(want.Draws, mustSample(t, problem, settings).Draws) {
		t.Error("the seed changed nothing")
	}
}

func TestSampleResumesFromATornJournal(t *testing.T) {
	problem, settings := banana().problem, calibrate.SampleSettings{Budget: 4000, Workers: 1}
	want := mustSample(t, problem, settings)
	calls, loss := 0, problem.Func
	problem.Func = func(x []float64) (float64, error) { calls++; return loss(x) }
	settings.Journal = filepath.Join(t.TempDir(), "journal")
	for _, stop := range []int{30, 300, 1000, 3000} {
		ctx, cancel := context.WithCancel(t.Context())
		settings.Progress = func(p calibrate.Progress) {
			if p.Runs == stop {
				cancel()
			}
		}
		r, err := calibrate.Sample(ctx, problem, settings)
		if cancel(); !errors.Is(err, context.Canceled) || r.Converged || (len(r.Draws) > 0) != (stop == 3000) {
			t.Fatalf("stopped at %d: %d draws, error %v", stop, len(r.Draws), err)
		}
		info, err := os.Stat(settings.Journal)
		if err != nil || os.Truncate(settings.Journal, info.Size()-9) != nil {
			t.Fatal("could not tear the journal", err)
		}
	}
	settings.Progress = nil
	if !reflect.DeepEqual(want, mustSample(t, problem, settings)) || calls > want.Runs+8 {
		t.Errorf("the result differs, or %d calls are too many for %d trials", calls, want.Runs)
	}
}

func TestSampleSaysThatTheFunctionStoppedWorking(t *testing.T) {
	for _, working := range []int{0, 100, 1000, 8000} {
		calls := 0
		r, err := calibrate.Sample(t.Context(), calibrate.Problem{Params: cube(2, -5, 5), Func: func(x []float64) (float64, error) {
			if calls++; calls > working {
				return 0, errors.New("disk full")
			}
			return x[0] * x[0], nil
		}}, calibrate.SampleSettings{Budget: 10_000, Workers: 1})
		if working == 0 && (r != nil || err == nil || !strings.Contains(err.Error(), "disk full")) ||
			working > 0 && (err != nil || r.Converged || !strings.Contains(r.Warnings[0], "disk full")) || calls > working+500 {
			t.Errorf("after %d trials: %d calls, error %v", working, calls, err)
		}
	}
}

func TestSampleSurvivesExtremeLosses(t *testing.T) {
	for name, loss := range map[string]func(v float64) float64{
		"a penalty": func(v float64) float64 { return v*v/2 + math.MaxFloat64*math.Floor(min(1, math.Abs(v)/6)) },
		"an offset": func(v float64) float64 { return v*v/2 - 1e9 },
		"steep":     func(v float64) float64 { return v*v/2 + math.Exp(8*(math.Abs(v)-6)) },
	} {
		d := density{name, calibrate.Problem{Params: cube(1, -50, 50), Func: func(x []float64) (float64, error) { return loss(x[0]), nil }}, []float64{0}, []float64{1}}
		checkMoments(t, d, mustSample(t, d.problem, calibrate.SampleSettings{Budget: 5000}))
	}
}

func TestSampleRefusesBadSettings(t *testing.T) {
	for field, settings := range map[string]calibrate.SampleSettings{"Budget": {Budget: -1}, "Chains": {Chains: 3}, "Keep": {Keep: 10}, "Workers": {Workers: -1}, "16384": {Chains: 1024, Keep: 2000}, "journal": {Journal: t.TempDir()}} {
		if _, err := calibrate.Sample(t.Context(), banana().problem, settings); err == nil || !strings.Contains(err.Error(), field) || strings.Contains(err.Error(), "finite") {
			t.Errorf("%s: %v", field, err)
		}
	}
}

func TestSampleMemoryDoesNotGrowWithTheBudget(t *testing.T) {
	const budget = 200_000
	var heap [2]runtime.MemStats
	r := mustSample(t, correlatedNormal(2, 0).problem, calibrate.SampleSettings{Budget: budget, Keep: 2000, Workers: 1, Progress: func(p calibrate.Progress) {
		if p.Runs == 1 || p.Runs == budget*9/10 {
			runtime.GC()
			runtime.ReadMemStats(&heap[min(1, p.Runs-1)])
		}
	}})
	if grown := int(heap[1].HeapAlloc) - int(heap[0].HeapAlloc); heap[1].HeapAlloc == 0 || grown > 10*budget || len(r.Draws) > 2000 || len(r.Draws) < 1000 {
		t.Errorf("the heap grew by %d bytes, for %d draws", grown, len(r.Draws))
	}
}
