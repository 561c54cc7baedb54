package main

import (
	"context"
	"slices"

	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/chart"
	"github.com/freshet-hydro/freshet/model"
)

// tableII holds the paper's change of the mean and of the peak at each gauge, in
// percent, when a parameter is raised by a tenth.
var tableII = []struct {
	symbol, path string
	raised       [3][2]float64
}{
	{"α", "DegreeDay.Factor", [3][2]float64{{0.85, 4.88}, {1.20, 5.19}, {1.46, 6.33}}},
	{"S3n", "Upper.Capacity", [3][2]float64{{-0.31, -0.95}, {-0.24, -0.92}, {-0.35, -1.11}}},
	{"TImax", "Frost.ThawSum", [3][2]float64{{0.14, 3.65}, {0.25, 3.46}, {0.36, 4.26}}},
	{"TCmax", "Canopy.GrowthSum", [3][2]float64{{0.58, 0}, {0.56, 0}, {0.53, 0}}},
	{"cc", "Canopy.GrowthExponent", [3][2]float64{{0.26, 0}, {0.24, 0}, {0.20, 0}}},
	{"ci", "Frost.Exponent", [3][2]float64{{-0.01, 0.76}, {0.02, 0.72}, {0.05, 0.95}}},
	{"Cmax", "Canopy.Capacity", [3][2]float64{{-2.24, -0.02}, {-2.45, -0.02}, {-2.29, -0.03}}},
}

// warmup is the first of the two synthetic years, in days.
const warmup = 365

// The paper melts α/c1 of water per degree-day, where c1 is the depth of snow to
// a unit of water, and does not print c1. Both readings are shown.
const (
	asWater  = 1 // α is water already, as model.RedRiver has it
	ripeSnow = 3 // α is a depth of spring snow, a third of it water
)

func riverWith(c1 float64) (*model.Network, error) {
	melt, err := model.NewSpace(model.RedRiver(), []model.Free{{Path: "DegreeDay.Factor"}})
	if err != nil {
		return nil, err
	}
	return melt.At([]float64{melt.Start()[0] / c1}), nil
}

// sensitivities varies each parameter of Table II in all three sub-basins at once.
func sensitivities(ctx context.Context, river *model.Network, forcing model.Forcing, gauge string, workers int) ([]calibrate.Sensitivity, error) {
	var free []model.Free
	for _, row := range tableII {
		free = append(free, model.Free{Path: row.path})
	}
	space, err := model.NewSpace(river, free)
	if err != nil {
		return nil, err
	}
	flow := func(x []float64) ([]float64, error) {
		result, err := model.RunNetwork(ctx, space.At(x), forcing, model.NetworkRunSettings{Gauges: []string{gauge}})
		if err != nil {
			return nil, err
		}
		return result.Flow[gauge][warmup:], nil
	}
	return calibrate.OneAtATime(ctx, calibrate.Simulation{Params: space.Params(), Start: space.Start(), Func: flow}, calibrate.OneAtATimeSettings{Workers: workers})
}

// years is the number of synthetic years. One alone says little: a faster melt
// can lower a year's peak, by spending the snow in an early thaw.
const years = 31

// typical is one parameter's effect over the synthetic years.
type typical struct {
	mean, peak float64 // the median change when it is raised, percent
}

func typicalResponses(ctx context.Context, c1 float64, gauge string, workers int) ([]typical, error) {
	river, err := riverWith(c1)
	if err != nil {
		return nil, err
	}
	means, peaks := make([][]float64, len(tableII)), make([][]float64, len(tableII))
	responses := make([]typical, len(tableII))
	for year := range uint64(years) {
		forcing, err := prairieWeather(1 + year)
		if err != nil {
			return nil, err
		}
		found, err := sensitivities(ctx, river, forcing, gauge, workers)
		if err != nil {
			return nil, err
		}
		for i, s := range found {
			means[i], peaks[i] = append(means[i], s.Raised.Mean), append(peaks[i], s.Raised.Peak)
		}
	}
	for i := range responses {
		slices.Sort(means[i])
		slices.Sort(peaks[i])
		responses[i].mean, responses[i].peak = means[i][years/2], peaks[i][years/2]
	}
	return responses, nil
}

func (n notebook) showTableII(ctx context.Context) error {
	n.Printf("ILLUSTRATED on synthetic weather: Table II, the change in percent when a parameter is raised by 10%%\n")
	n.Printf("The paper's is for 1996, and ours is the median of %d synthetic years.\n\n", years)
	for g, gauge := range gaugeNames {
		fast, err := typicalResponses(ctx, asWater, gauge, n.search.Workers)
		if err != nil {
			return err
		}
		slow, err := typicalResponses(ctx, ripeSnow, gauge, n.search.Workers)
		if err != nil {
			return err
		}
		n.Printf("%-28s  mean: paper  c1 = %[2]d  c1 = %[3]d   peak: paper  c1 = %[2]d  c1 = %[3]d\n", gauge, asWater, ripeSnow)
		for i, row := range tableII {
			n.Printf("%-6s %-21s %12.2f %7.2f %7.2f %13.2f %7.2f %7.2f\n",
				row.symbol, row.path, row.raised[g][0], fast[i].mean, slow[i].mean, row.raised[g][1], fast[i].peak, slow[i].peak)
		}
		n.Printf("\n")
	}
	return n.drawGauges(ctx)
}

func (n notebook) drawGauges(ctx context.Context) error {
	forcing, err := prairieWeather(1)
	if err != nil {
		return err
	}
	result, err := model.RunNetwork(ctx, model.RedRiver(), forcing, model.NetworkRunSettings{})
	if err != nil {
		return err
	}
	figure := chart.Hydrograph{Title: "The three-gauge Red River on synthetic weather", Time: result.Time[warmup:], Unit: "m³/s"}
	for _, w := range forcing.Weather["upper"][warmup:] {
		figure.Precip = append(figure.Precip, w.Precip)
	}
	for _, gauge := range gaugeNames {
		figure.Simulated = append(figure.Simulated, chart.Series{Name: gauge, Values: result.Flow[gauge][warmup:]})
	}
	return n.Save("gauges", figure)
}
