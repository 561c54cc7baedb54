package frequency

import (
	"math"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

// gumbelVariate is the standard Gumbel variable that is not exceeded with probability p.
func gumbelVariate(p float64) float64 { return -math.Log(-math.Log(p)) }

// gevVariate is (1 − exp(−k y))/k, the standard GEV variable at Gumbel's y.
func gevVariate(k, y float64) float64 {
	if k == 0 {
		return y
	}
	return -math.Expm1(-k*y) / k
}

// Below this skew, series about the normal distribution are the more exact, as
// the gamma distribution's shape, 4/skew², grows without limit.
const slightSkew = 0.005

// pearsonVariate is the frequency factor: the Pearson III variable of mean 0 and
// variance 1 that is not exceeded with probability p.
func pearsonVariate(skew, p float64) float64 {
	if math.Abs(skew) < slightSkew { // Cornish and Fisher
		z := distuv.UnitNormal.Quantile(p)
		return z + skew*(z*z-1)/6 + skew*skew*z*(z*z-7)/144
	}
	if skew < 0 {
		p = 1 - p
	}
	shape := 4 / (skew * skew)
	return (mathext.GammaIncRegInv(shape, p) - shape) * skew / 2
}

// pearsonBelow returns E[Z], E[Z²] and E[Z³] of that variable, given Z < t. With
// τ = 1 + skew·z/2 its density f obeys (τf)′ = −zf, so each follows from those
// before it by parts.
func pearsonBelow(skew, t float64) (m1, m2, m3 float64) {
	tau := 1 + skew*t/2
	var density, below float64
	switch shape := 4 / (skew * skew); {
	case math.Abs(skew) < slightSkew: // Edgeworth
		normal := distuv.UnitNormal.Prob(t)
		density, below = normal*(1+skew*t*(t*t-3)/6), distuv.UnitNormal.CDF(t)-normal*skew*(t*t-1)/6
	case tau > 0:
		density = distuv.Gamma{Alpha: shape, Beta: 1}.Prob(shape*tau) * math.Sqrt(shape)
		if below = mathext.GammaIncReg(shape, shape*tau); skew < 0 {
			below = mathext.GammaIncRegComp(shape, shape*tau)
		}
	case skew < 0: // t is above the upper bound
		below = 1
	}
	if below < 1e-200 { // t is at or under the lower bound, and the limit is t itself
		return t, t * t, t * t * t
	}
	edge := tau * density / below
	m1 = -edge
	m2 = 1 - t*edge + skew/2*m1
	return m1, m2, 2*m1 + skew*m2 - t*t*edge
}

// solve returns where a monotonic f equals target, or the nearer end if it
// does not. It halves the range so many times, and then interpolates.
func solve(f func(float64) float64, target, lo, hi float64, halvings int) float64 {
	atLo, atHi := f(lo)-target, f(hi)-target
	if atLo*atHi >= 0 {
		if math.Abs(atLo) < math.Abs(atHi) {
			return lo
		}
		return hi
	}
	for range halvings {
		middle := (lo + hi) / 2
		if at := f(middle) - target; at*atLo > 0 {
			lo, atLo = middle, at
		} else {
			hi, atHi = middle, at
		}
	}
	return lo + (hi-lo)*atLo/(atLo-atHi)
}
