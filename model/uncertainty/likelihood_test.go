package uncertainty

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"
	"gonum.org/v1/gonum/stat/distuv"
)

func (r *record) lossAt(sim []float64, size, correlation, growth float64) float64 {
	return r.loss(sim, r.noiseAt([]float64{size, correlation, growth}), make([]piece, r.pieces))
}

// The density of the flows is written out in full: a joint normal with gonum's, and the Jacobian.
func TestLossIsTheJointDensityAcrossGaps(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 50 {
		size, phi, growth := 0.2+rng.Float64(), 0.8*rng.Float64(), rng.Float64()
		obs, sim := make([]float64, 40), make([]float64, 40)
		var steps []int
		for i := range obs {
			sim[i] = math.Exp(2 * rng.NormFloat64())
			if obs[i] = sim[i] * math.Exp(0.3*rng.NormFloat64()); rng.IntN(4) == 0 {
				obs[i] = math.NaN()
			} else {
				steps = append(steps, i)
			}
		}
		sim[steps[3]] = 0
		r, lambda := newRecord(obs), 1-growth
		covariance, errs, want := mat.NewSymDense(len(steps), nil), make([]float64, len(steps)), 0.0
		for a, i := range steps {
			x, y := (obs[i]+r.offset)/r.typical, (sim[i]+r.offset)/r.typical
			errs[a], want = (math.Pow(x, lambda)-math.Pow(y, lambda))/lambda, want-(lambda-1)*math.Log(x)-math.Log(2*math.Pi)/2
			for b, j := range steps[:a+1] {
				covariance.SetSym(a, b, size*size*math.Pow(phi, float64(i-j)))
			}
		}
		normal, _ := distmv.NewNormal(make([]float64, len(steps)), covariance, nil)
		want -= normal.LogProb(errs)
		if got := r.lossAt(sim, size, phi, growth); math.Abs(got-want) > 0.02+3e-4*math.Abs(want) {
			t.Errorf("the loss is %g, want %g", got, want)
		}
	}
}

func TestTheTableIsTheTransform(t *testing.T) {
	r := newRecord([]float64{0, 1, 5, 30})
	curve := make([]piece, r.pieces)
	for _, growth := range []float64{0, 0.5, 0.9, 1} {
		n := r.noiseAt([]float64{1, 0, growth})
		n.tabulate(curve)
		for q := 1e-6; q < 64*30; q *= 1.07 {
			_, e := n.innovations(0, []place{placeOf(1)}, []float64{q}, curve)
			if back := n.restore(n.transform(0) - e); math.Abs(back-q) > 1.3e-4*(q+n.offset) {
				t.Fatalf("with the growth %g, %g comes back as %g", growth, q, back)
			}
		}
		if placeOf(-5).on(curve) != n.transform(-5) || placeOf(1e300).on(curve) < n.transform(64*30) {
			t.Error("the curve is not level beyond its ends")
		}
	}
}

func TestNormalBelowIsGonums(t *testing.T) {
	for z := -35.0; z < 12; z += 0.0137 {
		logChance, ratio := normalBelow(z)
		chance := distuv.UnitNormal.CDF(z)
		if math.Abs(logChance-math.Log(chance)) > 4e-5 || math.Abs(ratio-distuv.UnitNormal.Prob(z)/chance) > 4e-5 {
			t.Fatalf("at %g: %g and %g", z, logChance, ratio)
		}
	}
}

// For standard normals with the correlation ρ, two in a row are below 0 with the chance
// 1/4 + asin(ρ)/2π, and three with 1/8 + (2·asin(ρ) + asin(ρ²))/4π.
func TestADrySpellHasTheChanceOfAnOrthant(t *testing.T) {
	const rho = 0.7
	lossOf := func(zeros int) float64 {
		obs := slices.Concat([]float64{1}, slices.Repeat([]float64{math.NaN()}, 200), make([]float64, zeros))
		return newRecord(obs).lossAt(append([]float64{1}, make([]float64, len(obs)-1)...), 0.4, rho, 0.8)
	}
	for i, want := range []float64{0.5, 0.25 + math.Asin(rho)/2/math.Pi, 0.125 + (2*math.Asin(rho)+math.Asin(rho*rho))/4/math.Pi} {
		if got := math.Exp(lossOf(0) - lossOf(i+1)); math.Abs(got/want-1) > 0.02*float64(i)+1e-9 {
			t.Errorf("%d zeros have the chance %.4f, want %.4f", i+1, got, want)
		}
	}
}

// noisy returns flows about sim with the noise.
func noisy(sim []float64, n noise) []float64 {
	rng, obs, e := rand.New(rand.NewPCG(2, 2)), make([]float64, len(sim)), 0.0
	for i, q := range sim {
		e = n.phi*e + n.size*math.Sqrt(1-n.phi*n.phi)*rng.NormFloat64()
		obs[i] = n.restore(n.transform(q) + e)
	}
	return obs
}

func TestDiscountIsTheTimeThatTheNoiseLeavesUnexplained(t *testing.T) {
	sim := slices.Repeat([]float64{10}, 100_000)
	for _, c := range [][2]float64{{0.6, 0.6}, {0.95, 0.8}, {0.9, 0}} {
		n := noise{scale{1, 10}, 0.2, c[0], 0.2}
		r := newRecord(noisy(sim, n))
		n.phi = c[1]
		// The spectrum of the innovations at the frequency 0, over their variance.
		want := (1 + c[0]) / (1 - c[0]) * (1 - n.phi) * (1 - n.phi) / (1 + n.phi*n.phi - 2*n.phi*c[0])
		if got := r.discount(sim, n); math.Abs(got/want-1) > 0.15 {
			t.Errorf("correlations %v: the discount is %.2f, want %.2f", c, got, want)
		}
	}
}

func TestErrorQuantilesSeePastZeros(t *testing.T) {
	sim, n := slices.Repeat([]float64{0, 0.2, 10}, 20_000), noise{scale{1, 10}, 0.5, 0, 0.2}
	var residuals []residual
	for i, q := range noisy(sim, n) {
		if q >= 0 {
			residuals = append(residuals, residual{value: n.transform(q) - n.transform(sim[i]), exact: q > 0})
		}
	}
	for i, got := range errorQuantiles(residuals, 10) {
		if want := 0.5 * distuv.UnitNormal.Quantile(0.95-float64(i)/10); math.Abs(got-want) > 0.02 {
			t.Errorf("quantile %d is %.3f, want %.3f", i, got, want)
		}
	}
}

func BenchmarkLoss(b *testing.B) {
	for name, low := range map[string]float64{"flowing": 1, "a quarter dry": 0} {
		sim := slices.Repeat(slices.Concat(slices.Repeat([]float64{low}, 182), slices.Repeat([]float64{5}, 183)), 10)
		n := noise{scale{0.3, 2}, 0.3, 0.8, 0.2}
		r := newRecord(noisy(sim, n))
		curve := make([]piece, r.pieces)
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				r.loss(sim, n, curve)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(sim)), "ns/step")
		})
	}
}

func TestPairedNormalsSumToANormal(t *testing.T) {
	score := func(rank int) float64 { return distuv.UnitNormal.Quantile((float64(rank) + 0.5) / members) }
	for _, spread := range []float64{0, 0.3, 1} {
		sums := make([]float64, members)
		for rank := range sums {
			sums[rank] = spread*score(rank) + score(partner(rank))
		}
		slices.Sort(sums)
		for _, p := range []float64{0.05, 0.5, 0.95} {
			if got := distuv.UnitNormal.CDF(quantile(sums, p) / math.Hypot(1, spread)); math.Abs(got-p) > 0.005 {
				t.Errorf("with the spread %g, the quantile for %g is that for %.4f", spread, p, got)
			}
		}
	}
}
