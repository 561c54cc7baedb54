package frequency

import (
	"encoding/json"
	"math"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/freshet-hydro/freshet/internal/records"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// near requires a relative error within tolerance.
func near(t *testing.T, name string, got, want []float64, tolerance float64) {
	t.Helper()
	worst := 0.0
	for i := range want {
		worst = max(worst, math.Abs(got[i]/want[i]-1))
	}
	if t.Logf("%s: within %.1e", name, worst); len(want) == 0 || !(worst <= tolerance) {
		t.Errorf("%s: got %v, want %v", name, got, want)
	}
}

func floods(c *Curve, periods []float64) (flows []float64) {
	for _, years := range periods {
		flows = append(flows, must(c.Flood(years)))
	}
	return flows
}

func parameters(c *Curve) []float64 { return []float64{c.Location, c.Scale, c.Shape} }

// The peaks are those of Bulletin 17C's first two examples. The answers are RMC-BestFit's, SciPy's and R's lmom's.
func TestAgainstOtherPrograms(t *testing.T) {
	type lmomFit struct {
		Params []float64
		Floods []float64 `json:"quantiles_cfs"`
	}
	var answers struct {
		Periods          []float64 `json:"return_periods_years"`
		Moose, Orestimba struct {
			Moments      []float64 `json:"bestfit_expected_log10_mean_sd_skew"`
			WeightedSkew float64   `json:"bestfit_expected_weighted_skew"`
			Station      []float64 `json:"scipy_lp3_station_skew_cfs"`
			Weighted     []float64 `json:"scipy_lp3_weighted_skew_cfs"`
			Censored     []float64 `json:"scipy_lp3_from_those_cfs"`
			Lmom         struct{ Gum, Gev, Pe3 lmomFit }
		}
	}
	if err := json.Unmarshal(must(os.ReadFile(records.Path(t, "data/floods/answers.json"))), &answers); err != nil {
		t.Fatal(err)
	}
	peaks, want := records.Read(t, "data/floods/moose_peaks.csv").Floats("peak_cfs"), answers.Moose
	for name, c := range map[string]struct {
		distribution Distribution
		want         lmomFit
		tolerance    float64 // lmom finds the shapes by rational approximations
	}{"Gumbel": {Gumbel, want.Lmom.Gum, 1e-9}, "GEV": {GEV, want.Lmom.Gev, 1e-5}, "Pearson III": {PearsonIII, want.Lmom.Pe3, 5e-5}} {
		curve := must(Fit(peaks, Settings{Distribution: c.distribution}))
		near(t, name, parameters(curve), c.want.Params, c.tolerance)
		near(t, name+" floods", floods(curve, answers.Periods), c.want.Floods, c.tolerance)
	}
	station := must(Fit(peaks, Settings{Distribution: LogPearsonIII}))
	near(t, "Moose", parameters(station), want.Moments, 1e-10)
	near(t, "Moose floods", floods(station, answers.Periods), want.Station, 1e-6)
	weighted := must(Fit(peaks, Settings{Distribution: LogPearsonIII, RegionalSkew: 0.44, RegionalSkewMSE: 0.078}))
	near(t, "weighted skew", []float64{weighted.Shape, weighted.StationSkew}, []float64{want.WeightedSkew, want.Moments[2]}, 0.0005/0.421) // given to three decimals
	near(t, "weighted floods", floods(weighted, answers.Periods), want.Weighted, 2e-4)
	if len(weighted.Warnings) > 0 {
		t.Errorf("a sound record has the warnings %q", weighted.Warnings)
	}

	censored := must(Fit(records.Read(t, "data/floods/orestimba_peaks.csv").Floats("peak_cfs"), Settings{Distribution: LogPearsonIII}))
	if censored.LowOutliers != 30 || censored.LowThreshold != 782 {
		t.Errorf("Orestimba has %d low outliers, below %g", censored.LowOutliers, censored.LowThreshold)
	}
	near(t, "Orestimba", parameters(censored), answers.Orestimba.Moments, 1e-5)
	near(t, "Orestimba floods", floods(censored, answers.Periods), answers.Orestimba.Censored, 1e-5)
}

// The statistics and their p-values are from the manual of the USGS's R package MGBT, which quotes PeakFQ for the first.
func TestGrubbsBeckProbabilities(t *testing.T) {
	for _, c := range []struct {
		n, rank          int
		omega, p, within float64
	}{
		{51, 1, -3.781980, 0.0123, 0.00005},
		// The package never approximates the noncentral t.
		{51, 2, -2.268554, 0.3034, 0.003}, {51, 6, -2.237571, 0.0270, 0.003}, {51, 16, -1.246974, 0.8991, 0.003}, {51, 25, -1.276794, 0.6603, 0.003},
	} {
		near(t, "p", []float64{grubbsBeckP(c.n, c.rank, c.omega)}, []float64{c.p}, c.within/c.p)
	}
	// The 10% points of Grubbs and Beck's single test, K in Bulletin 17B, measure from the mean of all n.
	for n, k := range map[int]float64{10: 2.036, 20: 2.385, 100: 3.017} {
		m := float64(n)
		omega := -k * m / (m - 1) / math.Sqrt((m-1-k*k*m/(m-1))/(m-2))
		near(t, "p of the smallest", []float64{grubbsBeckP(n, 1, omega)}, []float64{0.1}, 0.05)
	}
}

func TestPearsonVariates(t *testing.T) {
	for _, p := range []float64{0.01, 0.3, 0.99} {
		// A skew of 2 is the exponential distribution.
		near(t, "exponential", []float64{pearsonVariate(2, p), pearsonVariate(-2, p)}, []float64{-math.Log(1-p) - 1, 1 + math.Log(p)}, 1e-10)
		near(t, "across the series' limit", []float64{pearsonVariate(slightSkew-1e-12, p)}, []float64{pearsonVariate(slightSkew, p)}, 1e-7)
	}
	for _, skew := range []float64{-1.4, -0.3, 0, 0.004, 0.006, 1.5} {
		const share = 0.3
		moment := func(power float64) float64 {
			return quad.Fixed(func(u float64) float64 { // p = share·u⁴ tames the tail
				return 4 * u * u * u * math.Pow(pearsonVariate(skew, share*u*u*u*u+1e-16), power)
			}, 0, 1, 100, quad.Legendre{}, 0)
		}
		m1, m2, m3 := pearsonBelow(skew, pearsonVariate(skew, share))
		near(t, "moments below", []float64{m1, m2, m3}, []float64{moment(1), moment(2), moment(3)}, 1e-5)
		near(t, "table", []float64{pearsonTable().variate(skew+0.03, 2.326348)}, []float64{pearsonVariate(skew+0.03, 0.99)}, 1e-3)
	}
}

// Evenly spaced quantiles stand for a very long record.
func quantilesOf(c Curve, n int) (peaks []float64) {
	for i := range n {
		peaks = append(peaks, must(c.Flood(max(float64(n)/(float64(i)+0.5), 1.001))))
	}
	return peaks
}

func TestEachFitRecoversItsOwnCurve(t *testing.T) {
	periods := []float64{2, 10, 100}
	for _, truth := range []Curve{
		{Distribution: Gumbel, Location: 100, Scale: 30},
		{Distribution: GEV, Location: 100, Scale: 30, Shape: -0.15},
		{Distribution: GEV, Location: 100, Scale: 20, Shape: 0.3},
		{Distribution: PearsonIII, Location: 100, Scale: 30, Shape: 2.5},
		{Distribution: PearsonIII, Location: 100, Scale: 20},
		{Distribution: PearsonIII, Location: 100, Scale: 10, Shape: -0.8},
		{Distribution: LogPearsonIII, Location: 2, Scale: 0.2, Shape: 0.4},
	} {
		near(t, "floods", floods(must(Fit(quantilesOf(truth, 500), Settings{Distribution: truth.Distribution})), periods), floods(&truth, periods), 0.01)
	}
}

func TestZerosAndLowOutliersLeaveLargeFloodsAlone(t *testing.T) {
	truth, periods := Curve{Distribution: LogPearsonIII, Location: 2, Scale: 0.3, Shape: -0.2}, []float64{2, 10, 100}
	peaks := quantilesOf(truth, 200)
	slices.Sort(peaks)
	for i := range 40 {
		peaks[i] = max(float64(i-19), 0) / 100 // twenty zeros, and twenty trickles
	}
	c := must(Fit(peaks, Settings{Distribution: LogPearsonIII}))
	if c.LowOutliers != 40 || c.LowThreshold != peaks[40] || len(c.Warnings) != 1 || math.Abs(c.Location-2) > 0.01 {
		t.Errorf("got %+v", c)
	}
	near(t, "floods", floods(c, periods), floods(&truth, periods), 0.01)
}
