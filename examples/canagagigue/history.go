package main

import (
	"context"
	"encoding/json"
	"io"
	"math"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/chart"
	"github.com/freshet-hydro/freshet/grid"
	"github.com/freshet-hydro/freshet/metrics"
	"github.com/freshet-hydro/freshet/model"
)

// history is what a basin did in the nine years.
type history struct {
	runoff   []float64       // mm in each month after the warm-up year
	balance  grid.Balance    // of those months
	lastYear *grid.Period    // 1997–98
	spunUp   *grid.Watershed // as it was when the calibration years began
}

// simulate runs a variant through the nine years, a year at a time.
func (n *notebook) simulate(ctx context.Context, v *variant, weather []freshet.Weather) (h history, err error) {
	defer n.status.Clear()
	basin := model.Clone(v.basin)
	basin.Settings.Workers = n.workers
	for year := range years {
		n.status.Printf("%s: %d", v.name, firstYear+year)
		if year == calibrationFrom {
			h.spunUp = model.Clone(basin)
		}
		result, err := model.Run(ctx, basin, weather[daysTo(12*year):daysTo(12*year+12)], model.RunSettings{FlowOnly: true})
		if err != nil {
			return h, err
		}
		if h.lastYear, err = basin.EndPeriod(); err != nil {
			return h, err
		}
		if year > 0 {
			h.runoff = append(h.runoff, byMonth(result.Flow, 12*year)...)
			h.balance = h.balance.Add(h.lastYear.Balance)
		}
	}
	return h, nil
}

// efficiencies returns the NSE of eight years of monthly runoff, over the months that the gauge has complete.
func efficiencies(runoff []float64) (calibration, validation float64, err error) {
	const split = 12 * (calibrationFrom - 1)
	observed := observedRunoff.series()
	if calibration, err = metrics.NSE(observed[split:], runoff[split:]); err != nil {
		return 0, 0, err
	}
	validation, err = metrics.NSE(observed[:split], runoff[:split])
	return calibration, validation, err
}

func (h *history) printJSON(w io.Writer) error {
	calibration, validation, err := efficiencies(h.runoff)
	if err != nil {
		return err
	}
	return json.NewEncoder(w).Encode(struct {
		Calibration float64 `json:"calibration_nse"`
		Validation  float64 `json:"validation_nse"`
		Baseflow    float64 `json:"baseflow_share"`
	}{calibration, validation, h.balance.Baseflow / h.balance.Runoff()})
}

// showMonths sets the variants beside MIKE SHE and the gauge.
func (n *notebook) showMonths(variants []*variant) error {
	figure := chart.Hydrograph{Title: "Canagagigue Creek, with Freshet on synthetic terrain and " + n.days, Quantity: "Runoff", Unit: "mm/month",
		Precip: precipitation.series(), Observed: observedRunoff.series(),
		Simulated: []chart.Series{{Name: "MIKE SHE", Values: mikeSHERunoff.series()}}}
	for month := 12; month < 12*years; month++ {
		figure.Time = append(figure.Time, startOf(month))
	}
	for _, v := range variants {
		figure.Simulated = append(figure.Simulated, chart.Series{Name: v.name, Values: v.runoff})
	}
	n.Printf("%-28s %12s %12s\n", "monthly NSE", "calibration", "validation")
	for _, simulated := range figure.Simulated {
		calibration, validation, err := efficiencies(simulated.Values)
		if err != nil {
			return err
		}
		n.Printf("%-28s %12.3f %12.3f\n", simulated.Name, calibration, validation)
	}
	if !n.real {
		n.Printf("Freshet's NSE is for one draw of the synthetic days, and varies widely among them; see -draws.\n")
	}

	n.Printf("\n%-28s %12s %12s %12s %14s\n", "1990–98, % of precipitation", "evaporation", "runoff", "underground", "balance error")
	n.Printf("%-28s %12.1f %12.1f %12s %14s\n", "MIKE SHE", mikeSHEEvaporation, mikeSHETotalRunoff, "", "up to 0.8")
	for _, v := range variants {
		b, percent := v.balance, 100/v.balance.Precip
		n.Printf("%-28s %12.1f %12.1f %12.1f %14.0e\n", v.name, percent*b.Evaporated(), percent*b.Runoff(), percent*b.Outflow, percent*math.Abs(b.Residual()))
	}
	n.Printf("\n")
	return n.Save("months", figure)
}

func (n *notebook) showMaps(v *variant) error {
	names := map[int]string{}
	for _, land := range v.basin.Lands {
		names[land.Code] = land.Name
	}
	for file, figure := range map[string]chart.Map{
		"terrain":     {Title: "Synthetic terrain", Raster: v.basin.Ground, Label: "Elevation (m)"},
		"land-use":    {Title: "Synthetic land use", Raster: v.basin.LandMap, Categories: names},
		"water-table": {Title: "Water table, 1 October 1998 (synthetic)", Raster: v.lastYear.WaterTable, Label: "Depth (m)"},
		"evaporation": {Title: "Evaporation, 1997–98 (synthetic)", Raster: v.lastYear.Evaporation, Label: "Evaporation (mm)"},
	} {
		if err := n.Save(file, figure); err != nil {
			return err
		}
	}
	return nil
}
