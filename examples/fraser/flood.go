package main

import (
	"fmt"
	"slices"

	"github.com/freshet-hydro/freshet/chart"
	"github.com/freshet-hydro/freshet/routing"
)

// forecastFromShelley treats the whole river as one reach, and fits it on an
// earlier season. Shelley drains 15% of the basin and lies three reaches
// upstream, so this asks much more of the formula than the paper does.
func forecastFromShelley(earlier, flow map[string][]float64) (reach routing.PipesQuick, variants []variant, err error) {
	variants = []variant{persistence(flow["hope"])}
	for _, correctedLead := range []int{0, lead} {
		reach, err = routing.PipesQuick{{From: []string{"shelley"}, To: "hope"}}.Fit(earlier, routing.PipesQuickSettings{CorrectedLead: correctedLead})
		if err != nil {
			return nil, nil, err
		}
		hindcast, err := reach.Hindcast(flow, nil, lead)
		if err != nil {
			return nil, nil, err
		}
		name := fmt.Sprintf("one reach, K = %.2f", reach[0].K)
		if correctedLead > 0 {
			name = "one reach, corrected"
		}
		variants = append(variants, variant{name, hindcast["hope"]})
	}
	return reach, variants, nil
}

func (n *notebook) applyToFlood(fitPath, path string) error {
	_, earlier, err := readGauges(fitPath, "shelley", "hope")
	if err != nil {
		return err
	}
	table, flow, err := readGauges(path, "shelley", "hope")
	if err != nil {
		return err
	}
	reach, variants, err := forecastFromShelley(earlier, flow)
	if err != nil {
		return err
	}
	n.Printf("APPLIED to %s, and fitted on %s\n\n", path, fitPath)
	heading := fmt.Sprintf("%d from Shelley alone", table.Start.Year())
	season := slices.Repeat([]bool{true}, table.Len())
	if err := n.showScores(heading, variants, flow["hope"], season); err != nil {
		return err
	}
	n.checkReaches(heading, reach, variants, flow["hope"], season)
	figure := chart.Hydrograph{Title: "Hope in " + heading + ": forecasts four days ahead", Time: table.Times(), Observed: flow["hope"], Unit: "m³/s"}
	for _, v := range variants[1:] {
		figure.Simulated = append(figure.Simulated, chart.Series{Name: v.name, Values: v.flow[lead-1]})
	}
	return n.Save("flood", figure)
}
