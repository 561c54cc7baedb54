package calibrate

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// scout descends from the best point so far and from random ones. Cooling can lose a narrow
// mode that has little mass until beta is nearly 1, but a descent that starts near it cannot.
func (s *sampler) scout(apart []*group, trials int) (ends []state) {
	n := len(s.axes)
	scouts := []*descent{{at: s.best, probe: firstProbe}}
	for i := range min(usualChains, trials/(n*(n+20))) - 1 {
		if visits := apart[i%groups].visits; i/groups < len(visits) && visits[i/groups].loss != s.best.loss {
			scouts = append(scouts, &descent{at: sample{s.fromUnit(visits[i/groups].u), visits[i/groups].loss}, probe: firstProbe})
		}
	}
	moving, end := slices.Clone(scouts), s.runs()+trials
	for len(moving) > 0 && s.runs()+len(moving)*(2*n+7) <= end && !s.done() {
		descend(s.search, moving)
		s.endStep()
		moving = slices.DeleteFunc(moving, (*descent).settled)
	}
	// A chain on a bound would leave for any place at all, so it starts just inside.
	points := make([][]float64, len(scouts))
	for i, scout := range scouts {
		points[i] = s.toUnit(scout.at.z)
		for k, u := range points[i] {
			if u <= 0 || u >= 1 {
				points[i][k] = max(1e-4, min(1-1e-4, u))
			}
		}
	}
	for i, tried := range s.losses(points) {
		ends = append(ends, stateAt(points[i], tried.loss))
	}
	return ends
}

// modes returns the best scout in each of the best few modes. Two are in one mode if there is no ridge midway.
func (s *sampler) modes(scouts []state, least float64) (sites []state) {
	worst := least + 10 + 3*float64(len(s.axes)) // short of that, a mode may be wide enough to matter
	scouts = slices.DeleteFunc(slices.Clone(scouts), func(scout state) bool { return scout.loss > worst })
	slices.SortStableFunc(scouts, lesserLoss)
	for len(scouts) > 0 && len(sites) < mostColonies {
		site, others := scouts[0], scouts[1:]
		midway := make([][]float64, len(others))
		for i, other := range others {
			midway[i] = s.point(func(k int, _ axis) float64 { return (site.u[k] + other.u[k]) / 2 })
		}
		sites, scouts = append(sites, site), nil
		for i, tried := range s.losses(midway) {
			if tried.loss > others[i].loss+1 {
				scouts = append(scouts, others[i])
			}
		}
	}
	return sites
}

const mostColonies = 8

// colonies founds a group at each site, unless there is only one and the best group is there. They
// have as many chains in all as the groups, and start with a smaller copy of the best group's shape.
func colonies(sites []state, best *group) (found []*group) {
	shape := slices.MaxFunc(best.mixture[1:], func(a, b lobe) int { return cmp.Compare(a.weight, b.weight) })
	n, scratch := float64(len(shape.mean)), make([]float64, len(shape.mean))
	if len(sites) == 1 && sites[0].loss > leastLoss(best.visits)-n && shape.distance(sites[0].y, scratch) < 6+2*n {
		return nil
	}
	for _, site := range sites {
		g := &group{beta: 1, chains: slices.Repeat([]state{site}, groups*len(best.chains)/len(sites)), proposals: newProposals(len(site.y))}
		for _, v := range best.visits {
			y := floats.AddScaledTo(make([]float64, len(v.y)), site.y, 0.3, floats.SubTo(scratch, v.y, shape.mean))
			g.visits = append(g.visits, visit{state{u: uniform(y), y: y}, v.worth})
		}
		g.learn(g.visits, nil)
		g.visits = []visit{{state: site}}
		found = append(found, g)
	}
	return found
}
