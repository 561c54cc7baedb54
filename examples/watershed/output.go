package main

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"text/tabwriter"

	"github.com/freshet-hydro/freshet/chart"
	"github.com/freshet-hydro/freshet/examples/internal/cli"
	"github.com/freshet-hydro/freshet/grid"
	"github.com/freshet-hydro/freshet/grid/raster"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/series"
)

// study is a finished run.
type study struct {
	*basin
	flow     []float64      // mm over each step
	balances []grid.Balance // one for each year
	last     *grid.Period

	// After a calibration.
	params              []model.Param
	fittedFrom, testing int // first steps of the scored spans
}

func (s *study) total() (total grid.Balance) {
	for _, b := range s.balances {
		total = total.Add(b)
	}
	return total
}

// errorPercent is the water unaccounted for, as a percentage of precipitation, or of 1 mm if less fell.
func errorPercent(b grid.Balance) float64 { return 100 * math.Abs(b.Residual()) / max(b.Precip, 1) }

func (s *study) printJSON(w io.Writer) error {
	summary := struct {
		Cells       int      `json:"cells"`
		Area        float64  `json:"area_km2"`
		Days        float64  `json:"days"`
		Error       float64  `json:"balance_error_pct"`
		Calibration float64  `json:"calibration_nse,omitzero"`
		Validation  float64  `json:"validation_nse,omitzero"`
		Warnings    []string `json:"warnings,omitempty"`
	}{Cells: s.watershed.Ground.Count(), Area: s.watershed.Area(), Warnings: s.warnings,
		Days: float64(len(s.weather)) * s.weather[0].Step.Hours() / 24, Error: errorPercent(s.total())}
	if s.params != nil {
		summary.Calibration, summary.Validation = s.scores()
	}
	return json.NewEncoder(w).Encode(summary)
}

func (s *study) printTable(w io.Writer) {
	ground := s.watershed.Ground
	fmt.Fprintf(w, "%s: %d cells of %g m, %.2f km². Depths are mm.\n\n", s.title, ground.Count(), ground.CellSize, s.watershed.Area())
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(table, "year\tprecip\tgained\tevaporated\trunoff\tof it baseflow\trecharge\tstorage change\terror %\t")
	row := func(name string, b grid.Balance) {
		fmt.Fprintf(table, "%s\t%.1f\t%.1f\t%.1f\t%.1f\t%.1f\t%.1f\t%.1f\t%.0e\t\n", name,
			b.Precip, b.Gained, b.Evaporated(), b.Runoff(), b.Baseflow, b.Recharge, b.Change.Total(), errorPercent(b))
	}
	for i, b := range s.balances {
		row(s.years[i].Name, b)
	}
	row("all", s.total())
	table.Flush()
	if s.params == nil {
		return
	}
	fmt.Fprintln(w)
	for _, p := range s.params {
		fmt.Fprintf(w, "%-28s %9.4g %s\n", p.Path, p.Value, p.Unit)
	}
	calibration, validation := s.scores()
	fmt.Fprintf(w, "\nNSE %.3f in calibration, and %.3f in validation.\n", calibration, validation)
}

func (s *study) save(dir string) error {
	errs := []error{s.saveFlow(dir), s.saveBalance(filepath.Join(dir, "balance.csv"))}
	for _, m := range []struct {
		name, label string
		values      *raster.Map
	}{
		{"water_table", "Depth to the water table (m)", s.last.WaterTable},
		{"soil_moisture", "Soil moisture (m³/m³)", s.last.SoilMoisture},
		{"snow", "Snow (mm of water)", s.last.Snow},
		{"evaporation", "Evaporation (mm)", s.last.Evaporation},
		{"recharge", "Recharge (mm)", s.last.Recharge},
	} {
		picture := chart.Map{Title: s.title + ", " + s.years[len(s.years)-1].Name, Raster: m.values, Label: m.label}
		// A losing stream recharges a hundred times more than the land beside it.
		extreme := func(recharge float64) bool { return recharge > max(20*s.last.Balance.Recharge, 100) }
		picture.Log = m.values == s.last.Recharge && slices.ContainsFunc(m.values.Values, extreme)
		errs = append(errs, m.values.WriteFile(filepath.Join(dir, m.name+".asc")), chart.Save(filepath.Join(dir, m.name+".png"), picture, chart.Settings{}))
	}
	return errors.Join(errs...)
}

func (s *study) saveFlow(dir string) error {
	step := s.weather[0].Step
	discharge := func(depths []float64) (flows []float64) {
		for _, depth := range depths {
			flows = append(flows, series.DepthToFlow(depth, s.watershed.Area(), step))
		}
		return flows
	}
	simulated, observed := discharge(s.flow), discharge(s.observed)
	table := series.Table{Start: s.weather[0].Time, Step: step, Columns: []series.Column{{Name: "simulated", Unit: series.CMS, Values: simulated}}}
	if observed != nil {
		table.Columns = append(table.Columns, series.Column{Name: "observed", Unit: series.CMS, Values: observed})
	}
	picture := chart.Hydrograph{Title: s.title, Time: table.Times(), Observed: observed, Unit: "m³/s", Simulated: []chart.Series{{Name: "Simulated", Values: simulated}}}
	return errors.Join(table.WriteFile(filepath.Join(dir, "flow.csv")), chart.Save(filepath.Join(dir, "flow.png"), picture, chart.Settings{}))
}

func (s *study) saveBalance(path string) error {
	header, rows := []string{"year"}, make([][]string, len(s.balances))
	for i, b := range s.balances {
		rows[i] = []string{s.years[i].Name}
		for _, term := range []struct {
			name  string
			depth float64
		}{
			{"precip", b.Precip}, {"gained", b.Gained}, {"snow_evaporation", b.SnowEvaporation}, {"canopy_evaporation", b.CanopyEvaporation},
			{"pond_evaporation", b.PondEvaporation}, {"soil_evaporation", b.SoilEvaporation}, {"transpiration", b.Transpiration},
			{"overland", b.Overland}, {"baseflow", b.Baseflow}, {"paved", b.Paved}, {"drains", b.Drains}, {"outflow", b.Outflow},
			{"storage_change", b.Change.Total()}, {"residual", b.Residual()},
			{"infiltration", b.Infiltration}, {"recharge", b.Recharge}, {"seepage", b.Seepage},
		} {
			rows[i] = append(rows[i], strconv.FormatFloat(term.depth, 'g', 8, 64))
			if i == 0 {
				header = append(header, term.name+"_mm")
			}
		}
	}
	var text bytes.Buffer
	if err := csv.NewWriter(&text).WriteAll(append([][]string{header}, rows...)); err != nil {
		return err
	}
	return cli.WriteFile(path, text.Bytes())
}
