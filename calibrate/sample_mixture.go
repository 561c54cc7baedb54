package calibrate

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"
)

// A mixture approximates the density of y. Its first part covers all the visits, with
// heavy tails, so that a chain can leave any place; the others follow the modes and bends.
type mixture []lobe

// A lobe is one part of a mixture: a multivariate Student's t. Unlike gonum's, it gives its
// density without allocating, and is fitted by weights.
type lobe struct {
	weight  float64
	freedom float64 // degrees of
	mean    []float64
	root    *mat.TriDense // L, where L·Lᵀ is the scale matrix
	inverse *mat.TriDense // of L
	logDet  float64       // of L
	logPeak float64       // of the weighted density at the mean
}

// distance returns the square of Mahalanobis's distance from the mean to y. It uses scratch.
func (l *lobe) distance(y, scratch []float64) (sum float64) {
	n, data := len(y), l.inverse.RawTriangular().Data
	for i := range y {
		scratch[i] = y[i] - l.mean[i]
		var v float64
		for k, a := range data[i*n : i*n+i+1] {
			v += a * scratch[k]
		}
		sum += v * v
	}
	return sum
}

func (l *lobe) variances() []float64 {
	n, data := len(l.mean), l.root.RawTriangular().Data
	variances := make([]float64, n)
	for i := range variances {
		variances[i] = floats.Dot(data[i*n:i*n+i+1], data[i*n:i*n+i+1])
	}
	return variances
}

// logDensity also sets each lobe's share of the density at y.
func (m mixture) logDensity(y, shares []float64) float64 {
	scratch := make([]float64, len(y))
	for i := range m {
		l := &m[i]
		shares[i] = l.logPeak - (l.freedom+float64(len(y)))/2*math.Log(1+l.distance(y, scratch)/l.freedom)
	}
	return normalize(shares)
}

// normalize turns logarithms of weights into shares, and returns the logarithm of the weights' sum.
func normalize(logs []float64) float64 {
	most, sum := floats.Max(logs), 0.0
	for i := range logs {
		logs[i] = math.Exp(logs[i] - most)
		sum += logs[i]
	}
	floats.Scale(1/sum, logs)
	return most + math.Log(sum)
}

func (m mixture) draw(rng *rand.Rand) []float64 {
	weights := make([]float64, len(m))
	for i := range m {
		weights[i] = m[i].weight
	}
	l := &m[pick(weights, rng)]
	return l.around(slices.Clone(l.mean), l.freedom/distuv.ChiSquared{K: l.freedom, Src: rng}.Rand(), rng)
}

// glide makes a Crank–Nicolson step, of a size up to 1, that is reversible under the lobe. A t is a
// normal with a random scale, so it draws the scale given y, and then steps within that normal.
func (l *lobe) glide(y []float64, step float64, rng *rand.Rand) []float64 {
	centre := make([]float64, len(y))
	scale := (l.freedom + l.distance(y, centre)) / distuv.ChiSquared{K: l.freedom + float64(len(y)), Src: rng}.Rand()
	for i, mean := range l.mean {
		centre[i] = mean + math.Sqrt(1-step*step)*(y[i]-mean)
	}
	return l.around(centre, step*step*scale, rng)
}

// around adds to centre a normal draw whose covariance is the scale matrix times a factor.
func (l *lobe) around(centre []float64, factor float64, rng *rand.Rand) []float64 {
	n, data, size := len(centre), l.root.RawTriangular().Data, math.Sqrt(factor)
	for k := range n {
		z := size * rng.NormFloat64()
		for i := k; i < n; i++ {
			centre[i] += data[i*n+k] * z
		}
	}
	return centre
}

// fitMixture starts from one lobe, and splits each in two for as long as that fits the visits
// better by Akaike's criterion. The first lobe leans on that of the last mixture, if there is one.
func fitMixture(visits []visit, weights []float64, last mixture) mixture {
	const mostLobes, wideShare = 16, 0.08
	n := float64(len(visits[0].y))
	all := cloud{visits, weights}
	var before *lobe
	if last != nil {
		before = &last[0]
	}
	whole := all.fit(before, 2*n)

	branches := []branch{all.split(whole)}
	for len(branches) < mostLobes {
		slices.SortStableFunc(branches, func(a, b branch) int { return cmp.Compare(b.gain, a.gain) })
		best := branches[0]
		if best.gain == 0 {
			break
		}
		branches = append(branches[1:], best.clouds[0].split(best.halves[0]), best.clouds[1].split(best.halves[1]))
	}
	var lobes mixture
	for _, b := range branches {
		lobes = append(lobes, b.lobe)
	}
	if len(lobes) > 2 {
		all.refine(lobes, 3)
	}

	// A small lobe is proposed more often than its weight, lest a lesser mode be lost by chance.
	var sum float64
	for i := range lobes {
		lobes[i].weight += 0.1 / float64(len(lobes))
		sum += lobes[i].weight
	}
	for i := range lobes {
		lobes[i].finish((1-wideShare)*lobes[i].weight/sum, max(2.5, n)) // few dimensions can afford heavier tails
	}
	whole.finish(wideShare, 3)
	return append(mixture{whole}, lobes...)
}

func (l *lobe) finish(weight, freedom float64) {
	n := float64(len(l.mean))
	above, _ := math.Lgamma((freedom + n) / 2)
	below, _ := math.Lgamma(freedom / 2)
	l.weight, l.freedom = weight, freedom
	l.logPeak = math.Log(weight) + above - below - n/2*math.Log(freedom*math.Pi) - l.logDet
}

// A cloud is visits with weights, which sum to its share of all the visits.
type cloud struct {
	visits  []visit
	weights []float64
}

// worth returns about how many independent draws the cloud holds.
func (c cloud) worth() float64 {
	var worth, sum, squares float64
	for i, w := range c.weights {
		worth, sum, squares = worth+w*c.visits[i].worth, sum+w, squares+w*w
	}
	return worth * sum / (squares + 1e-300)
}

// fit returns the lobe with the cloud's mean and covariance. The shape of another
// lobe, if not nil, is blended in as if it were a number of draws.
func (c cloud) fit(other *lobe, draws float64) lobe {
	n := len(c.visits[0].y)
	l := lobe{weight: floats.Sum(c.weights) + 1e-300, mean: make([]float64, n)}
	for i, v := range c.visits {
		floats.AddScaled(l.mean, c.weights[i]/l.weight, v.y)
	}
	data, offset := make([]float64, n*n), make([]float64, n)
	for i, v := range c.visits {
		if w := c.weights[i] / l.weight; w > 1e-8 {
			floats.SubTo(offset, v.y, l.mean)
			for k := range n {
				floats.AddScaled(data[k*n+k:k*n+n], w*offset[k], offset[k:])
			}
		}
	}
	covariance := mat.NewSymDense(n, data)
	if other != nil {
		var whitened mat.Dense
		whitened.Product(other.inverse, covariance, other.inverse.T())
		lent := draws / (draws + c.worth())
		covariance.ScaleSym(1-lent, covariance)
		covariance.SymRankK(covariance, lent*whitened.Trace()/float64(n), other.root)
	}
	var factors mat.Cholesky
	for ridge := 1e-12; ; ridge *= 100 { // visits may lie in a plane, or at one point
		for k := range n {
			data[k*n+k] += ridge * (data[k*n+k] + 1e-16)
		}
		if factors.Factorize(covariance) {
			break
		}
	}
	l.root, l.inverse, l.logDet = new(mat.TriDense), new(mat.TriDense), factors.LogDet()/2
	factors.LTo(l.root)
	_ = l.inverse.InverseTri(l.root) // which only warns of a poor condition
	return l
}

// refine fits normal lobes to the cloud by rounds of expectation and maximisation. It returns
// each lobe's part of the cloud, and the weighted log-likelihood before the last round.
func (c cloud) refine(lobes mixture, rounds int) (parts []cloud, fit float64) {
	parts = make([]cloud, len(lobes))
	for k := range parts {
		parts[k] = cloud{c.visits, make([]float64, len(c.visits))}
	}
	shares, peaks, scratch := make([]float64, len(lobes)), make([]float64, len(lobes)), make([]float64, len(c.visits[0].y))
	for range rounds {
		fit = 0
		for k, l := range lobes {
			peaks[k] = math.Log(l.weight) - l.logDet
		}
		for i, v := range c.visits {
			for k := range lobes {
				shares[k] = peaks[k] - lobes[k].distance(v.y, scratch)/2
			}
			fit += c.weights[i] * normalize(shares)
			for k, share := range shares {
				parts[k].weights[i] = share * c.weights[i]
			}
		}
		for k := range lobes {
			lobes[k] = parts[k].fit(&lobes[k], 1)
		}
	}
	return parts, fit
}

// A branch is a lobe, and two that may fit its cloud better.
type branch struct {
	lobe
	gain   float64 // in log-likelihood, divided by the square root of the weight; 0 if too small
	halves mixture
	clouds [2]cloud
}

func (c cloud) split(one lobe) branch {
	n := float64(len(one.mean))
	worth, leastWorth, numbers := c.worth(), 3+n/4, (n+1)*(n+2)/2
	if worth < 2*leastWorth {
		return branch{lobe: one}
	}
	b := branch{lobe: one, halves: make(mixture, 2)}
	for k, part := range c.cut(one) {
		b.halves[k] = part.fit(&one, 0.1)
	}
	parts, fit := c.refine(b.halves, 4)
	scratch := make([]float64, len(one.mean))
	for i, v := range c.visits {
		fit -= c.weights[i] * (math.Log(one.weight) - one.logDet - one.distance(v.y, scratch)/2)
	}
	if !(fit/one.weight*worth > 1.5*numbers) || min(parts[0].worth(), parts[1].worth()) < leastWorth {
		return branch{lobe: one}
	}
	b.gain = fit / math.Sqrt(one.weight)
	for i, v := range c.visits {
		for k, part := range parts {
			if w := part.weights[i]; w > 0.02*c.weights[i] {
				b.clouds[k] = cloud{append(b.clouds[k].visits, v), append(b.clouds[k].weights, w)}
			}
		}
	}
	return b
}

// cut parts the cloud across one axis: where two normals of equal spread would fit that axis
// better than one, as between modes, or else where the parts have the least spread left.
func (c cloud) cut(one lobe) [2]cloud {
	const bins, reach = 64, 8.0 // standard deviations each way
	type place struct {
		axis      int
		at, merit float64
	}
	var gap, middle place
	for k, variance := range one.variances() {
		sd := math.Sqrt(variance)
		var shares, moments [bins]float64
		var squares float64
		for i, v := range c.visits {
			z, w := (v.y[k]-one.mean[k])/sd, c.weights[i]/one.weight
			bin := int(max(0, min(bins-1, (z/reach+1)*bins/2)))
			shares[bin], moments[bin], squares = shares[bin]+w, moments[bin]+w*z, squares+w*z*z
		}
		var p, moment float64
		for bin := range bins - 1 {
			if p, moment = p+shares[bin], moment+moments[bin]; p < 1e-3 || p > 1-1e-3 {
				continue
			}
			at := one.mean[k] + sd*reach*(float64(bin+1)*2/bins-1)
			explained := moment * moment / (p * (1 - p)) / squares
			if explained > middle.merit {
				middle = place{k, at, explained}
			}
			if gain := p*math.Log(p) + (1-p)*math.Log(1-p) - math.Log(max(1e-12, 1-explained))/2; gain > max(0.01, gap.merit) {
				gap = place{k, at, gain}
			}
		}
	}
	best := cmp.Or(gap, middle)
	parts := [2]cloud{{c.visits, slices.Clone(c.weights)}, {c.visits, slices.Clone(c.weights)}}
	for i, v := range c.visits {
		if v.y[best.axis] < best.at {
			parts[0].weights[i] = 0
		} else {
			parts[1].weights[i] = 0
		}
	}
	return parts
}
