package main

import (
	"context"
	"fmt"
	"math"

	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/examples/internal/page"
	"github.com/freshet-hydro/freshet/model"
)

// changes are a parameter's effects on the flow in percent, by equations 30 and 31,
// in the order of changeNames.
type changes [4]float64

var changeNames = [4]string{"mean at -10%", "mean at +10%", "peak at -10%", "peak at +10%"}

// The parameters of Table II.
var (
	symbols = [7]string{"α", "S3n", "TImax", "TCmax", "cc", "ci", "Cmax"}
	paths   = [7]string{"DegreeDay.Factor", "Upper.Capacity", "Frost.ThawSum", "Canopy.GrowthSum", "Canopy.GrowthExponent", "Frost.Exponent", "Canopy.Capacity"}
)

var tableII = map[string][7]changes{
	"Assiniboine": {
		{-2.36, 2.62, -8.29, 8.49}, {0.75, -0.57, 6.45, -4.19}, {0.31, -0.14, -12.97, 12.50},
		{-2.09, 2.17, 0, 0}, {-1.24, 1.09, 0, 0}, {1.72, -1.58, -7.92, 5.48}, {3.35, -2.82, 0.23, -0.23},
	},
	"Grand Forks": {
		{-0.92, 0.85, -6.11, 4.88}, {-0.23, -0.31, 0.89, -0.95}, {-0.09, 0.14, -4.13, 3.65},
		{-0.55, 0.58, 0, 0}, {-0.31, 0.26, -0.01, 0}, {0.01, -0.01, -0.88, 0.76}, {2.38, -2.24, 0.02, -0.02},
	},
	"Emerson": {
		{-1.15, 1.20, -5.96, 5.19}, {-0.39, -0.24, 0.85, -0.92}, {-0.23, 0.25, -3.92, 3.46},
		{-0.51, 0.56, 0, 0}, {-0.28, 0.24, -0.01, 0}, {-0.03, 0.02, -0.86, 0.72}, {2.68, -2.45, 0.02, -0.02},
	},
	"Ste Agathe": {
		{-1.45, 1.46, -6.81, 6.33}, {-0.30, -0.35, 1.05, -1.11}, {-0.36, 0.36, -4.57, 4.26},
		{-0.46, 0.53, 0, 0}, {-0.24, 0.20, -0.01, 0}, {-0.06, 0.05, -1.12, 0.95}, {2.48, -2.29, 0.03, -0.03},
	},
}

// agrees is the test of an entry of Table II: the paper's sign and within a factor
// of two of it, or within 0.05 of an entry that is itself no more than that.
func agrees(paper, ours float64) bool {
	if math.Abs(paper) <= 0.05 {
		return math.Abs(ours-paper) <= 0.05
	}
	return ours/paper >= 0.5 && ours/paper <= 2
}

// sensitivities varies each parameter of Table II in all sub-basins at once, and
// compares the flow at a gauge from a day on.
func (n *notebook) sensitivities(ctx context.Context, river *model.Network, forcing model.Forcing, gauge string, from int) (table [7]changes, err error) {
	var free []model.Free
	for _, path := range paths {
		free = append(free, model.Free{Path: path, Min: 0.9, Max: 1.1, Multiply: true})
	}
	space, err := model.NewSpace(river, free)
	if err != nil {
		return table, err
	}
	flow := func(x []float64) ([]float64, error) {
		result, err := model.RunNetwork(ctx, space.At(x), forcing, model.NetworkRunSettings{Gauges: []string{gauge}})
		if err != nil {
			return nil, err
		}
		return result.Flow[gauge][from:], nil
	}
	found, err := calibrate.OneAtATime(ctx, calibrate.Simulation{Params: space.Params(), Start: space.Start(), Func: flow}, calibrate.OneAtATimeSettings{Workers: n.search.Workers})
	for i, s := range found {
		table[i] = changes{s.Lowered.Mean, s.Raised.Mean, s.Lowered.Peak, s.Raised.Peak}
	}
	return table, err
}

// showTableII sets a gauge's column beside the paper's.
func (n *notebook) showTableII(gauge, weather string, ours [7]changes) {
	n.Printf("%-12s %16s %16s %16s %16s\n", gauge, changeNames[0], changeNames[1], changeNames[2], changeNames[3])
	for i, row := range tableII[gauge] {
		n.Printf("%-13s", symbols[i])
		for k, paper := range row {
			n.Printf(" %8.2f %6.2f%s", paper, ours[i][k], map[bool]string{true: " ", false: "*"}[agrees(paper, ours[i][k])])
			n.checks = append(n.checks, page.Check{Name: fmt.Sprintf("%s, %s: %s %s, %%", gauge, weather, symbols[i], changeNames[k]), Paper: paper, Ours: ours[i][k]})
		}
		n.Printf("\n")
	}
	n.Printf("\n")
}

const tableIIKey = "Changes are in percent, the paper's and then ours; * marks the wrong sign, or a miss by more than a factor of two.\n\n"
