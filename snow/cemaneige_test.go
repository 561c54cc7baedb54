package snow_test

import (
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/freshettest"
	"github.com/freshet-hydro/freshet/internal/records"
	"github.com/freshet-hydro/freshet/reservoir"
	"github.com/freshet-hydro/freshet/snow"
)

func TestCemaNeigeConforms(t *testing.T) {
	for _, annual := range []float64{0, 300} {
		if err := freshettest.Check(&snow.CemaNeige{Inertia: 0.25, Factor: 3, AnnualSnowfall: annual}, freshettest.Settings{}); err != nil {
			t.Error(err)
		}
	}
}

func TestCemaNeigeWithGR4JMatchesAirGR(t *testing.T) {
	ref := records.Read(t, "reference/lumped/airgr_cemaneige_gr4j.csv")
	precip, temp, pet := ref.Floats("precip_mm"), ref.Floats("tmean_c"), ref.Floats("pet_mm")
	pack := &snow.CemaNeige{Inertia: 0.25, Factor: 3, AnnualSnowfall: 440}
	soil := &reservoir.GR4J{X1: 500, X2: 0.5, X3: 200, X4: 1.4, Production: 0.3, Routing: 0.5}
	got := map[string][]float64{}
	for i := range precip {
		w, out := freshet.Weather{Step: 24 * time.Hour, Temp: temp[i], PET: pet[i]}, freshet.Flux{}
		soil.Step(pack.Step(precip[i], &w, &out), &w, &out)
		got["snowpack_mm"] = append(got["snowpack_mm"], pack.Storage)
		got["thermal_c"] = append(got["thermal_c"], pack.Thermal)
		got["qsim_mm"] = append(got["qsim_mm"], out.Runoff())
	}
	// The margins are what airGR's single-precision constants account for.
	for column, margin := range map[string]float64{"snowpack_mm": 5e-6, "thermal_c": 1e-9, "qsim_mm": 3e-7} {
		if diff := cmp.Diff(ref.Floats(column), got[column], cmpopts.EquateApprox(0, margin)); diff != "" {
			t.Errorf("%s: %.600s", column, diff)
		}
	}
}
