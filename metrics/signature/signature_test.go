package signature

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"
	_ "time/tzdata"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/freshet-hydro/freshet/internal/property"
	"github.com/freshet-hydro/freshet/internal/records"
)

const day = 24 * time.Hour

var (
	nan     = math.NaN()
	october = time.Date(2000, 10, 1, 0, 0, 0, 0, time.UTC)
	methods = map[string]func(Record) (float64, error){
		"BaseflowIndex": Record.BaseflowIndex, "DurationSlope": Record.DurationSlope, "Flashiness": Record.Flashiness,
		"RecessionDays": Record.RecessionDays, "HalfFlowDay": Record.HalfFlowDay, "SevenDayLow": Record.SevenDayLow,
	}
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func near(t *testing.T, name string, got, want, within float64) {
	t.Helper()
	if t.Logf("%s is %.7g, against %.7g", name, got, want); !(math.Abs(got-want) <= within) {
		t.Errorf("%s is not within %g", name, within)
	}
}

func days(n int, flow func(day int) float64) Record {
	r := Record{Start: october, Step: day}
	for i := range n {
		r.Flow = append(r.Flow, flow(i))
	}
	return r
}

// sawtooth jumps to 1 every 73 days, and recedes with K = 20 days.
func sawtooth(day int) float64 { return math.Exp(-float64(day%73) / 20) }

func TestClosedForms(t *testing.T) {
	r := days(730, sawtooth)
	near(t, "recession", must(r.RecessionDays()), 20, 1e-9)
	near(t, "recession, rounded", must(days(730, func(i int) float64 { return math.Round(50 * math.Exp(-float64(i%73)/100)) }).RecessionDays()), 100, 4.4) // rounding by half in 49 and in 24 allows that much
	near(t, "slope", must(r.DurationSlope()), 73.0/20, 1e-9+1/20.0/0.33)                                                                                   // the curve has steps of a day
	week := (sawtooth(66) - math.Exp(-73.0/20)) / (1 - sawtooth(1)) / 7
	near(t, "seven-day low", must(r.SevenDayLow()), week, 1e-12)
	near(t, "half-flow day", must(r.HalfFlowDay()), 2*73+math.Ceil(-20*math.Log((1+math.Exp(-73.0/20))/2)), 0)
	near(t, "flashiness", must(days(101, func(i int) float64 { return float64(1 + 2*(i%2)) }).Flashiness()), 1, 1e-12)
	near(t, "runoff ratio", must(RunoffRatio([]float64{4, 99, nan, 6}, []float64{1, nan, 99, 2})), 0.3, 1e-12)

	// Squaring doubles every difference of logarithms, and scaling changes none.
	squared, scaled := days(730, func(i int) float64 { return sawtooth(i) * sawtooth(i) }).Flow, days(730, func(i int) float64 { return 1.5 * sawtooth(i+9) }).Flow
	near(t, "high bias", must(HighFlowBias(r.Flow, scaled)), 50, 1e-9)
	near(t, "mid bias, scaled", must(MidSlopeBias(r.Flow, scaled)), 0, 1e-9)
	near(t, "mid bias", must(MidSlopeBias(r.Flow, squared)), 100, 1e-9)
	near(t, "low bias", must(LowFlowBias(r.Flow, squared)), -100, 1e-9)
}

func TestEachBiasSeesItsOwnSegment(t *testing.T) {
	obs := days(101, func(i int) float64 { return float64(i + 1) }).Flow
	for name, c := range map[string]struct {
		bias func(obs, sim []float64) (float64, error)
		want []int
	}{"high": {HighFlowBias, []int{99, 100}}, "mid": {MidSlopeBias, []int{30, 80}}, "low": {LowFlowBias, nil}} {
		for i := 0; name == "low" && i < 30; i++ {
			c.want = append(c.want, i)
		}
		var felt []int
		for i := range obs {
			sim := slices.Clone(obs)
			if sim[i] += 0.5; math.Abs(must(c.bias(append(obs, nan), append(sim, 1e9)))) > 1e-9 {
				felt = append(felt, i)
			}
		}
		if !slices.Equal(felt, c.want) {
			t.Errorf("the %s bias feels the ranks %v", name, felt)
		}
	}
}

// The Bass River at Loch is the worked example of Ladson et al. (2013). The index is from Ladson's R program.
func TestLadsonsExample(t *testing.T) {
	flow := []float64{5, 7, 108, 117, 57, 36, 26, 95, 1169, 308, 144, 89, 62, 48, 40, 35, 73, 82, 342, 393, 310, 275, 260,
		245, 256, 141, 119, 934, 382, 158, 96, 122, 103, 83, 67, 148, 366, 161, 119, 82, 330, 294, 261, 266, 153, 247,
		703, 498, 286, 163, 124, 85, 94, 81, 62, 47, 37, 30, 26, 24, 24, 22, 21, 20, 19, 18, 18}
	near(t, "the index", floats.Sum(baseflow(flow, 0.98))/floats.Sum(flow), 0.1965759, 5e-8)
}

// The values are those that the TOSSH toolbox publishes for CAMELS gauge 01031500, in water years 1990 to 2009.
func TestAgainstTOSSH(t *testing.T) {
	table := records.Read(t, "data/daily/piscataquis.csv")
	dates := table.Times("date")
	index := func(year int) int {
		return slices.IndexFunc(dates, time.Date(year, 10, 1, 0, 0, 0, 0, time.UTC).Equal)
	}
	from, to := index(1989), index(2009)
	r := Record{Flow: table.Floats("flow_mm")[from:to], Start: dates[from], Step: day}
	// TOSSH's depths differ from these by 0.3%, as they would with another area, so they are brought to its mean.
	floats.Scale(2.030242*float64(to-from)/floats.Sum(r.Flow), r.Flow)
	near(t, "runoff ratio", must(RunoffRatio(table.Floats("precip_mm")[from:to], r.Flow)), 0.576289, 0.0001)
	near(t, "slope", must(r.DurationSlope()), 3.347064, 0.001)
	near(t, "half-flow day", must(r.HalfFlowDay()), 181, 0.01)
	near(t, "baseflow index", must(r.BaseflowIndex()), 0.445121, 0.0001)
}

func TestHoursGiveTheSignaturesOfTheirDays(t *testing.T) {
	daily := days(740, sawtooth)
	// The record starts late in September, on summer time, and has a daily cycle and a lost hour.
	hourly := Record{Start: time.Date(2000, 9, 30, 19, 0, 0, 0, must(time.LoadLocation("America/Denver"))), Step: time.Hour, Flow: []float64{9, 9, 9, 9, 9}}
	for _, q := range daily.Flow {
		for hour := range 24 {
			hourly.Flow = append(hourly.Flow, q*(1+math.Sin(float64(hour)*math.Pi/12)/2))
		}
	}
	hourly.Flow[5+24*100] = nan
	for name, method := range methods {
		near(t, name, must(method(hourly)), must(method(daily)), 1e-9)
	}
}

func TestSouthernYearsAndGaps(t *testing.T) {
	r := days(4*365+1, func(int) float64 { return 0 })
	for year := range 4 {
		r.Flow[365*year+273] = 1 // 1 July, and 30 June in the leap year
	}
	near(t, "from October", must(r.HalfFlowDay()), 274, 0)
	r.WaterYearStart = time.April
	near(t, "from April", must(r.HalfFlowDay()), 92, 0)

	r = days(730, func(i int) float64 { return float64(1 + i/365) })
	copy(r.Flow[400:], []float64{nan, nan, nan})
	near(t, "a short gap", must(r.SevenDayLow()), 1.5, 0)
	r.Flow[403] = nan
	near(t, "a long gap", must(r.SevenDayLow()), 1, 0)
	r = days(201, func(i int) float64 { return float64(1 + 9*min(i/100, 1)) })
	r.Flow[100] = nan
	near(t, "a jump across a gap", must(r.Flashiness()), 0, 0)
	near(t, "its baseflow", must(r.BaseflowIndex()), must(days(100, func(int) float64 { return 1 }).BaseflowIndex()), 1e-12)
}

func TestWhatCannotBeMeasuredIsNamed(t *testing.T) {
	good, dry := days(365, sawtooth), days(365, func(int) float64 { return 0 })
	errorOf := func(v float64, err error) string {
		if err == nil || !math.IsNaN(v) {
			return "no error"
		}
		return err.Error()
	}
	for want, got := range map[string]string{
		"the step is 0s":                   errorOf(Record{Flow: good.Flow, Start: october}.Flashiness()),
		"the step is 7h":                   errorOf(Record{Flow: good.Flow, Start: october, Step: 7 * time.Hour}.Flashiness()),
		"the start is not set":             errorOf(Record{Flow: good.Flow, Step: day}.HalfFlowDay()),
		"WaterYearStart is month 13":       errorOf(Record{good.Flow, october, day, 13}.HalfFlowDay()),
		"Flow[0] is -999":                  errorOf(Record{[]float64{-999}, october, day, 0}.SevenDayLow()),
		"no whole water year":              errorOf(days(364, sawtooth).SevenDayLow()),
		"needs 31 days":                    errorOf(days(30, sawtooth).BaseflowIndex()),
		"and the record has 2":             errorOf(days(146, sawtooth).RecessionDays()),
		"zero at least 34% of the time":    errorOf(dry.DurationSlope()),
		"no flow in any whole":             errorOf(dry.HalfFlowDay()),
		"BaseflowIndex: there is no flow":  errorOf(dry.BaseflowIndex()),
		"there is no precipitation":        errorOf(RunoffRatio(dry.Flow, good.Flow)),
		"the simulated flow falls to zero": errorOf(LowFlowBias(good.Flow, dry.Flow)),
		"curve is flat":                    errorOf(HighFlowBias(dry.Flow, good.Flow)),
		"sim[0] is NaN":                    errorOf(MidSlopeBias([]float64{1}, []float64{nan})),
	} {
		if !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAnyRecordGivesAnErrorOrANumberInAnyUnit(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		pattern := rapid.SliceOfN(rapid.SampledFrom([]float64{0, 0.5, 1, 2, 3, 1e6}), 1, 9).Draw(t, "pattern")
		r := days(rapid.SampledFrom([]int{1, 31, 60, 800}).Draw(t, "days"), func(i int) float64 { return pattern[i/8%len(pattern)] * sawtooth(i) })
		for _, at := range rapid.SliceOfN(rapid.IntRange(0, len(r.Flow)-1), 0, 9).Draw(t, "gaps") {
			r.Flow[at] = nan
		}
		larger := r
		larger.Flow = floats.ScaleTo(make([]float64, len(r.Flow)), 1024, r.Flow)
		for name, method := range methods {
			v, err := method(r)
			w, _ := method(larger)
			if name == "SevenDayLow" {
				w /= 1024
			}
			if err == nil && !(v >= 0 && math.Abs(v-w) <= 1e-9*(1+v)) || name == "BaseflowIndex" && v > 1 {
				t.Fatalf("%s is %g, and %g in another unit", name, v, w)
			}
		}
	})
}

func TestGapsMoveTheBaseflowIndexEitherWay(t *testing.T) {
	table := records.Read(t, "data/daily/piscataquis.csv")
	flashy := table.Floats("flow_mm")
	for sign, flow := range map[float64][]float64{1: flashy, -1: slices.Repeat([]float64{1}, len(flashy))} {
		river := Record{Flow: flow, Start: table.Times("date")[0], Step: day}
		whole, _ := river.BaseflowIndex()
		for i := 0; i < len(flow); i += 45 {
			flow[i] = math.NaN()
		}
		gappy, err := river.BaseflowIndex()
		if t.Logf("from %.3f to %.3f", whole, gappy); !(sign*(gappy-whole) > 0) {
			t.Errorf("it moved the other way, error %v", err)
		}
	}
}
