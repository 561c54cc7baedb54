package main

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/examples/internal/demo"
	"github.com/freshet-hydro/freshet/examples/internal/readflags"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/routing"
	"github.com/freshet-hydro/freshet/series"
	"github.com/freshet-hydro/freshet/snow"
)

const day = 24 * time.Hour

// reaches is the Fraser above Hope, each reach about a day long.
var reaches = routing.PipesQuick{
	{From: []string{"shelley", "nechako", "west_road", "quesnel"}, To: "marguerite"},
	{From: []string{"marguerite", "chilcotin"}, To: "texas_creek"},
	{From: []string{"texas_creek", "thompson"}, To: "hope"},
}

// areas drain to the headwater gauges, in km², after the Water Survey of Canada.
var areas = map[string]float64{
	"shelley": 32400, "nechako": 42700, "west_road": 12400, "quesnel": 11500, "chilcotin": 19200, "thompson": 55400,
}

// nominalModel has five equal bands, from about the height of the weather
// station to 1200 m above it. They stand in for the headwaters' hypsometry.
func nominalModel() *model.Routed {
	var bands []snow.Band
	for elevation := 800.0; elevation <= 2000; elevation += 300 {
		bands = append(bands, snow.Band{Elevation: elevation, Area: 1})
	}
	return model.Fraser(bands, 843)
}

// riverRecord is daily data from one first day.
type riverRecord struct {
	time     []time.Time
	flow     map[string][]float64 // by gauge, m³/s
	weather  []freshet.Weather    // of one station; it may end before the flows do, or be empty
	testFrom int                  // the first day that nothing is fitted on
}

func newYear(year int) time.Time { return time.Date(year, time.January, 1, 0, 0, 0, 0, time.UTC) }

// readGauges reads daily flows in m³/s.
func readGauges(path string, gauges ...string) (*series.Table, map[string][]float64, error) {
	table, err := readflags.ReadFile(path)
	if err != nil {
		return nil, nil, err
	}
	if table.Step != day {
		return nil, nil, fmt.Errorf("%s has a step of %v; the reaches need daily flows", path, table.Step)
	}
	flow := map[string][]float64{}
	for _, gauge := range gauges {
		if flow[gauge], err = table.Flow(series.CMS, series.FlowSettings{Column: gauge}); err != nil {
			return nil, nil, err
		}
	}
	return table, flow, nil
}

func readRiver(gaugesPath, stationPath string, testFrom int) (*riverRecord, error) {
	table, flow, err := readGauges(gaugesPath, append(reaches.Headwaters(), "marguerite", "texas_creek", "hope")...)
	if err != nil {
		return nil, err
	}
	r := &riverRecord{time: table.Times(), flow: flow, testFrom: table.Index(newYear(testFrom))}
	if r.testFrom < 2*365 || r.testFrom == table.Len() {
		return nil, fmt.Errorf("-test-from is %d; %s must have two years before that and some days after", testFrom, gaugesPath)
	}
	if stationPath == "" {
		return r, nil
	}
	station, err := readflags.ReadFile(stationPath)
	if err != nil {
		return nil, err
	}
	station = station.Between(table.Start, table.Time(table.Len()))
	if station.Step != day || !station.Start.Equal(table.Start) || station.Len() <= r.testFrom {
		return nil, fmt.Errorf("%s must hold daily weather from %s, where the flows start, into %d", stationPath, table.Start.Format(time.DateOnly), testFrom)
	}
	r.weather, err = station.Weather(series.WeatherSettings{})
	return r, err
}

// syntheticRiver has the Fraser's gauges and areas, eight years to fit on and
// four to test. Its sub-basins share the station's temperature. Each gets half of
// the station's precipitation, and as much again that the forecast never sees.
// The climate is made cold and dry enough that the river peaks, like the Fraser,
// in late May or June, and in most years below the 11,600 m³/s of 1964.
func syntheticRiver(ctx context.Context, testFrom int) (*riverRecord, error) {
	const years, colder, drier = 12, 8 /* °C */, 0.36
	station, _, err := demo.Basin(years, 1)
	if err != nil {
		return nil, err
	}
	start := time.Date(testFrom-9, time.October, 1, 0, 0, 0, 0, time.UTC)
	for i := range station {
		w := &station[i]
		w.Time, w.Temp, w.TempMax, w.Precip = start.AddDate(0, 0, i), w.Temp-colder, w.TempMax-colder, drier*w.Precip
	}
	network, forcing := syntheticNetwork(), model.Forcing{Weather: map[string][]freshet.Weather{}}
	for k, node := range network.Nodes {
		local, _, err := demo.Basin(years, uint64(2+k))
		if err != nil {
			return nil, err
		}
		weather := slices.Clone(station)
		for i := range weather {
			weather[i].Precip = 0.5*station[i].Precip + 0.5*drier*local[i].Precip
		}
		forcing.Weather[node.Name] = weather
	}
	result, err := model.RunNetwork(ctx, network, forcing, model.NetworkRunSettings{})
	if err != nil {
		return nil, err
	}
	return &riverRecord{result.Time, result.Flow, station, int(newYear(testFrom).Sub(start) / day)}, nil
}

func syntheticNetwork() *model.Network {
	between := map[string]float64{"marguerite": 15000, "texas_creek": 20800, "hope": 7600} // km²
	network := &model.Network{Nodes: []model.Node{{Name: "hope", Area: between["hope"], Process: nominalModel()}}}
	for _, reach := range reaches {
		for _, gauge := range reach.From {
			network.Nodes = append(network.Nodes, model.Node{
				Name: gauge, To: reach.To, Area: areas[gauge] + between[gauge], Process: nominalModel(), Reach: &routing.SMTH3{Delay: 24},
			})
		}
	}
	return network
}
