package overland

import "math"

const maxIterations = 25

// solve finds the depths after a step of dt seconds and leaves them in
// system.depth. It returns the water that left, as a depth on one cell.
func (s *solver) solve(dt float64) (left float64, converged bool) {
	sys := &s.system
	// The last correction is applied too, and leaves an error of about its square.
	closure := math.Sqrt(s.settings.Tolerance / 2)
	copy(s.pending, s.wet)
	for iteration := range maxIterations {
		s.relaxPending(dt)
		s.wetNeighbours()
		moving := s.assemble(dt, iteration > 0)
		sys.factor()
		solved := sys.solve(5e-3 * s.settings.Tolerance * moving)
		if s.closed(closure) && solved && !(iteration < 4 && s.sloshes()) {
			return s.transfer(dt)
		}
		for row, i := range s.list {
			c, detention, change := &s.cells[i], s.mesh.sites[i].detention, sys.solution[row]
			if math.IsNaN(change - change) {
				return 0, false
			}
			if math.Abs(change) > (c.depth-detention)/2+film {
				s.pending.add(i)
			}
			s.setDepth(i, max(c.depth+change, s.floor(i)))
		}
	}
	return 0, false
}

// closed reports whether every correction is within the given fraction of the moving depth.
func (s *solver) closed(closure float64) bool {
	const thin = 1e-4 // m; thinner water is held to the standard of this depth
	worst := 1.0
	for row, i := range s.list {
		change := s.system.solution[row]
		moving := s.cells[i].depth - s.mesh.sites[i].detention
		if moving <= 0 && moving+change <= 0 {
			continue
		}
		allowed := closure * (max(moving, 0) + thin)
		if change > closure*thin && change <= allowed {
			allowed = min(allowed, s.freeboard(i)+closure*change)
		}
		if !(math.Abs(change) <= worst*allowed) {
			s.worst, worst = i, math.Abs(change)/allowed
			if math.IsNaN(worst) {
				break
			}
		}
	}
	return worst == 1
}

// sloshes reports whether the corrections turn the flow through a face about without
// damping it. Left alone, that would keep a still pond rocking from step to step.
func (s *solver) sloshes() bool {
	const stiff = 10 // a face this conductive levels its two cells well within the step
	sys := &s.system
	for k := range sys.faces {
		f := &sys.faces[k]
		if f.byUpper < stiff || f.byLower < stiff {
			continue
		}
		upper, lower := &s.cells[s.list[f.upper]], &s.cells[s.list[f.lower]]
		fall := upper.level - lower.level
		next := fall + sys.solution[f.upper] - sys.solution[f.lower]
		if next*fall < -fall*fall/2 && math.Abs(fall) > s.mesh.flatDrop {
			return true
		}
	}
	return false
}

// freeboard returns how far a cell's water can rise before it spills onto higher ground
// that is dry. The linear equations know nothing of such a spill.
func (s *solver) freeboard(i int32) float64 {
	site, room := &s.mesh.sites[i], math.Inf(1)
	for _, j := range site.neighbours[:site.above] {
		if !s.wet.has(j) {
			room = min(room, s.cells[j].level+site.detention-s.cells[i].level)
		}
	}
	return max(room, 0)
}

// assemble linearises the balance of every wet cell about the current depths. It
// returns the sum of the depths that can move. again is false for a step's first iteration.
func (s *solver) assemble(dt float64, again bool) (moving float64) {
	const deep = 0.1 // m; a lake must not loosen the standard for its shores
	sys := &s.system
	sys.resize(len(s.list))
	for row, i := range s.list {
		site, c := &s.mesh.sites[i], &s.cells[i]
		sys.diagonal[row] += 1 + dt*c.derivative*site.outlet
		sys.rhs[row] += c.start - c.depth + dt*(c.source-c.conveyance*site.outlet)
		moving += min(max(c.depth-site.detention, film), deep)
		var falling uint8
		if !again {
			c.reversed = 0
		}
		for k, j := range site.neighbours[site.above:site.count] {
			other, bit := &s.cells[j], uint8(1)<<(k&3)
			fall := c.level - other.level
			conveyance, derivative := c.conveyance, c.derivative
			if fall > 0 {
				falling |= bit
			} else {
				conveyance, derivative = s.mesh.sites[j].backflow(other.level, site)
			}
			if conveyance == 0 || !s.wet.has(j) {
				continue
			}
			secant, tangent := drive(fall, s.mesh.flatDrop)
			if (c.reversed|(c.falling^falling))&bit != 0 {
				c.reversed |= bit
				// On a square root, Newton's method leaps from one side of zero to the other for ever.
				tangent = secant
			}
			conductance, wave := dt*conveyance*tangent, dt*derivative*secant*fall
			if flow := dt * conveyance * secant * fall; fall > 0 {
				sys.add(int32(row), s.rows[j], flow, conductance+wave, conductance)
			} else {
				sys.add(int32(row), s.rows[j], flow, conductance, conductance-wave)
			}
		}
		c.falling = falling
	}
	return moving
}

// transfer moves the water that the last linear solution sends through each face.
// What one cell loses another gains, so the balance does not depend on how well the
// equations were solved.
func (s *solver) transfer(dt float64) (left float64, ok bool) {
	sys := &s.system
	for row, i := range s.list {
		sys.depth[row], sys.given[row] = s.cells[i].start+dt*s.cells[i].source, 0
	}
	for k := range sys.faces {
		f := &sys.faces[k]
		f.flow += f.byUpper*sys.solution[f.upper] - f.byLower*sys.solution[f.lower]
		sys.depth[f.upper] -= f.flow
		sys.depth[f.lower] += f.flow
		if f.flow > 0 {
			sys.given[f.upper] += f.flow
		} else {
			sys.given[f.lower] -= f.flow
		}
	}
	clear(s.leaving)
	for k, i := range s.mesh.outlets {
		if c, site := &s.cells[i], &s.mesh.sites[i]; s.wet.has(i) {
			out := dt * site.outlet * (c.conveyance + c.derivative*sys.solution[s.rows[i]])
			out = max(0, min(out, sys.depth[s.rows[i]]-site.detention))
			sys.depth[s.rows[i]] -= out
			sys.given[s.rows[i]] += out
			s.leaving[k] = out
			left += out
		}
	}
	return left, s.recall()
}

// recall takes water back for any cell that gave more than it had, from those it gave to.
func (s *solver) recall() bool {
	const rounding = 1e-12
	sys := &s.system
	owed := func(row int32) float64 { return max(0, s.floor(s.list[row])-sys.depth[row]) }
	for range 50 {
		overdrawn := false
		for row, depth := range sys.depth {
			if !(depth >= s.mesh.mostDetained) && !(depth >= (1-rounding)*s.floor(s.list[row])) {
				overdrawn, s.worst = true, s.list[row]
			}
		}
		if !overdrawn {
			return true
		}
		for k := range sys.faces {
			f := &sys.faces[k]
			var back float64
			if f.flow > 0 {
				back = min(f.flow, owed(f.upper))
			} else {
				back = -min(-f.flow, owed(f.lower))
			}
			f.flow -= back
			sys.depth[f.upper] += back
			sys.depth[f.lower] -= back
		}
	}
	return false
}
