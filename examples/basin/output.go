package main

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"time"

	"github.com/freshet-hydro/freshet/examples/internal/cli"
	"github.com/freshet-hydro/freshet/examples/internal/record"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/series"
)

// A study is a calibration together with what went into it.
type study struct {
	Basin  *record.Basin
	Recipe model.Recipe
	Seed   uint64
	*model.Assessment
}

// flows returns the observed and simulated flow of the whole run.
func (s study) flows() *series.Table {
	table := &series.Table{Start: s.Run.Time[0], Step: s.Basin.Weather[0].Step, Columns: []series.Column{
		{Name: "observed_mm", Unit: series.MM, Values: s.Observed},
		{Name: "simulated_mm", Unit: series.MM, Values: s.Run.Flow},
	}}
	for i, name := range []string{"observed_m3s", "simulated_m3s"} {
		discharge := series.Column{Name: name, Unit: series.CMS}
		for _, depth := range table.Columns[i].Values {
			discharge.Values = append(discharge.Values, series.DepthToFlow(depth, s.Basin.Area, table.Step))
		}
		if s.Basin.Area > 0 {
			table.Columns = append(table.Columns, discharge)
		}
	}
	return table
}

// save writes the three files, once it has made the two that could fail.
func (s study) save(folder string) error {
	fitted, err := model.Snapshot(s.Fitted.Model)
	if err != nil {
		return err
	}
	page, err := s.report()
	if err != nil {
		return err
	}
	if err := s.flows().WriteFile(filepath.Join(folder, "flow.csv")); err != nil {
		return err
	}
	if err := cli.WriteFile(filepath.Join(folder, "model.json"), fitted); err != nil {
		return err
	}
	return cli.WriteFile(filepath.Join(folder, "report.html"), page)
}

func (s study) printJSON(w io.Writer) error {
	type scores struct {
		NSE float64  `json:"nse"`
		KGE *float64 `json:"kge"` // null if the simulated flow never varies
	}
	of := func(p model.Period) scores {
		if math.IsNaN(p.KGE) {
			return scores{p.NSE, nil}
		}
		return scores{p.NSE, &p.KGE}
	}
	return json.NewEncoder(w).Encode(struct {
		Calibration  scores  `json:"calibration"`
		Validation   scores  `json:"validation"`
		Runs         int     `json:"runs"`
		BalanceError float64 `json:"balance_error_mm"`
	}{of(s.Calibration), of(s.Validation), s.Fitted.Search.Runs, s.Run.Balance.Residual()})
}

func (s study) printTable(w io.Writer, folder string) error {
	fmt.Fprintf(w, "%s: %s, %d runs\n\n", s.Basin.Title, s.Recipe.Title, s.Fitted.Search.Runs)
	fmt.Fprintf(w, "%-12s %-10s  %-10s  %6s %6s\n", "period", "from", "to", "NSE", "KGE")
	for i, p := range []model.Period{s.Calibration, s.Validation} {
		fmt.Fprintf(w, "%-12s %s  %s  %6.3f %6.3f\n", []string{"calibration", "validation"}[i], s.date(p.From), s.date(p.To-1), p.NSE, p.KGE)
	}
	_, err := fmt.Fprintf(w, "\nBalance error %.1e mm. The report is %s, beside flow.csv and model.json.\n",
		s.Run.Balance.Residual(), filepath.Join(folder, "report.html"))
	return err
}

func (s study) date(step int) string { return s.Run.Time[step].Format(time.DateOnly) }
