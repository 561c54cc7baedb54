package study

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/internal/atomicfile"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/model/uncertainty"
	"github.com/freshet-hydro/freshet/series"
)

// A Result is a model's run through a basin's record. Printing it gives its
// scores and its warnings.
type Result struct {
	Basin    *Basin
	Title    string          // of the model
	Model    freshet.Process // in its state at the start of Run
	Run      *model.Result   // from the start of the warm-up to the end of the record
	Observed []float64       // for each day of Run, mm a day; NaN where missing
	Scored   model.Period    // all that follows the warm-up; its scores are NaN with no flow
	Warnings []string        // about the record, the model and the search; a sound study has none

	// The rest is zero unless the model was calibrated.

	Fitted      *model.Fitted[freshet.Process]
	Settings    CalibrateSettings
	Calibration model.Period // the days that the model was fitted on
	Validation  model.Period // the days that it had not seen

	// These are nil unless the settings asked for the uncertainty.

	Posterior *uncertainty.Posterior
	Band      *uncertainty.Band // for each day of Run, mm a day
}

// String returns a short table of the scores, and then the warnings.
func (r *Result) String() string {
	var text strings.Builder
	row := func(name string, p model.Period) {
		fmt.Fprintf(&text, "%-12s %s  %s", name, dateText(r.Run.Time[p.From]), dateText(r.Run.Time[p.To-1]))
		if !math.IsNaN(p.NSE) {
			fmt.Fprintf(&text, "  %6.3f %6.3f", p.NSE, p.KGE)
		}
		fmt.Fprintln(&text)
	}
	header := fmt.Sprintf("%-12s %-10s  %-10s  %6s %6s", "period", "from", "to", "NSE", "KGE")
	if r.Fitted != nil {
		fmt.Fprintf(&text, "%s: %s, %d runs\n\n%s\n", r.Basin.Title, r.Title, r.Fitted.Search.Runs, header)
		row("calibration", r.Calibration)
		row("validation", r.Validation)
		r.describeUncertainty(&text)
	} else {
		fmt.Fprintf(&text, "%s: %s, run as it is\n\n%s\n", r.Basin.Title, r.Title, header)
		if r.Scored.From > 0 {
			row("warm-up", model.Period{To: r.Scored.From, NSE: math.NaN()})
		}
		row("the rest", r.Scored)
	}
	for _, warning := range r.Warnings {
		fmt.Fprintln(&text, "warning:", warning)
	}
	return text.String()
}

// Save writes flow.csv in a folder, which it creates, and model.json, for
// model.Load, if the model was calibrated. Each file is replaced atomically.
//
// The flows are observed_mm and simulated_mm and, if the area is known,
// observed_m3s and simulated_m3s. A basin with no flow has no observed columns.
// With a posterior it also writes band.csv, in the same units, and posterior.csv, a row for each draw.
// Without one it removes those two if an earlier Save left them, since they belong to the flows that it replaces.
func (r *Result) Save(folder string) error {
	if r.Fitted != nil {
		snapshot, err := model.Snapshot(r.Model)
		if err == nil {
			err = atomicfile.WriteBytes(filepath.Join(folder, "model.json"), snapshot)
		}
		if err != nil {
			return err
		}
	}
	table := &series.Table{Start: r.Run.Time[0], Step: day}
	if r.Basin.Flow != nil {
		table.Columns = append(table.Columns, series.Column{Name: "observed_mm", Unit: series.MM, Values: r.Observed})
	}
	table.Columns = append(table.Columns, series.Column{Name: "simulated_mm", Unit: series.MM, Values: r.Run.Flow})
	if err := r.writeFlows(table, filepath.Join(folder, "flow.csv")); err != nil {
		return err
	}
	return r.saveUncertainty(folder)
}

// writeFlows adds each column's discharge to a table of depths, if the area is known, and writes it.
func (r *Result) writeFlows(table *series.Table, path string) error {
	for _, depths := range table.Columns {
		if r.Basin.Area > 0 {
			table.Columns = append(table.Columns, series.Column{Name: strings.Replace(depths.Name, "_mm", "_m3s", 1), Unit: series.CMS, Values: r.Basin.Discharge(depths.Values)})
		}
	}
	return table.WriteFile(path)
}

// Discharge turns flows in mm a day into m³/s. They are NaN if the area is not known.
func (b *Basin) Discharge(depths []float64) []float64 {
	flows := make([]float64, len(depths))
	for i, depth := range depths {
		if flows[i] = math.NaN(); b.Area > 0 {
			flows[i] = series.DepthToFlow(depth, b.Area, day)
		}
	}
	return flows
}
