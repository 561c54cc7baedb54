package infiltration_test

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/evaporation"
	"github.com/freshet-hydro/freshet/freshettest"
	"github.com/freshet-hydro/freshet/infiltration"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/reservoir"
	"github.com/freshet-hydro/freshet/snow"
)

// siltLoam is at field capacity.
func siltLoam() *infiltration.Holtan {
	return &infiltration.Holtan{
		Crop: 0.3, Limiting: 2,
		Upper: infiltration.HoltanLayer{FieldCapacity: 80, Gravity: 20, Rate: 1.5, Storage: 80},
		Lower: infiltration.HoltanLayer{FieldCapacity: 100, Gravity: 30, Rate: 0.5, Storage: 100},
	}
}

func oneStep(process freshet.Process, rain, pet float64, step time.Duration) (out freshet.Flux, drained float64) {
	drained = process.Step(rain, &freshet.Weather{Step: step, Precip: rain, PET: pet}, &out)
	return out, drained
}

func TestHoltanAndSurfacesConform(t *testing.T) {
	seasonal, overfull := siltLoam(), siltLoam()
	seasonal.Growth, seasonal.Tiled, seasonal.StillInRain = infiltration.GrowthIndex{0.1, 1, 0.5}, 0.4, true
	overfull.Upper.Storage, overfull.Lower.Storage = 500, 500
	for name, process := range map[string]freshet.Process{
		"seasonal": seasonal, "overfull": overfull,
		"impervious": &infiltration.Impervious{},
		"puddles":    &infiltration.Depression{Capacity: 2, Ground: &infiltration.Impervious{}, Storage: 5},
		"hollows":    &infiltration.Depression{Capacity: 5, Ground: siltLoam()},
		"stack":      model.Stack{&snow.DegreeDay{Factor: 3.5}, &evaporation.Canopy{Capacity: 2}, siltLoam(), &reservoir.Linear{K: 500}},
	} {
		settings := freshettest.Settings{Corners: 32}
		if name == "seasonal" {
			settings.Corners = 0 // every one
		}
		if err := freshettest.Check(process, settings); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestHoltanUnderPondingMatchesTheClosedForm(t *testing.T) {
	// With no seepage and no limiting rate, dSA/dt = −a·SA^1.4 in cm and hours.
	const a, space, hours = 0.5 * 0.3, 8.0, 3.0
	want := 10 * (space - math.Pow(math.Pow(space, -0.4)+0.4*a*hours, -2.5))
	for substep, tolerance := range map[time.Duration]float64{0: 0.03, time.Second: 1e-4} {
		soil := siltLoam()
		soil.Growth, soil.Limiting, soil.MaxStep = infiltration.GrowthIndex{0.5}, 0, substep
		soil.Upper.Storage = 100 - 10*space
		out, _ := oneStep(soil, 1000, 0, hours*time.Hour)
		if got := 1000 - out.Overland; math.Abs(got/want-1) > tolerance {
			t.Errorf("sub-step %v: %g mm soaked in, want %g", substep, got, want)
		}
	}
}

func TestHoltanSaturationRules(t *testing.T) {
	// Rates in mm/h over one sub-step: infiltration, seepage, percolation.
	for name, c := range map[string]struct {
		upper, lower float64
		want         []float64
	}{
		"both full":      {100, 130, []float64{0.5, 0.5, 0.5}},
		"upper full":     {100, 100, []float64{1.5, 1.5, 0}},
		"lower full":     {90, 130, []float64{3 + 2, 0.5, 0.5}},
		"half full":      {90, 115, []float64{3 + 2, 0.75, 0.25}},
		"under capacity": {70, 90, []float64{3*math.Pow(3, 1.4) + 2, 0, 0}},
	} {
		soil := siltLoam()
		soil.Upper.Storage, soil.Lower.Storage = c.upper, c.lower
		out, drained := oneStep(soil, 50, 0, 10*time.Minute)
		got := []float64{6 * (50 - out.Overland), 6 * (soil.Lower.Storage - c.lower + drained), 6 * drained}
		if diff := cmp.Diff(c.want, got, cmpopts.EquateApprox(0, 1e-7)); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
}

func TestHoltanEvaporatesInThreeStages(t *testing.T) {
	for demand, want := range map[float64][]float64{30: {50, 100}, 70: {30, 80}, 130: {0, 50}, 150: {0, 30}, 999: {0, 0}} {
		atOnce, slowly, started := siltLoam(), siltLoam(), siltLoam()
		oneStep(atOnce, 0, demand, time.Hour)
		for range 97 {
			oneStep(slowly, 0, demand/97, time.Hour)
		}
		started.SetDeficit(demand)
		for _, soil := range []*infiltration.Holtan{atOnce, slowly, started} {
			if diff := cmp.Diff(want, []float64{soil.Upper.Storage, soil.Lower.Storage}, cmpopts.EquateApprox(0, 1e-9)); diff != "" {
				t.Errorf("%g mm: %s", demand, diff)
			}
		}
	}
	soil := siltLoam()
	soil.StillInRain = true
	if out, _ := oneStep(soil, 1, 1, time.Hour); out.Evaporated != 0 {
		t.Errorf("%g mm evaporated in rain", out.Evaporated)
	}
	if soil.SetDeficit(-35); soil.Upper.Storage != 85 || soil.Lower.Storage != 130 {
		t.Errorf("35 mm above field capacity: %+v", soil)
	}
}

func TestGrowthIndexIsContinuousInEveryYear(t *testing.T) {
	growth := infiltration.GrowthIndex{0.1, 0.3, 0.1, 0.2, 0.3, 0.6, 1, 1, 0.8, 0.4, 0.2, 0.9}
	const steepest = 0.8 / (365 * 24 / 12.0)
	for at := time.Date(2023, 1, 1, 0, 0, 0, 0, time.UTC); at.Year() < 2025; at = at.Add(time.Hour) {
		if change := growth.At(at.Add(time.Hour)) - growth.At(at); !(math.Abs(change) <= 1.0001*steepest) {
			t.Fatalf("it changes by %g in the hour from %v", change, at)
		}
	}
	if got := growth.At(time.Date(2024, 8, 1, 0, 0, 0, 0, time.UTC)); got != 1 {
		t.Errorf("1 August: %g", got)
	}
}

func TestCropFactorsAreRoundNumbersInInches(t *testing.T) {
	// A factor in in/h per in^1.4 is 2.54^−0.4 of itself in cm/h per cm^1.4.
	for cover := infiltration.Fallow; cover <= infiltration.Woods; cover++ {
		poor, good := cover.CropFactor()
		for _, factor := range []float64{poor, good} {
			if tenths := 10 * factor * math.Pow(2.54, 0.4); !(math.Abs(tenths-math.Round(tenths)) < 0.06 && poor < good) {
				t.Errorf("cover %d: %g is %.2f tenths in inches", cover, factor, tenths)
			}
		}
	}
}

func TestDepressionFillsSpillsAndEmpties(t *testing.T) {
	road := &infiltration.Depression{Capacity: 2, Ground: &infiltration.Impervious{}}
	first, _ := oneStep(road, 1.5, 0, time.Hour)
	second, _ := oneStep(road, 1.5, 0, time.Hour)
	dry, _ := oneStep(road, 0, 3, time.Hour)
	if diff := cmp.Diff([]freshet.Flux{{}, {Overland: 1}, {Evaporated: 2}}, []freshet.Flux{first, second, dry}); diff != "" {
		t.Error(diff)
	}
	field := &infiltration.Depression{Capacity: 2, Ground: siltLoam(), Storage: 2}
	if out, drained := oneStep(field, 0, 0, time.Hour); field.Storage != 0 || out.Overland != 0 || math.Abs(field.Stored()+drained-182) > 1e-12 {
		t.Errorf("the puddles did not soak in: %+v", field)
	}
}

func TestHoltanRefusals(t *testing.T) {
	negative := siltLoam()
	negative.Growth = infiltration.GrowthIndex{1, -1}
	for want, store := range map[string]freshet.Store{
		"Upper: Gravity is 0": &infiltration.Holtan{}, "Growth[1] is -1": negative, "Ground": &infiltration.Depression{},
	} {
		if err := store.Validate(time.Hour); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func ExampleHoltan() {
	_, crop := infiltration.SmallGrains.CropFactor()
	soil := &infiltration.Holtan{
		Crop: crop, Limiting: 2,
		Upper: infiltration.HoltanLayer{FieldCapacity: 80, Gravity: 20, Rate: 4},
		Lower: infiltration.HoltanLayer{FieldCapacity: 150, Gravity: 30, Rate: 1.4},
	}
	soil.SetDeficit(25)
	for range 3 {
		var out freshet.Flux
		capacity := soil.InfiltrationCapacity(time.Time{})
		soil.Step(12, &freshet.Weather{Step: time.Hour, Precip: 12}, &out)
		fmt.Printf("capacity %.1f mm/h, overland %.1f mm\n", capacity, out.Overland)
	}
	// Output:
	// capacity 19.2 mm/h, overland 0.0 mm
	// capacity 13.2 mm/h, overland 1.2 mm
	// capacity 8.4 mm/h, overland 4.8 mm
}
