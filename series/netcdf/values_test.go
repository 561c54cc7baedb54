package netcdf

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/freshet-hydro/freshet/series"
)

const fourDays = "int time(time) | units=days since 2000-01-01 | 0 1 2 3"

func TestValues(t *testing.T) {
	for variable, want := range map[string][]float64{
		"short z(time) | scale_factor:float=0.5 | add_offset:float=10 | _FillValue:short=-1 | -1 0 1 -32767":   {nan, 10, 10.5, -16373.5},
		"short z(time) | scale_factor:float=0.5 | valid_range:short=0 4 | -1 0 4 5":                            {nan, 0, 2, nan},
		"short z(time) | scale_factor:float=0.5 | add_offset:float=100 | valid_range:float=99 101 | -3 -2 2 3": {nan, 99, 101, nan},
		"short z(time) | scale_factor:float=0.1 | missing_value:float=-7.7 | -77 0 10 20":                      {nan, 0, 1, 2},
		"byte z(time) | _Unsigned=true | _FillValue:byte=-1 | -1 -2 -127 5":                                    {nan, 254, 129, 5},
		"float z(time) | missing_value:double=1e20 -7.7 | 1e20 -7.7 1 2":                                       {nan, nan, 1, 2},
		"float z(time) | missing_value=-5. | valid_max:float=3 | -5 4 3 -9999":                                 {nan, nan, 3, nan},
		"float z(time)": {nan, nan, nan, nan}, // never written
		"float qobs(time) | units=m3 s-1 | -1.2345 -0.3 -99 1e20": {nan, -0.3, nan, nan},
		"float pr(time) | units=mm | -1e-9 -1 999.9 2":            {0, nan, nan, 2},
		"float tas(time) | units=K | 0 273 -99.9 999.9":           {nan, 273, nan, nan},
	} {
		t.Run(variable, func(t *testing.T) {
			wantValues(t, must(ReadFile(synthetic(t, netCDF4, "time=4", fourDays, variable), Settings{})).Columns[0].Values, want...)
		})
	}
	wantRefusal(t, synthetic(t, classic, "time=4", fourDays, "short z(time) | scale_factor=tenth"), Settings{}, "scale_factor")
}

func TestUnits(t *testing.T) {
	for unit, mm := range map[string]float64{"kg m-2 s-1": 0.864, "kg/m^2/s": 0.864, "m s**-1": 864, "m of water equivalent": 0.01, "kg m-2": 1e-5, "kg m-2 d-1": 1e-5, "mm h-1": 24e-5} {
		table := must(ReadFile(synthetic(t, classic, "time=4", fourDays, "double pr(time) | units="+unit+" | 1e-5 0 1e-5 0", "float tas(time) | units=K | 283.15 280 280 280"), Settings{}))
		w := must(table.WeatherColumns(series.WeatherSettings{}))
		wantValues(t, []float64{w.Columns[0].Values[0], w.Columns[1].Values[0]}, mm, float64(float32(283.15))-273.15)
	}
	path := synthetic(t, classic, "time=4", fourDays, "float pr(time) | 1 7 2 0")
	if _, err := must(ReadFile(path, Settings{})).WeatherColumns(series.WeatherSettings{}); err == nil {
		t.Error("precipitation without a unit was converted")
	}
	table := must(ReadFile(path, Settings{Settings: series.Settings{Units: map[string]series.Unit{"PR": "in"}, Missing: []string{"7"}}}))
	wantValues(t, must(table.WeatherColumns(series.WeatherSettings{})).Columns[0].Values, 25.4, nan, 50.8, 0)
	wantRefusal(t, path, Settings{Settings: series.Settings{Units: map[string]series.Unit{"rain": "in"}}}, "Settings.Units")
}

func TestQuantities(t *testing.T) {
	for variable, want := range map[string]series.Quantity{
		"a(time) | units=K | standard_name=air_temperature":                              series.Temp,
		"a(time) | units=K | standard_name=air_temperature | cell_methods=time: minimum": series.TempMin,
		"tasmax(time) | units=K | standard_name=air_temperature":                         series.TempMax,
		"air_temperature(time) | units=K | long_name=tmmx":                               series.TempMax,
		"TabsD(time) | units=degree Celsius | long_name=daily mean temperature":          series.Temp,
		"skt(time) | units=K | long_name=Skin temperature":                               "",
		"stl(time) | units=K | long_name=Temperature of the lowest layer":                "",
		"t(time) | units=K | standard_name=sea_water_temperature":                        "",
		"cp(time) | units=m | long_name=Convective precipitation":                        "",
		"pr(time) | units=mm/h | cell_methods=area: mean time: maximum":                  "",
		"rr(time) | units=mm | standard_name=thickness_of_rainfall_amount":               series.Precip,
		"prsn(time) | units=kg m-2 s-1 | standard_name=snowfall_flux":                    "",
		"q(time) | units=kg kg-1":                                                        "",
		"q_sim(time) | units=m3 s-1":                                                     "",
		"dis(time) | units=m3 s-1":                                                       series.Flow,
	} {
		if got := must(ReadFile(synthetic(t, classic, "time=4", fourDays, "float "+variable), Settings{})).Columns[0].Quantity; got != want {
			t.Errorf("%s is read as %q, want %q", variable, got, want)
		}
	}
}

func TestPrecipitationIsRainAndSnow(t *testing.T) {
	precip := func(settings Settings, more ...string) (*series.Table, error) {
		lines := append([]string{"time=4", fourDays, "float rain(time) | units=mm | 1 0 2 0"}, more...)
		return must(ReadFile(synthetic(t, classic, lines...), settings)).WeatherColumns(series.WeatherSettings{})
	}
	const snow = "float snow(time) | units=mm | 4 0 NaN 1"
	wantValues(t, must(precip(Settings{}, snow)).Columns[0].Values, 5, 0, nan, 1)
	wantValues(t, must(precip(Settings{}, snow, "float pr(time) | units=mm | 6 0 2 1")).Columns[0].Values, 6, 0, 2, 1)
	if _, err := precip(Settings{}, "float snow(time) | units=cm | 4 0 0 1"); err == nil {
		t.Error("rain was taken for all precipitation beside a depth of fresh snow")
	}
}

func hourly(t *testing.T, firstHour int, values []float64, variable string, more ...string) string {
	n := len(values)
	return synthetic(t, classic, append([]string{"time=" + strconv.Itoa(n), "int time(time) | units=hours since 2000-01-01 | " + count(n, func(i int) float64 { return float64(firstHour + i) }),
		"double " + variable + " | " + count(n, func(i int) float64 { return values[i] })}, more...)...)
}

const fromECMWF = "global | history=grib_to_netcdf"

func TestTheSameRainComesOutHoweverItWasAccumulated(t *testing.T) {
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 1))
		rain, sinceStart, sinceMidnight := make([]float64, 96), make([]float64, 96), make([]float64, 96)
		for i := range rain { // the hour that ends at i+1
			if random.Float64() < 0.3 {
				rain[i] = random.ExpFloat64()
			}
			if sinceStart[i], sinceMidnight[i] = rain[i], rain[i]; i > 0 {
				sinceStart[i] += sinceStart[i-1]
			}
			if i%24 > 0 {
				sinceMidnight[i] += sinceMidnight[i-1]
			}
		}
		for _, stored := range [][]float64{rain, sinceStart, sinceMidnight} {
			table := must(ReadFile(hourly(t, 1, stored, "tp(time) | units=mm", fromECMWF), Settings{}))
			if !table.Start.Equal(time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)) {
				t.Errorf("it starts at %v", table.Start)
			}
			wantValues(t, table.Columns[0].Values[1:], rain[1:]...)
		}
	}
}

func TestRunningTotals(t *testing.T) {
	total := []float64{0, 1, 2, 1.99, 3, 3, 3, 4, 5, 5, 6, 8}
	amounts := []float64{nan, 1, 1, 0, 1, 0, 0, 1, 1, 0, 1, 2}
	table := must(ReadFile(hourly(t, 0, total, "pr(time) | units=mm | GRIB_stepType=accum"), Settings{}))
	wantValues(t, table.Columns[0].Values, amounts...)
	wantNote(t, table, "running total")

	unmarked := hourly(t, 0, total, "pr(time) | units=mm")
	wantRefusal(t, unmarked, Settings{}, setTotals)
	wantValues(t, must(ReadFile(unmarked, Settings{Totals: Running})).Columns[0].Values, amounts...)
	wantValues(t, must(ReadFile(unmarked, Settings{Totals: PerStep})).Columns[0].Values, total...)
	wantRefusal(t, hourly(t, 3, total[:3], "tp(time) | units=mm", fromECMWF), Settings{}, setTotals)

	wantRefusal(t, hourly(t, 3, []float64{50, 50, 50.01, 50, 50}, "pr(time) | units=mm | GRIB_stepType=accum"), Settings{}, setTotals)

	emptied := must(ReadFile(hourly(t, 3, []float64{50, 51, 0, 2, nan, 3, 4}, "pr(time) | units=mm"), Settings{Totals: Running}))
	wantValues(t, emptied.Columns[0].Values, nan, 1, nan, 2, nan, nan, 1)

	issued := hourly(t, 1, total[1:], "pr(time) | units=mm | GRIB_stepType=accum", "int issued | standard_name=forecast_reference_time | units=days since 1999-12-31 | 1")
	wantValues(t, must(ReadFile(issued, Settings{})).Columns[0].Values, amounts[1:]...)
}

func TestECMWF(t *testing.T) {
	table := must(ReadFile(hourly(t, 5, []float64{-3, -1, 0.1, -2, 0}, "pev(time) | units=mm | long_name=Potential evaporation", fromECMWF), Settings{}))
	wantValues(t, table.Columns[0].Values, 3, 1, 0, 2, 0)
	everySixth := synthetic(t, classic, "time=4", "int time(time) | units=hours since 2000-01-01 | 0 6 12 18", "float tp(time) | units=mm | 2 0 1 0", fromECMWF)
	wantRefusal(t, everySixth, Settings{}, "only the hour before")
	averaged := synthetic(t, classic, "time=4", fourDays, "float tp(time) | units=m | cell_methods=time: mean | 2 0 1 0", fromECMWF)
	if q := must(ReadFile(averaged, Settings{})).Columns[0].Quantity; q != "" {
		t.Errorf("a day's mean of hourly depths is read as %s", q)
	}
}

func TestStationsAndMembers(t *testing.T) {
	path := synthetic(t, classic, "time=2 station=2 number=2 n=2", "int time(time) | units=days since 2000-01-01 | 0 1",
		"char id(station,n) | cf_role=timeseries_id | A BB", "float lat(station) | 45 50", "float lon(station) | 1 2", "float area(station) | units=ha | 100 300",
		"int number(number) | 0 7", "float pr(number,time,station) | units=mm | 1 2 0 1 5 6 3 4", "float tas(station,time) | units=degC | 10 11 20 21")
	table := must(ReadFile(path, Settings{}))
	wantValues(t, must(table.Column("BB member 7 pr")).Values, 6, 4)
	wantValues(t, must(table.Column("A tas")).Values, 10, 11)
	if _, err := table.Weather(series.WeatherSettings{}); err == nil || table.Latitude != 0 {
		t.Errorf("one of several stations was taken: latitude %g", table.Latitude)
	}
	site := Settings{Settings: series.Settings{Site: "BB"}}
	ensemble := must(ReadEnsemble(path, site))
	weather := must(ensemble.Weather(series.WeatherSettings{}))
	wantValues(t, []float64{weather[0][0].Precip, weather[1][1].Precip, weather[1][1].Temp, ensemble[1].Latitude, ensemble[1].Area}, 2, 4, 21, 50, 3)
	site.Member = "7"
	if one := must(must(ReadFile(path, site)).Weather(series.WeatherSettings{})); !slices.Equal(one, weather[1]) {
		t.Errorf("member 7 is %v, want %v", one, weather[1])
	}
	wantRefusal(t, path, Settings{Member: "1"}, `"0", "7"`)
	wantRefusal(t, path, Settings{Settings: series.Settings{Site: "C"}}, `"A", "BB"`)
	wantRefusal(t, path, Settings{Variables: []string{"rain"}}, setVariables)
	wantRefusal(t, synthetic(t, classic, "time=4 station=1", fourDays, "int n(station) | sample_dimension=time | 4", "float pr(time)"), Settings{}, "ragged")
}
