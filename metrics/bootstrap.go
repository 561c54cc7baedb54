package metrics

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/freshet-hydro/freshet/internal/check"
)

// BootstrapSettings adjusts [Bootstrap].
type BootstrapSettings struct {
	Level   float64 // of confidence, from 0.5 to 0.99; 0 means 0.9
	Samples int     // at least 100; 0 means 1000
	Seed    uint64
}

// An Interval is a score with its confidence limits.
type Interval struct {
	Score, Lower, Upper float64
	Warnings            []string // why the limits may mislead
}

// Bootstrap returns a score, and limits for the score that a far longer record
// of the same kind would give. It cuts the record into blocks of so many steps,
// and scores records made of blocks drawn with replacement. A block must outlast
// the memory of the errors and hold every season, so make it a year, as Clark et
// al. (2021) do: 365 for daily steps. At least five blocks must have observations.
//
// With n blocks, the limits lie t √(n/(n−1)) standard deviations of those scores
// to either side, where t is Student's. Their percentiles would hold the true KGE
// too seldom. A limit may pass the best possible score.
func Bootstrap(ctx context.Context, m Metric, obs, sim []float64, block int, settings BootstrapSettings) (Interval, error) {
	var interval Interval
	err := check.Guard(func() (err error) {
		interval, err = bootstrap(ctx, m, obs, sim, block, settings)
		return err
	})
	if err != nil {
		return Interval{Score: math.NaN(), Lower: math.NaN(), Upper: math.NaN()}, fmt.Errorf("metrics.Bootstrap: %w", err)
	}
	return interval, nil
}

func bootstrap(ctx context.Context, m Metric, obs, sim []float64, block int, settings BootstrapSettings) (Interval, error) {
	const fewest, few = 5, 10 // blocks
	level, samples := cmp.Or(settings.Level, 0.9), cmp.Or(settings.Samples, 1000)
	if err := cmp.Or(checkPairs(obs, sim), check.AtLeast("block", float64(block), 1),
		check.Range("Level", level, 0.5, 0.99), check.Range("Samples", float64(samples), 100, 1e7)); err != nil {
		return Interval{}, err
	}
	if _, err := m.Loss(obs, sim); err != nil {
		return Interval{}, err
	}
	if m.Score == nil {
		m = ByNSE()
	}
	blocks := observedBlocks(obs, block)
	if len(blocks) < fewest {
		return Interval{}, fmt.Errorf("only %d blocks of %d steps have observations, and at least %d are needed", len(blocks), block, fewest)
	}

	random := rand.New(rand.NewPCG(settings.Seed, 0xb007))
	scores := make([]float64, samples)
	var o, s []float64
	for i := range scores {
		if err := ctx.Err(); err != nil {
			return Interval{}, err
		}
		o, s = o[:0], s[:0]
		for range blocks {
			b := blocks[random.IntN(len(blocks))]
			o, s = append(o, obs[b[0]:b[1]]...), append(s, sim[b[0]:b[1]]...)
		}
		var err error
		scores[i], err = m.Score(o, s)
		if err := cmp.Or(err, check.Finite("the score", scores[i])); err != nil {
			return Interval{}, fmt.Errorf("%s rests on too few of the blocks, since a sample of them has none: %w", m, err)
		}
	}

	n := float64(len(blocks))
	reach := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile((1+level)/2) * math.Sqrt(n/(n-1)) * stat.StdDev(scores, nil)
	score, err := m.Score(obs, sim)
	interval := Interval{Score: score, Lower: score - reach, Upper: score + reach}
	if len(blocks) < few {
		interval.Warnings = append(interval.Warnings, fmt.Sprintf("There are only %d blocks. With fewer than %d, the limits are rough.", len(blocks), few))
	}
	if slices.Contains([]string{"peakerror", "timetopeakerror", "residualmass"}, m.Name) {
		interval.Warnings = append(interval.Warnings, fmt.Sprintf("The score %s depends on one peak or on the order of the years, so its limits mean little.", m))
	}
	return interval, err
}

// observedBlocks returns the first step, and the one after the last, of each
// block that has an observation. A remainder under half a block joins the last.
func observedBlocks(obs []float64, block int) (blocks [][2]int) {
	for from, to := 0, 0; from < len(obs); from = to {
		if to = from + min(block, len(obs)-from); 2*(len(obs)-to) < block {
			to = len(obs)
		}
		if slices.ContainsFunc(obs[from:to], func(o float64) bool { return !math.IsNaN(o) }) {
			blocks = append(blocks, [2]int{from, to})
		}
	}
	return blocks
}
