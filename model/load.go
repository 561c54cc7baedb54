package model

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/evaporation"
	"github.com/freshet-hydro/freshet/grid/richards"
	"github.com/freshet-hydro/freshet/infiltration"
	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/fields"
	"github.com/freshet-hydro/freshet/reservoir"
	"github.com/freshet-hydro/freshet/routing"
	"github.com/freshet-hydro/freshet/snow"
)

// builtIn holds each type that a snapshot alone can rebuild. It is never written.
var builtIn = []freshet.Store{
	Stack{}, Mosaic{}, &Bands{}, &Routed{}, &Network{}, &localReach{}, &straightReach{},
	&snow.DegreeDay{}, &snow.Ripening{}, &snow.CemaNeige{}, &snow.Snowline{}, &evaporation.Canopy{},
	&infiltration.VariableArea{}, &infiltration.TwoLayer{}, &infiltration.Holtan{}, &infiltration.Depression{},
	&infiltration.Impervious{}, &infiltration.Partition{}, &richards.Column{},
	&reservoir.Linear{}, &reservoir.Threshold{}, &reservoir.Groundwater{}, &reservoir.GR4J{},
	routing.Chain{}, &routing.Lag{}, &routing.Nash{}, &routing.SMTH3{}, &routing.UnitHydrograph{}, &routing.TimeArea{},
	&routing.Muskingum{}, &routing.MuskingumCunge{}, &routing.VariableStorage{}, &routing.LevelPool{},
}

func isBuiltIn(part freshet.Store) bool {
	return slices.ContainsFunc(builtIn, func(known freshet.Store) bool { return reflect.TypeOf(known) == reflect.TypeOf(part) })
}

// Load rebuilds a model from its [Snapshot], so a program need know nothing of
// its structure. The result is of the type that was saved: assert it to be a
// [freshet.Process] to run it, or a *[Network].
//
// own gives a value of each of the caller's types that the model has, such as
// &Bucket{}. Each part of that type starts as a clone of it, and so takes from
// it what a snapshot does not hold: functions, unexported fields and those tagged
// clone:"share". A grid.Watershed gets its maps in the same way.
//
// A snapshot is a text file that may be edited, or written by hand. A value that
// it lacks is 0, as in a literal, and the values are validated when the model
// runs. If it lacks the order of a stack, and more than one order would make
// sense, that is an error: add the order, or give the whole model in own.
// docs/reference/model-files.md describes the format and its limits.
func Load(snapshot []byte, own ...freshet.Store) (freshet.Store, error) {
	store, err := fields.Load(snapshot, fields.Catalogue{Library: builtIn, Own: own, Arrange: arrange})
	if err == nil {
		err = finishLoading(store)
	}
	if err != nil {
		return nil, check.All("model: load", err)
	}
	return store, nil
}

// finishLoading makes the links that no field shows, and bounds the memory that
// a few numbers in a file can make a run take.
func finishLoading(store freshet.Store) error {
	const mostDelay, mostSoil = 1e7, 1e6 // h and m, summed over the model
	var delay, soil float64
	var unlinked error
	add := func(sum *float64, amount float64) {
		if amount > 0 { // Validate refuses the rest
			*sum += amount
		}
	}
	err := fields.Walk(&store, fields.Visitor{NoPaths: true, Store: func(_ string, part freshet.Store) {
		switch part := part.(type) {
		case *routing.Lag:
			add(&delay, part.Delay)
		case *routing.UnitHydrograph:
			add(&delay, part.Base)
		case *routing.TimeArea:
			add(&delay, part.Base)
		case *reservoir.GR4J:
			add(&delay, 3*part.X4) // its queues are in days
		case *richards.Column:
			for _, layer := range part.Layers {
				add(&soil, layer.Thickness)
			}
		case *Network:
			part.linkStraightReaches()
		case *straightReach:
			if part.local == nil {
				unlinked = fmt.Errorf("a reach between the gauges of RedRiver needs the reach from that gauge's sub-basin")
			}
		}
	}})
	return check.All("the model", err, unlinked,
		check.Range("the sum of its delays, in h,", delay, 0, mostDelay), check.Range("the sum of its soil columns, in m,", soil, 0, mostSoil))
}

// linkStraightReaches joins the reaches of [RedRiver] as the nodes are joined.
func (n *Network) linkStraightReaches() {
	locals, above := map[string]*localReach{}, map[string]*straightReach{}
	for _, node := range n.Nodes {
		switch reach := node.Reach.(type) {
		case *localReach:
			locals[node.To] = reach
		case *straightReach:
			above[node.To] = reach
		}
	}
	for _, node := range n.Nodes {
		reach, ok := node.Reach.(*straightReach)
		if !ok || reach.local != nil {
			continue
		}
		if upper := above[node.Name]; upper == nil && len(reach.Stages) == 1 || upper != nil && len(reach.Stages) == len(upper.Stages)+1 {
			reach.local, reach.above = locals[node.Name], upper
			reach.smoothers, reach.last = make([]routing.SMTH3, len(reach.Stages)), make([]strand, len(reach.Stages))
		}
	}
}
