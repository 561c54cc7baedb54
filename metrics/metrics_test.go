package metrics

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/freshet-hydro/freshet/internal/check"
)

var nan = math.NaN()

func mustScore(t testing.TB, score func(obs, sim []float64) (float64, error), obs, sim []float64) float64 {
	t.Helper()
	value, err := score(obs, sim)
	if err != nil {
		t.Fatal(err)
	}
	return value
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.15g, want %.15g", what, got, want)
	}
}

func randomPair(n int) (obs, sim []float64) {
	rng := rand.New(rand.NewPCG(1, uint64(n)))
	for range n {
		flow := math.Exp(rng.NormFloat64())
		obs, sim = append(obs, flow), append(sim, flow*math.Exp(0.3*rng.NormFloat64()))
	}
	return obs, sim
}

func TestByHand(t *testing.T) {
	doubled := [2][]float64{{1, 2, 3}, {2, 4, 6}}
	flood := [2][]float64{{1, 4, nan, 2, 1}, {1, 2, 99, 5, 2}}
	for _, c := range []struct {
		name string
		pair [2][]float64
		want float64
	}{
		{"nse", doubled, -6},
		{"nse", [2][]float64{doubled[1], doubled[0]}, -0.75},
		{"kge", doubled, 1 - math.Sqrt2},
		{"kge", [2][]float64{{1, 2, 3}, {2, 2, 2}}, 1 - math.Sqrt2},
		{"kge2012", doubled, 0},
		{"nonparametrickge", doubled, 0},
		{"rmse", doubled, math.Sqrt(14.0 / 3)},
		{"mae", doubled, 2},
		{"meandeviation", doubled, -2},
		{"percentbias", doubled, 100},
		{"r2", doubled, 1},
		{"peakerror", flood, 25},
		{"timetopeakerror", flood, 2},
		// The curves are −1, 1, 1, 0 and −1.5, −2, 0.5, 0.
		{"residualmass", flood, 1 - 9.5/2.75},
	} {
		metric, err := Named(c.name)
		if err != nil {
			t.Fatal(err)
		}
		near(t, c.name, mustScore(t, metric.Score, c.pair[0], c.pair[1]), c.want, 1e-14)
	}
}

func TestEveryMetricSkipsGapsAndIsIdealOnAPerfectFit(t *testing.T) {
	for _, metric := range All() {
		for _, unscored := range []float64{99, -99, nan} {
			near(t, metric.Name, mustScore(t, metric.Loss, []float64{1, nan, 3}, []float64{1, unscored, 3}), 0, 1e-15)
			near(t, metric.Name, mustScore(t, metric.Loss, []float64{nan, 1, 3}, []float64{unscored, 1, 3}), 0, 1e-15)
		}
		if obs, sim := randomPair(2000); mustScore(t, metric.Loss, obs, sim) <= 0 && metric.Name != "timetopeakerror" {
			t.Errorf("%v finds no fault in a noisy fit", metric)
		}
	}
}

func TestEveryMetricRefusesWhatCannotBeScored(t *testing.T) {
	for want, pair := range map[string][2][]float64{
		"sim[0] is NaN":              {{1, 2, 3}, {nan, nan, nan}},
		"sim[2] is NaN":              {{1, nan, 3}, {1, nan, nan}},
		"sim[1] is -Inf":             {{1, 2, 3}, {1, math.Inf(-1), 3}},
		"obs[2] is +Inf":             {{1, 2, math.Inf(1)}, {1, 2, 3}},
		"3 observed and 2 simulated": {{1, 2, 3}, {1, 2}},
		"no observations":            {{nan, nan}, {1, 2}},
		"no observations to score":   {nil, nil},
	} {
		for _, metric := range All() {
			if got, err := metric.Score(pair[0], pair[1]); !math.IsNaN(got) || err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%v = %g, error %v; want %q", metric, got, err, want)
			}
		}
		if _, err := Regress(pair[0], pair[1]); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Regress: error %v, want %q", err, want)
		}
	}
}

func TestAScoreIsFiniteOrAnError(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 3))
	awkward := []float64{0, 0, 1, 1, -1, 0.1, 1e-320, 1e-170, 1e170, -1e308, 1e308, nan}
	for range 3000 {
		var obs, sim []float64
		for range 1 + rng.IntN(4) {
			obs, sim = append(obs, awkward[rng.IntN(len(awkward))]), append(sim, awkward[rng.IntN(len(awkward))])
		}
		for _, metric := range All() {
			if got, err := metric.Score(obs, sim); check.IsFinite(got) != (err == nil) {
				t.Fatalf("%v(%v, %v) = %g, error %v", metric, obs, sim, got, err)
			}
		}
		if line, err := Regress(obs, sim); err == nil && !check.IsFinite(line.Slope.P+line.Intercept.P) {
			t.Fatalf("Regress(%v, %v) = %+v", obs, sim, line)
		}
	}
}

func TestUndefinedScoresAreErrors(t *testing.T) {
	for want, c := range map[string]struct {
		score    func(obs, sim []float64) (float64, error)
		obs, sim []float64
	}{
		"NSE: the observations never vary": {NSE[float64], []float64{0.1, 0.1, 0.1}, []float64{1, 2, 3}},
		"KGE: the observations sum to":     {KGE[float64], []float64{-1, 0, 1}, []float64{1, 2, 3}},
		"simulated values sum to zero":     {KGE2012[float64], []float64{1, 2}, []float64{0, 0}},
		"obs[2] is 0 and sim[2] is 3":      {LogNSE[float64], []float64{nan, 1, 0}, []float64{1, 2, 3}},
		"peak is zero":                     {PeakError[float64], []float64{0, 0}, []float64{1, 2}},
		`"kge" has no Score`:               {Metric{Name: "kge"}.Loss, []float64{1, 2}, []float64{1, 2}},
		"unnamed metric is NaN":            {Metric{Score: func(_, _ []float64) (float64, error) { return nan, nil }}.Loss, nil, nil},
	} {
		if _, err := c.score(c.obs, c.sim); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
	if _, err := Named("nsf"); err == nil || !strings.Contains(err.Error(), "kge2012") {
		t.Errorf("error %v should list the names", err)
	}
}

func TestOnePassSumsSurviveALargeOffset(t *testing.T) {
	obs, sim := randomPair(1000)
	for i := range obs {
		obs[i] += 1e9
		sim[i] += 1e9
	}
	near(t, "NSE", mustScore(t, NSE, obs, sim), stat.RSquaredFrom(sim, obs, nil), 1e-10)
	near(t, "Correlation", mustScore(t, Correlation, obs, sim), stat.Correlation(obs, sim, nil), 1e-10)
	near(t, "the zero Metric", mustScore(t, Metric{}.Loss, obs, sim), 1-mustScore(t, NSE, obs, sim), 0)
}

func TestFloat32IsSummedInFloat64(t *testing.T) {
	type flow float32
	obs, sim := randomPair(100000)
	obs32, sim32 := make([]flow, len(obs)), make([]flow, len(obs))
	for i := range obs {
		obs32[i], sim32[i] = flow(obs[i]), flow(sim[i])
		obs[i], sim[i] = float64(obs32[i]), float64(sim32[i])
	}
	nse, _ := NSE(obs32, sim32)
	kge, _ := KGE(obs32, sim32)
	near(t, "NSE", nse, mustScore(t, NSE, obs, sim), 1e-14)
	near(t, "KGE", kge, mustScore(t, KGE, obs, sim), 1e-14)
}

func TestRegressOnExactLines(t *testing.T) {
	obs := []float64{1, 2, 3, 4}
	if line, err := Regress(obs, obs); err != nil || line.Slope != (Estimate{Value: 1, P: 1}) || line.Intercept != (Estimate{P: 1}) {
		t.Errorf("a perfect fit gives %+v, error %v", line, err)
	}
	if line, err := Regress(obs, []float64{3, 5, 7, 9}); err != nil || line.Slope.Value != 2 || line.Slope.P != 0 {
		t.Errorf("1 + 2 obs gives %+v, error %v", line, err)
	}
	if _, err := Regress(obs[:2], obs[:2]); err == nil {
		t.Error("two pairs leave no freedom for a t-test")
	}
}

func TestCRPS(t *testing.T) {
	// The closed form for a standard normal forecast is z(2Φ(z) − 1) + 2φ(z) − 1/√π.
	const z = 0.7
	normal := distuv.UnitNormal
	quantiles := make([]float64, 2000)
	for i := range quantiles {
		quantiles[i] = -normal.Quantile((float64(i) + 0.5) / 2000)
	}
	got, _ := CRPS([]float64{z}, [][]float64{quantiles})
	near(t, "CRPS of a normal", got, z*(2*normal.CDF(z)-1)+2*normal.Prob(z)-1/math.SqrtPi, 1e-5)
	if quantiles[0] < 0 {
		t.Error("CRPS sorted the caller's members")
	}

	// One member scores its absolute error, 3; members 1, 2, 6 score 5/3 − 10/9.
	got, _ = CRPS([]float64{1, nan, 2}, [][]float64{{4}, nil, {6, 1, 2}})
	near(t, "CRPS by hand", got, (3+5.0/9)/2, 1e-15)

	for _, members := range [][][]float64{nil, {{}}, {{1, nan}}, {{1}, {2}}} {
		if _, err := CRPS([]float64{1}, members); err == nil {
			t.Errorf("no error for members %v", members)
		}
	}
}

func TestCoverage(t *testing.T) {
	got, _ := Coverage([]float64{1, 2, nan, 3, 4}, []float64{1, 0, nan, 4, 0}, []float64{2, 2, nan, 5, math.Inf(1)})
	near(t, "Coverage", got, 0.75, 0)
	for _, lower := range [][]float64{nil, {nan}, {3}} {
		if _, err := Coverage([]float64{1}, lower, []float64{2}); err == nil {
			t.Errorf("no error for the interval %v to 2", lower)
		}
	}
}

func TestCalibrationMetricsDoNotAllocate(t *testing.T) {
	obs, sim := randomPair(100)
	for _, metric := range []Metric{{}, ByNSE(), ByKGE(), ByKGE2012(), ByRMSE(), ByMAE()} {
		if n := testing.AllocsPerRun(10, func() { metric.Loss(obs, sim) }); n > 0 {
			t.Errorf("%v allocates %g times", metric, n)
		}
	}
}

func BenchmarkLoss(b *testing.B) {
	obs, sim := randomPair(10000)
	for _, metric := range []Metric{ByNSE(), ByKGE()} {
		b.Run(metric.Name, func(b *testing.B) {
			for b.Loop() {
				metric.Loss(obs, sim)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(obs)), "ns/pair")
		})
	}
}
