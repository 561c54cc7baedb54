package overland

import (
	"math"
	"math/bits"
)

// relaxPending solves each pending cell alone, from the top of the terrain down,
// with its neighbours held still. On a slope this is nearly the answer. It also
// carries a front over any length of dry ground, where Newton's method would gain
// one cell with each iteration.
func (s *solver) relaxPending(dt float64) {
	for word := range s.pending {
		for s.pending[word] != 0 {
			i := int32(word*64 + bits.TrailingZeros64(s.pending[word]))
			s.pending[word] &= s.pending[word] - 1
			before := s.cells[i].conveyance
			s.relax(i, dt)
			if s.cells[i].conveyance > 2*before {
				s.wakeBelow(i)
			}
		}
	}
}

// wakeBelow marks the later cells that cell i sends water to.
func (s *solver) wakeBelow(i int32) {
	site := &s.mesh.sites[i]
	if s.cells[i].depth <= site.detention+film {
		return
	}
	for _, j := range site.neighbours[site.above:site.count] {
		if s.cells[j].level < s.cells[i].level {
			s.wet.add(j)
			s.pending.add(j)
		}
	}
}

// relax balances one cell roughly, by Newton's method within a bracket.
func (s *solver) relax(i int32, dt float64) {
	site, c := &s.mesh.sites[i], &s.cells[i]
	low, high := s.floor(i), math.Inf(1)
	for range 20 {
		out, slope := c.conveyance*site.outlet, c.derivative*site.outlet
		for _, j := range site.neighbours[:site.count] {
			other := &s.cells[j]
			fall := c.level - other.level
			var conveyance, derivative float64
			switch {
			case fall > 0 && j > i:
				conveyance, derivative = c.conveyance, c.derivative
			case fall > 0:
				conveyance, derivative = site.backflow(c.level, &s.mesh.sites[j])
			case j < i:
				conveyance = other.conveyance
			default:
				conveyance, _ = s.mesh.sites[j].backflow(other.level, site)
			}
			if conveyance > 0 {
				secant, tangent := drive(fall, s.mesh.flatDrop)
				out += conveyance * secant * fall
				slope += derivative*secant*fall + conveyance*tangent
			}
		}
		surplus := c.start - c.depth + dt*(c.source-out)
		if surplus > 0 {
			low = c.depth
		} else {
			high = c.depth
		}
		change := surplus / (1 + dt*slope)
		depth := c.depth + change
		if depth < low || depth > high {
			depth = (low + high) / 2
		}
		s.setDepth(i, depth)
		if depth <= site.detention && surplus >= 0 || math.Abs(change) <= 0.1*(depth-site.detention)+film {
			return
		}
	}
}

// wetNeighbours adds to the wet cells those that they send water to, and lists them all.
func (s *solver) wetNeighbours() {
	for word, wet := range s.wet {
		for shore := wet &^ s.inland[word]; shore != 0; shore &= shore - 1 {
			s.spread(int32(word*64 + bits.TrailingZeros64(shore)))
		}
	}
	if s.wet.count() == len(s.list) {
		return
	}
	s.list = s.wet.appendTo(s.list[:0])
	for row, i := range s.list {
		s.rows[i] = int32(row)
	}
}

func (s *solver) spread(i int32) {
	site, c, inland := &s.mesh.sites[i], &s.cells[i], true
	for _, j := range site.neighbours[:site.count] {
		switch {
		case s.wet.has(j):
		case c.depth > site.detention+film && s.cells[j].level < c.level:
			s.wet.add(j)
		default:
			inland = false
		}
	}
	if inland {
		s.inland.add(i)
	}
}
