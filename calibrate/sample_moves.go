package calibrate

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"
)

// A state is where a chain is. Its slices are never changed.
type state struct {
	u    []float64 // in the unit cube, where the prior is uniform
	y    []float64 // the normal quantiles of u, where the prior is normal and has no bounds
	loss float64

	travelled float64 // since the chain's last visit was noted, in independent draws
}

func stateAt(u []float64, loss float64) state {
	y := make([]float64, len(u))
	for k := range u {
		y[k] = mathext.NormalQuantile(max(1e-300, min(1-1e-16, u[k])))
	}
	return state{u: u, y: y, loss: loss}
}

func lesserLoss(a, b state) int { return cmp.Compare(a.loss, b.loss) }

// uniform converts y to u.
func uniform(y []float64) []float64 {
	u := make([]float64, len(y))
	for k := range y {
		u[k] = math.Erfc(-y[k]/math.Sqrt2) / 2
	}
	return u
}

// The kinds of move.
const (
	leap   = iota // to a draw from the mixture, wherever the chain is
	glide         // partway to a draw from the part of the mixture that the chain is in
	differ        // by the difference between two past states, along all axes or some
	twitch        // along one axis, by a step of any size; it needs nothing to have been learnt
	kinds
)

// proposals are what a group has learnt about where to try next.
type proposals struct {
	mixture mixture
	past    [][]float64 // as u
	spread  []float64   // the variance of each y

	share [kinds]float64 // of the moves; they sum to 1
	step  [kinds]float64 // the size of a glide, and a factor on a difference

	tried, gained [kinds]float64 // moves, and their squared lengths if accepted, in recent stages
}

func newProposals(n int) proposals {
	p := proposals{}
	p.step[glide], p.step[differ] = min(1, 2.38/math.Sqrt(float64(n))), 1
	return p
}

// learn fits the proposals to visits, whose weights sum to 1, or are nil if they are equal.
func (p *proposals) learn(visits []visit, weights []float64) {
	if weights == nil {
		weights = slices.Repeat([]float64{1 / float64(len(visits))}, len(visits))
	}
	p.mixture = fitMixture(visits, weights, p.mixture)
	p.spread = p.mixture[0].variances()
	p.past = nil
	for _, i := range resample(weights, len(visits), rand.New(newSource(0))) {
		p.past = append(p.past, visits[i].u)
	}

	// Each kind keeps a least share, and the rest goes mostly to the one that has moved furthest.
	least := [kinds]float64{leap: 0.1, glide: 0.05, differ: 0.1, twitch: 0.02}
	var merit [kinds]float64
	for kind := range merit {
		merit[kind] = math.Pow(p.gained[kind]/(p.tried[kind]+1), 2) + 1e-100
		p.tried[kind] /= 4
		p.gained[kind] /= 4
	}
	floats.AddScaledTo(p.share[:], least[:], (1-floats.Sum(least[:]))/floats.Sum(merit[:]), merit[:])
}

// A move is a proposed state, whose loss is not yet known.
type move struct {
	kind int
	to   state
	bias float64 // the logarithm of all but the likelihoods in the Metropolis–Hastings ratio
}

// propose returns false for a move that leaves the bounds, which is refused without a trial.
func (p *proposals) propose(from state, rng *rand.Rand) (m move, inside bool) {
	m.kind = pick(p.share[:], rng)
	u := slices.Clone(from.u)
	switch m.kind {
	case leap, glide:
		shares := make([]float64, len(p.mixture))
		before := p.mixture.logDensity(from.y, shares)
		var y []float64
		if m.kind == leap {
			y = p.mixture.draw(rng)
		} else {
			y = p.mixture[pick(shares, rng)].glide(from.y, min(1, p.step[glide]*math.Exp(0.5-rng.ExpFloat64())), rng)
		}
		u = uniform(y)
		// Both moves leave the mixture as it is, so it divides the ratio of the priors.
		m.bias = before - p.mixture.logDensity(y, shares) + (floats.Dot(from.y, from.y)-floats.Dot(y, y))/2
		m.to = state{u: u, y: y}
	case differ:
		a, b := p.past[rng.IntN(len(p.past))], p.past[rng.IntN(len(p.past))]
		axes := rng.Perm(len(u))
		if rng.IntN(3) == 0 {
			axes = axes[:1+rng.IntN(len(u))]
		}
		factor := p.step[differ] * 2.38 / math.Sqrt(float64(2*len(axes))) * (0.5 + rng.Float64())
		for _, k := range axes {
			u[k] += factor * (a[k] - b[k])
		}
	case twitch:
		u[rng.IntN(len(u))] += rng.NormFloat64() * math.Exp(-3*rng.ExpFloat64())
	}
	if slices.Equal(u, from.u) || slices.ContainsFunc(u, func(v float64) bool { return !(v > 0 && v < 1) }) {
		return m, false
	}
	if m.to.u == nil {
		m.to = stateAt(u, 0)
	}
	return m, true
}

// sweep moves each chain of the groups once, with one batch of trials. It returns false, and
// moves none, if the search has ended.
func (s *sampler) sweep(gs []*group, tune bool) bool {
	if s.err == nil {
		s.err = s.ctx.Err()
	}
	if s.done() {
		return false
	}
	type attempt struct {
		move
		group *group
		chain int
	}
	attempts := make([]attempt, 0, len(gs)*len(gs[0].chains))
	points := make([][]float64, 0, cap(attempts))
	for _, g := range gs {
		for c, from := range g.chains {
			if m, inside := g.propose(from, s.rng); inside {
				attempts, points = append(attempts, attempt{m, g, c}), append(points, m.to.u)
			} else {
				g.note(m, from, false, tune)
			}
		}
	}
	tried := s.losses(points)
	if s.err != nil || s.broken || s.cutShort {
		return false
	}
	for i, a := range attempts {
		g, from := a.group, a.group.chains[a.chain]
		a.to.loss = tried[i].loss
		accepted := g.beta*(from.loss-a.to.loss)+a.bias > -s.rng.ExpFloat64()
		if g.note(a.move, from, accepted, tune); accepted {
			a.to.travelled = from.travelled + g.travel(a.kind)
			g.chains[a.chain] = a.to
		}
	}
	return true
}

// note records how a move fared. With tune, it also steers the step towards three in ten being accepted.
func (p *proposals) note(m move, from state, accepted, tune bool) {
	const target, rate = 0.3, 0.05
	change := -target
	p.tried[m.kind]++
	if accepted {
		change++
		for k, variance := range p.spread {
			p.gained[m.kind] += min(4, (m.to.y[k]-from.y[k])*(m.to.y[k]-from.y[k])/variance)
		}
	}
	if tune {
		p.step[m.kind] *= math.Exp(rate * change)
		p.step[glide], p.step[differ] = max(1e-3, min(1, p.step[glide])), max(1e-2, min(2, p.step[differ]))
	}
}

// travel returns about how far an accepted move goes towards an independent draw.
func (p *proposals) travel(kind int) float64 {
	switch kind {
	case leap:
		return 0.5
	case glide:
		return p.step[glide] * p.step[glide] / 4
	}
	return min(0.5, 1/float64(len(p.spread)))
}

// pick returns an index with the chance that shares gives it.
func pick(shares []float64, rng *rand.Rand) int {
	left := rng.Float64()
	for i, share := range shares {
		if left -= share; left < 0 {
			return i
		}
	}
	return len(shares) - 1
}
