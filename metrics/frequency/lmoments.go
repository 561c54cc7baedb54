package frequency

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mathext"
)

// lMoments returns the unbiased λ₁ and λ₂ of values in rising order, and their L-skewness τ₃.
func lMoments(sorted []float64) (l1, l2, t3 float64) {
	n := float64(len(sorted))
	var b0, b1, b2 float64
	for i, v := range sorted {
		rank, excess := float64(i), v-sorted[0] // a large common offset would cancel the digits
		b0 += excess
		b1 += excess * rank
		b2 += excess * rank * (rank - 1)
	}
	b0, b1, b2 = b0/n, b1/(n*(n-1)), b2/(n*(n-1)*(n-2))
	l2 = 2*b1 - b0
	return sorted[0] + b0, l2, (6*b2 - 6*b1 + b0) / l2
}

// fitLMoments gives the curve the sample's L-moments.
func (c *Curve) fitLMoments() error {
	const euler, halvings = 0.5772156649015329, 30
	l1, l2, t3 := lMoments(c.sample)
	if !(math.Abs(t3) < 0.95) {
		return fmt.Errorf("the L-skewness is %.3g: one peak lies so far from the rest that no curve fits", t3)
	}
	if c.sample[0] == 0 {
		c.warnf("Some years have no flow, which this distribution does not allow for. LogPearsonIII does.")
	}
	switch c.Distribution {
	case GEV:
		// τ₃ = 2(1 − 3⁻ᵏ)/(1 − 2⁻ᵏ) − 3
		c.Shape = solve(func(k float64) float64 { return 2*gevVariate(k, math.Log(3))/gevVariate(k, math.Ln2) - 3 }, t3, -1, 10, halvings)
		fallthrough
	case Gumbel:
		gamma, mean := math.Gamma(1+c.Shape), euler
		if math.Abs(c.Shape) > 1e-8 {
			mean = (1 - gamma) / c.Shape
		}
		c.Scale = l2 / (gevVariate(c.Shape, math.Ln2) * gamma)
		c.Location = l1 - c.Scale*mean
	case PearsonIII:
		c.Location, c.Scale, c.Shape = l1, l2*math.SqrtPi, 2*math.Sqrt(3*math.Pi)*t3 // the limit as the skew nears 0
		if least := 0.02; math.Abs(c.Shape) > least {
			// With a = 4/skew², τ₃ = 6 I(1/3; a, 2a) − 3 and λ₂ = σ/(√a B(a, ½)).
			skew := solve(func(g float64) float64 { return 6*mathext.RegIncBeta(4/(g*g), 8/(g*g), 1.0/3) - 3 }, math.Abs(t3), least/2, 20, halvings)
			c.Scale, c.Shape = l2*2/skew*mathext.Beta(4/(skew*skew), 0.5), math.Copysign(skew, t3)
		}
	}
	return nil
}
