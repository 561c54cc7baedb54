package richards

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/records"
)

// The expected values in this file are HYDRUS-1D's, on much finer nodes and steps.

const day = 24 * time.Hour

func texture(t testing.TB, name string) Soil {
	soil, err := Texture(name)
	if err != nil {
		t.Fatal(err)
	}
	return soil
}

func uniformCells(depth float64, n int) []float64 {
	return slices.Repeat([]float64{depth / float64(n)}, n)
}

func within(t *testing.T, name string, got, want, margin float64) {
	t.Helper()
	t.Logf("%s = %.5g, reference %.5g (%+.2f%%)", name, got, want, 100*(got/want-1))
	if !(math.Abs(got-want) <= margin) {
		t.Errorf("%s = %g, want %g ± %g", name, got, want, margin)
	}
}

// drive steps a column and returns its totals, having checked the balance.
func drive(t testing.TB, c *Column, weather ...freshet.Weather) (total freshet.Flux, drained float64) {
	t.Helper()
	before, rain := c.Stored(), 0.0
	for i := range weather {
		var out freshet.Flux
		drained += c.Step(weather[i].Precip, &weather[i], &out)
		rain += weather[i].Precip
		total.Overland, total.Evaporated, total.Gained = total.Overland+out.Overland, total.Evaporated+out.Evaporated, total.Gained+out.Gained
	}
	if c.Err() != nil {
		t.Fatal(c.Err())
	}
	residual := rain + total.Gained - total.Overland - total.Evaporated - drained - (c.Stored() - before)
	if !(math.Abs(residual) < 1e-11*(rain+math.Abs(total.Gained)+before)) {
		t.Fatalf("%g mm is unaccounted for", residual)
	}
	return total, drained
}

func celiaColumn() *Column {
	return &Column{
		Layers: []Layer{{1, Soil{Residual: 0.102, Saturated: 0.368, Alpha: 3.35, N: 2, Ks: 7.96608}}}, Cells: uniformCells(1, 400),
		Surface: Surface{Fixed: true, Head: -0.75}, Base: Base{Kind: FixedHead, Head: -10}, InitialHead: -10,
		Settings: Settings{Tolerance: 0.005},
	}
}

func TestInfiltrationIntoDrySoil(t *testing.T) {
	column, infiltrated := celiaColumn(), 0.0
	for _, want := range []float64{17.37, 26.29, 33.98, 41.09} {
		total, _ := drive(t, column, freshet.Weather{Step: 6 * time.Hour})
		infiltrated += total.Gained
		within(t, "infiltration", infiltrated, want, 0.01*want)
	}
}

func layeredColumn() *Column {
	sand := Layer{0.2, Soil{Residual: 0.0286, Saturated: 0.3658, Alpha: 2.8, N: 2.239, Ks: 5.41}}
	clay := Layer{0.2, Soil{Residual: 0.106, Saturated: 0.4686, Alpha: 1.04, N: 1.3954, Ks: 0.131}}
	return &Column{Layers: []Layer{sand, clay, sand, clay, sand}, Cells: uniformCells(1, 400), InitialHead: -100, Settings: Settings{Tolerance: 0.005}}
}

func TestFrontsInALayeredProfile(t *testing.T) {
	column := layeredColumn()
	within(t, "starting storage", column.Stored(), 82.86, 0.1)
	for _, want := range []float64{23.6, 33.3, 41.0, 54.1, 65.3} {
		drive(t, column, freshet.Weather{Step: day, Precip: 20})
		front := slices.IndexFunc(column.Head, func(head float64) bool { return head < -50 })
		within(t, "front, cm", 100*(float64(front)+0.5)*column.Cells[0], want, 2)
	}
}

func fostonWeather(t testing.TB, days int) []freshet.Weather {
	record := records.Read(t, "data/grid/foston/forcing.csv")
	times, precip, pet := record.Times("date"), record.Floats("precip_mm"), record.Floats("pet_mm")
	weather := make([]freshet.Weather, days)
	for i := range weather {
		weather[i] = freshet.Weather{Time: times[i], Step: day, Precip: precip[i], PET: pet[i]}
	}
	return weather
}

const nineYears = 3288 // days

func TestNineYearsOfWeatherAtDefaultSettings(t *testing.T) {
	column := &Column{Layers: []Layer{{2, texture(t, "loam")}}}
	within(t, "starting storage", column.Stored(), 484.26, 0.1)
	total, drained := drive(t, column, fostonWeather(t, nineYears)...)
	within(t, "evaporation", total.Evaporated, 4068.8, 0.02*4068.8)
	within(t, "drainage", drained, 2760.1, 0.02*2760.1)
	if total.Overland != 0 {
		t.Errorf("runoff = %g, want none", total.Overland)
	}
}

// cloudbursts puts each wet day's rain into its first twentieth.
func cloudbursts(daily []freshet.Weather) (weather []freshet.Weather) {
	for _, w := range daily {
		if w.Precip > 0 {
			weather = append(weather, freshet.Weather{Time: w.Time, Step: day / 20, Precip: w.Precip})
			w = freshet.Weather{Time: w.Time.Add(day / 20), Step: day - day/20, PET: w.PET}
		}
		weather = append(weather, w)
	}
	return weather
}

func TestPondingAtDefaultSettings(t *testing.T) {
	column := &Column{Layers: []Layer{{2, texture(t, "loam")}}, Surface: Surface{Detention: 2}}
	total, drained := drive(t, column, cloudbursts(fostonWeather(t, 366))...)
	within(t, "runoff", total.Overland, 5.29, 0.25*5.29)
	within(t, "evaporation", total.Evaporated, 452.4, 0.02*452.4)
	within(t, "drainage", drained, 309.1, 0.03*309.1)
}
