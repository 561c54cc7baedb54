package netcdf

import (
	"math"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/freshet-hydro/freshet/internal/records"
	"github.com/freshet-hydro/freshet/series"
)

func record(t *testing.T, name string) string {
	t.Helper()
	needLibrary(t)
	return records.Path(t, "data/netcdf/"+name)
}

// The answers are netCDF4-python's counts and sums over all cells and members.
func TestRealFilesHoldWhatAnotherReaderFinds(t *testing.T) {
	answers := records.Read(t, "data/netcdf/answers.csv")
	for i, file := range answers.Text("file") {
		name, site := answers.Text("variable")[i], answers.Text("site")[i]
		values, missing, sum := answers.Floats("values")[i], answers.Floats("missing")[i], answers.Floats("sum")[i]
		var got [3]float64
		table := must(ReadFile(record(t, file), Settings{Settings: series.Settings{Site: site, Stamps: series.StepStart}, Variables: []string{name}, Totals: PerStep}))
		if len(strings.Fields(answers.Text("dimensions")[i])) < 3 {
			for _, s := range table.Summarize() {
				got = [3]float64{got[0] + float64(s.Values), got[1] + float64(s.Missing), got[2] + s.Sum}
			}
		} else { // a table has only a grid's means
			_ = withLibrary(func() error {
				return withFile(record(t, file), func(d *dataset) error {
					for _, value := range must(d.named(name).values()) {
						if got[1]++; !math.IsNaN(value) {
							got = [3]float64{got[0] + 1, got[1] - 1, got[2] + value}
						}
					}
					return nil
				})
			})
		}
		if name == "qobs" { // the other reader takes Raven's mark for data
			values, missing, sum = values-1697, 1697, sum+1697*1.2345
		}
		if got[0] != values || got[1] != missing || math.Abs(got[2]-sum) > 1e-10*math.Abs(sum) {
			t.Errorf("%s, %s %s: values, missing and sum are %v, want %v %v %v", file, site, name, got, values, missing, sum)
		}
		first, last := table.Start.Format("2006-01-02T15:04:05"), table.Time(table.Len()-1).Format("2006-01-02T15:04:05")
		if file != "daymet_lcc.nc" && (first != answers.Text("first")[i] || last != answers.Text("last")[i]) { // whose noon becomes a date
			t.Errorf("%s runs from %s to %s", file, first, last)
		}
	}
}

func TestRavenForcing(t *testing.T) {
	table := must(ReadFile(record(t, "raven_salmon.nc"), Settings{}))
	precip := 0.0
	for _, w := range must(table.Weather(series.WeatherSettings{})) {
		precip += w.Precip
	}
	wantValues(t, []float64{precip, table.Latitude}, 22365.238562+11434.00116, 54.4848)
	wantNote(t, table, "1697 values such as -1.2345")
}

func TestAForecastsMembers(t *testing.T) {
	members := must(must(ReadEnsemble(record(t, "geps_ensemble.nc"), Settings{})).Weather(series.WeatherSettings{}))
	if first := members[0][0]; len(members) != 20 || len(members[19]) != 63 || !first.Time.Equal(time.Date(2020, 12, 10, 0, 0, 0, 0, time.UTC)) || first.Step != 6*time.Hour {
		t.Fatalf("%d members of %d steps, from %+v", len(members), len(members[0]), first)
	}
	for member, last := range map[int]float64{0: 23.6034, 5: 44.6818} { // of the stored totals
		sum := 0.0
		for _, w := range members[member] {
			sum += w.Precip
		}
		if math.Abs(sum-last) > 1e-4 {
			t.Errorf("member %d has %g mm, want %g", member+1, sum, last)
		}
	}
}

func TestERA5AndERA5Land(t *testing.T) {
	land := must(must(ReadEnsemble(record(t, "era5land_rwanda.nc"), Settings{})).Weather(series.WeatherSettings{}))[0]
	var precip, pet float64
	for _, w := range land {
		precip, pet = precip+w.Precip, pet+w.PET
	}
	// The stored totals at 23:00, as plain means of the cells.
	if land[0].Time.Hour() != 0 || len(land) != 23 || math.Abs(precip-4.6771) > 0.002 || math.Abs(pet-6.5097) > 0.002 {
		t.Errorf("%d hours from %v have %g mm of rain and %g of PET", len(land), land[0].Time, precip, pet)
	}
	hours := must(must(ReadFile(record(t, "era5_hourly.nc"), Settings{})).Weather(series.WeatherSettings{}))
	if w := hours[6]; w.Time.Hour() != 5 || math.Abs(w.Precip-0.0989) > 1e-4 { // stamped 06:00
		t.Errorf("%+v", w)
	}
}

func TestRecordsCutShort(t *testing.T) {
	for _, name := range []string{"era5land_rwanda.nc", "bcsd_obs_1999.nc", "raven_salmon.nc"} {
		whole := must(os.ReadFile(record(t, name)))
		wantRefusal(t, textFile(t, string(whole[:len(whole)-4])), Settings{}, "cut short")
	}
}
