package updating

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat/distuv"
)

const day = 24 * time.Hour

// An autoregressive error has a known best forecast: after h steps its mean is
// φʰ times the last error, and its variance σ²(1 − φ²ʰ)/(1 − φ²).
const phi, sigma, level = 0.8, 0.05, 3.0

// taught returns a corrector that has seen a steady model with such an error,
// read at every so many steps and last at lastError. alter may spoil readings.
func taught(every int, lastError float64, alter func(step int, obs float64) float64) *Corrector {
	c, random, e := New(day), rand.New(rand.NewPCG(1, 2)), 0.0
	for step := 1; step < 4000*every; step++ {
		e = phi*e + sigma*random.NormFloat64()
		obs := math.NaN()
		if step%every == 0 {
			obs = (level + e) * (level + e)
		}
		if alter != nil {
			obs = alter(step, obs)
		}
		c.Add(obs, level*level, day)
	}
	c.Add((level+lastError)*(level+lastError), level*level, day)
	return c
}

func steady(steps int) [][]float64 {
	flows := make([]float64, steps)
	for i := range flows {
		flows[i] = level * level
	}
	return [][]float64{flows}
}

func TestLearnsAnAutoregression(t *testing.T) {
	if testing.Short() {
		t.Skip("slow under the race detector")
	}
	const last = 0.12
	typo := func(step int, obs float64) float64 {
		if step == 3500 {
			return 1000 * obs
		}
		return obs
	}
	for name, c := range map[string]struct {
		corrector *Corrector
		leads     []int
	}{
		"every step":            {taught(1, last, nil), []int{1, 2, 4, 5, 10, 30, 200}},
		"every third step":      {taught(3, last, nil), []int{3, 6, 30}},
		"one mistyped long ago": {taught(1, last, typo), []int{1, 4}},
	} {
		samples := c.corrector.Predict(steady(200))
		for _, lead := range c.leads {
			h, s := float64(lead), samples[lead-1]
			want := distuv.Normal{Mu: last * math.Pow(phi, h), Sigma: sigma * math.Sqrt((1-math.Pow(phi, 2*h))/(1-phi*phi))}
			median := root(s[Samples/2]) - level
			width := root(s[Samples*95/100]) - root(s[Samples*5/100])
			if math.Abs(median-want.Mu) > want.Sigma/3 {
				t.Errorf("%s, lead %d: the correction is %.4f, want %.4f", name, lead, median, want.Mu)
			}
			if ratio := width / (want.Quantile(0.95) - want.Quantile(0.05)); ratio < 0.75 || ratio > 1.33 {
				t.Errorf("%s, lead %d: the 90%% interval is %.2f times as wide as it should be", name, lead, ratio)
			}
		}
	}
}

func TestMissingReadingsLengthenTheLead(t *testing.T) {
	c := taught(1, 0.12, nil)
	before := c.Predict(steady(4))[3]
	for range 3 {
		c.Add(math.NaN(), level*level, day)
	}
	for k, flow := range c.Predict(steady(1))[0] {
		if flow != before[k] {
			t.Fatalf("sample %d moved from %g to %g with no new reading", k, before[k], flow)
		}
	}
}

func TestLearnsAfterADryStart(t *testing.T) {
	r := &New(day).Rungs[0]
	for _, size := range []float64{1e-100, 0.3} {
		for range 300 {
			r.learn(vector{size}, size/2, 0, 0.1, 1)
		}
	}
	if got := r.predict(vector{0.3}); math.Abs(got-0.15) > 0.01 {
		t.Errorf("got %g, want 0.15", got)
	}
}
