package frequency

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/metrics/internal/record"
)

// A Distribution is a family of curves, with its method of fitting.
type Distribution int

// The distributions. The first three are fitted by L-moments (Hosking 1990).
const (
	GEV           Distribution = iota // generalised extreme value
	Gumbel                            // a GEV whose shape is 0
	PearsonIII                        // a shifted gamma distribution
	LogPearsonIII                     // Pearson III of log₁₀ flow, fitted as in Bulletin 17C
)

// String returns the name, such as "log-Pearson III".
func (d Distribution) String() string {
	if d < GEV || d > LogPearsonIII {
		return fmt.Sprintf("Distribution(%d)", d)
	}
	return [...]string{"GEV", "Gumbel", "Pearson III", "log-Pearson III"}[d]
}

// Settings adjusts [Fit]. The zero value fits a GEV.
type Settings struct {
	Distribution Distribution

	// With a RegionalSkewMSE above 0, LogPearsonIII weights the station's skew and
	// RegionalSkew, each inversely to its mean square error.
	RegionalSkew, RegionalSkewMSE float64
}

// A Curve is a distribution of annual peaks.
type Curve struct {
	Distribution Distribution

	// For GEV and Gumbel these are ξ, α and k, with Hosking's sign: a negative k
	// is a heavy tail. For PearsonIII they are the mean, the standard deviation and
	// the skew, and for LogPearsonIII those of log₁₀ flow.
	Location, Scale, Shape float64

	StationSkew  float64 // LogPearsonIII's skew before any weighting
	LowOutliers  int     // how many peaks, zeros included, LogPearsonIII knows only to be below LowThreshold
	LowThreshold float64 // the least peak that is no low outlier; 0 if there are none

	Warnings []string // why the curve may mislead

	sample        []float64 // what was fitted, in rising order: the peaks, or the logarithms of those that are no outliers
	settings      Settings
	regionalShare float64 // the weight of the regional skew
}

// Fit fits a curve to ten or more annual peaks, in any unit. NaN is a missing year.
// Give them in the order of their years if it is known: strong serial correlation is
// a warning, and with over 300 peaks an error, as those are flows for [AnnualMaxima].
//
// LogPearsonIII follows Bulletin 17C (England et al. 2019) for a gauged record:
// the multiple Grubbs–Beck test finds the low outliers, and the expected moments
// algorithm counts them and the zeros as lying somewhere below a threshold.
func Fit(peaks []float64, settings Settings) (*Curve, error) {
	c, err := fit(peaks, settings)
	return c, check.All("frequency.Fit", err)
}

func fit(peaks []float64, settings Settings) (*Curve, error) {
	const fewest = 10 // years
	if err := settings.validate(); err != nil {
		return nil, err
	}
	present := slices.DeleteFunc(slices.Clone(peaks), math.IsNaN)
	if len(present) < fewest {
		return nil, fmt.Errorf("the record has %s, and at least %d are needed", check.Count(len(present), "annual peak"), fewest)
	}
	if err := record.CheckValues("peaks", peaks); err != nil {
		return nil, err
	}
	sorted := slices.Sorted(slices.Values(present))
	c := &Curve{Distribution: settings.Distribution, sample: sorted, settings: settings}
	method := c.fitLMoments
	if c.Distribution == LogPearsonIII {
		method = c.fitBulletin17C
	}
	if err := cmp.Or(checkVaries(sorted), c.screenOrder(present)); err != nil {
		return nil, err
	}
	if err := method(); err != nil {
		return nil, err
	}
	c.screenLargest(sorted)
	return c, nil
}

func (s Settings) validate() error {
	switch {
	case s.Distribution < GEV || s.Distribution > LogPearsonIII:
		return fmt.Errorf("the Distribution is %d; it must be GEV, Gumbel, PearsonIII or LogPearsonIII", s.Distribution)
	case s.Distribution != LogPearsonIII && (s.RegionalSkew != 0 || s.RegionalSkewMSE != 0):
		return errors.New("a regional skew is for LogPearsonIII only")
	case s.RegionalSkew != 0 && s.RegionalSkewMSE == 0:
		return errors.New("RegionalSkew needs its mean square error, RegionalSkewMSE")
	}
	return cmp.Or(check.Range("RegionalSkew", s.RegionalSkew, -3, 3), check.NonNegative("RegionalSkewMSE", s.RegionalSkewMSE))
}

// checkVaries requires as many different values as it takes to tell a shape from an accident.
func checkVaries(sorted []float64) error {
	const fewest = 4
	alike := func(a, b float64) bool { return math.Abs(a-b) <= 1e-9*math.Abs(a) }
	if n := len(slices.CompactFunc(slices.Clone(sorted), alike)); n < fewest {
		return fmt.Errorf("the peaks to be fitted take only %s, and at least %d different ones are needed", check.Count(n, "value"), fewest)
	}
	return nil
}

func (c *Curve) warnf(format string, args ...any) {
	c.Warnings = append(c.Warnings, fmt.Sprintf(format, args...))
}

// Flood returns the flow that is exceeded with a chance of 1/years in any year,
// in the unit of the peaks and never below zero. The return period is from
// 1.001 to a million years.
func (c *Curve) Flood(years float64) (float64, error) {
	if err := check.All("frequency.Curve", checkPeriod(years), c.validate()); err != nil {
		return math.NaN(), err
	}
	return c.flood(years), nil
}

// ReturnPeriod is the inverse of [Curve.Flood]: the mean number of years between
// annual peaks above a flow. It is never less than 1.001. A flow above the
// million-year flood, or below LowThreshold, is an error. A period longer than
// the record is far less certain than the flood of that period.
func (c *Curve) ReturnPeriod(flow float64) (float64, error) {
	err := cmp.Or(check.NonNegative("the flow", flow), c.validate())
	switch {
	case err != nil:
	case flow < c.LowThreshold:
		err = fmt.Errorf("the flow is %g, and the curve does not describe floods below its LowThreshold, %g", flow, c.LowThreshold)
	case flow > c.flood(longestPeriod):
		err = fmt.Errorf("the flow is %g, above the curve's million-year flood, %.4g", flow, c.flood(longestPeriod))
	}
	if err != nil {
		return math.NaN(), check.All("frequency.Curve", err)
	}
	years := math.Exp(solve(func(x float64) float64 { return c.flood(math.Exp(x)) }, flow, math.Log(shortestPeriod), math.Log(longestPeriod), 40))
	return min(max(years, shortestPeriod), longestPeriod), nil
}

const shortestPeriod, longestPeriod = 1.001, 1e6 // years

func checkPeriod(years float64) error {
	if years > 0 && years < 1 {
		return fmt.Errorf("the return period is %g; it is in years, not a probability, so a chance of %g a year is %.4g", years, years, 1/years)
	}
	return check.Range("the return period", years, shortestPeriod, longestPeriod)
}

func (c *Curve) validate() error {
	return cmp.Or(Settings{Distribution: c.Distribution}.validate(),
		check.Finite("Location", c.Location), check.Positive("Scale", c.Scale), check.Range("Shape", c.Shape, -100, 100))
}

func (c *Curve) flood(years float64) float64 {
	if c.Distribution == GEV || c.Distribution == Gumbel {
		return c.flow(c.Location + c.Scale*gevVariate(c.Shape, gumbelVariate(1-1/years)))
	}
	return c.flow(c.Location + c.Scale*pearsonVariate(c.Shape, 1-1/years))
}

// flow turns a value of the fitted variable into a flow.
func (c *Curve) flow(value float64) float64 {
	if c.Distribution == LogPearsonIII {
		return math.Pow(10, value)
	}
	return max(value, 0)
}

func (c *Curve) upperBound() float64 {
	switch {
	case c.Distribution == GEV && c.Shape > 0:
		return c.Location + c.Scale/c.Shape
	case c.Distribution != GEV && c.Shape < 0:
		return c.flow(c.Location - 2*c.Scale/c.Shape)
	}
	return math.Inf(1)
}
