package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"

	"github.com/freshet-hydro/freshet/chart"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/series"
	"github.com/freshet-hydro/freshet/study"
)

var probabilities = []float64{0.05, 0.25, 0.5, 0.75, 0.95}

// An outlook is a forecast and the weather that it assumes.
type outlook struct {
	name, title string
	*model.Forecast
}

func (o outlook) quantiles() (all [][]float64) {
	for _, p := range probabilities {
		all = append(all, o.Quantile(p))
	}
	return all
}

// save writes the forecast as CSV, and as a fan after the last month of readings.
func (o outlook) save(dir string, basin *study.Basin, known int) error {
	fan := chart.Fan{
		Title: basin.Title + ", " + o.title, Unit: "mm/d",
		ForecastTime: o.Time, Probabilities: probabilities, Quantiles: o.quantiles(),
	}
	for i := max(known-30, 0); i < min(known+len(o.Time), len(basin.Flow)); i++ {
		fan.Time, fan.Observed = append(fan.Time, basin.Weather[i].Time), append(fan.Observed, basin.Flow[i])
	}
	table := series.Table{Start: o.Time[0], Step: basin.Weather[0].Step, Columns: []series.Column{{Name: "mean_mm", Unit: series.MM, Values: o.Mean}}}
	for k, p := range probabilities {
		table.Columns = append(table.Columns, series.Column{Name: fmt.Sprintf("p%02.0f_mm", 100*p), Unit: series.MM, Values: fan.Quantiles[k]})
	}
	path := filepath.Join(dir, o.name)
	return errors.Join(table.WriteFile(path+".csv"), chart.Save(path+".svg", fan, chart.Settings{}), chart.Save(path+".png", fan, chart.Settings{}))
}

func printTables(w io.Writer, basin *study.Basin, known int, outlooks []outlook) {
	for _, warning := range basin.Warnings {
		fmt.Fprintf(w, "Warning: %s\n\n", warning)
	}
	for _, o := range outlooks {
		fmt.Fprintf(w, "%s, %s; flow in mm a day\n%-10s %8s", basin.Title, o.title, "date", "mean")
		for _, p := range probabilities {
			fmt.Fprintf(w, " %7.0f%%", 100*p)
		}
		fmt.Fprintln(w, "  observed")
		quantiles := o.quantiles()
		for i, t := range o.Time {
			fmt.Fprintf(w, "%s %8.3f", date(t), o.Mean[i])
			for _, q := range quantiles {
				fmt.Fprintf(w, " %8.3f", q[i])
			}
			if day := known + i; day < len(basin.Flow) && !math.IsNaN(basin.Flow[day]) {
				fmt.Fprintf(w, " %9.3f", basin.Flow[day])
			}
			fmt.Fprintln(w)
		}
		fmt.Fprintln(w)
	}
}

func printJSON(w io.Writer, basin *study.Basin, outlooks []outlook) error {
	type forecast struct {
		Weather   string      `json:"weather"`
		Members   int         `json:"members"`
		Mean      []float64   `json:"mean_mm"`
		Quantiles [][]float64 `json:"quantiles_mm"`
	}
	var forecasts []forecast
	for _, o := range outlooks {
		forecasts = append(forecasts, forecast{o.name, len(o.Simulated), o.Mean, o.quantiles()})
	}
	return json.NewEncoder(w).Encode(struct {
		Start         string     `json:"start"`
		Probabilities []float64  `json:"probabilities"`
		Forecasts     []forecast `json:"forecasts"`
		Warnings      []string   `json:"warnings,omitempty"`
	}{date(outlooks[0].Time[0]), probabilities, forecasts, basin.Warnings})
}
