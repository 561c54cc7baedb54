package model_test

import (
	"testing"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/evaporation"
	"github.com/freshet-hydro/freshet/internal/records"
	"github.com/freshet-hydro/freshet/series"
)

// realBasin is one of the ten daily records, with Oudin's PET and airGR's scores.
type realBasin struct {
	name    string
	weather []freshet.Weather
	obs     []float64
	airGR   func(column string) float64
	dates   func(column string) string
}

func realBasins(t testing.TB) []realBasin {
	list, peer := records.Read(t, "data/daily/basins.csv"), records.Read(t, "reference/lumped/airgr_calibration.csv")
	var basins []realBasin
	for i, name := range list.Text("name") {
		if peer.Text("basin")[i] != name {
			t.Fatalf("row %d of airGR's results is not for %s", i+1, name)
		}
		table, err := series.ReadFile(records.Path(t, "data/daily/"+name+".csv"), series.Settings{})
		if err != nil {
			t.Fatal(err)
		}
		b := realBasin{
			name:  name,
			airGR: func(column string) float64 { return peer.Floats(column)[i] },
			dates: func(column string) string { return peer.Text(column)[i] },
		}
		if b.weather, err = table.Weather(series.WeatherSettings{}); err != nil {
			t.Fatal(err)
		}
		if b.obs, err = table.Flow(series.MM, series.FlowSettings{}); err != nil {
			t.Fatal(err)
		}
		if err := evaporation.FillOudin(b.weather, list.Floats("latitude")[i]); err != nil {
			t.Fatal(err)
		}
		basins = append(basins, b)
	}
	return basins
}
