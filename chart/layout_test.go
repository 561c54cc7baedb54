package chart

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"
	_ "time/tzdata"

	"github.com/google/go-cmp/cmp"
)

func labels(ticks []tick) string {
	var all []string
	for _, t := range ticks {
		all = append(all, strings.TrimSpace(t.label+" "+t.below))
	}
	return strings.Join(all, " | ")
}

func TestDatesFromHoursToDecades(t *testing.T) {
	denver, err := time.LoadLocation("America/Denver")
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		from time.Time
		span float64
		want string
	}{
		{time.Date(2023, 12, 31, 17, 0, 0, 0, time.UTC), 20 * hour, "18:00 31 Dec 2023 | 00:00 1 Jan 2024 | 06:00 | 12:00"},
		{time.Date(2023, 11, 5, 0, 0, 0, 0, denver), 3 * hour, "00:00 5 Nov 2023 | 01:00 | 01:00 | 02:00"},
		{time.Date(2024, 2, 28, 0, 0, 0, 0, time.UTC), 3 * day, "28 Feb 2024 | 29 Feb | 1 Mar | 2 Mar"},
		{time.Date(2024, 2, 10, 0, 0, 0, 0, time.UTC), 25 * day, "15 Feb 2024 | 22 Feb | 1 Mar"},
		{time.Date(1996, 9, 1, 0, 0, 0, 0, time.UTC), 360 * day, "Oct 1996 | Jan 1997 | Apr | Jul"},
		{time.Date(1948, 1, 1, 0, 0, 0, 0, time.UTC), 55 * year, "1960 | 1980 | 2000"},
	} {
		lo := float64(c.from.Unix())
		if got := labels(dateTicks(lo, lo+c.span, 4, c.from.Location())); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestNumbers(t *testing.T) {
	for want, a := range map[string]axis{
		"−0.2 | 0 | 0.2 | 0.4":        {lo: -0.3, hi: 0.5},
		"4830000 | 4835000 | 4840000": {lo: 4829000, hi: 4841000},
		"0 | 1e−9 | 2e−9 | 3e−9":      {lo: 0, hi: 3.5e-9},
		"0.01 | 0.1 | 1 | 10":         {lo: 0.005, hi: 20, log: true},
	} {
		if got := labels(a.ticks(4)); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestThinningKeepsEveryColumnsExtremes(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	points := make([]point, 5000)
	for i := range points {
		points[i] = point{float64(i) / 50, random.NormFloat64()}
		if random.IntN(100) == 0 {
			points[i].y = math.NaN()
		}
	}
	extremes := func(points []point) (ranges [100][2]float64) {
		for _, p := range points {
			if r := &ranges[int(p.x)]; !p.missing() {
				*r = [2]float64{min(r[0], p.y), max(r[1], p.y)}
			}
		}
		return ranges
	}
	kept := pick(points, slices.Concat(thin(points)...))
	if diff := cmp.Diff(extremes(points), extremes(kept)); diff != "" || len(kept) > 400 {
		t.Errorf("kept %d points:\n%s", len(kept), diff)
	}
}

func TestExceedanceUsesWeibullPositionsOnSharedSteps(t *testing.T) {
	got := exceedance([]float64{1, 99, 3, 2}, []float64{0, math.NaN(), 0, 0})
	if diff := cmp.Diff([]point{{25, 3}, {50, 2}, {75, 1}}, got, cmp.AllowUnexported(point{})); diff != "" {
		t.Error(diff)
	}
}

func TestTraceFollowsTheBest(t *testing.T) {
	f, err := Trace{Values: []float64{0.2, math.NaN(), 0.6, 0.5}, Maximize: true}.figure()
	if err != nil {
		t.Fatal(err)
	}
	want := []point{{1, 0.2}, {3, 0.2}, {3, 0.6}, {4, 0.6}}
	if diff := cmp.Diff(want, f.main.marks[1].points, cmp.AllowUnexported(point{})); diff != "" {
		t.Error(diff)
	}
}

func TestPairsShowEveryChainAndCountEveryDraw(t *testing.T) {
	const chains = 4
	draws := make([][]float64, 1000*chains)
	for i := range draws {
		draws[i] = []float64{math.Pow10(i % chains)}
	}
	f, err := Pairs{Parameters: []Axis{{Log: true}}, Draws: draws}.figure()
	if err != nil {
		t.Fatal(err)
	}
	dots := map[float64]int{}
	for _, draw := range f.tiles.dotted {
		dots[draw[0]]++
	}
	for chain := range chains {
		if n := dots[math.Pow10(chain)]; n < 200 || n > 300 {
			t.Errorf("chain %d has %d of the dots", chain, n)
		}
	}
	// On a logarithmic axis, the four decades fall in four bins of one height.
	tops := slices.DeleteFunc(f.tiles.histogram(0).points, func(p point) bool { return p.y == 0 })
	if len(tops) != 2*chains || slices.ContainsFunc(tops, func(p point) bool { return p.y != tops[0].y }) {
		t.Errorf("the histogram is %v", tops)
	}
}

func TestSobolKeepsEachNameWithItsBars(t *testing.T) {
	f, err := Sobol{Names: []string{"a", "b"}, First: []float64{0.1, 0.2}, Total: []float64{0.3, 0.7}, TotalIntervals: [][2]float64{{0.25, 0.35}, {0.6, 0.8}}}.figure()
	if err != nil {
		t.Fatal(err)
	}
	first, total, limits := f.main.marks[0], f.main.marks[1], f.main.marks[2]
	if got := []float64{first.points[0].x, total.points[0].x, limits.lower[0].x, limits.points[0].x}; labels(f.main.y.named) != "b | a" || !slices.Equal(got, []float64{0.2, 0.7, 0.6, 0.8}) {
		t.Errorf("the rows are %s, and the top one has %v", labels(f.main.y.named), got)
	}
}

func TestTheLargestOfNineFloodsIsTheTenYearFlood(t *testing.T) {
	f, err := FloodFrequency{Observed: []float64{1, 2, 9, 4, math.NaN(), 5, 6, 7, 8, 0}}.figure()
	if err != nil {
		t.Fatal(err)
	}
	if top := f.main.marks[0].points[0]; top.y != 9 || math.Abs(top.x-2.2504) > 1e-4 { // the tabulated variate
		t.Errorf("it is drawn at %v", top)
	}
}

func TestSobolDrawsTotalsAlone(t *testing.T) {
	f, err := Sobol{Names: []string{"a", "b"}, Total: []float64{0.3, 1.1}}.figure()
	if err != nil {
		t.Fatal(err)
	}
	if first, total := f.main.marks[0], f.main.marks[1]; first.name != "" || len(first.points) > 0 || total.points[0].x != 1.1 || total.points[0].y != -total.lower[0].y {
		t.Errorf("the bars are %+v and %+v", first, total)
	}
}

func TestHugeLimitsDoNotFlattenTheFloods(t *testing.T) {
	// Either way, the upper limit meets the ceiling a quarter of the way along.
	for _, c := range []struct {
		log                   bool
		upper, ceiling, lower float64
	}{{false, 50, 20, 4.75}, {true, 1e5, 100, 2}} {
		floods := FloodFrequency{Observed: []float64{3, 10}, ReturnPeriods: []float64{2, 100}, Lower: []float64{4, 7}, Upper: []float64{10, c.upper}, Log: c.log}
		if c.log {
			floods.Lower = []float64{math.Cbrt(2), 8}
		}
		f, err := prepare(floods, Settings{})
		if err != nil {
			t.Fatal(err)
		}
		limits, x := f.main.marks[0], 0.75*gumbelVariate(2)+0.25*gumbelVariate(100)
		if f.main.y.hi != c.ceiling || !strings.Contains(limits.name, "cut off") || math.Abs(limits.points[1].x-x)+math.Abs(limits.lower[1].y-c.lower) > 1e-9 {
			t.Errorf("the axis ends at %g, and the band is %+v", f.main.y.hi, limits)
		}
	}
}

func TestLowOutliersAreMarkedAndKeepTheirRanks(t *testing.T) {
	peaks := []float64{0, 9, 1, 5, 7}
	f, err := FloodFrequency{Observed: peaks, LowThreshold: 5, ReturnPeriods: []float64{1.1, 2, 5}, Fitted: []float64{2, 6, 8}}.figure()
	if err != nil {
		t.Fatal(err)
	}
	curve, high, low := f.main.marks[0], f.main.marks[1], f.main.marks[2]
	if len(curve.points) != 2 || low.name != "Low outliers" || len(low.points) != 2 || !slices.Equal(slices.Concat(high.points, low.points), plottingPositions(peaks)) {
		t.Errorf("the marks are %+v", f.main.marks)
	}
}
