package snow_test

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/freshettest"
	"github.com/freshet-hydro/freshet/infiltration"
	"github.com/freshet-hydro/freshet/reservoir"
	"github.com/freshet-hydro/freshet/snow"
)

// threeBands are 6 °C apart, and the weather is that of the lowest.
func threeBands() *snow.Snowline {
	return &snow.Snowline{
		Bands:     []snow.Band{{Elevation: 500, Area: 50}, {Elevation: 1500, Area: 30}, {Elevation: 2500, Area: 20}},
		Elevation: 500, Factor: 2, MeltTemp: 1, Lapse: 6, Storage: 400, Seasonal: 400,
	}
}

func TestSnowlineConforms(t *testing.T) {
	allYear := threeBands()
	allYear.Winter, allYear.BareRunoff, allYear.Storage = time.January, 0.4, 50
	allYear.Ground = &infiltration.Partition{Share: 0.6, Offset: 2, Yield: 0.9}
	paper, paperAllYear := threeBands(), *allYear
	paper.RunoffDepletes, paperAllYear.RunoffDepletes = true, true
	for _, s := range []*snow.Snowline{threeBands(), allYear, paper, &paperAllYear} {
		if err := freshettest.Check(s, freshettest.Settings{}); err != nil {
			t.Error(err)
		}
	}
}

func TestSnowlineClearsFromTheLowestBandUp(t *testing.T) {
	// At 11 °C the bands melt 20, 8 and 0 mm, and 5 mm of rain counts only where there is snow.
	for storage, want := range map[float64]float64{
		400: 0.5*25 + 0.3*13 + 0.2*5,
		300: 0.25*25 + 0.3*13 + 0.2*5,
		120: 0.1*13 + 0.2*5,
		40:  0.1 * 5,
		0:   0,
	} {
		s := threeBands()
		s.Storage = storage
		if got := s.Step(5, &freshet.Weather{Step: 24 * time.Hour, Temp: -20, TempMax: 11}, new(freshet.Flux)); math.Abs(got-want) > 1e-12 {
			t.Errorf("with %g of 400 mm left, %g mm drains; want %g", storage, got, want)
		}
	}
}

func TestSnowlineRetreatsExponentiallyUnderSteadyMelt(t *testing.T) {
	s := threeBands()
	s.Lapse, s.Bare = 0, 0.2
	for range 30 * 24 * 60 {
		s.Step(0, &freshet.Weather{Step: time.Minute, TempMax: 11}, new(freshet.Flux))
	}
	// dS/dt = −20 mm/d · 0.8 · S/400 mm
	if want := 0.8 * math.Exp(-20*0.8*30/400); math.Abs(s.Cover()-want) > 1e-5 {
		t.Errorf("cover = %g, want %g", s.Cover(), want)
	}
}

func TestSnowlineStartsANewSeasonInWinter(t *testing.T) {
	s := threeBands()
	s.Winter, s.Storage = time.January, 0
	// At 3 °C it snows on the upper half of the basin.
	w := freshet.Weather{Time: time.Date(2023, 12, 31, 0, 0, 0, 0, time.UTC), Step: 24 * time.Hour, Temp: 3}
	if s.Step(80, &w, new(freshet.Flux)); math.Abs(s.Cover()-0.1) > 1e-12 {
		t.Errorf("in December the cover is %g, want 40/400", s.Cover())
	}
	w.Time = w.Time.AddDate(0, 0, 1)
	if s.Step(0, &w, new(freshet.Flux)); s.Cover() != 1 {
		t.Errorf("in January the cover is %g, want 1", s.Cover())
	}
}

func TestSnowlineRefusals(t *testing.T) {
	for want, spoil := range map[string]func(*snow.Snowline){
		"lowest band first":  func(s *snow.Snowline) { s.Bands[0].Elevation = 3000 },
		"total Area is 0":    func(s *snow.Snowline) { s.Bands = nil },
		"band 1: Area is -1": func(s *snow.Snowline) { s.Bands[1].Area = -1 },
		"Winter is 13":       func(s *snow.Snowline) { s.Winter = 13 },
		"Ground: it is nil":  func(s *snow.Snowline) { s.Ground = (*infiltration.Partition)(nil) },
		"Ground holds water": func(s *snow.Snowline) {
			s.Ground = &reservoir.Linear{K: 24}
			s.Step(1, &freshet.Weather{Step: time.Hour}, new(freshet.Flux))
		},
	} {
		s := threeBands()
		spoil(s)
		if err := s.Validate(time.Hour); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error = %v, want %q", err, want)
		}
	}
}

// With 10 mm of melt and 5 of rain a day, the cover falls each day by 10/RST of
// itself, or by k4·15/RST in the paper, so the season's runoff is a geometric sum.
func TestSnowlineRunoffDepletes(t *testing.T) {
	for _, c := range []struct {
		depletes bool
		k4, want float64
	}{
		{false, 1, 750 * (1 - math.Pow(0.98, 92))},   // 633 mm
		{true, 1, 500 * (1 - math.Pow(0.97, 92))},    // 470 mm
		{true, 0.6, 500 * (1 - math.Pow(0.982, 92))}, // 406 mm
	} {
		s := threeBands()
		s.Lapse, s.MeltTemp, s.Storage, s.RunoffDepletes = 0, 0, 500, c.depletes
		s.Ground = &infiltration.Partition{Share: 0.6, Yield: c.k4}
		var out freshet.Flux
		var drained float64
		for range 92 {
			drained += s.Step(5, &freshet.Weather{Step: 24 * time.Hour, TempMax: 5}, &out)
		}
		if got := drained + out.Overland; math.Abs(got-c.want) > 1e-9 {
			t.Errorf("RunoffDepletes %t, k4 = %g: the season yields %g mm, want %g", c.depletes, c.k4, got, c.want)
		}
	}
}
