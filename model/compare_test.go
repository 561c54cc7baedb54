package model_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/synthetic"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/reservoir"
	"github.com/freshet-hydro/freshet/series"
)

// runoffShare sheds a share of its water at once, and evaporates the rest.
type runoffShare struct{ Share float64 }

func (r *runoffShare) Step(water float64, _ *freshet.Weather, out *freshet.Flux) float64 {
	out.Overland += r.Share * water
	out.Evaporated += (1 - r.Share) * water
	return 0
}
func (r *runoffShare) Stored() float64              { return 0 }
func (r *runoffShare) Validate(time.Duration) error { return nil }

func ExampleCompare() {
	weather := synthetic.Weather(730, 1)
	wetter, err := series.WeatherChange{PrecipChange: 0.1}.Apply(weather)
	if err != nil {
		log.Fatal(err)
	}
	comparison, err := model.Compare(context.Background(), &runoffShare{0.4}, weather, []model.Scenario[*runoffShare]{
		{Name: "paved", Edit: func(land *runoffShare) error { land.Share = 0.7; return nil }},
		{Name: "10% wetter", Weather: wetter},
	}, model.CompareSettings{Warmup: 365})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(comparison)
	// Output:
	// mm           runoff           evaporation           baseflow   high peaks
	// baseline      430.2                 645.3                0.0          9.0
	// paved         752.8  +75.0%         322.6  -50.0%        0.0         15.8  +75.0%
	// 10% wetter    473.2  +10.0%         709.8  +10.0%        0.0          9.9  +10.0%
}

func TestCompareAveragesTheHighestPeaksAfterTheWarmup(t *testing.T) {
	rain := []float64{0, 99, 0, 50, 1, 8, 8, 2, 3, 3, 4, 0, 6, 5, 70}
	weather := synthetic.Weather(len(rain), 1)
	for i := range weather {
		weather[i].Precip = rain[i]
	}
	for peaks, want := range map[int]float64{1: 8, 2: 7, 0: 6} {
		got, err := model.Compare(t.Context(), &runoffShare{1}, weather, nil, model.CompareSettings{Warmup: 3, Peaks: peaks})
		if err != nil {
			t.Fatal(err)
		}
		if got[0].HighPeaks != want || got[0].Result.Balance.Runoff != 160 {
			t.Errorf("%d peaks: mean %g and runoff %g, want %g and 160", peaks, got[0].HighPeaks, got[0].Result.Balance.Runoff, want)
		}
	}
}

func TestCompareStartsEachRunFromThePresentState(t *testing.T) {
	dry := synthetic.Weather(10, 1)
	for i := range dry {
		dry[i].Precip = 0
	}
	store := &reservoir.Linear{K: 240, Storage: 100}
	scenarios := []model.Scenario[*reservoir.Linear]{
		{Name: "quick", Edit: func(s *reservoir.Linear) error { s.K = 120; return nil }}, {Name: "same"},
	}
	var first model.Comparison
	for _, workers := range []int{1, 8} {
		reported := 0
		got, err := model.Compare(t.Context(), store, dry, scenarios, model.CompareSettings{Warmup: 5, Workers: workers,
			Progress: func(done, total int) {
				if done <= reported || total != 30 {
					t.Errorf("progress %d of %d after %d", done, total, reported)
				}
				reported = done
			}})
		if err != nil || reported != 30 {
			t.Fatalf("progress ended at %d, error %v", reported, err)
		}
		for i, k := range []float64{240, 120, 240} {
			if want := 100 * (math.Exp(-120/k) - math.Exp(-240/k)); math.Abs(got[i].Result.Balance.Runoff-want) > 1e-9 {
				t.Errorf("%s: runoff %g, want %g", got[i].Name, got[i].Result.Balance.Runoff, want)
			}
		}
		if first == nil {
			first = got
		} else if diff := cmp.Diff(first, got); diff != "" {
			t.Error(diff)
		}
	}
	if store.K != 240 || store.Storage != 100 || scenarios[0].Weather != nil {
		t.Errorf("the caller's values changed: %+v, %d steps of weather", store, len(scenarios[0].Weather))
	}
	if table := first.String(); strings.Contains(table, "NaN") {
		t.Errorf("a change from nothing is shown:\n%s", table)
	}
}

func TestCompareNamesWhatIsWrong(t *testing.T) {
	type scenario = model.Scenario[*reservoir.Linear]
	weather := synthetic.Weather(10, 1)
	for want, c := range map[string]struct {
		scenario scenario
		settings model.CompareSettings
	}{
		`"a": no such land`: {scenario: scenario{Name: "a", Edit: func(*reservoir.Linear) error { return errors.New("no such land") }}},
		`K is -1`:           {scenario: scenario{Edit: func(s *reservoir.Linear) error { s.K = -1; return nil }}},
		`its 9 steps`:       {scenario: scenario{Weather: weather[1:]}},
		`Warmup is 10`:      {settings: model.CompareSettings{Warmup: 10}},
		`Peaks is -1`:       {settings: model.CompareSettings{Peaks: -1}},
		`Workers is -1`:     {settings: model.CompareSettings{Workers: -1}},
	} {
		c.settings.Progress = func(int, int) { t.Errorf("%s: a run began", want) }
		_, err := model.Compare(t.Context(), &reservoir.Linear{K: 24}, weather, []scenario{c.scenario}, c.settings)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %s", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := model.Compare(ctx, &reservoir.Linear{K: 24}, weather, nil, model.CompareSettings{}); !errors.Is(err, context.Canceled) {
		t.Errorf("error %v after cancelling", err)
	}
}
