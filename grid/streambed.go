package grid

// conductance joins a reach to the mean head of its cell, in m²/d; its derivative by that head follows.
// The bed lies in series with the aquifer on both banks, over a quarter of the cell's width.
func (s *streams) conductance(r *reach, a *aquifer, head float64) (c, slope float64) {
	transmissivity, perMetre := a.rocks[r.site].transmissivity(head - s.basin.sites[r.site].ground + a.soilDepth)
	bed, shape := s.leakance*r.Width*r.Length, 8*r.Length/s.basin.ground.CellSize
	share := bed / (bed + shape*transmissivity) // of the resistance, that is the aquifer's
	return share * shape * transmissivity, share * share * shape * perMetre
}

// drain lets the aquifer flow into the reaches that it stands above. Each way of the exchange is
// solved by the side that gives the water, so that neither can be overdrawn.
func (s *streams) drain(a *aquifer) {
	_, beds, _ := a.drains()
	for k := range beds {
		r := &s.basin.reaches[k]
		s.gaining[k] = beds[k].Flow
		stage := r.bank - s.depth + s.flow.Depth[k]
		head := max(stage, a.flow.Head[beds[k].Cell])
		// The drain is the tangent of the flow, which grows with the saturated thickness as well as the head.
		c, slope := s.conductance(r, a, head)
		beds[k].Level, beds[k].Conductance = head, c+slope*(head-stage)
		if c > 0 {
			beds[k].Level -= c * (head - stage) / beds[k].Conductance
		}
	}
}

// gain gives the reaches what came through their beds in the aquifer's step, and returns it in m³.
// The solver's flow is that at the end of the step, and held throughout it would bring every rise and fall
// half a step early. So a reach gets the mean of the flows at both ends, and the cell is owed the difference.
// A cell that answers within the step is at its last flow for most of it, so there the first counts for less.
func (s *streams) gain(a *aquifer, days float64) (gained float64) {
	_, beds, _ := a.drains()
	for k, bed := range beds {
		site := s.basin.reaches[k].site
		quickness := bed.Conductance * days / (a.rocks[site].yield * s.basin.cellArea()) // the step over the cell's time of response
		volume := (bed.Flow + (s.gaining[k]-bed.Flow)/(2+quickness*quickness/2)) * days
		a.links[site].owed += (bed.Flow*days - volume) / s.basin.cellArea()
		s.receive(k, fromAquifer, volume)
		gained += volume
	}
	return gained
}

// keptShare is the share of the streams' last gain through their beds that did not leak back, or 1 if they gained nothing.
func (s *streams) keptShare(a *aquifer) float64 {
	const least = 0.1
	var gained, leaked float64 // m³/d
	_, beds, _ := a.drains()
	for _, bed := range beds {
		gained += bed.Flow
	}
	if gained <= 0 {
		return 1
	}
	for i := range a.links {
		leaked += a.links[i].fromStream * s.basin.cellArea()
	}
	return max(least, 1-leaked/gained)
}

// leak lets a reach flow into an aquifer that stands below it, in a step of so many days.
func (s *streams) leak(k int, a *aquifer, days float64) {
	const shallow = 0.05 // m; the least difference of level that is planned for
	r, f := &s.basin.reaches[k], &s.flow.Forcing[k]
	site, l, bed := &s.basin.sites[r.site], &a.links[r.site], r.bank-s.depth
	head, stage := a.flow.Head[site.index], bed+s.flow.Depth[k]
	f.Level = max(0, head-bed)
	c, _ := s.conductance(r, a, max(head, stage))
	// The head is held still meanwhile, so the leak may grow only by what would raise it half way to the stream.
	storage := a.rocks[r.site].yield
	if a.rise(r.site) > 0 {
		storage = a.flow.CoverStorage[site.index]
	}
	most := (l.fromStream + storage*max(stage-head, shallow)/(2*days)) * s.basin.cellArea() * r.Length / site.stream
	f.Conductance = min(c, most/max(s.flow.Depth[k]-f.Level, shallow)) / secondsPerDay
}
