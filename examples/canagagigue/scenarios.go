package main

import (
	"context"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/chart"
	"github.com/freshet-hydro/freshet/grid"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/series"
)

// scenarios are those of the thesis's Table 3.5.
func scenarios(rainedLater []freshet.Weather) []model.Scenario[*grid.Watershed] {
	return []model.Scenario[*grid.Watershed]{
		{Name: "urbanisation", Edit: func(w *grid.Watershed) error { return w.ConvertLandAround(townOf(w.Ground), 0.02, urban) }},
		{Name: "deforestation", Edit: func(w *grid.Watershed) error { return w.ConvertLand([]int{woodlot}, corn) }},
		{Name: "pasture to crops", Edit: func(w *grid.Watershed) error { return w.ConvertLand([]int{hay}, corn) }},
		{Name: "corn to tomato", Edit: func(w *grid.Watershed) error { return w.ConvertLand([]int{corn}, tomato) }},
		{Name: "tile drains", Edit: func(w *grid.Watershed) error { return w.SetDrains(0.6, 1e-7) }},
		{Name: "rain a month later", Weather: rainedLater},
	}
}

// thesisTotals holds MIKE SHE's three years in mm, from Tables 4.11 and 4.13: the baseline, then each scenario.
var thesisTotals = [...]struct{ runoff, highPeaks float64 }{
	{1123, 47.5 + 62.4 + 11.8}, {1134, 48.1 + 62.1 + 11.7}, {1247, 54.3 + 66.5 + 13.8}, {1143, 49.3 + 62.8 + 12},
	{1165, 48.9 + 62.8 + 12}, {1124, 12.7 + 28.4 + 3.1}, {1109, 90.2 + 37.2 + 36.2},
}

// compareScenarios edits the basin in October 1994 and, like the thesis, compares October 1995 to September 1998.
func (n *notebook) compareScenarios(ctx context.Context, spunUp *grid.Watershed) (model.Comparison, error) {
	const from = 12 * calibrationFrom
	weather, basin := n.months(from, 12*years), model.Clone(spunUp)
	basin.Settings.Workers = 1 // the runs share the cores instead
	rainedLater, err := series.WeatherChange{PrecipDelay: 30}.Apply(weather)
	if err != nil {
		return nil, err
	}
	defer n.status.Clear()
	return model.Compare(ctx, basin, weather, scenarios(rainedLater), model.CompareSettings{
		Warmup: len(n.months(from, from+12)), Workers: n.workers,
		Progress: func(done, total int) { n.status.Printf("scenarios: %d%%", 100*done/total) },
	})
}

func (n *notebook) showScenarios(ctx context.Context, spunUp *grid.Watershed) error {
	comparison, err := n.compareScenarios(ctx, spunUp)
	if err != nil {
		return err
	}
	n.Printf("Scenarios, 1995–98, without frozen soil:\n%v\n", comparison)
	n.Printf("%-20s %17s %8s %21s %8s\n", "change, %", "runoff: MIKE SHE", "Freshet", "high peaks: MIKE SHE", "Freshet")
	change := func(from, to float64) float64 { return 100 * (to/from - 1) }
	base, thesisBase := comparison[0], thesisTotals[0]
	figure := chart.FlowDuration{Title: "Daily runoff, 1995–98 (synthetic)", Unit: "mm/d",
		Simulated: []chart.Series{{Name: base.Name, Values: base.Result.Flow}}}
	for i, ours := range comparison[1:] {
		thesis := thesisTotals[i+1]
		n.Printf("%-20s %+17.1f %+8.1f %+21.1f %+8.1f\n", ours.Name,
			change(thesisBase.runoff, thesis.runoff), change(base.Result.Balance.Runoff, ours.Result.Balance.Runoff),
			change(thesisBase.highPeaks, thesis.highPeaks), change(base.HighPeaks, ours.HighPeaks))
		figure.Simulated = append(figure.Simulated, chart.Series{Name: ours.Name, Values: ours.Result.Flow})
	}
	n.Printf("\n")
	return n.Save("scenarios", figure)
}
