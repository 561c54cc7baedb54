package updating

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

const terms = 8

// negligible, in mm, keeps a sum of squares from being zero.
const negligible = 1e-18

type vector [terms]float64

// A rung is what has been learnt about one lead.
type rung struct {
	Lead int `json:"lead"` // steps

	// The weighted sums of a least-squares fit, and its solution.
	Count        float64       `json:"count"`
	Weight       float64       `json:"weight"`
	Energy       float64       `json:"energy"` // of x·x + y²
	XX           [terms]vector `json:"xx"`
	XY           vector        `json:"xy"`
	Coefficients vector        `json:"coefficients"`

	Misses []float64 `json:"misses"` // a histogram, in units of the scale
}

const (
	// A miss beyond this many scales, times the root of the lead, counts for less (Huber's weight).
	largeMiss = 1
	// One pair adds at most this share to the sums, so a mistyped reading does no lasting harm.
	mostInfluence = 0.05
	// The sums count as at least this, so that they can grow again after a river has been dry.
	leastEnergy = 0.01
	// The first guesses are worth this many independent pairs.
	guessWeight = 2
	// Far outside what was learnt, as in a record flood, a correction shrinks,
	// and the more at long leads; but the gauge is never ignored.
	leastTrust   = 0.6
	greatNovelty = 300
)

// guess returns the coefficients to use before there is evidence: the last
// error, fading by a tenth at each step.
func (r *rung) guess() vector { return vector{math.Pow(0.9, float64(r.Lead))} }

func (r *rung) predict(x vector) float64 {
	if r.Energy == 0 {
		guess := r.guess()
		return floats.Dot(guess[:], x[:])
	}
	novelty := float64(r.Lead) * floats.Dot(x[:], x[:]) / (r.Energy/r.Weight + negligible)
	trust := leastTrust + (1-leastTrust)/(1+novelty/greatNovelty)
	return trust * floats.Dot(r.Coefficients[:], x[:])
}

// learn takes the error y that followed the predictors x, and by how many
// scales it was missed. What was learnt before is weighted by keep.
func (r *rung) learn(x vector, y, miss, scale, keep float64) {
	floats.Scale(keep, r.Misses)
	r.Misses[binOf(miss)]++

	weight := 1 / math.Sqrt(scale) / max(math.Abs(miss)/math.Sqrt(float64(r.Lead))/largeMiss, 1)
	energy := floats.Dot(x[:], x[:]) + y*y
	if most := max(mostInfluence, 10/(r.Count+1)) * max(r.Energy, leastEnergy); r.Count > 0 && weight*energy > most {
		weight = most / energy
	}
	r.Count = keep*r.Count + 1
	r.Weight = keep*r.Weight + weight
	r.Energy = keep*r.Energy + weight*energy
	for i := range x {
		r.XY[i] = keep*r.XY[i] + weight*x[i]*y
		for j := range x {
			r.XX[i][j] = keep*r.XX[i][j] + weight*x[i]*x[j]
		}
	}
	r.solve()
}

// solve fits the coefficients, with a ridge that pulls them toward the guess.
// Pairs less than a lead apart overlap, so only Count/Lead are independent.
// The system is positive definite and tiny, and is solved in place because
// this runs for every rung at every step.
func (r *rung) solve() {
	a, b, guess := r.XX, r.XY, r.guess()
	pull := guessWeight * float64(r.Lead) / r.Count
	for i := range a {
		ridge := pull*(a[i][i]+r.Energy/100) + negligible
		a[i][i] += ridge
		b[i] += ridge * guess[i]
	}
	for i := range a {
		for k := i + 1; k < terms; k++ {
			factor := a[k][i] / a[i][i]
			for j := i; j < terms; j++ {
				a[k][j] -= factor * a[i][j]
			}
			b[k] -= factor * b[i]
		}
	}
	for i := terms - 1; i >= 0; i-- {
		r.Coefficients[i] = (b[i] - floats.Dot(a[i][i+1:], r.Coefficients[i+1:])) / a[i][i]
	}
}

// The bins are even in asinh(4·miss): 0.02 wide at zero, 8% wide in the tails,
// and ending at about ±100.
const bins, binsPerUnit = 161, 12

func binOf(miss float64) int {
	at := math.Asinh(4*miss)*binsPerUnit + bins/2.0
	if !(at > 0) {
		return 0
	}
	return int(min(at, bins-1))
}

// edges bound the bins, and guessedMisses is a standard normal distribution over them.
var edges, guessedMisses = func() (edges [bins + 1]float64, normal [bins]float64) {
	for i := range edges {
		edges[i] = math.Sinh((float64(i)-bins/2.0)/binsPerUnit) / 4
	}
	for i := range normal {
		normal[i] = distuv.UnitNormal.CDF(edges[i+1]) - distuv.UnitNormal.CDF(edges[i])
	}
	return edges, normal
}()

// addQuantiles adds share times the evenly spaced quantiles of the misses to sum.
func (r *rung) addQuantiles(sum []float64, share float64) {
	// The guess widens with the root of the lead, up to 16 steps, and gives way to evidence.
	const weight = 5 * guessWeight
	widen := 1 + (math.Sqrt(float64(min(r.Lead, 16)))-1)*weight/(weight+r.Count)
	var counts [bins]float64
	floats.AddScaledTo(counts[:], r.Misses, weight, guessedMisses[:])
	total := floats.Sum(counts[:])
	bin, below := 0, 0.0
	for i := range sum {
		rank := (float64(i) + 0.5) / float64(len(sum)) * total
		for ; bin < bins-1 && below+counts[bin] <= rank; bin++ {
			below += counts[bin]
		}
		sum[i] += share * widen * (edges[bin] + (rank-below)/counts[bin]*(edges[bin+1]-edges[bin]))
	}
}
