package series_test

import (
	"fmt"
	"log"
	"os"
	"strings"
	"time"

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

func ExampleTable_Fill() {
	const file = "date,precip_mm,tmean_c\n2024-04-01,2,4\n2024-04-03,0,8\n"
	table, err := series.Read(strings.NewReader(file), series.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	_, err = table.Weather(series.WeatherSettings{})
	fmt.Println(err)

	table, gaps, err := table.Fill(series.FillSettings{MaxGap: 72 * time.Hour})
	if err != nil {
		log.Fatal(err)
	}
	for _, g := range gaps {
		fmt.Println("filled", g.Steps, "of", g.Column+":", g.Method)
	}
	if err := table.Write(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// precipitation is missing at 2024-04-02; settle it with Table.Fill
	// filled 1 of precip_mm: zero
	// filled 1 of tmean_c: linear
	// date,precip_mm,tmean_c
	// 2024-04-01,2,4
	// 2024-04-02,0,6
	// 2024-04-03,0,8
}

func ExampleReadSheet() {
	const file = "Name;Area (km²)\nUpper;12,5\nLower;40\n"
	sheet, err := series.ReadSheet(strings.NewReader(file), series.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(sheet.Floats("area"))
	// Output: [12.5 40] <nil>
}
