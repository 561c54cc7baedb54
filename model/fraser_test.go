package model_test

import (
	"math"
	"testing"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/freshettest"
	"github.com/freshet-hydro/freshet/infiltration"
	"github.com/freshet-hydro/freshet/internal/synthetic"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/reservoir"
	"github.com/freshet-hydro/freshet/routing"
	"github.com/freshet-hydro/freshet/snow"
)

func fraserBands() []snow.Band {
	return []snow.Band{{Elevation: 800, Area: 0.3}, {Elevation: 1400, Area: 0.5}, {Elevation: 2100, Area: 0.2}}
}

func TestFraserConforms(t *testing.T) {
	if err := freshettest.Check(model.Fraser(fraserBands(), 700), freshettest.Settings{Corners: 200}); err != nil {
		t.Error(err)
	}
}

// The paper's seven steps are written out here as a daily loop. Its recessions
// are the outflows of our two stores at the end of each day.
func TestFraserFollowsThePapersSteps(t *testing.T) {
	t.Run("as printed", func(t *testing.T) { followThePapersSteps(t, true) })
	t.Run("counting melt alone", func(t *testing.T) { followThePapersSteps(t, false) })
}

func followThePapersSteps(t *testing.T, runoffDepletes bool) {
	const (
		k1, k2, k3, k4, k5, k7 = 2.5, 0.7, 3.0, 0.9, 0.96, 0.75
		k8                     = 2 // days
		base, total            = 2.0, 600.0
	)
	m := model.Fraser(fraserBands(), 700)
	pack, ground := m.Process.(model.Stack)[0].(*snow.Snowline), m.Process.(model.Stack)[1].(*reservoir.Linear)
	pack.Factor, pack.MeltTemp, pack.Winter, pack.BareRunoff, pack.Storage = k1, base, 0, 0, total
	pack.Ground, ground.K = &infiltration.Partition{Share: k2, Offset: k3, Yield: k4}, -24/math.Log(k5)
	pack.RunoffDepletes = runoffDepletes
	surface := &routing.Nash{N: 1, K: -24 / math.Log(k7)}
	m.Overland = routing.Chain{&routing.Lag{Delay: 24 * k8}, surface}

	var rg, rs, melted, rsd float64
	sg := make([]float64, k8)
	for i, w := range synthetic.Weather(304, 1)[212:] { // May to July
		var gg, generated float64
		snowFree := melted / total
		if runoffDepletes {
			snowFree = rsd / total
		}
		for _, band := range fraserBands() {
			area := max(band.Area-snowFree, 0)
			snowFree = max(snowFree-band.Area, 0)
			melt := k1 * max(w.TempMax-6.5*(band.Elevation-700)/1000-base, 0)
			mg := min(max(k2*(melt+w.Precip)-k3, 0), melt+w.Precip)
			gg, generated, melted = gg+k4*area*mg, generated+k4*area*(melt+w.Precip-mg), melted+area*melt
		}
		sg, rsd = append(sg, generated), rsd+gg+generated
		rg, rs = k5*rg+(1-k5)*gg, k7*rs+(1-k7)*sg[i]

		m.Step(w.Precip, &w, new(freshet.Flux))
		gotRG, gotRS := ground.Storage/ground.K*24, surface.Stages[0]*86.4
		if math.Abs(gotRG-rg) > 1e-10 || math.Abs(gotRS-rs) > 1e-10 {
			t.Fatalf("%s: RG, RS = %g, %g mm/d; want %g, %g", w.Time.Format(time.DateOnly), gotRG, gotRS, rg, rs)
		}
	}
	if cover := pack.Cover(); cover > 0.2 || rs <= 0 {
		t.Errorf("the season ends with a cover of %g and RS = %g", cover, rs)
	}
}
