package calibrate_test

import (
	"fmt"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/evaporation"
	"github.com/freshet-hydro/freshet/internal/records"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/series"
	"github.com/freshet-hydro/freshet/snow"
)

// A record is the warm-up and the calibration period of one real basin.
type record struct {
	name     string
	weather  []freshet.Weather
	obs      []float64
	warmup   int
	snowfall float64 // mm a year
}

func calibrationPeriods(t *testing.T) (all []record) {
	records.Long(t)
	must := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	basins := records.Read(t, "data/daily/basins.csv")
	for row, name := range basins.Text("name") {
		table, err := series.ReadFile(records.Path(t, "data/daily/"+name+".csv"), series.Settings{})
		must(err)
		weather, err := table.Weather(series.WeatherSettings{})
		must(err)
		obs, err := table.Flow(series.MM, series.FlowSettings{Area: basins.Floats("area_km2")[row]})
		must(err)
		must(evaporation.FillOudin(weather, basins.Floats("latitude")[row]))
		split, err := model.SplitRecord(weather)
		must(err)
		from, to := split.Start, split.Validation
		all = append(all, record{name, weather[from:to], obs[from:to], split.Calibration - from, snow.AnnualSnowfall(weather[from:])})
	}
	return all
}

// fit returns the NSE that a search reaches on the record's first days.
func (r record) fit(t *testing.T, process freshet.Process, days int, search calibrate.Settings) float64 {
	fitted, err := model.Fit(t.Context(), process, r.weather[:days], r.obs[:days], model.FitSettings{Warmup: r.warmup, Search: search})
	if err != nil {
		t.Fatal(err)
	}
	return fitted.Score
}

func TestDefaultReachesAirGROnTenSeeds(t *testing.T) {
	all := calibrationPeriods(t)
	airGR := records.Read(t, "reference/lumped/airgr_calibration.csv")
	for _, r := range all {
		theirs := airGR.Floats("nse_cal")[slices.Index(airGR.Text("basin"), r.name)]
		var leads []float64
		for seed := range uint64(10) {
			leads = append(leads, r.fit(t, model.GR4J(r.snowfall), len(r.obs), calibrate.Settings{Budget: 2000, Seed: seed, Workers: 1})-theirs)
		}
		t.Logf("%-12s ahead of airGR by %+.4f to %+.4f", r.name, slices.Min(leads), slices.Max(leads))
		if slices.Min(leads) < -0.005 {
			t.Errorf("%s: by seed, NSE less airGR's is %.4f", r.name, leads)
		}
	}
}

func TestDefaultLeadsOnTheFiveTankModel(t *testing.T) {
	all := calibrationPeriods(t)
	var ours float64
	for _, method := range []calibrate.Method{nil, calibrate.DDS{}, calibrate.SCE{}, calibrate.CMAES{}} {
		var scores []float64
		for _, r := range all {
			for seed := range uint64(2) {
				scores = append(scores, r.fit(t, model.FiveTank(), r.warmup+4*365, calibrate.Settings{Method: method, Budget: 6000, Seed: seed, Workers: 1}))
			}
		}
		mean, name := stat.Mean(scores, nil), fmt.Sprintf("%T%+v", method, method)
		t.Logf("%s: mean NSE %.4f", name, mean)
		if method == nil {
			ours = mean
		} else if mean > ours {
			t.Errorf("%s beats the default", name)
		}
	}
}
