package uncertainty

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/model"
)

func TestFindingsWithoutConvergence(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	s := &calibrate.Samples{Chains: 4, Losses: []float64{100}, RHat: []float64{1.1, 1.1, 1.3, 1.1, 1.1, 1, 1, 1, 1}}
	for i := range 2000 {
		u := rng.Float64()
		narrow := 0.5 + u/10
		byChain, byTime := narrow, narrow
		if i%4 == 3 {
			byChain = u
		}
		if i >= 1000 {
			byTime = u
		}
		s.Draws = append(s.Draws, []float64{narrow, u, narrow, byChain, byTime, 0, u, u, u})
	}
	priors := slices.Repeat([]model.Param{{Max: 1}}, 9)
	priors[5].Max = 0
	const no = "unsettled"
	for least, want := range map[float64][]string{
		95: {"determined (provisional)", "not determined (provisional)", no, no, no, "fixed"},
		50: {no, no, no, no, no, "fixed"}, // a trial far better than any draw
	} {
		p := Posterior{Sampling: s}
		p.summarize(priors, least)
		for k, param := range p.Params {
			if param.Finding != want[k] {
				t.Errorf("with a least loss of %g, parameter %d is %q, want %q", least, k, param.Finding, want[k])
			}
		}
	}
}
