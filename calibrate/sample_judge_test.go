package calibrate

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

// autoregressions interleaves chains with a variance of 1 and the correlation phi, each value changed by alter.
func autoregressions(chains, length int, phi float64, alter func(chain int, along, v float64) float64) []float64 {
	rng, values := rand.New(newSource(1)), make([]float64, chains*length)
	for c := range chains {
		v := rng.NormFloat64()
		for i := range length {
			v = phi*v + math.Sqrt(1-phi*phi)*rng.NormFloat64()
			values[i*chains+c] = alter(c, float64(i)/float64(length), v)
		}
	}
	return values
}

func TestEffectiveSizeIsThatOfAnAutoregression(t *testing.T) {
	for _, phi := range []float64{0, 0.5, 0.9} {
		m := mixingOf("", autoregressions(8, 40_000, phi, func(_ int, _, v float64) float64 { return math.Exp(v) }), 8)
		if want := 320_000 * (1 - phi) / (1 + phi); math.Abs(m.ess/want-1) > 0.1 || m.rHat > 1.005 || m.drifts {
			t.Errorf("with the correlation %g: %+v, want a size of %.0f", phi, m, want)
		}
	}
}

func TestRHatIsThatOfShiftedNormals(t *testing.T) {
	// The 16 halves have the means ±0.2, whose variance is 0.04·16/15.
	m := mixingOf("", autoregressions(8, 8000, 0, func(c int, _, v float64) float64 { return v + 0.4*float64(c%2) }), 8)
	if want := math.Sqrt(1 + 0.04*16/15); math.Abs(m.rHat-want) > 0.002 {
		t.Errorf("R-hat is %.4f, want %.4f", m.rHat, want)
	}
}

func TestChainsThatHaveNotMixedAreDoubted(t *testing.T) {
	first := func(chain int) float64 { return float64(1 - min(1, chain)) }
	for _, c := range []struct {
		name, want string
		phi        float64
		alter      func(chain int, along, v float64) float64
	}{
		{"one of 64 in another mode", "disagree", 0.5, func(c int, _, v float64) float64 { return v + 10*first(c) }},
		{"unequal spreads", "disagree", 0.5, func(c int, _, v float64) float64 { return v * float64(1+c%2) }},
		{"none moves", "disagree", 0, func(int, float64, float64) float64 { return 1 }},
		{"all drift a little", "drifting", 0.5, func(_ int, along, v float64) float64 { return v + 0.3*along }},
		{"slow", "effective draws", 0.995, func(_ int, _, v float64) float64 { return v }},
	} {
		doubts := mixingDoubts([]mixing{mixingOf("x", autoregressions(64, 300, c.phi, c.alter), 64)})
		if !strings.Contains(strings.Join(doubts, ";"), c.want) {
			t.Errorf("%s: the doubts are %q", c.name, doubts)
		}
	}
}

// Chains that switch between two modes with the chance p are worth p/(1 − p) of their number.
func TestCrossingsAreThoseOfATwoStateChain(t *testing.T) {
	const chains, length, p = 16, 2000, 0.01
	rng, draws := rand.New(newSource(1)), make([]state, chains*length)
	for c := range chains {
		mode := c % 2
		for i := range length {
			if rng.Float64() < p {
				mode = 1 - mode
			}
			draws[i*chains+c].u = []float64{0.25 + float64(mode)/2 + 0.01*rng.NormFloat64()}
		}
	}
	got := newSurvey(draws, chains, 5000).crossings(draws, chains, nil)
	if want := chains * length * p / (1 - p); math.Abs(got/want-1) > 0.25 {
		t.Errorf("the effective size is %.0f, want %.0f", got, want)
	}
}
