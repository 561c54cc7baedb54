package model_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"strconv"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/property"
	"github.com/freshet-hydro/freshet/internal/synthetic"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/reservoir"
	"github.com/freshet-hydro/freshet/routing"
	"github.com/freshet-hydro/freshet/snow"
)

// A program that gets its data hour by hour steps the network itself.
func ExampleNetwork_Step() {
	river := &model.Network{Nodes: []model.Node{
		{Name: "dam", To: "town", Inflow: true, Reach: &routing.Lag{Delay: 2}},
		{Name: "town", Area: 36, Process: &reservoir.Linear{K: 3}},
	}}
	for hour, rain := range []float64{4, 0, 0} {
		weather := map[string]freshet.Weather{"town": {Step: time.Hour, Precip: rain, Temp: 10}}
		if err := river.Step(weather, map[string]float64{"dam": 20}, time.Hour); err != nil {
			log.Fatal(err)
		}
		fmt.Printf("hour %d: %.1f m³/s\n", hour, river.Node("town").Flow)
	}
	// Output:
	// hour 0: 6.0 m³/s
	// hour 1: 9.6 m³/s
	// hour 2: 26.9 m³/s
}

// forks has every kind of node, listed in no useful order.
func forks() *model.Network {
	land := func(k float64) freshet.Process {
		return model.Stack{&snow.DegreeDay{Factor: 3, SnowCorrection: 1.2}, &Marsh{Capacity: 40}, &reservoir.Linear{K: k}}
	}
	return &model.Network{Nodes: []model.Node{
		{Name: "mouth", Area: 50, Weather: "east", Process: &Marsh{Capacity: 10}},
		{Name: "west", To: "forks", Area: 300, Process: land(200), Reach: &routing.Lag{Delay: 30}},
		{Name: "forks", To: "mouth", Reach: &routing.SMTH3{Delay: 60}},
		{Name: "dam", To: "east", Inflow: true},
		{Name: "east", To: "forks", Area: 100, Process: land(50)},
	}}
}

// forksForcing returns the days of a synthetic record from one up to another.
func forksForcing(from, to int) model.Forcing {
	release := make([]float64, to)
	for i := range release {
		release[i] = float64(i % 7)
	}
	return model.Forcing{
		Weather: map[string][]freshet.Weather{"west": synthetic.Weather(to, 1)[from:], "east": synthetic.Weather(to, 2)[from:]},
		Inflow:  map[string][]float64{"dam": release[from:]},
	}
}

func mustRunNetwork(t testing.TB, n *model.Network, forcing model.Forcing, gauges ...string) *model.NetworkResult {
	t.Helper()
	result, err := model.RunNetwork(context.Background(), n, forcing, model.NetworkRunSettings{Gauges: gauges})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func networkBalances(b model.NetworkBalance) bool {
	return math.Abs(b.Residual()) <= 1e-11*(b.Precip+b.Inflow)
}

func TestNetworkEqualsItsPartsRunAlone(t *testing.T) {
	forcing, alone := forksForcing(0, 400), forks()
	got := mustRunNetwork(t, forks(), forcing)
	west := mustRun(t, alone.Node("west").Process, forcing.Weather["west"])
	east := mustRun(t, alone.Node("east").Process, forcing.Weather["east"])
	want := make([]float64, 400)
	for i := range want {
		joined := alone.Node("west").Reach.Route(west.Flow[i]*300/86.4, 24*time.Hour) + east.Flow[i]*100/86.4 + forcing.Inflow["dam"][i]
		want[i] = alone.Node("forks").Reach.Route(joined, 24*time.Hour)
	}
	if diff := cmp.Diff(want, got.Flow["mouth"], cmpopts.EquateApprox(1e-12, 0)); diff != "" {
		t.Error(diff)
	}
	if diff := cmp.Diff(west.Balance, got.SubBasins["west"]); diff != "" || !cmp.Equal(west.Time, got.Time) {
		t.Errorf("the balance or the times differ: %s", diff)
	}
	if b := got.Balance; !networkBalances(b) || min(b.Inflow, b.Gained, b.Evaporated, b.Drained, b.StorageChange) <= 0 {
		t.Errorf("balance %+v, residual %g", b, b.Residual())
	}
}

func TestNetworkConservesWaterInAnyTreeAndOrder(t *testing.T) {
	weather := synthetic.Weather(30, 3)
	property.Check(t, func(rt *rapid.T) {
		nodes := make([]model.Node, rapid.IntRange(1, 25).Draw(rt, "nodes"))
		for i := range nodes {
			nodes[i] = model.Node{Name: strconv.Itoa(i), Weather: "all", Area: rapid.Float64Range(0.1, 1e4).Draw(rt, "area"),
				Process: &reservoir.Linear{K: rapid.Float64Range(1, 500).Draw(rt, "k")}}
			if i > 0 {
				nodes[i].To = strconv.Itoa(rapid.IntRange(0, i-1).Draw(rt, "to"))
				nodes[i].Reach = &routing.Lag{Delay: rapid.Float64Range(0, 100).Draw(rt, "delay")}
			}
		}
		forcing := model.Forcing{Weather: map[string][]freshet.Weather{"all": weather}}
		shuffled := model.Clone(&model.Network{Nodes: rapid.Permutation(nodes).Draw(rt, "order")})
		got, want := mustRunNetwork(t, shuffled, forcing), mustRunNetwork(t, &model.Network{Nodes: nodes}, forcing)
		if diff := cmp.Diff(want.Flow, got.Flow, cmpopts.EquateApprox(1e-12, 1e-12)); diff != "" || !networkBalances(got.Balance) {
			rt.Fatalf("residual %g m³\n%s", got.Balance.Residual(), diff)
		}
	})
}

func TestNetworkResumesBitForBit(t *testing.T) {
	const split, end = 170, 260 // in the thaw
	want := mustRunNetwork(t, forks(), forksForcing(0, end)).Flow["mouth"][split:]
	first, restored, rest := forks(), forks(), forksForcing(split, end)
	mustRunNetwork(t, first, forksForcing(0, split))
	if err := model.Restore(restored, mustSnapshot(t, first)); err != nil {
		t.Fatal(err)
	}
	stepped := model.Clone(first)
	for name, n := range map[string]*model.Network{"original": first, "clone": model.Clone(first), "restored": restored} {
		if diff := cmp.Diff(want, mustRunNetwork(t, n, rest, "mouth").Flow["mouth"]); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
	weather, inflow, i := map[string]freshet.Weather{}, map[string]float64{}, 0
	allocations := testing.AllocsPerRun(len(want)-1, func() {
		weather["west"], weather["east"], inflow["dam"] = rest.Weather["west"][i], rest.Weather["east"][i], rest.Inflow["dam"][i]
		if err := stepped.Step(weather, inflow, 24*time.Hour); err != nil || stepped.Node("mouth").Flow != want[i] {
			t.Fatalf("step %d gives %g, %v; want %g", i, stepped.Node("mouth").Flow, err, want[i])
		}
		i++
	})
	if allocations > 0 {
		t.Errorf("Step allocates %g times", allocations)
	}
}

func TestNetworkFollowsRewiring(t *testing.T) {
	n := forks()
	mustRunNetwork(t, n, forksForcing(0, 10))
	n.Node("dam").To = "mouth"
	fresh := &model.Network{Nodes: model.Clone(n).Nodes}
	if diff := cmp.Diff(mustRunNetwork(t, fresh, forksForcing(10, 30)), mustRunNetwork(t, n, forksForcing(10, 30))); diff != "" {
		t.Error(diff)
	}
}

func TestNetworkOfReachesAlone(t *testing.T) {
	n := &model.Network{Nodes: []model.Node{{Name: "a", To: "b", Inflow: true, Reach: &routing.Lag{Delay: 2}}, {Name: "b"}}}
	forcing := model.Forcing{Inflow: map[string][]float64{"a": {1, 2, 3, 4}}}
	_, err := model.RunNetwork(t.Context(), n, forcing, model.NetworkRunSettings{})
	errorContains(t, err, "Forcing.Step")
	forcing.Step = time.Hour
	got := mustRunNetwork(t, n, forcing)
	want := model.NetworkBalance{Inflow: 10 * 3600, Outflow: 3 * 3600, StorageChange: 7 * 3600}
	if near := cmpopts.EquateApprox(1e-14, 0); !cmp.Equal(got.Flow["b"], []float64{0, 0, 1, 2}, near) || !cmp.Equal(got.Balance, want, near) {
		t.Errorf("got %+v", got)
	}
}

func TestNetworkFaultsAreNamed(t *testing.T) {
	type (
		N = *model.Network
		F = *model.Forcing
	)
	for want, spoil := range map[string]func(N, F){
		`cycle: "west" → "forks" → "west"`:            func(n N, _ F) { n.Node("forks").To, n.Node("mouth").Inflow = "west", true },
		`cycle: "mouth" → "mouth"`:                    func(n N, _ F) { n.Node("mouth").To = "mouth" },
		`node "west" dangles: it drains to "fork"`:    func(n N, _ F) { n.Node("west").To = "fork" },
		`"mouth" or "dam" dangles`:                    func(n N, _ F) { n.Node("dam").To = "" },
		`node "dam" dangles: it has no Process`:       func(n N, _ F) { n.Node("dam").Inflow = false },
		`two nodes are called "east"`:                 func(n N, _ F) { n.Node("dam").Name = "east" },
		`node 3 has no Name`:                          func(n N, _ F) { n.Node("dam").Name = "" },
		`it is empty`:                                 func(n N, _ F) { n.Nodes = nil },
		`node "west": Area is 0`:                      func(n N, _ F) { n.Node("west").Area = 0 },
		`node "forks": it has an Area of 5 and no`:    func(n N, _ F) { n.Node("forks").Area = 5 },
		`node "mouth": it has a Reach and no To`:      func(n N, _ F) { n.Node("mouth").Reach = &routing.Lag{} },
		`node "west": Reach: routing.Lag: Delay is -`: func(n N, _ F) { n.Node("west").Reach = &routing.Lag{Delay: -1} },
		`node "west": Process: it is nil`:             func(n N, _ F) { n.Node("west").Process = (*Marsh)(nil) },
		`west.Marsh#1 and west.Marsh#2 are one`:       func(n N, _ F) { m := &Marsh{Capacity: 1}; n.Node("west").Process = model.Stack{m, m} },
		`one and the same`:                            func(n N, _ F) { n.Node("west").Reach = n.Node("forks").Reach },
		`node "mouth" needs weather called "east"`:    func(_ N, f F) { delete(f.Weather, "east") },
		`node "dam" needs a measured inflow`:          func(_ N, f F) { f.Inflow = nil },
		`an inflow for "west"`:                        func(_ N, f F) { f.Inflow["west"] = f.Inflow["dam"] },
		`"dam": the inflow of 2000-10-03 is NaN`:      func(_ N, f F) { f.Inflow["dam"][2] = math.NaN() },
		`the inflow has 4 values for 5 steps`:         func(_ N, f F) { f.Inflow["dam"] = f.Inflow["dam"][1:] },
		`2000-10-02: Precip is NaN`:                   func(_ N, f F) { f.Weather["west"][1].Precip = math.NaN() },
		`there are 4 steps, and "west" has 5`:         func(_ N, f F) { f.Weather["east"] = f.Weather["east"][1:] },
		`step 0 is 24h0m0s from 2000-10-02`:           func(_ N, f F) { f.Weather["east"] = synthetic.Weather(6, 1)[1:] },
		`Forcing.Step is 1h0m0s`:                      func(_ N, f F) { f.Step = time.Hour },
		`2000-10-01: the flow at node "forks" is NaN`: func(n N, _ F) { n.Node("west").Reach = brokenReach{} },
	} {
		n, forcing := forks(), forksForcing(0, 5)
		spoil(n, &forcing)
		_, err := model.RunNetwork(t.Context(), n, forcing, model.NetworkRunSettings{})
		errorContains(t, err, want)
	}
	_, err := model.RunNetwork(t.Context(), forks(), forksForcing(0, 5), model.NetworkRunSettings{Gauges: []string{"sea"}})
	errorContains(t, err, `"sea" is not a node`)
	_, err = model.RunNetwork(t.Context(), nil, forksForcing(0, 5), model.NetworkRunSettings{})
	errorContains(t, err, "nil")
}

type brokenReach struct{ routing.Chain }

func (brokenReach) Route(float64, time.Duration) float64 { return math.NaN() }

func TestNetworkStepRefusesBadInputUnmoved(t *testing.T) {
	n, good := forks(), freshet.Weather{Step: time.Hour, Precip: 5, Temp: 10}
	before := mustSnapshot(t, n)
	step := func(east freshet.Weather, dam float64) error {
		return n.Step(map[string]freshet.Weather{"west": good, "east": east}, map[string]float64{"dam": dam}, time.Hour)
	}
	errorContains(t, step(good, -1), `node "dam": the inflow is -1`)
	errorContains(t, step(freshet.Weather{Step: time.Hour, Temp: 280}, 1), `called "east"`)
	errorContains(t, step(freshet.Weather{Step: time.Minute}, 1), "a Step of 1m0s")
	errorContains(t, n.Step(nil, nil, time.Hour), "needs weather")
	errorContains(t, n.Step(nil, nil, 0), "the step is 0s")
	if diff := cmp.Diff(string(before), string(mustSnapshot(t, n))); diff != "" {
		t.Error(diff)
	}
}
