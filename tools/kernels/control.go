package main

import (
	"fmt"
	"maps"
	"slices"
)

// Lanes cannot part ways. Both sides of a branch are worked out, and each lane
// keeps its own side's values; a loop goes on while any lane needs it.

// It pays to look whether any lane takes a side if that costs so many instructions,
// and so many more for each value that must then pass through memory.
const worthSkipping, perValue = 16, 3

// A region is a side of a branch or the body of a loop, once it has been translated.
type region struct {
	mask   *node // the lanes that take it
	list   []*node
	known  map[string]*node
	values map[*place]*node // at its end
}

// enter translates a region, and leaves the kernel as it was.
func (k *kernel) enter(mask *node, translate func()) region {
	outer, born := region{k.path, k.list, k.known, k.values}, k.declared+1
	k.path, k.list, k.known, k.values = mask, nil, maps.Clone(k.known), maps.Clone(k.values)
	translate()
	k.forgetFrom(born)
	inner := region{mask, k.list, k.known, k.values}
	k.path, k.list, k.known, k.values = outer.mask, outer.list, outer.known, outer.values
	return inner
}

// changed returns the places that have other values after one of the regions.
func (k *kernel) changed(regions ...region) []*place {
	return slices.DeleteFunc(slices.Clone(k.assigned), func(p *place) bool {
		return !slices.ContainsFunc(regions, func(r region) bool { return r.values[p] != nil && r.values[p] != k.values[p] })
	})
}

func (k *kernel) after(r region, p *place) *node {
	if r.values[p] != nil {
		return r.values[p]
	}
	return k.current(p)
}

func cost(list []*node) (instructions int) {
	for _, n := range list {
		switch n.op {
		case opCallOut, opWhile:
			instructions += 1000
		case opSkip:
			instructions += cost(n.body)
		case opDiv, opSqrt, opGather:
			instructions += 6
		default:
			instructions++
		}
	}
	return instructions
}

// side translates one side of a branch, and reports whether it may be skipped.
func (k *kernel) side(condition *node, translate func()) (_ region, skips bool) {
	r := k.enter(k.and(k.path, condition), translate)
	if cost(r.list) >= worthSkipping+perValue*len(k.changed(r)) {
		k.act(&node{op: opSkip, args: []*node{r.mask}, body: r.list})
		return r, true
	}
	k.list, k.known = append(k.list, r.list...), r.known
	return r, false
}

func (k *kernel) branch(condition *node, then, otherwise func()) {
	switch condition {
	case k.yes():
		then()
		return
	case k.no():
		otherwise()
		return
	}
	first, firstSkips := k.side(condition, then)
	second, secondSkips := k.side(k.not(condition), otherwise)
	for _, p := range k.changed(first, second) {
		// A side that was skipped has left rubbish, which no lane may take: it could be subnormal, and slow.
		mask, x, y := condition, k.after(first, p), k.after(second, p)
		switch {
		case firstSkips && secondSkips && k.path != k.yes():
			mask, y = first.mask, k.blend(second.mask, y, k.current(p))
		case firstSkips:
			mask = first.mask
		case secondSkips:
			mask, x, y = second.mask, y, x
		}
		if hoists(mask, x, y) && x != y && isFloat(p.typ) {
			k.values[p] = k.invariant("lanes.If(%s, %s, %s)", mask, x, y)
		} else {
			k.values[p] = k.blend(mask, x, y)
		}
	}
}

// carry gives a row of its own to each place that a loop changes.
func (k *kernel) carry(places []*place) {
	var transfers []transfer
	for _, p := range places {
		row := &node{op: opLoad, at: address{stackRows, k.carried * k.rowSize}}
		k.carried++
		transfers = append(transfers, transfer{row.at, k.current(p), nil})
		k.values[p] = row
	}
	k.store(transfers)
}

// rehearse returns the places that a loop's body changes.
func (k *kernel) rehearse(body func()) []*place {
	carried, counters := k.carried, k.counters
	r := k.enter(k.path, body)
	k.carried, k.counters = carried, counters
	return k.changed(r)
}

// while is a loop that each lane leaves when its own condition fails.
func (k *kernel) while(condition func() *node, body func()) {
	places := k.rehearse(body)
	k.carry(places)
	var mask *node
	head := k.enter(k.path, func() { mask = k.op(opCopy, k.and(k.path, condition())) })
	known, rows := k.known, k.values
	k.known = head.known
	r := k.enter(mask, func() {
		body()
		var transfers []transfer
		for _, p := range places {
			transfers = append(transfers, transfer{rows[p].at, k.blend(mask, k.current(p), rows[p]), rows[p]})
		}
		k.store(transfers)
	})
	k.known = known
	k.act(&node{op: opWhile, args: []*node{mask}, head: head.list, body: r.list})
}

func (k *kernel) newCounter(first index, end string, step int) *counter {
	k.counters++
	at := fmt.Sprintf("%d(SP)", countersAt+8*(k.counters-1))
	return &counter{at: at, first: fmt.Sprintf("MOVQ %s, BX; ADDQ $%d, BX", first.operand, first.plus), end: end, step: step}
}

// counted is a loop that all lanes take alike. Each round may move to other
// memory, so nothing that is there is held across its edges.
func (k *kernel) counted(c *counter, body func()) {
	if k.path != k.yes() {
		k.refuse(k.statement, "loop over a slice inside a branch")
	}
	for _, p := range k.assigned {
		if value := k.values[p]; value != nil {
			k.values[p] = k.kept(value)
		}
	}
	k.store(k.outgoing())
	places := k.rehearse(func() { body(); k.outgoing() })
	k.carry(places)
	rows := k.values
	r := k.enter(k.path, func() {
		body()
		transfers := k.outgoing()
		for _, p := range places {
			transfers = append(transfers, transfer{rows[p].at, k.current(p), rows[p]})
		}
		k.store(transfers)
	})
	k.act(&node{op: opCounted, counter: c, body: r.list})
}
