package calibrate

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/freshet-hydro/freshet/internal/check"
)

const (
	groups = 4 // that search apart

	// Of the planned trials, at most.
	scoutShare    = 0.12
	apartShare    = 0.2
	togetherShare = 0.18
)

// A group is a set of chains that share their proposals. It samples the prior times
// exp(−beta·loss), in stages, and learns from each stage for the next.
type group struct {
	beta   float64
	chains []state
	visits []visit // of the stage under way
	proposals
}

// A visit is a state that a chain has been in.
type visit struct {
	state
	worth float64 // what it adds to the chain's earlier visits, in independent draws
}

// warmUp returns at least the given number of chains, ready to draw, or nil if the search
// ends first.
func (s *sampler) warmUp(chains, planned int) *group {
	n, budget, size := len(s.axes), float64(planned), (chains+groups-1)/groups
	apart := s.scatterGroups(size, min(50*n, int(budget/100)))
	if apart == nil {
		return nil
	}
	scouts := s.scout(apart, int(scoutShare*budget))
	s.cool(apart, (int((scoutShare+apartShare)*budget)-s.runs())/(groups*size))
	if s.done() {
		return nil
	}

	for _, g := range apart {
		s.ends = append(s.ends, slices.MinFunc(g.visits, func(a, b visit) int { return lesserLoss(a.state, b.state) }).state)
	}
	least := slices.MinFunc(s.ends, lesserLoss).loss
	best := apart[slices.IndexFunc(s.ends, func(end state) bool { return end.loss == least })]
	s.ends = append(s.ends, scouts...)
	sweeps := int(togetherShare*budget) / (groups * size)
	if found := colonies(s.modes(scouts, slices.MinFunc(s.ends, lesserLoss).loss), best); found != nil {
		const stages = 4
		for range min(stages, sweeps/3) {
			s.stage(found, max(1, sweeps/3/stages))
			for _, g := range found {
				g.learn(g.visits, nil)
			}
		}
		apart, sweeps = append(apart, found...), sweeps-sweeps/3
	}

	all := &group{beta: 1, proposals: newProposals(n)}
	for _, g := range apart {
		all.chains, all.visits = append(all.chains, g.chains...), append(all.visits, g.visits...)
	}
	all.chains = evenly(all.chains, groups*size)
	s.settle(all, sweeps)
	return all
}

// evenly returns some of the states, from all along the list.
func evenly(states []state, count int) []state {
	chosen := make([]state, count)
	for i := range chosen {
		chosen[i] = states[i*len(states)/count]
	}
	return chosen
}

// settle runs stages in which all the chains learn from each other.
func (s *sampler) settle(all *group, sweeps int) {
	stages := min((sweeps+2)/5, 8)
	var late []visit
	for i := range stages {
		all.learn(all.visits, nil)
		s.stage([]*group{all}, sweeps/stages)
		if i >= stages/2 {
			late = append(late, all.visits...)
			all.visits = late
		}
	}
	all.learn(all.visits, nil)
}

// scatterGroups draws from the prior for each group, until a trial has worked.
func (s *sampler) scatterGroups(size, count int) []*group {
	if len(s.start) > 0 {
		s.try(s.locate(s.start))
	} else if len(s.problem.Constraints) > 0 {
		s.tryAllowed()
	}
	var working []visit
	if s.best.z != nil {
		working = []visit{{stateAt(s.toUnit(s.best.z), s.best.loss), 1}}
	}
	count = max(1, count/size) * size
	apart := make([]*group, groups)
	for i := range apart {
		apart[i] = &group{chains: make([]state, size), proposals: newProposals(len(s.axes))}
	}
	for first := true; !s.done() && (first || working == nil); first = false {
		for i, tried := range tryEach(s.search, groups, func(int) [][]float64 { return s.scatter(count, s.rng) }) {
			for _, trial := range tried {
				if check.IsFinite(trial.loss) {
					apart[i].visits = append(apart[i].visits, visit{stateAt(s.toUnit(trial.z), trial.loss), 1})
					s.started++
				}
			}
			working = append(working, apart[i].visits...)
		}
	}
	s.failedStarts = s.failed
	s.endStep()
	if s.done() || working == nil {
		return nil
	}
	for _, g := range apart {
		if g.visits == nil {
			g.visits = slices.Clone(working)
		}
	}
	return apart
}

// cool takes each group to a beta of 1 in at most the given number of sweeps. It is the
// waste-free sequential Monte Carlo of Dau and Chopin (2022): all the visits of a stage are
// weighted for the next beta, and the chains start again from a few of them.
func (s *sampler) cool(apart []*group, sweeps int) {
	const settling = 3 // stages at a beta of 1
	stages := max(1, min(sweeps/3, 16+2*len(s.axes)))
	for left, settled := stages, 0; left > 0 && settled < settling && !s.done(); left-- {
		weights := make([][]float64, len(apart))
		settled++
		for i, g := range apart {
			if g.beta < 1 {
				weights[i] = g.reweigh(left - min(settling, stages/4))
				for c, v := range resample(weights[i], len(g.chains), s.rng) {
					g.chains[c] = g.visits[v].state
				}
				settled = 0
			}
		}
		s.crew.do(s.ctx, len(apart), func(i int) { apart[i].learn(apart[i].visits, weights[i]) })
		s.stage(apart, max(1, sweeps/stages))
	}
}

// reweigh raises beta until the visits keep half their worth, or further if that is too
// slow to reach 1 in the stages left. It returns the weights of the visits, which sum to 1.
func (g *group) reweigh(stagesLeft int) []float64 {
	least, weights := leastLoss(g.visits), make([]float64, len(g.visits))
	kept := func(rise float64) float64 {
		for i, v := range g.visits {
			weights[i] = math.Exp(rise*least - rise*v.loss)
		}
		floats.Scale(1/floats.Sum(weights), weights)
		return 1 / floats.Dot(weights, weights) / float64(len(weights))
	}
	riseKeeping := func(share float64) float64 {
		lo, hi := math.Log(1e-308), math.Log(1-g.beta)
		for range 16 {
			if mid := (lo + hi) / 2; kept(math.Exp(mid)) < share {
				hi = mid
			} else {
				lo = mid
			}
		}
		return math.Exp(hi)
	}
	rise := riseKeeping(0.5)
	if stagesLeft <= 1 {
		rise = 1 - g.beta
	} else if even := math.Pow(g.beta, 1-1/float64(stagesLeft)) - g.beta; even > rise {
		rise = min(even, riseKeeping(0.1))
	}
	kept(rise)
	if g.beta += rise; g.beta > 0.999 {
		g.beta = 1
	}
	return weights
}

// stage runs the groups, tunes their steps, and replaces their visits with as many as are worth learning from.
func (s *sampler) stage(gs []*group, sweeps int) {
	stride := 1 + sweeps*len(gs)*len(gs[0].chains)/mostVisits(len(s.axes))
	for i := range sweeps {
		if !s.sweep(gs, true) {
			return
		}
		for _, g := range gs {
			if i == 0 {
				g.visits = nil
			}
			for c := 0; c < len(g.chains) && (sweeps-1-i)%stride == 0; c++ {
				g.visits = append(g.visits, visit{g.chains[c], min(1, g.chains[c].travelled)})
				g.chains[c].travelled = 0
			}
		}
	}
}

// mostVisits is as many as a stage needs to learn the shape of n parameters.
func mostVisits(n int) int { return 800 + 200*n }

func leastLoss(visits []visit) float64 {
	least := math.Inf(1)
	for _, v := range visits {
		least = min(least, v.loss)
	}
	return least
}

// resample picks count indices, each as nearly in proportion to its weight as can be.
func resample(weights []float64, count int, rng *rand.Rand) []int {
	picked, offset := make([]int, count), rng.Float64()
	i, sum := 0, weights[0]
	for k := range picked {
		for sum < (float64(k)+offset)/float64(count) && i < len(weights)-1 {
			i++
			sum += weights[i]
		}
		picked[k] = i
	}
	return picked
}
