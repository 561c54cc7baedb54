//go:build !noasm

package model

import (
	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/lanes"
	"github.com/freshet-hydro/freshet/routing"
)

// This file passes blocks between the parts of a composition as its Step passes
// numbers. The arithmetic is in the kernels, which are made from the methods that Step calls.

// board puts the members on lanes, unless one of their parts reads another.
func (t *team) board() {
	g, s := lanes.NewGroup(t.weather), t.scratch
	process := composer{g, s, 0}.process(t.processes)
	totals := lanes.Bind(g, &lanesBalanceSettle, t.totals)
	if !g.Sound() {
		return
	}
	t.group, t.block = g, func(steps int) {
		g.Fill(steps, &s.water, &s.weather)
		process(steps, &s.water, &s.weather, &s.flux)
		lanesBalanceSettle.Run(totals, steps, &s.water, &s.weather, &s.flux, &s.water)
	}
}

// settle is add, and clears the flux for the next block.
//
//lanes:kernel
func (b *Balance) settle(drained float64, w *freshet.Weather, flux *freshet.Flux) (flow float64) {
	flow = b.add(drained, w, flux)
	*flux = freshet.Flux{}
	return flow
}

// A composer joins the parts of a group, in the order in which they take their steps.
type composer struct {
	*lanes.Group
	scratch *scratch
	depth   int
}

// deeper returns the blocks for a composition, and the composer for its parts.
func (c composer) deeper() (*level, composer) {
	if c.depth == len(c.scratch.levels) {
		c.scratch.levels = append(c.scratch.levels, new(level))
	}
	return c.scratch.levels[c.depth], composer{c.Group, c.scratch, c.depth + 1}
}

func (c composer) process(members []freshet.Process) lanes.Process {
	switch members[0].(type) {
	case Stack:
		return c.stack(lanes.As[Stack](members))
	case Mosaic:
		return c.zones(lanes.As[Mosaic](members), nil)
	case *Bands:
		bands := lanes.As[*Bands](members)
		return c.zones(lanes.Map(bands, func(b *Bands) Mosaic { return b.Zones }), bands)
	case *Routed:
		return c.routed(lanes.As[*Routed](members))
	}
	return c.Process(members)
}

func (c composer) stack(members []Stack) lanes.Process {
	parts := make([]lanes.Process, len(members[0]))
	for i := range parts {
		parts[i] = c.process(lanes.Map(members, func(s Stack) freshet.Process { return s[i] }))
	}
	return func(steps int, water *lanes.Stream, w *lanes.Weather, out *lanes.Flux) {
		for _, part := range parts {
			part(steps, water, w, out)
		}
	}
}

// zones serves a Mosaic, for which bands is nil, and Bands.
func (c composer) zones(members []Mosaic, bands []*Bands) lanes.Process {
	type zone struct {
		process                     lanes.Process
		open, add, climate, surplus *lanes.Frame
	}
	l, inner := c.deeper()
	zones := make([]zone, len(members[0]))
	for i := range zones {
		z, share := &zones[i], func(m Mosaic) portion { return portion{m[i].Area * (1 / m.area())} }
		z.process = inner.process(lanes.Map(members, func(m Mosaic) freshet.Process { return m[i].Process }))
		z.open, z.add = lanes.Bind(c.Group, &lanesPortionOpen, lanes.Map(members, share)), lanes.Bind(c.Group, &lanesPortionAdd, lanes.Map(members, share))
		if bands != nil {
			z.climate = lanes.Bind(c.Group, &lanesClimateLift, lanes.Map(bands, func(b *Bands) climate { return b.climate(i) }))
			z.surplus = lanes.Bind(c.Group, &lanesSurplusReport, lanes.Map(bands, func(b *Bands) surplus { return surplus{share(b.Zones).share, b.climate(i).wetness} }))
		}
	}
	return func(steps int, water *lanes.Stream, w *lanes.Weather, out *lanes.Flux) {
		l.given, l.evaporated, *water = *water, out.Evaporated, lanes.Stream{}
		for _, z := range zones {
			lanesPortionOpen.Run(z.open, steps, &l.evaporated, &l.flux)
			if bands == nil {
				l.water = l.given
				z.process(steps, &l.water, w, &l.flux)
			} else {
				lanesClimateLift.Run(z.climate, steps, &l.given, w, &l.weather, &l.water)
				z.process(steps, &l.water, &l.weather, &l.flux)
			}
			lanesPortionAdd.Run(z.add, steps, water, &l.water, &l.evaporated, &l.flux, out, water)
			if bands != nil {
				lanesSurplusReport.Run(z.surplus, steps, &l.given, out)
			}
		}
	}
}

// router returns nil for members that have none.
func (c composer) router(members []freshet.Router) lanes.Router {
	if members[0] == nil {
		return nil
	}
	chain, ok := members[0].(routing.Chain)
	if !ok {
		return c.Router(members)
	}
	links := make([]lanes.Router, len(chain))
	for i := range links {
		links[i] = c.router(lanes.Map(members, func(r freshet.Router) freshet.Router { return r.(routing.Chain)[i] }))
	}
	return func(steps int, flow *lanes.Stream) {
		for _, link := range links {
			link(steps, flow)
		}
	}
}

func (c composer) routed(members []*Routed) lanes.Process {
	l, inner := c.deeper()
	process := inner.process(lanes.Map(members, func(r *Routed) freshet.Process { return r.Process }))
	var routers [4]lanes.Router
	for i := range routers {
		routers[i] = c.router(lanes.Map(members, func(r *Routed) freshet.Router { return r.routers()[i] }))
	}
	g := c.Group
	setAside, rejoin := lanes.Bind(g, &lanesRoutedSetAside, members), lanes.Bind(g, &lanesRoutedRejoin, members)
	rate, depth := lanes.Bind(g, &lanesRoutedRate, members), lanes.Bind(g, &lanesRoutedDepth, members)
	enter, leave := lanes.Bind(g, &lanesRoutedEnterChannel, members), lanes.Bind(g, &lanesRoutedLeaveChannel, members)
	return func(steps int, water *lanes.Stream, w *lanes.Weather, out *lanes.Flux) {
		lanesRoutedSetAside.Run(setAside, steps, &l.flux, out)
		process(steps, water, w, out)
		for i, component := range [...]*lanes.Stream{&out.Overland, &out.Interflow, &out.Baseflow} {
			if routers[i] != nil {
				lanesRoutedRate.Run(rate, steps, component, component)
				routers[i](steps, component)
				lanesRoutedDepth.Run(depth, steps, component, component)
			}
		}
		if channel := routers[3]; channel != nil {
			lanesRoutedEnterChannel.Run(enter, steps, out, &l.water)
			channel(steps, &l.water)
			lanesRoutedLeaveChannel.Run(leave, steps, &l.water, out)
		}
		lanesRoutedRejoin.Run(rejoin, steps, &l.flux, out)
	}
}
