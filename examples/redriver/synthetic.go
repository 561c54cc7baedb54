package main

import (
	"context"
	"slices"

	"github.com/freshet-hydro/freshet/chart"
	"github.com/freshet-hydro/freshet/model"
)

// years is the number of synthetic years. One alone says little: a faster melt
// can lower a year's peak, by spending the snow in an early thaw.
const years = 31

// typical returns a gauge's Table II, and its flood in m³/s, as medians of the synthetic years.
func (n *notebook) typical(ctx context.Context, river *model.Network, gauge string) (table [7]changes, flood float64, err error) {
	var tables [years][7]changes
	var floods [years]float64
	for year := range years {
		forcing, result, err := syntheticYear(ctx, river, year)
		if err == nil {
			tables[year], err = n.sensitivities(ctx, river, forcing, gauge, warmup)
		}
		if err != nil {
			return table, 0, err
		}
		floods[year] = slices.Max(result.Flow[gauge][warmup:])
	}
	for i := range table {
		for k := range table[i] {
			var values [years]float64
			for year := range years {
				values[year] = tables[year][i][k]
			}
			table[i][k] = median(values)
		}
	}
	return table, median(floods), nil
}

func median(values [years]float64) float64 {
	slices.Sort(values[:])
	return values[years/2]
}

func syntheticYear(ctx context.Context, river *model.Network, year int) (model.Forcing, *model.NetworkResult, error) {
	forcing, err := prairieWeather(river, uint64(1+year))
	if err != nil {
		return forcing, nil, err
	}
	result, err := model.RunNetwork(ctx, model.Clone(river), forcing, model.NetworkRunSettings{})
	return forcing, result, err
}

func (n *notebook) illustrate(ctx context.Context) error {
	n.Printf("ILLUSTRATED on synthetic weather: Table II. The paper's is for one great flood, and ours is the median of %d ordinary years.\n%s", years, tableIIKey)
	red, err := calibratedRedRiver()
	if err != nil {
		return err
	}
	river, err := assiniboine()
	if err != nil {
		return err
	}
	for _, gauge := range append([]string{"Assiniboine"}, gaugeNames...) {
		table, flood, err := n.typical(ctx, river, gauge)
		if err != nil {
			return err
		}
		n.Printf("The median flood is %.0f m³/s.\n", flood)
		n.showTableII(gauge, "synthetic weather", table)
		river = red
	}

	forcing, result, err := syntheticYear(ctx, red, 0)
	if err != nil {
		return err
	}
	n.showCrests(result, warmup, len(result.Time))
	figure := chart.Hydrograph{Title: "The three-gauge Red River on synthetic weather", Time: result.Time[warmup:], Unit: "m³/s"}
	for _, w := range forcing.Weather["upper"][warmup:] {
		figure.Precip = append(figure.Precip, w.Precip)
	}
	for _, gauge := range gaugeNames {
		figure.Simulated = append(figure.Simulated, chart.Series{Name: gauge, Values: result.Flow[gauge][warmup:]})
	}
	return n.Save("gauges", figure)
}
