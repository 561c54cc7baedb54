package uncertainty

import (
	"math"

	"github.com/freshet-hydro/freshet/model"
)

// errorParams are the parameters of [noise], in the order that noiseAt takes them.
//
// Left free, the correlation of real errors comes close to 1. The likelihood then sees only changes
// from step to step, and the flow may be far off. So it stops at 0.8, and [record.discount] does the rest.
var errorParams = []model.Param{
	{Path: "Error.Size", Min: 0.001, Max: 10, Log: true, Value: 0.3, Doc: "standard deviation of the error at a typical flow, as a share of it"},
	{Path: "Error.Correlation", Min: 0, Max: 0.8, Value: 0.6, Doc: "of the error from one step to the next"},
	{Path: "Error.Growth", Min: 0, Max: 1, Value: 0.8, Doc: "power of the flow with which the error grows"},
}

// A record is observed flow, laid out for the likelihood.
type record struct {
	scale
	flow   []float64 // mm over the step
	places []place   // of each flow
	runs   []run
	pieces int // of a curve that reaches 64 times the highest flow
}

// A run is consecutive steps with flow above 0, or one step with none.
type run struct{ from, to int }

// A scale holds the flows, in mm over the step, that make the error's parameters pure numbers.
type scale struct {
	offset  float64 // a tenth of the mean flow, added to every flow so that a flow near 0 does not have an error near 0
	typical float64 // the geometric mean of the flows above 0, with the offset
}

// newRecord needs a flow above 0. A missing flow is NaN.
func newRecord(obs []float64) *record {
	r := &record{flow: obs, places: make([]place, len(obs))}
	var sum, observed, highest float64
	for _, q := range obs {
		if q >= 0 {
			sum, observed, highest = sum+q, observed+1, max(highest, q)
		}
	}
	r.offset = 0.1 * sum / observed
	r.pieces = int(placeOf(1+64*highest/r.offset)>>restBits) + 1
	var logs, flowing float64
	for i, q := range obs {
		if q > 0 {
			r.places[i] = placeOf(1 + q/r.offset)
			logs, flowing = logs+math.Log(q+r.offset), flowing+1
		}
		if q > 0 && i > 0 && obs[i-1] > 0 {
			r.runs[len(r.runs)-1].to++
		} else if q >= 0 {
			r.runs = append(r.runs, run{i, i + 1})
		}
	}
	r.typical = math.Exp(logs / flowing)
	return r
}

// noise is a model of the error. With Box and Cox's transform
//
//	g(q) = (((q + offset)/typical)^λ − 1)/λ
//
// g(observed) − g(simulated) is a normal autoregression of order 1. The transform's
// Jacobian over the record is 1 at any λ, which is why typical is a geometric mean.
type noise struct {
	scale
	size   float64 // standard deviation
	phi    float64 // correlation from one step to the next
	lambda float64
}

func (r *record) noiseAt(x []float64) noise {
	return noise{r.scale, x[0], x[1], max(1e-6, 1-x[2])}
}

func (n noise) transform(q float64) float64 {
	return math.Expm1(n.lambda*math.Log((max(0, q)+n.offset)/n.typical)) / n.lambda
}

// restore is the inverse of transform, and gives 0 for anything below the transform of 0.
func (n noise) restore(g float64) float64 {
	return max(0, n.typical*math.Exp(math.Log1p(max(-1, n.lambda*g))/n.lambda)-n.offset)
}

// A power at every step would cost more than the model does. So the transform is tabled, in
// straight pieces between values of 1 + q/offset whose bits give their index. It is then off
// by no more than 0.012% of q + offset.
const (
	pieceBits = 5 // 32 pieces to a doubling
	restBits  = 52 - pieceBits
)

// A place is a number from 1 up, as the excess of its bits over those of 1. The
// high bits count the pieces, and the rest are a fraction of the way along one.
type place int64

func placeOf(x float64) place { return max(0, place(math.Float64bits(x))) - 1023<<52 }

type piece struct{ start, slope float64 } // the slope is for each unit of place

// on reads the curve, which is level beyond its ends.
func (p place) on(curve []piece) float64 {
	p = max(0, min(p, place(len(curve))<<restBits-1))
	c := &curve[p>>restBits]
	return c.start + float64(p&(1<<restBits-1))*c.slope
}

// tabulate fills the curve.
func (n noise) tabulate(curve []piece) {
	var within [1 << pieceBits]float64 // each piece's end, over the start of its doubling, to the power λ
	for i := range within {
		within[i] = math.Exp(n.lambda * math.Log(1+float64(i+1)/float64(len(within))))
	}
	start, doubling, inverse := n.transform(0), math.Pow(n.offset/n.typical, n.lambda), 1/n.lambda
	for i := range curve {
		power := doubling * within[i%len(within)]
		end := (power - 1) * inverse
		curve[i], start = piece{start, (end - start) / (1 << restBits)}, end
		if (i+1)%len(within) == 0 {
			doubling = power
		}
	}
}

// loss returns the negative log-likelihood of the record, but for a constant. It
// overwrites curve, which has r.pieces elements.
//
// A gap is exact: the error forgets itself across it. A flow of 0 says only that the error
// is below some value, and the error is then carried on as the normal with the same two moments.
func (r *record) loss(sim []float64, n noise, curve []piece) (loss float64) {
	n.tabulate(curve)
	var (
		perOffset = 1 / r.offset
		phi       = n.phi
		fresh     = (1 - phi*phi) * n.size * n.size // the variance that a step adds

		mean, variance = 0.0, n.size * n.size // of the error at the step last seen
		last           = r.runs[0].from - 1
		squares        float64 // of the innovations within runs
		followers      int     // their number
	)
	for _, run := range r.runs {
		kept := phi
		if lag := run.from - last; lag > 1 {
			kept = math.Pow(phi, float64(lag))
		}
		mean, variance, last = kept*mean, kept*kept*variance+(1-kept*kept)*n.size*n.size, run.to-1
		e := r.places[run.from].on(curve) - placeOf(1+sim[run.from]*perOffset).on(curve)
		if r.flow[run.from] == 0 {
			sd := math.Sqrt(variance)
			z := (e - mean) / sd
			logChance, ratio := normalBelow(z)
			loss, mean, variance = loss-logChance, mean-sd*ratio, variance*max(0, 1-ratio*(z+ratio))
			continue
		}
		loss += ((e-mean)*(e-mean)/variance + math.Log(variance)) / 2
		sum, e := n.innovations(e, r.places[run.from+1:run.to], sim[run.from+1:run.to], curve)
		mean, variance, squares, followers = e, 0, squares+sum, followers+run.to-run.from-1
	}
	return loss + (squares/fresh+float64(followers)*math.Log(fresh))/2
}

// innovations is the hot loop. It returns the sum of their squares over steps that follow one with the error e, and the last error.
func (n noise) innovations(e float64, observed []place, sim []float64, curve []piece) (squares, last float64) {
	perOffset, phi := 1/n.offset, n.phi
	for i, q := range sim[:len(observed)] {
		next := observed[i].on(curve) - placeOf(1+q*perOffset).on(curve)
		squares += (next - phi*e) * (next - phi*e)
		e = next
	}
	return squares, e
}

// normalBelow returns the logarithm of the chance that a standard normal is below z, and the density at z over that chance.
// A dry spell asks at every step, so they come from a table, to within 0.00004.
func normalBelow(z float64) (logChance, ratio float64) {
	at := (z + tailReach) * tailSteps
	if !(at >= 0) {
		return exactlyBelow(z)
	} else if at >= float64(len(tails)-1) {
		return 0, 0
	}
	a, b, along := tails[int(at)], tails[int(at)+1], at-float64(int(at))
	return a[0] + along*(b[0]-a[0]), a[1] + along*(b[1]-a[1])
}

const tailReach, tailSteps = 8, 64 // standard deviations each way, and rows for each

var tails = func() (table [2*tailReach*tailSteps + 1][2]float64) {
	for i := range table {
		table[i][0], table[i][1] = exactlyBelow(float64(i)/tailSteps - tailReach)
	}
	return table
}()

func exactlyBelow(z float64) (logChance, ratio float64) {
	logDensity := -z*z/2 - math.Log(2*math.Pi)/2
	if z < -30 { // where the chance would soon underflow
		ratio = -z - 1/(z+2/z)
		return logDensity - math.Log(ratio), ratio
	}
	chance := math.Erfc(-z/math.Sqrt2) / 2
	return math.Log(chance), math.Exp(logDensity) / chance
}
