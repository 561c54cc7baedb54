package evaporation

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/property"
	"github.com/freshet-hydro/freshet/internal/records"
)

var formulas = map[string]func(Site, Day) (float64, error){
	"fao56_mm": FAO56, "penman_fao24_wind_mm": FAO24, "hargreaves_mm": Hargreaves, "oudin_mm": Oudin,
}

func TestFormulasMatchPyet(t *testing.T) {
	ref := records.Read(t, "reference/lumped/pet_debilt.csv")
	for column, formula := range formulas {
		var got []float64
		for i, date := range ref.Times("date") {
			at := func(name string) float64 { return ref.Floats(name)[i] }
			pet, err := formula(Site{Latitude: 52.1, Elevation: 2},
				Day{date, at("tmin_c"), at("tmax_c"), at("rhmin_pct"), at("rhmax_pct"), at("u2_ms"), at("rs_mj")})
			if err != nil {
				t.Fatal(err)
			}
			got = append(got, pet)
		}
		if diff := cmp.Diff(ref.Floats(column), got, cmpopts.EquateApprox(0, 1e-8)); diff != "" {
			t.Errorf("%s: %.600s", column, diff)
		}
	}
}

func example18(t *testing.T) map[string]float64 {
	site, date := Site{Latitude: 50.8, Elevation: 100}, time.Date(2001, time.July, 6, 0, 0, 0, 0, time.UTC)
	day := Day{date, 12.3, 21.5, 63, 84, WindAt2m(10/3.6, 10), site.Radiation(date, 9.25)}
	top, daylight := site.sun(date)
	pet, err := FAO56(site, day)
	if err != nil {
		t.Fatal(err)
	}
	return map[string]float64{
		"u2": day.Wind, "pressure": site.psychrometric() / 0.000665, "gamma": site.psychrometric(), "delta": day.slope(),
		"es": day.deficit() + day.vapour(), "ea": day.vapour(), "ra": top, "daylight": daylight,
		"rs": day.Radiation, "rso": 0.752 * top, "rn": day.netRadiation(site), "eto": pet,
	}
}

func TestFAO56Example18(t *testing.T) {
	got := example18(t)
	for name, printed := range map[string]float64{"ra": 41.09, "rs": 22.07, "rn": 13.28, "eto": 3.88} {
		if math.Abs(got[name]-printed) > 0.005 {
			t.Errorf("%s = %g, printed as %g", name, got[name], printed)
		}
	}
}

func TestFAO56Example18MatchesPyet(t *testing.T) {
	ref, want := records.Read(t, "reference/lumped/pet_fao56_example18.csv"), map[string]float64{}
	for i, name := range ref.Text("quantity") {
		want[name] = ref.Floats("pyet")[i]
	}
	if diff := cmp.Diff(want, example18(t), cmpopts.EquateApprox(1e-8, 0)); diff != "" {
		t.Error(diff)
	}
}

func TestFillOudinMatchesAirGR(t *testing.T) {
	ref := records.Read(t, "reference/lumped/airgr_gr4j.csv")
	temp, want := ref.Floats("tmean_c"), ref.Floats("pet_mm")
	var weather []freshet.Weather
	for i, date := range ref.Times("date") {
		weather = append(weather, freshet.Weather{Time: date, Step: 24 * time.Hour, Temp: temp[i]})
	}
	if err := FillOudin(weather, 44.55218); err != nil {
		t.Fatal(err)
	}
	for i, w := range weather {
		if !(math.Abs(w.PET-want[i]) < 1e-9) {
			t.Fatalf("%v: PET = %g, want %g", w.Time, w.PET, want[i])
		}
	}
}

func TestFillOudinIsContinuousThroughLeapDaysAndAtAnyStep(t *testing.T) {
	var daily, hourly []freshet.Weather
	for date := time.Date(2023, 1, 1, 0, 0, 0, 0, time.UTC); date.Year() < 2026; date = date.AddDate(0, 0, 1) {
		daily = append(daily, freshet.Weather{Time: date, Step: 24 * time.Hour, Temp: 10})
		hourly = append(hourly, freshet.Weather{Time: date.Add(23 * time.Hour), Step: time.Hour, Temp: 10})
	}
	if FillOudin(daily, 50) != nil || FillOudin(hourly, 50) != nil || FillOudin(nil, 91) == nil {
		t.Fatal("latitude 50 must be accepted and 91 refused")
	}
	for i := 1; i < len(daily); i++ {
		if !(math.Abs(daily[i].PET-daily[i-1].PET) < 0.025 && math.Abs(24*hourly[i].PET-daily[i].PET) < 1e-12) {
			t.Fatalf("%v: %g mm after %g, and %g in an hour", daily[i].Time, daily[i].PET, daily[i-1].PET, hourly[i].PET)
		}
	}
}

func TestFormulasAreFiniteEverywhereOnEarth(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		draw := func(name string, lo, hi float64) float64 { return rapid.Float64Range(lo, hi).Draw(t, name) }
		site := Site{draw("latitude", -90, 90), draw("elevation", 0, 5000)}
		date, low := time.Date(2024, 1, rapid.IntRange(1, 366).Draw(t, "day"), 0, 0, 0, 0, time.UTC), draw("low", -50, 30)
		day := Day{date, low, low + draw("range", 0, 20), draw("dry", 5, 60), draw("moist", 60, 100), draw("wind", 0, 10), site.Radiation(date, draw("sun", 0, 24))}
		for name, formula := range formulas {
			if pet, err := formula(site, day); err != nil || !(pet >= 0 && pet < 60) {
				t.Fatalf("%s = %g, error %v", name, pet, err)
			}
		}
		weather := []freshet.Weather{{Time: date, Step: 24 * time.Hour, Temp: low}}
		if err := FillOudin(weather, site.Latitude); err != nil || !(weather[0].PET >= 0 && weather[0].PET < 10) {
			t.Fatalf("FillOudin gave %g, error %v", weather[0].PET, err)
		}
	})
}

func TestMinimumAboveMaximumNamesTheDay(t *testing.T) {
	_, err := Hargreaves(Site{}, Day{Time: time.Date(1996, 2, 1, 0, 0, 0, 0, time.UTC), TempMin: 1.78, TempMax: -7.57})
	if err == nil || !strings.Contains(err.Error(), "1996-02-01: TempMax is -7.57") {
		t.Errorf("error = %v", err)
	}
}
