package reservoir_test

import (
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/records"
	"github.com/freshet-hydro/freshet/reservoir"
)

func TestGR4JMatchesAirGR(t *testing.T) {
	ref := records.Read(t, "reference/lumped/airgr_gr4j.csv")
	precip, pet := ref.Floats("precip_mm"), ref.Floats("pet_mm")
	got := map[string][]float64{}
	for column, g := range map[string]*reservoir.GR4J{
		"qsim_mm":   {X1: 350, X2: -1.5, X3: 90, X4: 1.7},
		"qsim_b_mm": {X1: 120, X2: 2, X3: 40, X4: 6.3},
		"qsim_c_mm": {X1: 800, X2: -12, X3: 10, X4: 0.5},
	} {
		g.Production, g.Routing = 0.3, 0.5
		for i := range precip {
			var out freshet.Flux
			g.Step(precip[i], &freshet.Weather{Step: 24 * time.Hour, PET: pet[i]}, &out)
			got[column] = append(got[column], out.Runoff())
			if column == "qsim_mm" {
				got["prod_mm"] = append(got["prod_mm"], g.Production*g.X1)
				got["rout_mm"] = append(got["rout_mm"], g.Routing*g.X3)
				got["aet_mm"] = append(got["aet_mm"], out.Evaporated)
				got["exchange_mm"] = append(got["exchange_mm"], out.Gained)
			}
		}
	}
	// airGR splits the effective rain by a single-precision 0.9, which moves flows by up to 9e-7 mm.
	for column, values := range got {
		if diff := cmp.Diff(ref.Floats(column), values, cmpopts.EquateApprox(0, 9e-7)); diff != "" {
			t.Errorf("%s: %.600s", column, diff)
		}
	}
}
