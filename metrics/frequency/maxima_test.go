package frequency

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/freshet-hydro/freshet/internal/records"
)

const day = 24 * time.Hour

func TestPeaksFallInTheirWaterYears(t *testing.T) {
	sydney := time.FixedZone("", 10*3600)
	for _, step := range []time.Duration{day, time.Hour} {
		start := time.Date(2019, 1, 15, 9, 0, 0, 0, sydney)
		flow := slices.Repeat([]float64{1}, 1300*int(day/step))
		// The last step of March, in a leap year, and the first of April.
		turn := int((time.Date(2020, 4, 1, 0, 0, 0, 0, sydney).Sub(start) + step - 1) / step)
		flow[turn-1], flow[turn] = 5, 7
		m := must(AnnualMaxima(flow, start, step, MaximaSettings{WaterYearStart: time.April}))
		if !slices.Equal(m.Years, []int{2020, 2021, 2022}) || !slices.Equal(m.Peaks, []float64{5, 7, 1}) || m.Times[1].Format(time.DateOnly) != "2020-04-01" ||
			len(m.Warnings) != 1 || !strings.Contains(m.Warnings[0], "2020-03-31 and 2020-04-01 may be one flood") {
			t.Errorf("step %v: %+v", step, m)
		}
		if m = must(AnnualMaxima(flow, start, step, MaximaSettings{WaterYearStart: time.January})); !slices.Equal(m.Years, []int{2020, 2021}) || m.Peaks[0] != 7 || m.Warnings != nil {
			t.Errorf("step %v, calendar years: %+v", step, m)
		}
	}
}

func TestAYearWithAGapIsNoLowFlood(t *testing.T) {
	start, nan := time.Date(2000, 10, 1, 0, 0, 0, 0, time.UTC), math.NaN()
	flow := slices.Repeat([]float64{1}, 4*365+1)
	copy(flow[100:], []float64{10})                      // 2001 is whole
	copy(flow[500:], []float64{9, 1, 1, nan, nan})       // 2002 lacks two quiet days
	copy(flow[900:], []float64{4, 20, nan, 8})           // the gauge failed in the flood of 2003
	copy(flow[1200:], slices.Repeat([]float64{nan}, 60)) // and for the spring of 2004
	for allowed, want := range map[time.Duration][]int{-1: {2001}, day: {2001}, 0: {2001, 2002}, 5 * day: {2001, 2002}} {
		m := must(AnnualMaxima(flow, start, day, MaximaSettings{MaxMissing: allowed}))
		if !slices.Equal(m.Years, want) || len(m.Warnings) != 2 || !strings.Contains(m.Warnings[0], "2003, 2004.") || !strings.Contains(m.Warnings[1], "water year 2003") {
			t.Errorf("with %v missing: %+v", allowed, m)
		}
	}
	if _, err := AnnualMaxima(flow, start, day, MaximaSettings{MaxMissing: 30}); err == nil || !strings.Contains(err.Error(), "MaxMissing is 30ns") {
		t.Errorf("got %v", err)
	}
	if _, err := AnnualMaxima(flow, start, 31*day, MaximaSettings{}); err == nil {
		t.Error("a monthly step was accepted")
	}
}

func TestAGapMustBeHighForTheYearAndForTheRiver(t *testing.T) {
	nan, flow := math.NaN(), slices.Repeat([]float64{1}, 7*365+1)
	for year, days := range [][]float64{{10}, {10}, {10}, {3, nan}, {40, 1, 9, nan}, {9, nan}, {10}} {
		copy(flow[365*year+100:], days)
	}
	m := must(AnnualMaxima(flow, time.Date(2000, 10, 1, 0, 0, 0, 0, time.UTC), day, MaximaSettings{}))
	if !slices.Equal(m.Peaks, []float64{10, 10, 10, 3, 40, 10}) || len(m.Warnings) != 1 {
		t.Errorf("got %+v", m)
	}
}

func TestShortGapsHardlyBiasThePeaksOfRealRivers(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, name := range []string{"piscataquis", "fraser_hope", "durance"} {
		table := records.Read(t, "data/daily/"+name+".csv")
		flow, start := table.Floats("flow_mm"), table.Times("date")[0]
		whole := must(AnnualMaxima(flow, start, day, MaximaSettings{})).Peaks
		const trials = 30
		var peaks []float64
		for range trials {
			gappy := slices.Clone(flow)
			for from := 0; from+365 <= len(flow); from += 365 {
				copy(gappy[from+random.IntN(365):], []float64{math.NaN(), math.NaN(), math.NaN()})
			}
			peaks = append(peaks, must(AnnualMaxima(gappy, start, day, MaximaSettings{})).Peaks...)
		}
		bias, kept := stat.Mean(peaks, nil)/stat.Mean(whole, nil)-1, float64(len(peaks))/float64(trials*len(whole))
		if t.Logf("%s: kept %.3f of the years, and the mean peak moved by %.4f", name, kept, bias); math.Abs(bias) > 0.02 || kept < 0.8 {
			t.Error("that is too much")
		}
	}
}
