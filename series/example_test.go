package series_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/freshet-hydro/freshet/series"
)

func Example() {
	const file = `date,Rain (in),tmin_f,tmax_f,flow_cfs
2024-04-01,0.5,32,50,350
2024-04-02,0,41,59,
`
	table, err := series.Read(strings.NewReader(file), series.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	weather, err := table.Weather(series.WeatherSettings{})
	if err != nil {
		log.Fatal(err)
	}
	obs, err := table.Flow(series.MM, series.FlowSettings{Area: 100 * series.KM2PerSquareMile})
	if err != nil {
		log.Fatal(err)
	}
	for i, w := range weather {
		fmt.Printf("%s: %.1f mm, %.0f °C, flow %.2f mm\n", w.Time.Format("2 Jan"), w.Precip, w.Temp, obs[i])
	}
	// Output:
	// 1 Apr: 12.7 mm, 5 °C, flow 3.31 mm
	// 2 Apr: 0.0 mm, 10 °C, flow NaN mm
}
