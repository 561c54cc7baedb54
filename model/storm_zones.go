package model

import (
	"math"
	"reflect"
	"slices"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/fields"
	"github.com/freshet-hydro/freshet/internal/parts"
)

// ZoneBalance accounts for the water of one [Zone] over a storm, in mm on the zone itself.
type ZoneBalance struct {
	Name string  // the zone's
	Area float64 // the zone's, in its own unit

	Overland  float64 // the part of the runoff that came over the surface, mm
	Interflow float64 // the part that came through the soil, mm
	Baseflow  float64 // the part that came from groundwater, mm

	Balance Balance // its Precip is the water that reached the zone, such as rain and melt
}

// zoneTally stands in for a zone's process, and adds up what passes through it.
type zoneTally struct {
	freshet.Process
	total  ZoneBalance
	before float64 // stored at the start, mm
}

type zoneTallies []*zoneTally

// tallyZones puts a tally into each zone of a process.
func tallyZones(process freshet.Process) (tallies zoneTallies) {
	var zones []*Zone
	eachPart(process, func(part any) (enter bool) {
		if zone, ok := part.(*Zone); ok && !fields.IsNil(zone.Process) {
			zones = append(zones, zone)
		}
		return true
	})
	for _, zone := range zones {
		tally := &zoneTally{Process: zone.Process, total: ZoneBalance{Name: zone.Name, Area: zone.Area}, before: math.NaN()}
		zone.Process, tallies = tally, append(tallies, tally)
	}
	return tallies
}

func (t *zoneTally) Step(water float64, w *freshet.Weather, out *freshet.Flux) (drained float64) {
	if math.IsNaN(t.before) { // not sooner, since the process had not been validated
		t.before = t.Stored()
	}
	above := *out
	drained = t.Process.Step(water, w, out)
	t.total.Overland += out.Overland - above.Overland
	t.total.Interflow += out.Interflow - above.Interflow
	t.total.Baseflow += out.Baseflow - above.Baseflow
	balance := &t.total.Balance
	balance.Precip += water
	balance.Gained += out.Gained - above.Gained
	balance.Runoff += out.Runoff() - above.Runoff()
	balance.Evaporated += out.Evaporated - above.Evaporated
	balance.Drained += drained
	return drained
}

func (t *zoneTally) Err() error { return parts.Err(t.Process) }

func (tallies zoneTallies) balances() (balances []ZoneBalance) {
	for _, t := range tallies {
		t.total.Balance.StorageChange = t.Stored() - t.before
		balances = append(balances, t.total)
	}
	return balances
}

// eachPart calls visit with a pointer to each struct that can be reached from a
// process through exported fields, outermost first, and looks inside the struct
// if visit returns true.
func eachPart(process freshet.Process, visit func(part any) (enter bool)) {
	var entered []reflect.Value // the pointers and slices that led here, to stop at a cycle
	var walk func(v reflect.Value)
	walk = func(v reflect.Value) {
		if v.Kind() == reflect.Pointer || v.Kind() == reflect.Slice {
			if slices.ContainsFunc(entered, func(outer reflect.Value) bool { return outer.Type() == v.Type() && outer.Pointer() == v.Pointer() }) {
				return
			}
			entered = append(entered, v)
			defer func() { entered = entered[:len(entered)-1] }()
		}
		switch v.Kind() {
		case reflect.Interface, reflect.Pointer:
			walk(v.Elem())
		case reflect.Slice, reflect.Array:
			for i := 0; i < v.Len() && v.Index(i).Kind() > reflect.Complex128; i++ { // numbers hold no parts
				walk(v.Index(i))
			}
		case reflect.Struct:
			if v.CanAddr() && !visit(v.Addr().Interface()) {
				return
			}
			for i := range v.NumField() {
				if field := v.Field(i); field.Kind() > reflect.Complex128 && field.CanInterface() && v.Type().Field(i).Tag.Get("clone") != "share" {
					walk(field)
				}
			}
		}
	}
	walk(reflect.ValueOf(process))
}
