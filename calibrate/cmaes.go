package calibrate

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/freshet-hydro/freshet/internal/check"
)

// CMAES is Hansen's covariance matrix adaptation evolution strategy. It samples a
// normal distribution around the best point so far, and learns from the ranks of
// each generation which way to move and stretch it. It copes well with many
// parameters that interact and with a rough surface. A generation runs in
// parallel.
type CMAES struct {
	// Radius is the first standard deviation, as a fraction of the range; 0
	// means 0.2. A small one makes the search local.
	Radius float64

	// Population is the number of trials in a generation, at least 4; 0 means
	// 4 + 3 ln n for n parameters, rounded up to an even number. More are slower
	// to converge, harder to trap, and keep more workers busy.
	Population int

	// Tolerance ends the search once the distribution is narrower than this
	// fraction of the ranges, or the losses of ten generations differ by less
	// than this fraction of the best; 0 means 1e-8.
	Tolerance float64
}

func (m CMAES) validate(int) error {
	return check.All("CMAES", check.Range("Radius", m.Radius, 0, 1), fraction("Tolerance", m.Tolerance),
		check.Range("Population", float64(cmp.Or(m.Population, 4)), 4, 1e5))
}

func (m CMAES) minimize(s *search) bool {
	const patience = 10 // generations
	size := cmp.Or(m.Population, 2*int(math.Ceil(2+1.5*math.Log(float64(len(s.axes))))))
	tolerance := cmp.Or(m.Tolerance, 1e-8)
	d := newDistribution(s.toUnit(s.origin().z), cmp.Or(m.Radius, 0.2), size)
	var recent []float64 // the best and the median loss of each generation
	for !s.done() {
		generation := d.sample(s)
		if !check.IsFinite(generation[0].loss) {
			d.recentre(s.toUnit(s.origin().z))
			continue
		}
		recent = append(recent[max(0, len(recent)-2*patience+2):], generation[0].loss, generation[size/2].loss)
		least := slices.Min(recent)
		flat := len(recent) == 2*patience && slices.Max(recent)-least <= tolerance*math.Abs(least)
		if !d.learn(generation) || flat || d.sigma*slices.Max(d.lengths) < tolerance {
			return true
		}
	}
	return false
}

// A distribution is the state of CMA-ES, in the unbounded coordinates that fold
// maps onto the box. Unlike gonum's CmaEsChol it also learns from the worst
// trials (the active update), and runs a generation as one batch.
type distribution struct {
	rates
	mean       []float64
	sigma      float64
	covariance *mat.SymDense
	basis      mat.Dense // the covariance's eigenvectors
	lengths    []float64 // the square roots of its eigenvalues
	sigmaPath  []float64 // recent moves of the mean, as if the covariance were the identity
	shapePath  []float64 // recent moves of the mean
	age        int       // generations
}

// rates are the constants of the strategy, which follow from the dimension and the population.
type rates struct {
	weights              []float64 // by rank: the positive ones sum to 1, and the rest are negative
	parents              float64   // the effective number of trials behind a move of the mean
	sigmaRate, damping   float64
	pathRate             float64
	rankOneRate, popRate float64
}

func newRates(dimension, size int) rates {
	n, r := float64(dimension), rates{weights: make([]float64, size)}
	for i := range r.weights {
		r.weights[i] = math.Log(float64(size+1)/2) - math.Log(float64(i+1))
	}
	good, bad := r.weights[:size/2], r.weights[size/2:]
	effective := func(w []float64) float64 { return floats.Sum(w) * floats.Sum(w) / floats.Dot(w, w) }
	mu := effective(good)
	r.parents = mu
	r.sigmaRate = (mu + 2) / (n + mu + 5)
	r.damping = 1 + r.sigmaRate + 2*max(0, math.Sqrt((mu-1)/(n+1))-1)
	r.pathRate = (4 + mu/n) / (n + 4 + 2*mu/n)
	r.rankOneRate = 2 / ((n+1.3)*(n+1.3) + mu)
	r.popRate = min(1-r.rankOneRate, 2*(0.25+mu-2+1/mu)/((n+2)*(n+2)+mu))
	negative := min(1+r.rankOneRate/r.popRate, 1+2*effective(bad)/(mu+2), (1-r.rankOneRate-r.popRate)/(n*r.popRate))
	floats.Scale(1/floats.Sum(good), good)
	floats.Scale(-negative/floats.Sum(bad), bad)
	return r
}

func newDistribution(u []float64, sigma float64, size int) *distribution {
	n := len(u)
	d := &distribution{
		rates: newRates(n, size), sigma: sigma, covariance: mat.NewSymDense(n, nil),
		mean: make([]float64, n), sigmaPath: make([]float64, n), shapePath: make([]float64, n),
	}
	for k := range u {
		d.mean[k] = unfold(u[k])
		d.covariance.SetSym(k, k, 1)
	}
	d.factorize()
	return d
}

// recentre draws in around a point that works, after a generation that all failed.
func (d *distribution) recentre(u []float64) {
	for k := range u {
		d.mean[k] = unfold(u[k])
	}
	d.sigma /= 2
}

// An offspring is one trial of a generation.
type offspring struct {
	normal []float64 // the standard normal draw, along the eigenvectors
	step   []float64 // the same after shaping; the trial is at mean + sigma × step
	loss   float64
}

// sample tries a generation and returns it, best first.
func (d *distribution) sample(s *search) []offspring {
	generation, points := make([]offspring, len(d.weights)), make([][]float64, len(d.weights))
	for i := range generation {
		normal := s.point(func(int, axis) float64 { return s.rng.NormFloat64() })
		step := d.rotate(floats.MulTo(make([]float64, len(normal)), normal, d.lengths))
		generation[i] = offspring{normal: normal, step: step}
		points[i] = s.point(func(k int, a axis) float64 { return a.at(fold(d.mean[k] + d.sigma*step[k])) })
	}
	for i, trial := range s.tryAll(points) {
		generation[i].loss = trial.loss
	}
	slices.SortStableFunc(generation, func(a, b offspring) int { return cmp.Compare(a.loss, b.loss) })
	return generation
}

// rotate turns a vector from the eigenvectors' frame into that of the axes.
func (d *distribution) rotate(v []float64) []float64 {
	turned := make([]float64, len(v))
	for k := range turned {
		turned[k] = floats.Dot(d.basis.RawRowView(k), v)
	}
	return turned
}

// learn moves and reshapes the distribution. It reports false if it has collapsed.
func (d *distribution) learn(generation []offspring) bool {
	n := float64(len(d.mean))
	move, normalMove := make([]float64, len(d.mean)), make([]float64, len(d.mean))
	for rank, child := range generation[:len(generation)/2] {
		floats.AddScaled(move, d.weights[rank], child.step)
		floats.AddScaled(normalMove, d.weights[rank], child.normal)
	}
	floats.AddScaled(d.mean, d.sigma, move)
	d.age++

	// A path longer than a random walk's means that the steps are too short.
	accumulate(d.sigmaPath, d.rotate(normalMove), d.sigmaRate, d.parents)
	stride := floats.Norm(d.sigmaPath, 2) / (math.Sqrt(n) * (1 - 1/(4*n) + 1/(21*n*n)))
	d.sigma *= math.Exp(min(1, d.sigmaRate/d.damping*(stride-1)))

	keep := 1 - d.rankOneRate - d.popRate*floats.Sum(d.weights)
	if stride/math.Sqrt(1-math.Pow(1-d.sigmaRate, 2*float64(d.age))) > 1.4+2/(n+1) {
		clear(move) // sigma is catching up; do not stretch the shape as well
		keep += d.rankOneRate * d.pathRate * (2 - d.pathRate)
	}
	accumulate(d.shapePath, move, d.pathRate, d.parents)
	d.covariance.ScaleSym(keep, d.covariance)
	d.covariance.SymRankOne(d.covariance, d.rankOneRate, mat.NewVecDense(len(move), d.shapePath))
	for rank, child := range generation {
		weight := d.weights[rank]
		if weight < 0 {
			weight *= n / floats.Dot(child.normal, child.normal) // which keeps the covariance positive
		}
		d.covariance.SymRankOne(d.covariance, d.popRate*weight, mat.NewVecDense(len(move), child.step))
	}
	d.confine()

	// The shape changes slowly, and its eigenvectors cost more than many a trial.
	if d.age%max(1, int(0.5/(n*(d.rankOneRate+d.popRate)))) != 0 {
		return true
	}
	return d.factorize()
}

func accumulate(path, move []float64, rate, parents float64) {
	floats.Scale(1-rate, path)
	floats.AddScaled(path, math.Sqrt(rate*(2-rate)*parents), move)
}

// confine keeps the spread along each axis within a third of its range. A
// parameter that hardly matters would otherwise spread over many folds.
func (d *distribution) confine() {
	for k := range d.mean {
		excess := 3 * d.sigma * math.Sqrt(d.covariance.At(k, k))
		if excess > 1 {
			for j := range d.mean {
				d.covariance.SetSym(k, j, d.covariance.At(k, j)/excess)
			}
			d.covariance.SetSym(k, k, d.covariance.At(k, k)/excess)
		}
	}
}

func (d *distribution) factorize() bool {
	var eigen mat.EigenSym
	if !check.IsFinite(mat.Trace(d.covariance)) || !eigen.Factorize(d.covariance, true) {
		return false
	}
	eigen.VectorsTo(&d.basis)
	d.lengths = eigen.Values(d.lengths)
	for k, variance := range d.lengths {
		d.lengths[k] = math.Sqrt(max(variance, 1e-14*d.lengths[len(d.lengths)-1]))
	}
	return true
}
