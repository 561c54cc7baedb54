package frequency

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/freshet-hydro/freshet/internal/records"
)

// A population makes synthetic peaks with gonum's generators, and knows its floods.
type population struct {
	name     string
	truth    Curve
	dry      float64 // the share of years, the lowest, that record zero
	regional float64 // the mean square error of a regional skew; 0 for none
}

var populations = []population{
	{name: "Gumbel", truth: Curve{Distribution: Gumbel, Location: 100, Scale: 25}},
	{name: "GEV, k -0.15", truth: Curve{Distribution: GEV, Location: 100, Scale: 30, Shape: -0.15}},
	{name: "Pearson III, skew 1.2", truth: Curve{Distribution: PearsonIII, Location: 100, Scale: 40, Shape: 1.2}},
	{name: "log-Pearson III, skew 0.3", truth: Curve{Distribution: LogPearsonIII, Location: 2, Scale: 0.25, Shape: 0.3}},
	{name: "log-Pearson III, skew -0.5, 15% zeros", truth: Curve{Distribution: LogPearsonIII, Location: 2, Scale: 0.5, Shape: -0.5}, dry: 0.15},
	{name: "log-Pearson III, skew -0.2, regional", truth: Curve{Distribution: LogPearsonIII, Location: 2, Scale: 0.25, Shape: -0.2}, regional: 0.1},
}

func (p population) draw(n int, random *rand.Rand) []float64 {
	c, peaks := p.truth, make([]float64, n)
	for i := range peaks {
		var z float64
		switch c.Distribution {
		case Gumbel:
			z = distuv.GumbelRight{Beta: 1, Src: random}.Rand()
		case GEV:
			z = (1 - math.Pow(random.ExpFloat64(), c.Shape)) / c.Shape
		default:
			a := 4 / (c.Shape * c.Shape)
			z = (distuv.Gamma{Alpha: a, Beta: 1, Src: random}.Rand() - a) * c.Shape / 2
		}
		if peaks[i] = c.flow(c.Location + c.Scale*z); p.dry > 0 && peaks[i] < must(c.Flood(1/(1-p.dry))) {
			peaks[i] = 0
		}
	}
	return peaks
}

// checkCoverage requires the 90% limits of the 10- and 100-year floods to hold the truth 90% of the time, give or take slack.
func (p population) checkCoverage(t *testing.T, years, trials int, slack float64) {
	random, periods := rand.New(rand.NewPCG(uint64(years), 1)), []float64{10, 100}
	var below, above [2]float64
	for trial := range trials {
		settings := Settings{Distribution: p.truth.Distribution}
		if p.regional > 0 {
			settings.RegionalSkew, settings.RegionalSkewMSE = p.truth.Shape+math.Sqrt(p.regional)*random.NormFloat64(), p.regional
		}
		lower, upper, err := must(Fit(p.draw(years, random), settings)).Limits(t.Context(), periods, LimitSettings{Samples: 200, Seed: uint64(trial)})
		if err != nil {
			t.Fatal(err)
		}
		for k, truth := range floods(&p.truth, periods) {
			if !(truth >= lower[k]) {
				below[k] += 1 / float64(trials)
			} else if !(truth <= upper[k]) {
				above[k] += 1 / float64(trials)
			}
		}
	}
	for k, period := range periods {
		held := 1 - below[k] - above[k]
		if t.Logf("%s, %d years: %g-year flood held %.3f, above %.3f", p.name, years, period, held, above[k]); math.Abs(held-0.9) > slack {
			t.Errorf("%s: the limits held %.3f", p.name, held)
		}
	}
}

func TestLimitsHoldTheTrueFlood(t *testing.T) {
	if testing.Short() {
		t.Skip("slow under the race detector")
	}
	for _, p := range populations {
		p.checkCoverage(t, 20, 150, 0.075) // three standard errors
	}
}

func TestCoverageOfLimits(t *testing.T) {
	records.Long(t)
	for _, p := range populations {
		for _, years := range []int{20, 60} {
			p.checkCoverage(t, years, 1000, 0.05)
		}
	}
}

func TestLimitsFollowTheSeedTheLevelAndTheContext(t *testing.T) {
	c := must(Fit(populations[1].draw(30, rand.New(rand.NewPCG(1, 2))), Settings{}))
	limits := func(settings LimitSettings) []float64 {
		lower, upper, err := c.Limits(t.Context(), []float64{50}, settings)
		return slices.Concat(must(lower, err), upper)
	}
	usual, narrow := limits(LimitSettings{}), limits(LimitSettings{Level: 0.5})
	if !slices.Equal(usual, limits(LimitSettings{})) || slices.Equal(usual, limits(LimitSettings{Seed: 1})) ||
		!slices.IsSorted([]float64{usual[0], narrow[0], must(c.Flood(50)), narrow[1], usual[1]}) {
		t.Errorf("90%% is %v and 50%% is %v", usual, narrow)
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, err := c.Limits(ended, []float64{50}, LimitSettings{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// With a known skew of 0, the limits of the flood at z are mean + sd·t/√n, where t is noncentral by z√n.
func TestLimitsWithAKnownSkewAreTheNoncentralTs(t *testing.T) {
	const n = 34
	peaks := quantilesOf(Curve{Distribution: LogPearsonIII, Location: 1.5, Scale: 0.18}, n)
	peaks[0] *= 2 // which moments and L-moments weigh differently
	c := must(Fit(peaks, Settings{Distribution: LogPearsonIII, RegionalSkewMSE: 1e-9}))
	lower, upper, err := c.Limits(t.Context(), []float64{100}, LimitSettings{Samples: 10_000})
	exact := func(p float64) float64 {
		k := distuv.NoncentralT{Nu: n - 1, Mu: distuv.UnitNormal.Quantile(0.99) * math.Sqrt(n)}.Quantile(p) / math.Sqrt(n)
		return math.Pow(10, c.Location+k*c.Scale)
	}
	near(t, "limits", slices.Concat(must(lower, err), upper), []float64{exact(0.05), exact(0.95)}, 0.01)
}

func TestLimitsSurroundTheEstimateOfACensoredRecord(t *testing.T) {
	p := population{truth: Curve{Distribution: LogPearsonIII, Location: 3.02, Scale: 0.68, Shape: -0.93}, dry: 0.15}
	random := rand.New(rand.NewPCG(1, 2))
	for range 60 {
		c := must(Fit(p.draw(82, random), Settings{Distribution: LogPearsonIII}))
		lower, upper, err := c.Limits(t.Context(), []float64{100}, LimitSettings{Samples: 200})
		if q := must(c.Flood(100)); err != nil || !(lower[0] < q && q < upper[0]) { // strictly, so neither was moved out to it
			t.Errorf("%g, from %v to %v, error %v", q, lower, upper, err)
		}
	}
}
