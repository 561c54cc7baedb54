package frequency

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// With censored peaks the expected moments can run away to ever more negative
// skews. The USGS's PeakFQ stops them here.
const leastSkew = -1.41

// fitBulletin17C censors the low outliers, and fits the logarithms by expected moments.
func (c *Curve) fitBulletin17C() error {
	peaks, n := c.sample, len(c.sample)
	if zeros := slices.IndexFunc(peaks, func(q float64) bool { return q > 0 }); zeros > n/2 {
		return fmt.Errorf("%d of the %d peaks are zero; the test for low outliers allows at most half", zeros, n)
	}
	c.LowOutliers = countLowOutliers(peaks)
	if err := checkVaries(peaks[c.LowOutliers:]); err != nil {
		return err
	}
	c.sample = nil
	for _, q := range peaks[c.LowOutliers:] {
		c.sample = append(c.sample, math.Log10(q))
	}
	if err := c.matchExpectedMoments(); err != nil {
		return err
	}
	c.StationSkew = c.Shape
	if regional := c.settings.RegionalSkewMSE; regional > 0 {
		station := skewMSE(c.StationSkew, n)
		c.regionalShare = station / (station + regional)
		if err := c.matchExpectedMoments(); err != nil {
			return err
		}
		if math.Abs(c.StationSkew-c.settings.RegionalSkew) > 2*math.Sqrt(station+regional) {
			c.warnf("The station's skew, %.2f, is more than two standard errors from the regional %.2f, which may not apply here.", c.StationSkew, c.settings.RegionalSkew)
		}
	}
	if c.LowOutliers > 0 {
		c.LowThreshold = peaks[c.LowOutliers]
		c.warnf("Zeros and low outliers, below %.4g, make up %d of the %d peaks. The curve does not describe floods that small.", c.LowThreshold, c.LowOutliers, n)
		if c.Shape == leastSkew {
			c.warnf("The skew is held at its lower limit, %g.", leastSkew)
		}
	}
	return nil
}

// skewMSE is Bulletin 17B's mean square error of the skew of n years.
func skewMSE(skew float64, n int) float64 {
	g := math.Abs(skew)
	a := -0.33 + 0.08*g
	if g > 0.9 {
		a = -0.52 + 0.3*g
	}
	return math.Pow(10, a-max(0.94-0.26*g, 0.55)*math.Log10(float64(n)/10))
}

// matchExpectedMoments iterates until the curve has the moments of the sample,
// in which each low outlier counts with the moments that the curve expects below
// the threshold. As in PeakFQ, only the known peaks' sums are corrected for bias,
// by their own count, and the regional skew enters at every turn.
func (c *Curve) matchExpectedMoments() error {
	known, low := float64(len(c.sample)), float64(c.LowOutliers)
	n := known + low
	knownMean := stat.Mean(c.sample, nil)
	known2, known3 := stat.Moment(2, c.sample, nil), stat.Moment(3, c.sample, nil)
	mean, sd, skew := knownMean, math.Sqrt(known2), 0.0
	change := math.Inf(1)
	for turn := 0; turn < 20_000 && change > 1e-12; turn++ {
		m1, m2, m3 := pearsonBelow(skew, (c.sample[0]-mean)/sd)
		next := (known*knownMean + low*(mean+sd*m1)) / n
		d, e := knownMean-next, (mean-next)/sd // shifts to the new mean
		second := (known/(known-1)*known*(known2+d*d) + low*sd*sd*(m2+2*e*m1+e*e)) / n
		third := (known*known/((known-1)*(known-2))*known*(known3+3*d*known2+d*d*d) + low*sd*sd*sd*(m3+3*e*m2+3*e*e*m1+e*e*e)) / n
		nextSD := math.Sqrt(second)
		nextSkew := (1-c.regionalShare)*third/(second*nextSD) + c.regionalShare*c.settings.RegionalSkew
		if low > 0 {
			nextSkew = max(nextSkew, leastSkew)
		}
		change = math.Abs(e) + math.Abs(nextSD/sd-1) + math.Abs(nextSkew-skew)
		mean, sd, skew = next, nextSD, nextSkew
	}
	if !(change < 1e-5) {
		return errors.New("the expected moments do not settle; try another distribution")
	}
	c.Location, c.Scale, c.Shape = mean, sd, skew
	return nil
}
