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
