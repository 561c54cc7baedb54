package frequency

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/freshet-hydro/freshet/internal/check"
	"github.com/freshet-hydro/freshet/internal/property"
)

var ten = []float64{10, 12, 13, 15, 16, 18, 21, 24, 29, 37}

func TestBadInputIsNamed(t *testing.T) {
	fit := func(peaks []float64, settings Settings) error { _, err := Fit(peaks, settings); return err }
	flood := func(c *Curve, years float64) error { _, err := c.Flood(years); return err }
	limits := func(c *Curve, years float64, settings LimitSettings) error {
		_, _, err := c.Limits(t.Context(), []float64{years}, settings)
		return err
	}
	period := func(c *Curve, flow float64) error { _, err := c.ReturnPeriod(flow); return err }
	good, logs := must(Fit(ten, Settings{})), Settings{Distribution: LogPearsonIII}
	for want, err := range map[string]error{
		"has 9 annual peaks":           fit(append(ten[:9:9], math.NaN()), Settings{}),
		"peaks[10] is -999":            fit(append(ten[:10:10], -999), Settings{}),
		"only 1 value, and":            fit(make([]float64, 10), logs),
		"11 of the 21 peaks are zero":  fit(append(make([]float64, 11), ten...), logs),
		"one peak lies so far":         fit(append(ten[:10:10], 99999), Settings{}),
		"the Distribution is 7":        fit(ten, Settings{Distribution: 7}),
		"for LogPearsonIII only":       fit(ten, Settings{RegionalSkewMSE: 0.1}),
		"needs its mean square error":  fit(ten, Settings{Distribution: LogPearsonIII, RegionalSkew: 0.1}),
		"in years, not a probability":  flood(good, 0.01),
		"the flow is -1":               period(good, -1),
		"million-year flood, 3":        period(&Curve{Distribution: PearsonIII, Location: 2, Scale: 1, Shape: -2}, 4),
		"below its LowThreshold, 10":   period(must(Fit(append(ten[:10:10], 0), logs)), 5),
		"Scale is 0":                   flood(&Curve{}, 10),
		"the return period is NaN":     limits(good, math.NaN(), LimitSettings{}),
		"Level is 90":                  limits(good, 10, LimitSettings{Level: 90}),
		"only a curve from Fit has li": limits(&Curve{Scale: 1}, 10, LimitSettings{}),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestDoubtfulCurvesWarn(t *testing.T) {
	for want, c := range map[string]*Curve{
		"a few floods dwarf":      must(Fit(append(ten[:10:10], 200), Settings{})),
		"Some years have no":      must(Fit(append(ten[:10:10], 0), Settings{Distribution: Gumbel})),
		"allows no flood above":   must(Fit([]float64{1, 40, 80, 90, 92, 93, 94, 95, 96, 110}, Settings{})),
		"may not apply here":      must(Fit(ten, Settings{Distribution: LogPearsonIII, RegionalSkew: -2, RegionalSkewMSE: 0.1})),
		"held at its lower limit": must(Fit(append(ten[:10:10], 0), Settings{Distribution: LogPearsonIII, RegionalSkew: -2, RegionalSkewMSE: 0.01})),
	} {
		if !strings.Contains(strings.Join(c.Warnings, " "), want) {
			t.Errorf("got %q, want %q", c.Warnings, want)
		}
	}
}

func TestFloodsRiseWithThePeriodAndFollowTheUnit(t *testing.T) {
	periods := []float64{1.5, 10, 1000}
	property.Check(t, func(t *rapid.T) {
		var peaks, scaled []float64
		for _, q := range rapid.SliceOfN(rapid.IntRange(0, 3000), 10, 30).Draw(t, "peaks") {
			peaks, scaled = append(peaks, float64(q)), append(scaled, float64(q)/1024)
		}
		slices.Reverse(scaled)
		settings := Settings{Distribution: Distribution(rapid.IntRange(0, 3).Draw(t, "distribution"))}
		c, err := Fit(peaks, settings)
		if err != nil {
			t.Skip(err)
		}
		lower, upper, err := c.Limits(t.Context(), periods, LimitSettings{Samples: 100, Level: 0.5})
		flows, small := floods(c, periods), floods(must(Fit(scaled, settings)), periods)
		if err != nil || !slices.IsSorted(flows) || !slices.IsSorted(lower) || !slices.IsSorted(upper) {
			t.Fatalf("floods %v, from %v to %v, error %v", flows, lower, upper, err)
		}
		for k, q := range flows {
			if !check.IsFinite(q) || !(lower[k] <= q && q <= upper[k]) || math.Abs(1024*small[k]-q) > 1e-6*q {
				t.Fatalf("floods %v and %v, from %v to %v", flows, small, lower, upper)
			}
		}
	})
}

func TestFlowsAreNotTakenForAnnualPeaks(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	flow, wetness := make([]float64, 3650), 0.0
	for i := range flow {
		wetness = 0.9*wetness + 0.3*random.NormFloat64()
		flow[i] = math.Exp(wetness)
	}
	for d := GEV; d <= LogPearsonIII; d++ {
		if _, err := Fit(flow[:365], Settings{Distribution: d}); err == nil || !strings.Contains(err.Error(), "AnnualMaxima") {
			t.Errorf("%v of a year of days: got %v", d, err)
		}
	}
	for want, peaks := range map[string][]float64{"Each peak follows the last": flow[:100], "they are ranked": slices.Sorted(slices.Values(flow))} {
		if got := must(Fit(peaks, Settings{})).Warnings; !strings.Contains(strings.Join(got, " "), want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	independent := populations[1].draw(20_000, random)
	for _, peaks := range [][]float64{independent, independent[:50], slices.Sorted(slices.Values(independent[:50]))} {
		if c, err := Fit(peaks, Settings{}); err != nil || c.Warnings != nil {
			t.Errorf("%d independent peaks: %+v, %v", len(peaks), c, err)
		}
	}
}

func TestEveryDistributionWarnsOfAWildPeak(t *testing.T) {
	truth := Curve{Distribution: LogPearsonIII, Location: 3.3, Scale: 0.14}
	warns := func(d Distribution, n int, wild float64) {
		c := must(Fit(append(quantilesOf(truth, n), wild), Settings{Distribution: d}))
		if !strings.Contains(strings.Join(c.Warnings, " "), fmt.Sprint("Check the largest, ", wild)) {
			t.Errorf("%v of %d years: got %q", d, n, c.Warnings)
		}
	}
	for d := GEV; d <= LogPearsonIII; d++ {
		warns(d, 68, 99999)
	}
	warns(LogPearsonIII, 120, 25000) // too few to move the L-skewness that far
}

func TestReturnPeriodInvertsFlood(t *testing.T) {
	gumbel := Curve{Distribution: Gumbel, Location: 100, Scale: 25}
	near(t, "Gumbel", []float64{must(gumbel.ReturnPeriod(200)), must(gumbel.ReturnPeriod(0))}, []float64{1 / (1 - math.Exp(-math.Exp(-4))), 1.001}, 1e-9)
	periods := []float64{1.01, 2, 100, 1e6}
	for _, p := range populations {
		var back []float64
		for _, flow := range floods(&p.truth, periods) {
			back = append(back, must(p.truth.ReturnPeriod(flow)))
		}
		near(t, p.name, back, periods, 1e-6)
	}
}

func TestDistributionsPrintTheirNames(t *testing.T) {
	if got := fmt.Sprint(GEV, LogPearsonIII, Distribution(7)); got != "GEV log-Pearson III Distribution(7)" {
		t.Error(got)
	}
}
