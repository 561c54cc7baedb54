//go:build !noasm

package model

import (
	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/lanes"
	"github.com/freshet-hydro/freshet/routing"
)

// This file passes blocks between the parts of a composition as its Step passes
// numbers. The arithmetic is in the kernels, which are made from the methods that Step calls.

// Only their kernels call these.
var _, _, _ = (*Balance).settle, portion.openGains, portion.addGains

// board puts the members on lanes, unless one of their parts reads another.
func (t *team) board() {
	g := lanes.NewGroup(lanes.Map(t.seats, func(s *seat) []freshet.Weather { return s.weather }))
	models := lanes.Map(t.seats, func(s *seat) freshet.Process { return s.process })
	s, inner := composer{Group: g, scratch: t.scratch}.deeper()
	process := inner.process(models)
	totals := lanes.Bind(g, &lanesBalanceSettle, lanes.Map(t.seats, func(s *seat) *Balance { return s.total }))
	if !g.Sound(models) {
		return
	}
	t.group, t.block = g, func(steps int) {
		g.Fill(steps, &s.weather)
		process.Step(steps, &s.weather.Precip, &s.weather, &s.flux, &s.water)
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
	below   bool // parts above may have added to the flux
}

// deeper returns the blocks for a composition, and the composer for its parts.
func (c composer) deeper() (*level, composer) {
	if c.depth == len(*c.scratch) {
		*c.scratch = append(*c.scratch, new(level))
	}
	return (*c.scratch)[c.depth], composer{Group: c.Group, scratch: c.scratch, depth: c.depth + 1}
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
	parts, onlyGains := make([]lanes.Process, len(members[0])), true
	for i := range parts {
		parts[i] = c.process(lanes.Map(members, func(s Stack) freshet.Process { return s[i] }))
		onlyGains = onlyGains && parts[i].OnlyGains
		c.below = c.below || !onlyGains
	}
	return lanes.Process{OnlyGains: onlyGains, Step: func(steps int, water *lanes.Stream, w *lanes.Weather, out *lanes.Flux, drained *lanes.Stream) {
		for _, part := range parts {
			part.Step(steps, water, w, out, drained)
			water = drained
		}
	}}
}

// openGains and addGains are open and add for a zone that only gains.
//
//lanes:kernel
func (portion) openGains(zone *freshet.Flux) { zone.Gained = 0 }

//lanes:kernel
func (p portion) addGains(total, drained float64, zone, out *freshet.Flux) float64 {
	sum := freshet.Flux{Gained: out.Gained}
	total = p.add(total, drained, 0, zone, &sum)
	out.Gained = sum.Gained
	return total
}

// nothing is never written to.
var nothing = new(lanes.Stream)

// zones serves a Mosaic, for which bands is nil, and Bands.
func (c composer) zones(members []Mosaic, bands []*Bands) lanes.Process {
	type zone struct {
		lanes.Process
		open, add, climate, surplus *lanes.Frame
	}
	l, inner := c.deeper()
	g, zones, onlyGains := c.Group, make([]zone, len(members[0])), true
	for i := range zones {
		z, share := &zones[i], func(m Mosaic) portion { return portion{m[i].Area * (1 / m.area())} }
		z.Process = inner.process(lanes.Map(members, func(m Mosaic) freshet.Process { return m[i].Process }))
		if shares := lanes.Map(members, share); z.OnlyGains {
			z.open, z.add = lanes.Bind(g, &lanesPortionOpenGains, shares), lanes.Bind(g, &lanesPortionAddGains, shares)
		} else {
			z.open, z.add, onlyGains = lanes.Bind(g, &lanesPortionOpen, shares), lanes.Bind(g, &lanesPortionAdd, shares), false
		}
		if bands != nil {
			z.climate = lanes.Bind(g, &lanesClimateLift, lanes.Map(bands, func(b *Bands) climate { return b.climate(i) }))
			z.surplus = lanes.Bind(g, &lanesSurplusReport, lanes.Map(bands, func(b *Bands) surplus { return surplus{share(b.Zones).share, b.climate(i).wetness} }))
		}
	}
	return lanes.Process{OnlyGains: onlyGains, Step: func(steps int, water *lanes.Stream, w *lanes.Weather, out *lanes.Flux, drained *lanes.Stream) {
		if !onlyGains {
			copy(l.evaporated[:steps], out.Evaporated[:])
		}
		total := nothing
		for _, z := range zones {
			zoneWater, zoneWeather := water, w
			if bands != nil {
				zoneWater, zoneWeather = &l.water, &l.weather
				lanesClimateLift.Run(z.climate, steps, water, w, zoneWeather, zoneWater)
			}
			if z.OnlyGains {
				lanesPortionOpenGains.Run(z.open, steps, &l.flux)
				z.Step(steps, zoneWater, zoneWeather, &l.flux, &l.water)
				lanesPortionAddGains.Run(z.add, steps, total, &l.water, &l.flux, out, &l.total)
			} else {
				lanesPortionOpen.Run(z.open, steps, &l.evaporated, &l.flux)
				z.Step(steps, zoneWater, zoneWeather, &l.flux, &l.water)
				lanesPortionAdd.Run(z.add, steps, total, &l.water, &l.evaporated, &l.flux, out, &l.total)
			}
			if total = &l.total; bands != nil {
				lanesSurplusReport.Run(z.surplus, steps, water, out)
			}
		}
		copy(drained[:steps], total[:])
	}}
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
	return lanes.Process{Step: func(steps int, water *lanes.Stream, w *lanes.Weather, out *lanes.Flux, drained *lanes.Stream) {
		if c.below {
			lanesRoutedSetAside.Run(setAside, steps, &l.flux, out)
		}
		process.Step(steps, water, w, out, drained)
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
		if c.below {
			lanesRoutedRejoin.Run(rejoin, steps, &l.flux, out)
		}
	}}
}
