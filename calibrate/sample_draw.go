package calibrate

import "slices"

// A trace is the states of the chains in turn, at every stride-th sweep.
type trace struct {
	draws          []state
	sweeps, stride int
}

// extend adds sweeps to the trace, and halves it whenever it would pass keep.
func (s *sampler) extend(t *trace, g *group, sweeps, keep int) {
	chains := len(g.chains)
	for ; sweeps > 0 && s.sweep([]*group{g}, false); sweeps-- {
		if t.sweeps++; t.sweeps%t.stride == 0 && len(t.draws)+chains > keep {
			rows := len(t.draws) / chains / 2
			for row := range rows {
				copy(t.draws[row*chains:][:chains], t.draws[(2*row+1)*chains:])
			}
			t.draws, t.stride = t.draws[:rows*chains], 2*t.stride
		}
		if t.sweeps%t.stride == 0 {
			t.draws = append(t.draws, g.chains...)
		}
	}
}

// draw makes the rest of the planned trials. Then, while the budget lasts and the chains have not
// mixed, it learns from the draws and adds a third more. If they are far from it, the older half goes.
func (s *sampler) draw(g *group, planned, keep int) []state {
	chains := len(g.chains)
	sweeps, spare := (planned-s.runs())/chains, (s.settings.Budget-planned)/chains
	s.drawing = true
	t := &trace{stride: 1 + max(0, sweeps-1)/(keep/chains)}
	s.extend(t, g, sweeps, keep)
	for ; spare > 0 && len(t.draws) > 0 && !s.done(); spare -= sweeps {
		mixings := s.mixings(t.draws, chains)
		if mixingDoubts(mixings) == nil {
			break
		}
		g.learn(t.visits(chains, 4*mostVisits(len(s.axes))), nil)
		sweeps = min(spare, 1+t.sweeps/3)
		s.horizon = max(s.horizon, s.runs()+sweeps*chains)
		if slices.ContainsFunc(mixings, func(m mixing) bool { return m.rHat > 1.06 }) && sweeps < spare {
			t.draws = t.draws[len(t.draws)/chains/2*chains:]
		}
		s.extend(t, g, sweeps, keep)
	}
	return t.draws
}

// visits returns up to about so many of the draws, to learn from.
func (t *trace) visits(chains, most int) (visits []visit) {
	apart := (1 + len(t.draws)/most) * chains
	for row := len(t.draws) - chains; row >= 0; row -= apart {
		for i := row; i < row+chains; i++ {
			visits = append(visits, visit{t.draws[i], min(1, t.draws[i].travelled-t.draws[max(i-apart, i%chains)].travelled)})
		}
	}
	return visits
}
