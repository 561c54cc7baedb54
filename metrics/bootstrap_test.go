package metrics

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/freshet-hydro/freshet/internal/records"
)

// syntheticPair is a seasonal, skewed flow and a simulation whose errors grow with it and last some weeks.
func syntheticPair(years, stepsAYear int, random *rand.Rand) (obs, sim []float64) {
	memory := math.Exp(-365 / (15 * float64(stepsAYear))) // of 15 days
	wetness, miss := random.NormFloat64(), random.NormFloat64()
	for i := range years * stepsAYear {
		wetness = memory*wetness + math.Sqrt(1-memory*memory)*random.NormFloat64()
		miss = memory*miss + math.Sqrt(1-memory*memory)*random.NormFloat64()
		flow := math.Exp(0.8*math.Sin(2*math.Pi*float64(i)/float64(stepsAYear)) + 0.5*wetness)
		obs, sim = append(obs, flow), append(sim, 0.9*flow*math.Exp(0.25*miss))
	}
	return obs, sim
}

// coverage returns how often the 90% interval holds the score of a record of 20,000 years.
func coverage(t *testing.T, m Metric, years, stepsAYear, block, trials int) (held float64) {
	random := rand.New(rand.NewPCG(1, 2))
	obs, sim := syntheticPair(20_000, 73, random)
	truth := mustScore(t, m.Score, obs, sim)
	for trial := range trials {
		obs, sim := syntheticPair(years, stepsAYear, random)
		interval, err := Bootstrap(t.Context(), m, obs, sim, block, BootstrapSettings{Samples: 200, Seed: uint64(trial)})
		if err != nil {
			t.Fatal(err)
		}
		if interval.Lower <= truth && truth <= interval.Upper {
			held++
		}
	}
	held /= float64(trials)
	t.Logf("%s, %d years, blocks of %d: held %.3f", m, years, block, held)
	return held
}

func TestBootstrapRespectsAutocorrelation(t *testing.T) {
	if testing.Short() {
		t.Skip("slow under the race detector")
	}
	if held := coverage(t, ByNSE(), 10, 73, 73, 200); math.Abs(held-0.9) > 0.064 { // three standard errors
		t.Error("that is not 90%")
	}
	if coverage(t, ByNSE(), 10, 73, 1, 50) > 0.75 {
		t.Error("single steps do as well, so the record does not test the blocks")
	}
}

func TestCoverageOfTheBootstrap(t *testing.T) {
	records.Long(t)
	for _, m := range []Metric{ByNSE(), ByKGE(), {Name: "percentbias", Score: PercentBias[float64]}} {
		for _, years := range []int{5, 10, 30} {
			if held := coverage(t, m, years, 365, 365, 500); years >= 10 && math.Abs(held-0.9) > 0.05 {
				t.Error("that is not 90%")
			}
		}
	}
	// A few large errors rule the RMSE, and a short record has often missed them.
	if coverage(t, ByRMSE(), 10, 365, 365, 500) < 0.8 {
		t.Error("that is under 80%")
	}
	if coverage(t, ByNSE(), 10, 365, 1, 100) > 0.5 {
		t.Error("single days do as well, so the record does not test the blocks")
	}
}

func TestBootstrapsGapsSeedsAndErrors(t *testing.T) {
	obs, sim := syntheticPair(7, 20, rand.New(rand.NewPCG(1, 2)))
	for i := 20; i < 40; i++ {
		obs[i], sim[i] = math.NaN(), math.NaN()
	}
	if got := observedBlocks(obs[:69], 20); !slices.Equal(got, [][2]int{{0, 20}, {40, 69}}) {
		t.Errorf("the blocks are %v", got)
	}
	run := func(m Metric, block int, settings BootstrapSettings) (Interval, error) {
		return Bootstrap(t.Context(), m, obs, sim, block, settings)
	}
	first, err := run(Metric{}, 20, BootstrapSettings{})
	again, _ := run(ByNSE(), 20, BootstrapSettings{})
	other, _ := run(ByNSE(), 20, BootstrapSettings{Seed: 1})
	if err != nil || first.Score != mustScore(t, NSE, obs, sim) || !reflect.DeepEqual(first, again) || first.Lower == other.Lower || len(first.Warnings) != 1 {
		t.Errorf("got %v, %v and %v, error %v", first, again, other, err)
	}
	errorOf := func(_ Interval, err error) error { return err }
	for want, err := range map[string]error{
		"block is 0":    errorOf(run(ByNSE(), 0, BootstrapSettings{})),
		"only 4 blocks": errorOf(run(ByNSE(), 35, BootstrapSettings{})),
		"Level is 95":   errorOf(run(ByNSE(), 20, BootstrapSettings{Level: 95})),
		"broken":        errorOf(run(Metric{Score: func(_, _ []float64) (float64, error) { panic("broken") }}, 20, BootstrapSettings{})),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Bootstrap(ended, ByNSE(), obs, sim, 20, BootstrapSettings{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestBootstrapDoubtsItsBlocksAndItsObservations(t *testing.T) {
	const year = 73
	whole, sim := syntheticPair(12, year, rand.New(rand.NewPCG(1, 2)))
	// thinned keeps so many whole years, and one observation of each of the rest.
	thinned := func(years int) []float64 {
		obs := slices.Clone(whole)
		for i := years * year; i < len(obs); i++ {
			if i%year > 0 {
				obs[i] = math.NaN()
			}
		}
		return obs
	}
	first := func(value float64) []float64 { return append([]float64{value}, whole[1:]...) }
	for _, c := range []struct {
		obs   []float64
		block int
		want  string
	}{
		{whole, year, ""},
		{whole, 1, "block of 1 step follow those of the last"},
		{thinned(1), year, "only 1 block of 73 steps"},
		{thinned(6), year, "only 6 blocks. With fewer"},
		{first(-9999), year, "obs[0] is -9999"},
		{first(-1), year, "obs[0] is -1"},
		{first(9999), year, "obs[0] is 9999"},
	} {
		interval, err := Bootstrap(t.Context(), ByNSE(), c.obs, sim, c.block, BootstrapSettings{Samples: 100})
		said := strings.Join(interval.Warnings, " ")
		if err != nil {
			said = err.Error()
		}
		if !strings.Contains(said, c.want) || c.want == "" && said != "" {
			t.Errorf("got %q, want %q", said, c.want)
		}
	}
}
