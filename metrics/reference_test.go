package metrics

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/freshet-hydro/freshet/internal/records"
)

// The values are those of hydroeval, HydroErr, hydroGOF and SciPy on three years
// of the Durance, a fifth of which has no observation.
func TestAgainstOtherPrograms(t *testing.T) {
	pair := records.Read(t, "reference/lumped/metrics_pair.csv")
	obs, sim := pair.Floats("obs_mm"), pair.Floats("sim_mm")
	score := func(f func(obs, sim []float64) (float64, error)) float64 { return mustScore(t, f, obs, sim) }
	_, alpha, beta, _ := kgeTerms(obs, sim)
	o, s, _ := pairs(obs, sim)
	spearman, rankAlpha := rankTerms(o, s)
	got := map[string]float64{
		"nse": score(NSE), "log_nse": score(LogNSE), "log_nse_eps": score(ShiftedLogNSE),
		"kge_2009": score(KGE), "kge_2012": score(KGE2012), "kge_np": score(NonParametricKGE),
		"pearson_r": score(Correlation), "kge_alpha": score(SpreadRatio), "kge_beta": beta, "kge_gamma": alpha / beta,
		"spearman_r": spearman, "kge_np_alpha": rankAlpha,
		"rmse": score(RMSE), "mae": score(MAE), "r2": score(R2),
		"pbias_sim_minus_obs": score(PercentBias), "pbias_obs_minus_sim": -score(PercentBias),
		"willmott_d": score(Agreement), "ve": score(VolumetricEfficiency),
	}
	for prefix, xy := range map[string][2][]float64{
		"sim_on_obs_":         {obs, sim},
		"obs_on_sim_":         {mask(sim, obs), obs},
		"first30_obs_on_sim_": {sim[:30], obs[:30]},
	} {
		line, err := Regress(xy[0], xy[1])
		if err != nil {
			t.Fatal(err)
		}
		got[prefix+"slope"], got[prefix+"slope_se"] = line.Slope.Value, line.Slope.StdErr
		got[prefix+"t_slope_eq_1"], got[prefix+"p_slope_eq_1"] = line.Slope.T, line.Slope.P
		got[prefix+"intercept"], got[prefix+"intercept_se"] = line.Intercept.Value, line.Intercept.StdErr
		got[prefix+"t_intercept_eq_0"], got[prefix+"p_intercept_eq_0"] = line.Intercept.T, line.Intercept.P
		got["n_pairs"] = max(got["n_pairs"], float64(line.Pairs))
	}

	table := records.Read(t, "reference/lumped/metrics_values.csv")
	for row, name := range table.Text("metric") {
		if name == "kge_np_ties_not_averaged" {
			continue // depends on one program's sort order
		}
		ours, want := got[name], table.Floats("value")[row]
		if strings.Contains(name, "_p_") && want < 1e-10 {
			// So far out in the tail, P magnifies the rounding of t by about t².
			ours, want = math.Log(ours), math.Log(want)
		}
		if !(math.Abs(ours-want) <= 1e-12*math.Abs(want)) {
			t.Errorf("%s = %.15g, want %.15g", name, ours, want)
		}
	}
}

// mask returns values with NaN wherever gaps has it.
func mask(values, gaps []float64) []float64 {
	masked := slices.Clone(values)
	for i, g := range gaps {
		if math.IsNaN(g) {
			masked[i] = g
		}
	}
	return masked
}
