package frequency

import (
	"fmt"
	"slices"

	"github.com/freshet-hydro/freshet/metrics/internal/record"
)

// screenOrder looks for signs that the peaks, in the order given, are not those of independent years.
func (c *Curve) screenOrder(peaks []float64) error {
	const longest = 300            // years, more than any gauge has
	const strong, daily = 0.4, 0.5 // correlations
	const advice = "AnnualMaxima takes each year's peak from a series of flows"
	n := len(peaks)
	falling := slices.Clone(peaks)
	slices.Reverse(falling)
	if slices.IsSorted(peaks) || slices.IsSorted(falling) { // a ranked list says nothing of time
		if n > longest {
			c.warnf("There are %d peaks, more than any gauge has, and they are ranked, so their independence cannot be checked. %s.", n, advice)
		}
		return nil
	}
	switch r, significant := record.SerialCorrelation(peaks); {
	case n > longest && r > daily:
		return fmt.Errorf("there are %d peaks, more than any gauge has, and each follows the last with a correlation of %.2f, so they are not annual peaks; %s", n, r, advice)
	case significant && r > strong:
		c.warnf("Each peak follows the last with a correlation of %.2f. Either the river has changed, or they are not the peaks of separate years.", r)
	}
	return nil
}

// screenLargest warns of a fitted curve that its largest peaks rule, or contradict.
func (c *Curve) screenLargest(sorted []float64) {
	const advice = "a few floods dwarf the rest, and the curve depends heavily on them. Check the largest"
	largest := sorted[len(sorted)-1]
	if _, _, t3 := lMoments(sorted); t3 > 0.5 {
		c.warnf("The L-skewness is %.2f: %s, %.6g.", t3, advice, largest)
	} else if c.StationSkew > 1.5 { // product moments feel one peak in a long record more than L-moments do
		c.warnf("The skew of the logarithms is %.2f: %s, %.6g.", c.StationSkew, advice, largest)
	}
	if bound := c.upperBound(); bound < largest {
		c.warnf("The curve allows no flood above %.4g, yet one of %.4g was recorded. Its rare floods are too low.", bound, largest)
	}
}
