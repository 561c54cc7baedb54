package model_test

import (
	"fmt"
	"strconv"
	"testing"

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
		n, forcing := largeNetwork(size, branches, 30)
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

// BenchmarkNetwork runs a year, with validation and the balance. The cost is
// linear if ns/node-step is the same at both sizes.
func BenchmarkNetwork(b *testing.B) {
	const days = 365
	for _, shape := range []struct {
		name     string
		branches int
		gauges   []string
	}{{"chain", 1, []string{"0"}}, {"tree", 2, []string{"0"}}, {"tree-all-recorded", 2, nil}} {
		for _, size := range []int{1000, 10_000} {
			b.Run(fmt.Sprintf("%s/%d", shape.name, size), func(b *testing.B) {
				n, forcing := largeNetwork(size, shape.branches, days)
				for b.Loop() {
					mustRunNetwork(b, n, forcing, shape.gauges...)
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*size*days), "ns/node-step")
			})
		}
	}
}
