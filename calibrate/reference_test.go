package calibrate

import (
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/freshet-hydro/freshet/internal/records"
	"github.com/freshet-hydro/freshet/metrics"
)

func wood(x []float64) (float64, error) {
	square := func(v float64) float64 { return float64(v * v) }
	b, d := x[1]-1, x[3]-1
	return float64(100*square(x[1]-square(x[0]))) + square(1-x[0]) + float64(90*square(x[3]-square(x[2]))) + square(1-x[2]) +
		float64(10*square(b+d)) + float64(0.1*square(b-d)), nil
}

// asHookeC runs the search as M. G. Johnson's hooke.c sets it up: the steps
// start at rho × |x|, and end when rho to the number of failures reaches 1e-6/rho.
func asHookeC(t *testing.T, function string, rho float64) *Result {
	problem := Problem{Params: cube(2, -100, 100), Func: rosenbrock, Start: []float64{-1.2, 1}}
	if function == "wood" {
		problem = Problem{Params: cube(4, -100, 100), Func: wood, Start: []float64{-3, -1, -3, -1}}
	}
	method := HookeJeeves{Shrink: rho, Tolerance: 1e-6 / rho}
	for _, x := range problem.Start {
		method.Steps = append(method.Steps, math.Abs(rho*x))
	}
	return mustMinimize(t, problem, Settings{Method: method, Budget: 10000})
}

func TestHookeJeevesEndsWhereHookeCDoes(t *testing.T) {
	table := records.Read(t, "reference/lumped/hooke_jeeves.csv")
	for row, function := range table.Text("function") {
		rho := table.Floats("rho")[row]
		got := asHookeC(t, function, rho)
		want := []float64{table.Floats("evaluations")[row], table.Floats("f")[row]}
		for _, column := range []string{"x1", "x2", "x3", "x4"}[:len(got.X)] {
			want = append(want, table.Floats(column)[row])
		}
		if diff := cmp.Diff(want, append([]float64{float64(got.Runs), got.Loss}, got.X...), cmpopts.EquateApprox(1e-12, 0)); diff != "" {
			t.Errorf("%s, rho %g: runs, loss and x (-want +got):\n%s", function, rho, diff)
		}
	}
}

func TestHookeJeevesFollowsTheTraceOfHookeC(t *testing.T) {
	table := records.Read(t, "reference/lumped/hooke_jeeves_rosenbrock_trace.csv")
	history := asHookeC(t, "rosenbrock", 0.5).History
	for row, runs := range table.Floats("evaluations") {
		best := slices.MinFunc(history[:int(runs)], func(a, b Trial) int { return byLoss(sample{loss: a.Loss}, sample{loss: b.Loss}) })
		want := Trial{X: []float64{table.Floats("x1")[row], table.Floats("x2")[row]}, Loss: table.Floats("f")[row]}
		if diff := cmp.Diff(want, best, cmpopts.EquateApprox(1e-12, 0)); diff != "" {
			t.Errorf("iteration %d (-want +got):\n%s", row+1, diff)
		}
	}
}

// hymod is a caller's own model: a Pareto-distributed soil store that feeds three
// quick reservoirs and a slow one. It returns l/s from 1.783 km².
func hymod(x, precip, pet []float64) []float64 {
	capacity, shape, quickShare, slowRate, quickRate := x[0], x[1]+1, x[2], x[3], x[4]
	full := capacity / shape
	var soil, slow float64
	var quick [3]float64
	release := func(store *float64, inflow, rate float64) float64 {
		*store += inflow
		outflow := rate * *store
		*store -= outflow
		return outflow
	}
	flow := make([]float64, len(precip))
	for day, rain := range precip {
		excess := 0.0
		if rain > 0 {
			level := capacity * (1 - math.Exp(math.Log(math.Abs(1-soil/full))/shape))
			wetter := full * (1 - math.Exp(math.Log(1-min((level+rain)/capacity, 1))*shape))
			excess, soil = max(rain-(wetter-soil), 0), wetter
		}
		soil = max(soil-pet[day]*soil/full, 0)
		q := quickShare * excess
		for i := range quick {
			q = release(&quick[i], q, quickRate)
		}
		flow[day] = (q + release(&slow, (1-quickShare)*excess, slowRate)) * 1.783e6 / 86400
	}
	return flow
}

func hymodProblem(t testing.TB) Problem {
	const warmup = 366
	table := records.Read(t, "reference/lumped/spotpy_hymod_data.csv")
	precip, pet, obs := table.Floats("precip_mm"), table.Floats("pet_mm"), table.Floats("obs_ls")
	ours := hymod([]float64{195.17, 0.1, 0.445, 0.0444, 0.525}, precip, pet)
	if diff := cmp.Diff(table.Floats("sim_ls"), ours, cmpopts.EquateApprox(1e-9, 0)); diff != "" {
		t.Fatalf("HYMOD differs from spotpy's:\n%s", diff)
	}
	return Problem{
		Params: []Param{{Min: 1, Max: 500}, {Min: 0.1, Max: 2}, {Min: 0.1, Max: 0.99}, {Min: 0.001, Max: 0.1}, {Min: 0.1, Max: 0.99}},
		Func: func(x []float64) (float64, error) {
			return metrics.RMSE(obs[warmup:], hymod(x, precip, pet)[warmup:])
		},
	}
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

// runsTo returns the number of the first trial with at most the given loss.
func runsTo(result *Result, loss float64) float64 {
	if i := slices.IndexFunc(result.History, func(trial Trial) bool { return trial.Loss <= loss }); i >= 0 {
		return float64(i + 1)
	}
	return math.Inf(1)
}

// spotpyMedian returns the median of a column over spotpy's ten tutorial runs.
func spotpyMedian(t *testing.T, algorithm, column string) float64 {
	table := records.Read(t, "reference/lumped/spotpy_hymod_runs.csv")
	var values []float64
	for row, value := range table.Floats(column) {
		if table.Text("algorithm")[row] == algorithm && table.Text("setting")[row] == "tutorial" {
			values = append(values, value)
		}
	}
	return median(values)
}

func TestHYMODNeedsNoMoreRunsThanSpotpy(t *testing.T) {
	if testing.Short() {
		t.Skip("forty calibrations")
	}
	problem := hymodProblem(t)
	for _, c := range []struct {
		method Method
		peer   string
	}{{SCE{}, "sceua"}, {SCE{Complexes: 7}, "sceua"}, {DDS{}, "dds"}, {nil, "sceua"}} {
		budget, peerFinal := spotpyMedian(t, c.peer, "model_runs"), spotpyMedian(t, c.peer, "best_rmse_ls")
		var toNear, toFinal, final []float64
		for seed := range uint64(10) {
			got := mustMinimize(t, problem, Settings{Method: c.method, Budget: int(budget), Seed: seed + 1, Workers: 1})
			toNear, toFinal, final = append(toNear, runsTo(got, 7.58)), append(toFinal, runsTo(got, peerFinal)), append(final, got.Loss)
		}
		peerNear := spotpyMedian(t, c.peer, "runs_to_rmse_7.58")
		t.Logf("%#v: %g runs to RMSE 7.58 (spotpy %g), %g to spotpy's final %.5f (spotpy %g); final %.6f",
			c.method, median(toNear), peerNear, median(toFinal), peerFinal, budget, median(final))
		if median(toNear) > peerNear || median(toFinal) > budget {
			t.Errorf("%#v needs more runs than spotpy", c.method)
		}
	}
}
