package model_test

import (
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/evaporation"
	"github.com/freshet-hydro/freshet/model"
)

func valuesByPath(t *testing.T, m freshet.Store) map[string]float64 {
	t.Helper()
	params, err := model.Params(m)
	if err != nil {
		t.Fatal(err)
	}
	values := map[string]float64{}
	for _, p := range params {
		values[p.Path] = p.Value
	}
	return values
}

func TestPatternsTieAndMultiply(t *testing.T) {
	original := valley()
	space, err := model.NewSpace(original, []model.Free{
		{Path: "DegreeDay.Factor"},
		{Path: "Threshold.K", Min: 0.5, Max: 4, Multiply: true},
		{Path: "sa*.Level", Min: 10, Max: 30},
		{Path: "Channel.Lag.Delay"},
	})
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff([]float64{4, 1, 10, 30}, space.Start()); diff != "" {
		t.Error(diff)
	}
	if diff := cmp.Diff(calibrate.Param{Name: "DegreeDay.Factor", Min: 0.5, Max: 12, Log: true}, space.Params()[0]); diff != "" {
		t.Error(diff)
	}
	want := valuesByPath(t, original)
	want["Bands.0.DegreeDay.Factor"], want["Bands.1.DegreeDay.Factor"] = 7, 7
	want["Mosaic.clay.Threshold.K"], want["Mosaic.sand.Threshold.K"] = 30, 600
	want["Mosaic.sand.Threshold.Level"], want["Channel.Lag.Delay"] = 11, 0
	if diff := cmp.Diff(want, valuesByPath(t, space.At([]float64{7, 2, 11, 0}))); diff != "" {
		t.Error(diff)
	}
	if diff := cmp.Diff(valuesByPath(t, valley()), valuesByPath(t, original)); diff != "" {
		t.Errorf("the original changed: %s", diff)
	}
}

func TestFeaturesThatAreOffStayOff(t *testing.T) {
	space, err := model.NewSpace(&evaporation.Canopy{Capacity: 2}, nil)
	if err != nil || len(space.Params()) != 1 {
		t.Errorf("got %v, error %v; want Capacity alone", space.Params(), err)
	}
}

// sieve has value receivers, so a stack holds it by value.
type sieve struct {
	Share float64 `param:"0,1"`
}

func (s sieve) Step(water float64, _ *freshet.Weather, out *freshet.Flux) float64 {
	out.Overland += s.Share * water
	return (1 - s.Share) * water
}
func (s sieve) Stored() float64              { return 0 }
func (s sieve) Validate(time.Duration) error { return nil }

func TestAProcessHeldByValueCanBeSet(t *testing.T) {
	space, err := model.NewSpace(model.Stack{sieve{0.1}, sieve{0.2}}, nil)
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(map[string]float64{"sieve#1.Share": 0.3, "sieve#2.Share": 0.4}, valuesByPath(t, space.At([]float64{0.3, 0.4}))); diff != "" {
		t.Error(diff)
	}
}

type mistagged struct {
	sieve
	K float64 `param:"0,10,log"`
}

func TestNewSpaceNamesWhatIsWrong(t *testing.T) {
	for want, free := range map[string][]model.Free{
		"the parameters are Bands.0": {{Path: "Facter"}},
		"both pick Linear.K":         {{Path: "K"}, {Path: "Linear.K"}},
		"is a multiplier":            {{Path: "K", Multiply: true}},
		"has no param tag":           {{Path: "Linear.Storage"}},
		"range 5 to 1":               {{Path: "K", Min: 5, Max: 1}},
	} {
		_, err := model.NewSpace(valley(), free)
		errorContains(t, err, want)
	}
	_, err := model.NewSpace(&mistagged{}, nil)
	errorContains(t, err, "mistagged.K: the tag")
}
