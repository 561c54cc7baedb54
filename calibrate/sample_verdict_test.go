package calibrate_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/freshet-hydro/freshet/calibrate"
)

// summed has a loss that is the sum of f over n parameters.
func summed(n int, lo, hi float64, f func(v float64) float64) calibrate.Problem {
	return calibrate.Problem{Params: cube(n, lo, hi), Func: func(x []float64) (loss float64, _ error) {
		for _, v := range x {
			loss += f(v)
		}
		return loss, nil
	}}
}

func warns(r *calibrate.Samples, text string) bool {
	return strings.Contains(strings.Join(r.Warnings, "\n"), text)
}

func TestSampleOwnsUpToModesThatItLacks(t *testing.T) {
	sixteen := summed(4, -10, 10, func(v float64) float64 { return 50 * (math.Abs(v) - 5) * (math.Abs(v) - 5) })
	r := mustSample(t, sixteen, calibrate.SampleSettings{Seed: 4, Workers: 1})
	if r.Converged || !warns(r, "leave out a mode at") {
		t.Errorf("the warnings are %q", r.Warnings)
	}
}

func TestSampleOfAPoleConverges(t *testing.T) {
	d := density{"Beta(½, ½)", summed(2, 0, 1, func(v float64) float64 { return math.Log(v*(1-v)) / 2 }), []float64{0.5, 0.5}, []float64{math.Sqrt(0.125), math.Sqrt(0.125)}}
	r := mustSample(t, d.problem, calibrate.SampleSettings{Keep: 5000, Workers: 1})
	if checkMoments(t, d, r); len(r.Warnings) > 0 {
		t.Error(r.Warnings)
	}
}

func TestSampleDoubtsAnIslandButNotASmallRegion(t *testing.T) {
	problem := summed(2, 0, 1, func(float64) float64 { return 0 })
	large := func(x []float64) float64 { return math.Hypot(x[0]-0.9, x[1]-0.9) - 0.01 }
	problem.Constraints = []func([]float64) float64{large}
	settings := calibrate.SampleSettings{Budget: 10_000, Keep: 4000, Workers: 1}
	checkMoments(t, density{"one disc", problem, []float64{0.9, 0.9}, []float64{0.005, 0.005}}, mustSample(t, problem, settings))

	problem.Constraints[0] = func(x []float64) float64 { return min(large(x), math.Hypot(x[0]-0.1, x[1]-0.1)-0.005) }
	for settings.Seed = range 3 {
		r := mustSample(t, problem, settings)
		share := stat.Mean(drawn(r, func(x []float64) float64 { return math.Round(x[0]) }), nil)
		if right := math.Abs(share-0.8) < 0.05; !right && (r.Converged || !warns(r, "separate regions")) {
			t.Errorf("seed %d: the larger disc has %.2f of the draws; %q", settings.Seed, share, r.Warnings)
		}
	}
}

func TestSampleWarnsOfFailuresAndOfTheSign(t *testing.T) {
	for want, f := range map[string]func(v float64) float64{
		"negative log density": func(v float64) float64 { return -v * v / 2 },
		"panic: a bug": func(v float64) float64 {
			if v > 2 && v < 2.1 {
				panic("a bug")
			}
			return v * v / 2
		},
	} {
		if r := mustSample(t, summed(2, -10, 10, f), calibrate.SampleSettings{Budget: 8000, Workers: 1}); !warns(r, want) {
			t.Errorf("want %q, got %q", want, r.Warnings)
		}
	}
	small := summed(2, 0, 100, func(v float64) float64 { return 8 * (v - 2) * (v - 2) }) // near its bounds, but clear of them
	if r := mustSample(t, small, calibrate.SampleSettings{Budget: 8000, Workers: 1}); len(r.Warnings) > 0 {
		t.Error(r.Warnings)
	}
}

func TestSampleReportsTheTrialsPlannedSoFar(t *testing.T) {
	var last calibrate.Progress
	mustSample(t, correlatedNormal(1, 0).problem, calibrate.SampleSettings{Keep: 2000, Workers: 1, Progress: func(p calibrate.Progress) { last = p }})
	if last.Runs > last.Budget || last.Runs < last.Budget*9/10 {
		t.Errorf("the last report is %+v", last)
	}
}
