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
	"github.com/freshet-hydro/freshet/metrics/internal/record"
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
// al. (2021) do: 365 for daily steps. The observations must fill five blocks.
// Errors that carry over from block to block are a warning, as is an observation
// that looks like a code for a missing value.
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
	worth, carryOver := surveyBlocks(obs, sim, blocks)
	if worth < fewest {
		return Interval{}, fmt.Errorf("the observations amount to only %s of %s, and at least %d are needed", check.Count(worth, "block"), check.Count(block, "step"), fewest)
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
	if worth < few {
		interval.Warnings = append(interval.Warnings, fmt.Sprintf("The observations amount to only %d blocks. With fewer than %d, the limits are rough.", worth, few))
	}
	if carryOver > 0.25 { // which alone would widen the limits by 30%
		interval.Warnings = append(interval.Warnings, fmt.Sprintf("The errors of one block of %s follow those of the last, with a correlation of %.2f, so the limits are likely too narrow. A block should be a year, or more if the errors drift.", check.Count(block, "step"), carryOver))
	}
	if i := strayObservation(obs, sim); i >= 0 {
		interval.Warnings = append(interval.Warnings, fmt.Sprintf("obs[%d] is %g, unlike anything simulated. If it stands for a missing value, make it NaN.", i, obs[i]))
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

// surveyBlocks returns how many equally filled blocks these are worth, (Σn)²/Σn²
// for n observations in each, and the serial correlation of their mean errors or
// of their mean absolute errors, whichever is larger: 0 if chance explains it.
func surveyBlocks(obs, sim []float64, blocks [][2]int) (worth int, carryOver float64) {
	var sum, squares float64
	var biases, sizes []float64
	for _, b := range blocks {
		n, _, excess, distance, _ := totals(obs[b[0]:b[1]], sim[b[0]:b[1]]) // the pairs have been checked
		sum, squares = sum+n, squares+n*n
		biases, sizes = append(biases, excess/n), append(sizes, distance/n)
	}
	for _, errors := range [][]float64{biases, sizes} {
		if r, significant := record.SerialCorrelation(errors); significant {
			carryOver = max(carryOver, r)
		}
	}
	return int(math.Round(sum * sum / squares)), carryOver
}

// strayObservation returns the first observation that is negative where no simulated
// value is, or lies outside their range by ten times its width; or -1.
func strayObservation(obs, sim []float64) int {
	_, s, _ := pairs(obs, sim)
	lo, hi := slices.Min(s), slices.Max(s)
	return slices.IndexFunc(obs, func(o float64) bool {
		return o < 0 && lo >= 0 || hi > lo && max(lo-o, o-hi) > 10*(hi-lo)
	})
}
