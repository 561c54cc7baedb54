package study

import (
	"slices"
	"testing"

	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/internal/records"
	"github.com/freshet-hydro/freshet/metrics"
	"github.com/freshet-hydro/freshet/model"
)

// The aim is 85 to 95% on every basin. Four miss it, as docs/guide/uncertainty.md says, so this holds
// the other six and the mean to it.
func TestBandsOnTenBasins(t *testing.T) {
	records.Long(t)
	list := records.Read(t, "data/daily/basins.csv")
	recipe, _ := model.RecipeNamed("gr4j")
	missed, mean := []string{"durance", "odet", "yellowstone", "fraser_hope"}, 0.0
	for i, name := range list.Text("name") {
		path := records.Path(t, "data/daily/"+name+".csv")
		basin, err := Read(path, path, Settings{Latitude: new(list.Floats("latitude")[i]), Area: list.Floats("area_km2")[i]})
		if err != nil {
			t.Fatal(err)
		}
		r, err := basin.Calibrate(t.Context(), recipe, CalibrateSettings{Search: calibrate.Settings{Workers: 1}, Uncertainty: &calibrate.SampleSettings{Workers: 1}})
		if err != nil {
			t.Fatal(err)
		}
		from, to := r.Validation.From, r.Validation.To
		c, err := r.Band.Coverage(r.Observed, from, to)
		nse, _ := metrics.NSE(r.Observed[from:to], r.Band.Median[from:to])
		alone := *r.Band
		alone.Lower, alone.Upper = alone.ParamLower, alone.ParamUpper
		params, _ := alone.Coverage(r.Observed, from, to)
		t.Logf("%-11s holds %.1f%%, %.0f%% of the highest, width %.2f (parameters alone %.0f%%); NSE %.2f of the median, %.2f of the fit; discount %.0f, %d runs, R-hat %.3f",
			name, 100*c.Held, 100*c.Highest, c.Width, 100*params.Held, nse, r.Validation.NSE, r.Posterior.Discount, r.Posterior.Samples.Runs, slices.Max(r.Posterior.Samples.RHat))
		mean += c.Held / 10
		if err != nil || (c.Held < 0.85 || c.Held > 0.95) && !slices.Contains(missed, name) || !r.Posterior.Samples.Converged {
			t.Errorf("%s: %v %v", name, err, r.Posterior.Samples.Warnings)
		}
	}
	if mean < 0.85 || mean > 0.95 {
		t.Errorf("the bands hold %.1f%% on average", 100*mean)
	}
}
