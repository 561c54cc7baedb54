package grid

// Water that perches in a column, on a tight layer or on the rock, runs down the
// slope of the ground through the saturated nodes. It is a sink in one column and
// a source in the next, both fixed at the start of a soil step. Below the
// aquifer's own water table, the aquifer carries the soil's lateral flow instead.

// freelyDraining is a conductivity, in m/d, on which no weather perches water for long.
const freelyDraining = 1

// perchingNode returns the node that lies on the tightest ground, which may be the rock's, or −1 if water cannot perch.
func perchingNode(nodes []retention, rock float64) int {
	best, tightest, loosest := -1, float64(freelyDraining), 0.0
	for k, node := range nodes {
		below := rock
		if k+1 < len(nodes) {
			below = nodes[k+1].conductivity
		}
		if loosest = max(loosest, node.conductivity); below < min(tightest, loosest) {
			best, tightest = k, below
		}
	}
	return best
}

// perchedLayer finds the saturated nodes on a column's tightest ground. It returns the transmissivity
// of each, in m²/d, from the first of them down; their sum; and the water that can drain from them, in m.
func (s *simulation) perchedLayer(b *block, column int) (first int, parts []float64, transmissivity, drainable float64) {
	i := b.from + column
	last, nodes := s.cells[i].perchesOn, s.soil.retention[s.basin.sites[i].soil]
	parts = b.batch.Head(b.scratch[:0], column)
	drowned := s.aquifer.rise(i) // above the bottom of the node in hand
	for _, thickness := range s.soil.thickness[last+1:] {
		drowned -= thickness
	}
	for first = last + 1; first > 0; {
		node, thickness := &nodes[first-1], s.soil.thickness[first-1]
		saturated := min(parts[first-1]+thickness/2, thickness)
		if saturated <= 0 {
			break
		}
		perched := max(0, saturated-max(drowned, 0))
		first--
		parts[first] = perched * node.conductivity
		transmissivity, drainable, drowned = transmissivity+parts[first], drainable+perched*(node.saturated-node.fieldCapacity), drowned-thickness
		if saturated < thickness {
			break
		}
	}
	return first, parts[first : last+1], transmissivity, drainable
}

// shed sets how much each of a block's columns sends downslope in a soil step.
func (s *simulation) shed(b *block, at moment) {
	for column := range b.batch.Pond {
		c, fall := &s.cells[b.from+column], s.basin.sites[b.from+column].fall
		if c.shed = 0; c.perchesOn >= 0 && fall > 0 {
			_, _, transmissivity, drainable := s.perchedLayer(b, column)
			c.shed = mmPerM * min(transmissivity*at.seconds/secondsPerDay, mostTaken*drainable/fall)
		}
	}
}

// exchangeSideways adds what a column sheds and receives to its sinks, and returns the net loss in mm.
func (s *simulation) exchangeSideways(b *block, column int, sinks []float64) (lost float64) {
	c, site := &s.cells[b.from+column], &s.basin.sites[b.from+column]
	lost = c.shed * site.fall
	for _, up := range site.upslope {
		lost -= s.cells[up.site].shed * up.fall
	}
	switch {
	case lost == 0:
	case c.perchesOn < 0:
		sinks[len(sinks)-1] += lost
	default:
		first, parts, transmissivity, _ := s.perchedLayer(b, column)
		if transmissivity == 0 {
			sinks[c.perchesOn] += lost
			break
		}
		for k, part := range parts {
			sinks[first+k] += lost * part / transmissivity
		}
	}
	return lost
}
