package study

import (
	"slices"
	"testing"

	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/internal/records"
	"github.com/freshet-hydro/freshet/metrics"
	"github.com/freshet-hydro/freshet/model"
)

// The aim is 85 to 95% on every basin. The test names each basin that misses it, and fails
// unless those are just the ones that docs/guide/uncertainty.md admits to.
func TestBandsOnTenBasins(t *testing.T) {
	records.Long(t)
	list := records.Read(t, "data/daily/basins.csv")
	recipe, _ := model.RecipeNamed("gr4j")
	var missed []string
	var mean float64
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
			name, 100*c.Held, 100*c.Highest, c.Width, 100*params.Held, nse, r.Validation.NSE, r.Posterior.Discount, r.Posterior.Sampling.Runs, slices.Max(r.Posterior.Sampling.RHat))
		mean += c.Held / 10
		if c.Held < 0.85 || c.Held > 0.95 {
			missed = append(missed, name)
		}
		if err != nil || !r.Posterior.Sampling.Converged {
			t.Errorf("%s: %v %v", name, err, r.Posterior.Sampling.Warnings)
		}
	}
	t.Logf("the mean is %.1f%%; outside 85 to 95%% are %v", 100*mean, missed)
	if admitted := []string{"odet", "yellowstone"}; !slices.Equal(missed, admitted) {
		t.Errorf("the basins that miss are %v, and the guide says %v", missed, admitted)
	}
	if mean < 0.85 || mean > 0.95 {
		t.Errorf("the bands hold %.1f%% on average", 100*mean)
	}
}
