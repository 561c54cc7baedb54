package frequency

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// countLowOutliers applies the multiple Grubbs–Beck test (Cohn et al. 2013) to
// peaks in rising order, at most half of which are zero. Going out from the median,
// the first peak that is significant at 0.5% is an outlier, with all below it.
// Going in from the smallest, so is each until one is not significant at 10%.
func countLowOutliers(sorted []float64) int {
	n := len(sorted)
	logs, count := make([]float64, n), 0
	for i, q := range sorted {
		logs[i] = math.Log10(max(q/sorted[n/2], 1e-88)) // a zero is far below the median, in any unit
		if q == 0 {
			count++
		}
	}
	unbroken := true
	for rank := 1; rank <= n/2; rank++ {
		mean, sd := stat.MeanStdDev(logs[rank:], nil)
		p := 0.0
		if sd > 0 {
			p = grubbsBeckP(n, rank, (logs[rank-1]-mean)/sd)
		}
		if unbroken = unbroken && p < 0.1; unbroken || p < 0.005 {
			count = max(count, rank)
		}
	}
	count, _ = slices.BinarySearch(sorted, sorted[count]) // a peak equal to the threshold is not below it
	return count
}

// grubbsBeckP returns the chance that, of n normal values, (x − M)/S is below
// omega, where x is the rank-th smallest and M and S are the mean and the
// standard deviation of those above it. It integrates over x.
func grubbsBeckP(n, rank int, omega float64) float64 {
	const tail, nodes = 1e-9, 48
	order := distuv.Beta{Alpha: float64(rank), Beta: float64(n + 1 - rank)}
	normal := distuv.UnitNormal
	return quad.Fixed(func(x float64) float64 {
		return order.Prob(normal.CDF(x)) * normal.Prob(x) * grubbsBeckPGiven(x, float64(n-rank), omega)
	}, normal.Quantile(order.Quantile(tail)), normal.Quantile(order.Quantile(1-tail)), nodes, quad.Legendre{}, 0)
}

// grubbsBeckPGiven is that chance for a known x with k values above it. S² is
// taken as a gamma variable, and the part of M that S does not explain as a
// normal one, which makes their ratio a noncentral t.
func grubbsBeckPGiven(x, k, omega float64) float64 {
	// The moments of a normal variable above x: about zero, and then central.
	e1 := distuv.UnitNormal.Prob(x) / distuv.UnitNormal.Survival(x)
	e2, e3 := 1+x*e1, (2+x*x)*e1
	e4 := 3*e2 + x*x*x*e1
	c2, c3, c4 := e2-e1*e1, e3-3*e2*e1+2*e1*e1*e1, e4-4*e3*e1+6*e2*e1*e1-3*e1*e1*e1*e1

	shape := c2 * c2 / ((c4-c2*c2)/k + 2*c2*c2/(k*(k-1))) // of S²
	meanS := math.Sqrt(c2/shape) * math.SqrtPi / mathext.Beta(shape, 0.5)
	covariance := c3 / math.Sqrt(k*(k-1)) / (2 * meanS) // of M and S
	slope := covariance / (c2 - meanS*meanS)
	rest := math.Sqrt(c2/k - slope*covariance)
	if !(rest > 0) { // only far in the tail of x in a short record
		return 1
	}
	t, nu, shift := -math.Sqrt(c2)*(omega+slope)/rest, 2*shape, (e1-slope*meanS-x)/rest
	// PeakFQ takes this normal approximation above 20 degrees of freedom. The exact
	// distribution differs a little, but enough to change the Bulletin's own second example.
	if nu > 20 {
		return distuv.UnitNormal.Survival((t*(1-1/(4*nu)) - shift) / math.Sqrt(1+t*t/(2*nu)))
	}
	return 1 - distuv.NoncentralT{Nu: nu, Mu: shift}.CDF(t)
}
