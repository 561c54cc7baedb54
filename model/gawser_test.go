package model_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/freshettest"
	"github.com/freshet-hydro/freshet/model"
)

func evenSoils() *model.Routed {
	return model.GAWSER(model.SoilAreas{Impervious: 1, Well: 1, Imperfect: 1, Poor: 1, VeryPoor: 1}, 1)
}

func TestGAWSERConforms(t *testing.T) {
	if err := freshettest.Check(evenSoils(), freshettest.Settings{Steps: []time.Duration{time.Hour, 30 * time.Minute}, Corners: 8}); err != nil {
		t.Error(err)
	}
}

func TestGAWSERSubsurfaceFlowHasTheReportsTimeConstant(t *testing.T) {
	r := mustRunStorms(t, evenSoils(), model.Storm{Weather: hourlyRain(600, 1)})[0]
	var moment, volume float64
	for hour, depth := range r.Run.Interflow {
		moment, volume = moment+float64(hour)*depth, volume+depth
	}
	if diff := cmp.Diff([]float64{27, 0.8 * 40.9 / 97.2}, []float64{moment / volume, volume}, cmpopts.EquateApprox(1e-3, 0)); diff != "" {
		t.Error(diff)
	}
}

func TestGAWSERMeltsByTheDegreeHour(t *testing.T) {
	weather := hourlyRain(13, 50)
	weather[0].Temp = -5
	r := mustRunStorms(t, evenSoils(), model.Storm{Weather: weather})[0]
	if got, want := r.Zones[0].Balance.Precip, 3.5/24*10*12; math.Abs(got-want) > 1e-9 {
		t.Errorf("120 degree-hours melted %g mm, want %g", got, want)
	}
}

func TestCanagagigueHasTheReportsTotalsAndKeepsItsWater(t *testing.T) {
	creek, weather := model.GAWSERNetwork(), hourlyRain(48, 10, 30, 5)
	totals := make([]float64, 6)
	for _, node := range creek.Nodes {
		totals[0] += node.Area
		for i, zone := range mustRunStorms(t, node.Process, model.Storm{Weather: weather})[0].Zones {
			totals[1+(i+1)/2] += zone.Area * node.Area / 18.63
		}
	}
	// The last rows of Tables 1 and 2.
	if diff := cmp.Diff([]float64{18.63, 2.84, 35.48, 31.32, 17.62, 12.74}, totals, cmpopts.EquateApprox(0, 0.05)); diff != "" {
		t.Error(diff)
	}

	run := func(n *model.Network, weather []freshet.Weather) *model.NetworkResult {
		return mustRunNetwork(t, n, model.Forcing{Weather: map[string][]freshet.Weather{"Canagagigue": weather}})
	}
	whole := run(model.Clone(creek), weather)
	if b := whole.Balance; !(math.Abs(b.Residual()) < 1e-10*b.Precip && b.Outflow > 0.5*b.Precip) {
		t.Errorf("%+v", b)
	}
	first, resumed := run(creek, weather[:4]), model.GAWSERNetwork()
	if err := model.Restore(resumed, mustSnapshot(t, creek)); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(whole.Flow["305"], slices.Concat(first.Flow["305"], run(resumed, weather[4:]).Flow["305"])); diff != "" {
		t.Error(diff)
	}
}
