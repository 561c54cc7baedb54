package model

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/evaporation"
	"github.com/freshet-hydro/freshet/grid/richards"
	"github.com/freshet-hydro/freshet/infiltration"
	"github.com/freshet-hydro/freshet/reservoir"
	"github.com/freshet-hydro/freshet/snow"
)

// readyMadeOrders returns those lists of the ready-made models, and of the first
// example in the guide, that may stand at a path and whose order does not follow from their stores.
func readyMadeOrders(path string) [][]string {
	switch {
	case path == "":
		return append(slices.Clip(ordersAnywhere), []string{"Ripening", "VariableArea", "Threshold", "Linear"})
	case strings.HasSuffix(path, "Mosaic.tanks.Routed"):
		return [][]string{{"VariableArea", "Threshold", "Linear"}}
	}
	return ordersAnywhere
}

// The orders of zones and nodes here matter only to the last bit.
var ordersAnywhere = [][]string{
	{"DegreeDay", "Canopy", "TwoLayer", "Groundwater"},
	{"Lag", "Nash"},
	{"low", "middle", "high"},
	{"tanks", "gr4j"},
	{"impervious", "well tiled", "well recharging", "imperfect tiled", "imperfect recharging", "poor tiled", "poor recharging", "very poor tiled", "very poor recharging"},
	{"upper", "Grand Forks", "middle", "Emerson", "lower", "Ste Agathe"},
}

// arrange orders a list for which a snapshot gives no order, or refuses to guess.
func arrange(path string, list reflect.Value, names []string) error {
	order := make([]int, len(names))
	for i := range order {
		order[i] = i
	}
	var settled bool
	switch list := list.Interface().(type) {
	case Mosaic, []Node:
		settled = true
	case Stack:
		settled = sortStack(list, names, order)
	}
	for _, known := range readyMadeOrders(path) {
		if len(known) == len(names) && !slices.ContainsFunc(known, func(name string) bool { return !slices.Contains(names, name) }) {
			for i, name := range known {
				order[i] = slices.Index(names, name)
			}
			settled = true
		}
	}
	if !settled && !selfNumbered(names) {
		return fmt.Errorf(`the snapshot does not say in what order the parts %q stand, and more than one could be meant. Add "order": {%q: [TOP, …, BOTTOM]} to it, with those names; or build the model as it was, and pass it to Load as well`,
			names, path)
	}
	if settled {
		before := reflect.AppendSlice(reflect.Zero(list.Type()), list)
		for i, from := range order {
			list.Index(i).Set(before.Index(from))
		}
	}
	return nil
}

// selfNumbered reports whether the names give the order: "0", "1" or "Linear#1", "Linear#2".
func selfNumbered(names []string) bool {
	base, _, _ := strings.Cut(names[0], "#")
	for i, name := range names {
		if name != strconv.Itoa(i) && name != base+"#"+strconv.Itoa(i+1) {
			return false
		}
	}
	return true
}

// A storey is where in a stack a process can stand.
type storey int

const (
	cover   storey = iota // snow and leaves, which nothing in the ground is above
	ground                // takes water, and drains some
	closed                // drains nothing, so a store below it would stay dry
	unknown               // a caller's type
)

func drainsIf(open bool) storey {
	if open {
		return ground
	}
	return closed
}

// ownStorey is storeyOf for a process that holds no other; any composition is unknown.
func ownStorey(process freshet.Process) storey {
	switch p := process.(type) {
	case *snow.DegreeDay, *snow.Ripening, *snow.CemaNeige, *snow.Snowline, *evaporation.Canopy:
		return cover
	case *infiltration.VariableArea, *infiltration.TwoLayer, *infiltration.Holtan, *infiltration.Partition, *richards.Column:
		return ground
	case *reservoir.Groundwater, *reservoir.GR4J, *infiltration.Impervious:
		return closed
	case *reservoir.Threshold:
		return drainsIf(p == nil || p.PercolationK != 0)
	case *reservoir.Linear:
		return drainsIf(p == nil || p.DeepK != 0)
	}
	return unknown
}

func storeyOf(process freshet.Process) storey {
	switch p := process.(type) {
	case *infiltration.Depression:
		return max(ground, storeyOf(p.Ground))
	case *Routed:
		return storeyOf(p.Process)
	case *Bands:
		return storeyOf(p.Zones)
	case Stack:
		lowest := cover
		for _, part := range p {
			lowest = max(lowest, storeyOf(part))
		}
		return lowest
	case Mosaic:
		lowest, highest := cover, unknown
		for _, zone := range p {
			s := storeyOf(zone.Process)
			lowest, highest = max(lowest, s), min(highest, s)
		}
		if lowest == closed && highest != closed {
			return ground
		}
		return lowest
	}
	return ownStorey(process)
}

// sortStack sorts order by storey, and reports whether no other order makes sense.
func sortStack(stack Stack, names []string, order []int) (settled bool) {
	storeys := make([]storey, len(stack))
	for i, process := range stack {
		storeys[i] = storeyOf(process)
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(storeys[a], storeys[b]) })
	last := map[string]int{} // the latest index of each type, whose parts came numbered from the top
	for k, i := range order {
		base, _, _ := strings.Cut(names[i], "#")
		if storeys[i] == unknown || i < last[base] || k > 0 && storeys[i] == storeys[order[k-1]] && !strings.HasPrefix(names[order[k-1]], base+"#") {
			return false
		}
		last[base] = i
	}
	return true
}
