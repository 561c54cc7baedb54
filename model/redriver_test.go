package model_test

import (
	"math"
	"os"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/synthetic"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/routing"
)

func redRiverForcing(from, to int) model.Forcing {
	return model.Forcing{Weather: map[string][]freshet.Weather{
		"upper": synthetic.Weather(to, 1)[from:], "middle": synthetic.Weather(to, 2)[from:], "lower": synthetic.Weather(to, 3)[from:],
	}}
}

func TestRedRiverFollowsEquations27To29(t *testing.T) {
	const td1, td2, td3, t12, t23 = 200.0, 130.0, 70.0, 110.0, 50.0
	space, err := model.NewSpace(model.RedRiver(), []model.Free{
		{Path: "upper.Reach.Delay"}, {Path: "middle.Reach.Delay"}, {Path: "lower.Reach.Delay"},
		{Path: "Grand Forks.Reach.Delay"}, {Path: "Emerson.Reach.Delay"},
	})
	if err != nil {
		t.Fatal(err)
	}
	forcing := redRiverForcing(0, 400)
	got := mustRunNetwork(t, space.At([]float64{td1, td2, td3, t12, t23}), forcing)

	areas := map[string]float64{"upper": 77959, "middle": 24087, "lower": 12954}
	for gauge, delays := range map[string]map[string]float64{
		"Grand Forks": {"upper": td1},
		"Emerson":     {"upper": td1 + t12, "middle": td2},
		"Ste Agathe":  {"upper": td1 + t12 + t23, "middle": td2 + t23, "lower": td3},
	} {
		want := make([]float64, 400)
		for basin, delay := range delays {
			smooth := routing.SMTH3{Delay: delay}
			for i, runoff := range simulate(t, model.FiveTank().Process, forcing.Weather[basin]) {
				want[i] += smooth.Route(runoff*areas[basin]/86.4, 24*time.Hour)
			}
		}
		if diff := cmp.Diff(want, got.Flow[gauge], cmpopts.EquateApprox(1e-11, 0)); diff != "" {
			t.Errorf("%s: %s", gauge, diff)
		}
	}
	if !networkBalances(got.Balance) {
		t.Errorf("residual = %g m³", got.Balance.Residual())
	}
}

func TestRedRiverResumesInMidFlood(t *testing.T) {
	const split, end = 185, 260
	want := mustRunNetwork(t, model.RedRiver(), redRiverForcing(0, end)).Flow["Ste Agathe"][split:]
	first, restored := model.RedRiver(), model.RedRiver()
	mustRunNetwork(t, first, redRiverForcing(0, split))
	if err := model.Restore(restored, mustSnapshot(t, first)); err != nil {
		t.Fatal(err)
	}
	if held := first.Node("Emerson").Reach.Stored(); held <= 0 {
		t.Errorf("the reach holds %g m³", held)
	}
	for _, n := range []*model.Network{model.Clone(first), restored} {
		if diff := cmp.Diff(want, mustRunNetwork(t, n, redRiverForcing(split, end)).Flow["Ste Agathe"]); diff != "" {
			t.Error(diff)
		}
	}
}

// The reaches between the gauges keep their own account, so the balance alone
// would not show a leak: what they hold must also drain away.
func TestRedRiverReachesEmptyAndTakeAddedInflow(t *testing.T) {
	n, forcing := model.RedRiver(), redRiverForcing(0, 400)
	mustRunNetwork(t, n, forcing)
	flood := n.Node("Emerson").Reach.Stored()
	for _, basin := range []string{"upper", "middle", "lower"} {
		n.Node(basin).Process = &Marsh{Capacity: 1e6}
	}
	n.Node("Grand Forks").Inflow, forcing.Inflow = true, map[string][]float64{"Grand Forks": make([]float64, 400)}
	forcing.Inflow["Grand Forks"][399] = 50
	mustRunNetwork(t, n, forcing)
	if diff := cmp.Diff([]float64{0, 50}, []float64{n.Node("Emerson").Reach.Stored() / flood, n.Node("Ste Agathe").Flow}, cmpopts.EquateApprox(0, 1e-9)); diff != "" {
		t.Error(diff)
	}
}

// The file was saved after 185 days of redRiverForcing.
func TestRedRiverOpensASavedSnapshot(t *testing.T) {
	saved, err := os.ReadFile("testdata/redriver-v1.json")
	if err != nil {
		t.Fatal(err)
	}
	restored := model.RedRiver()
	if err := model.Restore(restored, saved); err != nil {
		t.Fatal(err)
	}
	got := mustRunNetwork(t, restored, redRiverForcing(185, 190)).Flow["Ste Agathe"][4]
	want := mustRunNetwork(t, model.RedRiver(), redRiverForcing(0, 190)).Flow["Ste Agathe"][189]
	if math.Abs(got/want-1) > 0.01 {
		t.Errorf("five days on the flow is %g m³/s, want %g", got, want)
	}
}
