package freshettest_test

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/freshettest"
	"github.com/freshet-hydro/freshet/reservoir"
)

// tank is a sound linear store until it is given a fault.
type tank struct {
	K       float64 `param:"10,1000" unit:"h"`
	Storage float64 `state:"" unit:"mm"`

	fault   string
	hidden  float64
	cachedK float64
	garbage []float64
}

func (t *tank) Step(water float64, w *freshet.Weather, out *freshet.Flux) float64 {
	k, hours := t.K, w.Step.Hours()
	switch t.fault {
	case "stale cache":
		if t.cachedK == 0 {
			t.cachedK = k
		}
		k = t.cachedK
	case "per step":
		hours = 24
	case "hidden state":
		t.hidden += water
		k += t.hidden / 1000
	case "allocates":
		t.garbage = make([]float64, 100)
	case "edits weather":
		w.PET = -1
	}
	keep := math.Exp(-hours / k)
	next := t.Storage*keep + water*(1-keep)*k/hours
	if t.fault == "unstable corner" && k < 24 {
		next = t.Storage*(1-hours/k) + water
	}
	if t.fault == "overwrites" {
		out.Baseflow = 0
	}
	out.Baseflow += t.Storage + water - next
	t.Storage = next
	if t.fault == "clips" {
		t.Storage = min(next, 60)
	}
	return 0
}

func (t *tank) Stored() float64              { return t.Storage }
func (t *tank) Validate(time.Duration) error { return nil }

func TestCheckFindsEachFault(t *testing.T) {
	if err := freshettest.Check(&tank{K: 200}, freshettest.Settings{}); err != nil {
		t.Errorf("the sound tank: %v", err)
	}
	for fault, want := range map[string]string{
		"clips":           "balance: step",
		"overwrites":      "not conserved",
		"edits weather":   "weather was changed",
		"hidden state":    "restart:",
		"stale cache":     "other parameters",
		"per step":        "refinement:",
		"allocates":       "allocation:",
		"unstable corner": "corners: with K = 10",
	} {
		if err := freshettest.Check(&tank{K: 200, fault: fault}, freshettest.Settings{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error = %v, want one with %q", fault, err, want)
		}
	}
}

func TestCheckRefusesWhatItCannotDrive(t *testing.T) {
	for want, err := range map[string]error{
		"neither":        freshettest.Check(nil, freshettest.Settings{}),
		"K is 0":         freshettest.Check(&reservoir.Linear{}, freshettest.Settings{}),
		"divide the lon": freshettest.Check(&tank{K: 200}, freshettest.Settings{Steps: []time.Duration{time.Hour, 7 * time.Minute}}),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error = %v, want one with %q", err, want)
		}
	}
}

func ExampleCheck() {
	fmt.Println(freshettest.Check(&reservoir.Linear{K: 100}, freshettest.Settings{}))
	// Output: <nil>
}
