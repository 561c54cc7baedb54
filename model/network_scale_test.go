package model_test

import (
	"context"
	"errors"
	"strconv"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/synthetic"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/routing"
)

// largeNetwork has five-tank sub-basins of which node 0 is the outlet, with ten
// weather records. One branch makes a chain, and two a binary tree.
func largeNetwork(size, branches, days int) (*model.Network, model.Forcing) {
	forcing := model.Forcing{Weather: map[string][]freshet.Weather{}}
	for station := range 10 {
		forcing.Weather[strconv.Itoa(station)] = synthetic.Weather(days, uint64(station))
	}
	n := &model.Network{Nodes: make([]model.Node, 0, size)}
	for i := size - 1; i >= 0; i-- {
		node := model.Node{Name: strconv.Itoa(i), Area: 10, Weather: strconv.Itoa(i % 10), Process: model.FiveTank()}
		if i > 0 {
			node.To, node.Reach = strconv.Itoa((i-1)/branches), &routing.SMTH3{Delay: 6}
		}
		n.Nodes = append(n.Nodes, node)
	}
	return n, forcing
}

func TestNetworkOfTenThousandConservesWater(t *testing.T) {
	size := 10_000
	if testing.Short() {
		size = 200
	}
	for _, branches := range []int{1, 2} {
		n, forcing := largeNetwork(size, branches, 40)
		twin := model.Clone(n)
		got := mustRunNetwork(t, n, forcing, "0")
		if !networkBalances(got.Balance) || got.Balance.Outflow <= 0 {
			t.Errorf("%d branches: balance %+v, residual %g", branches, got.Balance, got.Balance.Residual())
		}
		t.Logf("%d branches: residual %.1e of the precipitation", branches, got.Balance.Residual()/got.Balance.Precip)
		if branches == 1 && !cmp.Equal(got.Flow, mustRunNetwork(t, twin, forcing, "0").Flow) {
			t.Error("a clone of the chain runs differently")
		}
	}
}

// A large network is run in tiles, which must not show in the results.
func TestLargeNetworkRunsAsItSteps(t *testing.T) {
	const days = 75
	withRedRiver := func() (*model.Network, model.Forcing) {
		n, forcing := largeNetwork(126, 3, days) // so that a tile would end within the Red River
		n.Node("0").To = "upper"
		n.Nodes = append(n.Nodes, model.RedRiver().Nodes...)
		n.Node("upper").Weather, n.Node("middle").Weather, n.Node("lower").Weather = "1", "2", "3"
		return n, forcing
	}
	for _, build := range []func() (*model.Network, model.Forcing){
		func() (*model.Network, model.Forcing) { return largeNetwork(300, 3, days) }, withRedRiver,
	} {
		n, forcing := build()
		stepped := model.Clone(n)
		want := mustRunNetwork(t, n, forcing).Flow
		for i := range days {
			weather := map[string]freshet.Weather{}
			for name, record := range forcing.Weather {
				weather[name] = record[i]
			}
			if err := stepped.Step(weather, nil, 24*time.Hour); err != nil {
				t.Fatal(err)
			}
			for _, node := range stepped.Nodes {
				if node.Flow != want[node.Name][i] {
					t.Fatalf("day %d, node %q: Step gives %g and the run %g", i, node.Name, node.Flow, want[node.Name][i])
				}
			}
		}
	}
}

func TestCancelledNetworkCarriesOnFromWhereItStopped(t *testing.T) {
	n, forcing := largeNetwork(200, 2, 70)
	want := mustRunNetwork(t, model.Clone(n), forcing, "0").Flow["0"]
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var stopped int
	_, err := model.RunNetwork(ctx, n, forcing, model.NetworkRunSettings{Progress: func(done, _ int) { stopped = done; cancel() }})
	if !errors.Is(err, context.Canceled) {
		t.Fatalf("error = %v", err)
	}
	for name, record := range forcing.Weather {
		forcing.Weather[name] = record[stopped:]
	}
	if diff := cmp.Diff(want[stopped:], mustRunNetwork(t, n, forcing, "0").Flow["0"]); diff != "" {
		t.Error(diff)
	}
}

// BenchmarkNetwork runs a year, with validation and the balance. Ten runs of
// 1,000 sub-basins take turns with one of 10,000, so that both sizes meet the same
// load on the machine. The cost is linear if the ratio is 10.
func BenchmarkNetwork(b *testing.B) {
	const days = 365
	for _, shape := range []struct {
		name     string
		branches int
		gauges   []string
	}{{"chain", 1, []string{"0"}}, {"tree", 2, []string{"0"}}, {"tree-all-recorded", 2, nil}} {
		b.Run(shape.name, func(b *testing.B) {
			small, forcing := largeNetwork(1000, shape.branches, days)
			large, _ := largeNetwork(10_000, shape.branches, days)
			timed := func(n *model.Network, runs int) float64 {
				start := time.Now()
				for range runs {
					mustRunNetwork(b, n, forcing, shape.gauges...)
				}
				return float64(time.Since(start))
			}
			var tenSmall, oneLarge float64
			for b.Loop() {
				tenSmall += timed(small, 10)
				oneLarge += timed(large, 1)
			}
			b.ReportMetric(10*oneLarge/tenSmall, "ratio")
			b.ReportMetric(oneLarge/float64(b.N*10_000*days), "ns/node-step")
		})
	}
}
