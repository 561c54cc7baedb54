package frequency

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/freshet-hydro/freshet/internal/check"
)

// LimitSettings adjusts [Curve.Limits].
type LimitSettings struct {
	Level   float64 // of confidence, from 0.5 to 0.99; 0 means 0.9, which leaves 5% on each side
	Samples int     // at least 100; 0 means 4000
	Seed    uint64
}

// Limits returns confidence limits for the flood of each return period, in years.
// They allow for the shortness of the record, but not for errors in the peaks or
// for the wrong distribution. The curve must come from [Fit].
//
// Each sample draws a probability for every year, and finds the curve that would
// turn those into peaks with the three statistics that the fit rests on: the
// record's L-moments or, for LogPearsonIII, the moments of its logarithms, low
// outliers apart. The limits are percentiles of those curves' floods: fiducial
// limits, which are exact for Gumbel. A regional skew is drawn with its own error,
// and as that falls to zero a lognormal's limits become the noncentral t's. A limit
// that would exclude the curve's own flood is moved out to it.
func (c *Curve) Limits(ctx context.Context, periods []float64, settings LimitSettings) (lower, upper []float64, err error) {
	level, samples := cmp.Or(settings.Level, 0.9), cmp.Or(settings.Samples, 4000)
	if c.sample == nil || c.Distribution != c.settings.Distribution {
		err = errors.New("only a curve from Fit has limits")
	}
	for _, years := range periods {
		err = cmp.Or(err, checkPeriod(years))
	}
	if err := check.All("frequency.Curve", cmp.Or(err, c.validate()), check.Range("Level", level, 0.5, 0.99), check.Range("Samples", float64(samples), 100, 1e7)); err != nil {
		return nil, nil, err
	}
	f := c.family()
	random := rand.New(rand.NewPCG(settings.Seed, 0xf100d))
	curves := make([]plausibleCurve, samples)
	for i := range curves {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		curves[i] = c.drawCurve(f, random)
	}
	values := make([]float64, samples)
	for _, years := range periods {
		score := f.score(1 - 1/years)
		for i, p := range curves {
			values[i] = p.location + p.scale*f.variate(p.shape, score)
		}
		slices.Sort(values)
		lower = append(lower, min(c.flood(years), c.flow(stat.Quantile((1-level)/2, stat.Empirical, values, nil))))
		upper = append(upper, max(c.flood(years), c.flow(stat.Quantile((1+level)/2, stat.Empirical, values, nil))))
	}
	return lower, upper, nil
}

type plausibleCurve struct{ location, scale, shape float64 }

// drawCurve returns one curve that could have given the record.
func (c *Curve) drawCurve(f family, random *rand.Rand) plausibleCurve {
	// Running sums of exponential variables, over their total, are sorted uniform ones.
	scores, total := make([]float64, c.LowOutliers+len(c.sample)), 0.0
	for i := range scores {
		total += random.ExpFloat64()
		scores[i] = total
	}
	total += random.ExpFloat64()
	scores = scores[c.LowOutliers:]
	for i, sum := range scores {
		scores[i] = f.score(sum / total)
	}
	variates := make([]float64, len(scores))
	moments := func(shape float64) (mean, spread, skew float64) {
		for i, score := range scores {
			variates[i] = f.variate(shape, score)
		}
		return f.moments(variates)
	}
	sampleMean, sampleSpread, sampleSkew := f.moments(c.sample)
	shape := 0.0
	if f.lo < f.hi {
		shape = solve(func(shape float64) float64 { _, _, skew := moments(shape); return skew }, sampleSkew, f.lo, f.hi, 6)
	}
	if c.regionalShare > 0 {
		regional := c.settings.RegionalSkew + math.Sqrt(c.settings.RegionalSkewMSE)*random.NormFloat64()
		shape = min(max(shape+c.regionalShare*(regional-shape), f.lo), f.hi)
	}
	if c.LowOutliers > 0 {
		shape = max(shape, leastSkew)
	}
	mean, spread, _ := moments(shape)
	scale := sampleSpread / spread
	return plausibleCurve{sampleMean - scale*mean, scale, shape}
}

// A family gives the standard variable of a distribution in two stages, so that trying a shape is cheap.
type family struct {
	score   func(p float64) float64
	variate func(shape, score float64) float64
	moments func(sorted []float64) (mean, spread, skew float64) // of the kind that the fit uses
	lo, hi  float64                                             // the shapes to try, far beyond those of rivers
}

func (c *Curve) family() family {
	switch c.Distribution {
	case Gumbel:
		return family{gumbelVariate, gevVariate, lMoments, 0, 0}
	case GEV:
		return family{gumbelVariate, gevVariate, lMoments, -2, 3}
	case PearsonIII:
		return family{distuv.UnitNormal.Quantile, pearsonTable().variate, lMoments, -tableEdge, tableEdge}
	}
	return family{distuv.UnitNormal.Quantile, pearsonTable().variate, productMoments, -tableEdge, tableEdge}
}

func productMoments(values []float64) (mean, sd, skew float64) {
	mean, sd = stat.MeanStdDev(values, nil)
	for _, v := range values {
		skew += (v - mean) * (v - mean) * (v - mean)
	}
	return mean, sd, skew / (float64(len(values)) * sd * sd * sd)
}

// A factorTable holds pearsonVariate by skew and by normal deviate, each from
// −tableEdge to tableEdge. Inverting the gamma function is a hundred times slower.
type factorTable [tableSide][tableSide]float64

const tableEdge, tableSide, tableStep = 6, 121, 0.1

var pearsonTable = sync.OnceValue(func() *factorTable {
	t := new(factorTable)
	for i := range t {
		for j := range t[i] {
			t[i][j] = pearsonVariate(float64(i)*tableStep-tableEdge, distuv.UnitNormal.CDF(float64(j)*tableStep-tableEdge))
		}
	}
	return t
})

func (t *factorTable) variate(skew, z float64) float64 {
	cell := func(v float64) (int, float64) {
		at := (v + tableEdge) / tableStep
		i := min(max(int(at), 0), tableSide-2)
		return i, at - float64(i)
	}
	i, across := cell(skew)
	j, along := cell(z)
	first, second := t[i][j]+along*(t[i][j+1]-t[i][j]), t[i+1][j]+along*(t[i+1][j+1]-t[i+1][j])
	return first + across*(second-first)
}
