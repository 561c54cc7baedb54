package calibrate

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"
)

const (
	mostRHat = 1.02
	leastESS = 400
)

// judge makes the result.
func (s *sampler) judge(draws []state, chains int) *Samples {
	r := &Samples{
		Draws: make([][]float64, len(draws)), Losses: make([]float64, len(draws)), Chains: chains,
		RHat: slices.Repeat([]float64{1}, len(s.params)), ESS: slices.Repeat([]float64{float64(len(draws))}, len(s.params)),
		Runs: s.runs(), Failed: s.failed,
	}
	for i, d := range draws {
		r.Draws[i], r.Losses[i] = s.values(s.fromUnit(d.u)), d.loss
	}
	mixings := s.mixings(draws, chains)
	for k, a := range s.axes {
		r.RHat[a.param], r.ESS[a.param] = mixings[k].rHat, mixings[k].ess
	}

	var doubts []string
	switch {
	case s.broken:
		doubts = []string{fmt.Sprintf("the function stopped working (%v)", s.failure())}
	case s.err != nil:
		doubts = []string{"the sampling was stopped early"}
	case len(draws) < shortestChain*chains:
		doubts = []string{fmt.Sprintf("there are only %d draws", len(draws))}
	default:
		sorted := slices.Sorted(slices.Values(r.Losses))
		doubts = slices.Concat(mixingDoubts(mixings), s.searchDoubts(sorted), s.modeDoubts(r, draws, sorted))
	}
	if r.Converged = doubts == nil; !r.Converged {
		r.Warnings = []string{"The chains have not converged: " + strings.Join(doubts, "; ") + ". Do not rely on the draws."}
		if !s.broken && s.err == nil {
			r.Warnings[0] += " Raise the budget, narrow the ranges or fix some parameters."
		}
	}
	if err := s.drawFailure(); err != nil && !s.broken {
		r.Warnings = append(r.Warnings, fmt.Sprintf("The draws leave out wherever the function fails: %v.", err))
	}
	if names := s.crowded(draws); 2*len(names) > len(s.axes)-s.integers() {
		r.Warnings = append(r.Warnings, fmt.Sprintf("The draws crowd the bounds: those of %s. Check the sign of the function, "+
			"which must be the negative log density, least where the density is greatest; or else widen the ranges.", strings.Join(names, ", ")))
	}
	return r
}

// drawFailure describes the failures that may have shaped the draws, or is nil.
func (s *sampler) drawFailure() error {
	switch {
	case s.lost > 0:
		return fmt.Errorf("%d trials failed after the warm-up; the first, at %v: %w", s.lost, s.firstLost.X, s.firstLost.Err)
	case s.failed > 0 && (s.seen != nil || !s.drawing): // with integers, a point that has failed is not tried again
		return s.failure()
	}
	return nil
}

// crowded names the parameters, other than integers, that have most of their draws
// in the outer twentieths of the range, and are densest at the bound itself.
func (s *sampler) crowded(draws []state) (names []string) {
	gaps, n := make([]float64, len(draws)), len(draws)
	for k, a := range s.axes {
		near := 0
		for i, d := range draws {
			if gaps[i] = min(d.u[k], 1-d.u[k]); gaps[i] < 0.05 {
				near++
			}
		}
		if p := s.params[a.param]; 2*near > n && !p.Integer {
			if slices.Sort(gaps); gaps[n/20] < gaps[n/2]/5 { // for a normal that peaks on the bound, it is a tenth
				names = append(names, p.label(a.param))
			}
		}
	}
	return names
}

// mixings judges each axis, and then the loss unless it is constant.
func (s *sampler) mixings(draws []state, chains int) []mixing {
	n := len(s.axes)
	all := make([]mixing, n, n+1)
	if slices.ContainsFunc(draws, func(d state) bool { return d.loss != draws[0].loss }) {
		all = all[:n+1]
	}
	s.crew.do(context.WithoutCancel(s.ctx), len(all), func(k int) {
		name, values := "the loss", make([]float64, len(draws))
		if k < n {
			name = s.params[s.axes[k].param].label(s.axes[k].param)
		}
		for i, d := range draws {
			if values[i] = d.loss; k < n {
				values[i] = d.u[k]
			}
		}
		all[k] = mixingOf(name, values, chains)
	})
	return all
}

func mixingDoubts(all []mixing) (doubts []string) {
	if m := slices.MaxFunc(all, func(a, b mixing) int { return cmp.Compare(a.rHat, b.rHat) }); m.rHat > mostRHat {
		doubts = append(doubts, fmt.Sprintf("they disagree on %s (R-hat %.3f, above %g)", m.of, m.rHat, mostRHat))
	}
	if m := slices.MinFunc(all, func(a, b mixing) int { return cmp.Compare(a.ess, b.ess) }); m.ess < leastESS {
		doubts = append(doubts, fmt.Sprintf("%s has %.0f effective draws, of the %d needed", m.of, math.Floor(m.ess), leastESS))
	}
	if i := slices.IndexFunc(all, func(m mixing) bool { return m.drifts }); i >= 0 {
		doubts = append(doubts, fmt.Sprintf("%s is still drifting", all[i].of))
	}
	return doubts
}

// searchDoubts looks for signs of a better mode, which chains that agree with each other cannot show.
// It takes the losses of the draws, in order.
func (s *sampler) searchDoubts(sorted []float64) (doubts []string) {
	n, found := float64(len(s.axes)), 0
	for _, end := range s.ends {
		if end.loss <= sorted[len(sorted)*9/10] {
			found++
		}
	}
	if found < 2 {
		doubts = append(doubts, fmt.Sprintf("%d of %d independent searches found the region that the draws come from, so a better one may have been missed", found, len(s.ends)))
	}
	// The draws of a normal density lie n/2 above its least loss, on average. A density with
	// a pole, such as Beta(½, ½), has no least loss: its best draws trail off further than a normal's can.
	pole := n > 0 && sorted[len(sorted)/100]-sorted[0] > 1+mathext.GammaIncRegInv(n/2, 0.01)
	if gap := sorted[0] - s.best.loss; gap > n+5 && !pole {
		doubts = append(doubts, fmt.Sprintf("one trial had a loss %.3g below that of any draw, in a mode that they leave out", gap))
	}
	return doubts
}

// A mixing says how well the chains have explored one quantity.
type mixing struct {
	of        string
	rHat, ess float64
	drifts    bool
}

const shortestChain = 8 // that can be judged

// mixingOf takes values from the chains in turn. R-hat is the greater of that of the
// normal scores and that of the scores of distance from the median, which sees unequal spreads.
// The effective size is the least of that of the scores and those of the two tails.
func mixingOf(name string, values []float64, chains int) mixing {
	m := mixing{of: name, rHat: math.Inf(1)}
	if len(values) < shortestChain*chains {
		return m
	}
	scores, median := normalScores(values)
	halves := splitChains(scores, chains)
	within, total := chainVariances(halves)
	if !(within > 1e-12) {
		return m
	}
	m.rHat, m.ess, m.drifts = math.Sqrt(total/within), effectiveSize(halves, within, total), drifts(halves)
	for _, side := range []float64{-1, 1} {
		beyond := make([]float64, len(values))
		for i, score := range scores {
			if side*score > 1.645 { // the outer 5%
				beyond[i] = 1
			}
		}
		halves = splitChains(beyond, chains)
		if within, total = chainVariances(halves); within > 1e-12 {
			m.ess = min(m.ess, effectiveSize(halves, within, total))
		}
	}
	for i, v := range values {
		scores[i] = math.Abs(v - median)
	}
	scores, _ = normalScores(scores)
	if within, total = chainVariances(splitChains(scores, chains)); within > 1e-12 {
		m.rHat = max(m.rHat, math.Sqrt(total/within))
	}
	return m
}

// normalScores replaces values by the normal quantiles of their ranks. Ties share their mean rank.
func normalScores(values []float64) (scores []float64, median float64) {
	type entry struct {
		value float64
		index int
	}
	n := len(values)
	sorted := make([]entry, n)
	for i, v := range values {
		sorted[i] = entry{v, i}
	}
	slices.SortFunc(sorted, func(a, b entry) int { return cmp.Compare(a.value, b.value) })
	scores = make([]float64, n)
	for from, to := 0, 0; from < n; from = to {
		for to < n && sorted[to].value == sorted[from].value {
			to++
		}
		score := mathext.NormalQuantile((float64(from+to+1)/2 - 0.375) / (float64(n) + 0.25))
		for _, e := range sorted[from:to] {
			scores[e.index] = score
		}
	}
	return scores, sorted[(n-1)/2].value/2 + sorted[n/2].value/2
}

// A halfChain is the first or the second half of a chain.
type halfChain struct {
	mean    float64
	offsets []float64 // from the mean
}

// splitChains returns the two halves of the first chain, then those of the second, and so on.
func splitChains(values []float64, chains int) (halves []halfChain) {
	length := len(values) / chains
	for c := range chains {
		for _, first := range []int{0, length - length/2} {
			half := make([]float64, length/2)
			for i := range half {
				half[i] = values[(first+i)*chains+c]
			}
			mean := stat.Mean(half, nil)
			floats.AddConst(-mean, half)
			halves = append(halves, halfChain{mean, half})
		}
	}
	return halves
}

// chainVariances returns the mean variance within a half, and the estimate of the whole variance.
func chainVariances(halves []halfChain) (within, total float64) {
	n, means := float64(len(halves[0].offsets)), make([]float64, len(halves))
	for i, h := range halves {
		means[i] = h.mean
		within += floats.Dot(h.offsets, h.offsets) / (n - 1) / float64(len(halves))
	}
	return within, within*(n-1)/n + stat.Variance(means, nil)
}

// effectiveSize sums the autocorrelations in pairs while they are positive and falling, after Geyer (1992).
func effectiveSize(halves []halfChain, within, total float64) float64 {
	const longestLag = 2000 // beyond which the last pair is taken to last, which errs on the safe side
	n := len(halves[0].offsets)
	count := float64(n * len(halves))
	correlation := func(lag int) float64 {
		if lag == 0 {
			return 1
		}
		var sum float64
		for _, h := range halves {
			sum += floats.Dot(h.offsets[lag:], h.offsets[:n-lag])
		}
		return 1 - (within-sum/count)/total
	}
	time, pair := -1.0, 2.0
	for lag := 0; lag+1 < n && pair > 0; lag += 2 {
		if lag < longestLag {
			pair = max(0, min(pair, correlation(lag)+correlation(lag+1)))
		}
		time += 2 * pair
	}
	return count / max(1, time)
}

// drifts reports whether the chains have moved one way between their halves, by more than a
// twentieth of the spread and more than chance allows. R-hat misses a drift of up to 0.4.
func drifts(halves []halfChain) bool {
	shifts := make([]float64, len(halves)/2)
	for c := range shifts {
		shifts[c] = halves[2*c+1].mean - halves[2*c].mean
	}
	mean, spread := stat.MeanStdDev(shifts, nil)
	n := float64(len(shifts))
	t := mean / spread * math.Sqrt(n)
	return math.Abs(mean) > 0.05 && mathext.RegIncBeta((n-1)/2, 0.5, (n-1)/(n-1+t*t)) < 1e-4 // Student's test
}
