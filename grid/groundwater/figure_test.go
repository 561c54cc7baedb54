package groundwater_test

import (
	"fmt"
	"testing"

	"github.com/freshet-hydro/freshet/chart"
	"github.com/freshet-hydro/freshet/grid/groundwater"
	"github.com/freshet-hydro/freshet/grid/internal/figure"
	"github.com/freshet-hydro/freshet/internal/records"
)

func saveFigure(t *testing.T, path, title string, x, y chart.Axis, curves []chart.Curve) {
	t.Helper()
	if err := chart.Save(path, chart.XY{Title: title, X: x, Y: y, Curves: curves}, chart.Settings{Width: figure.Width, Height: figure.Height}); err != nil {
		t.Fatal(err)
	}
}

// saveSection draws the heads of three layers along a row, counted from 1, with MODFLOW's.
func saveSection(t *testing.T, path, title string, a *groundwater.Aquifer, table *records.Table, row int, unit string, metres float64) {
	layers, rows, cols, heads := table.Floats("layer"), table.Floats("row"), table.Floats("col"), table.Floats("head_"+unit)
	var curves []chart.Curve
	for layer := range 3 {
		ours, theirs := chart.Curve{Name: fmt.Sprint("layer ", layer+1), Color: layer + 1}, chart.Curve{Style: chart.Points, Color: layer + 1}
		for col := 0; a.Cell(layer, row-1, col) >= 0; col++ {
			ours.X, ours.Y = append(ours.X, float64(col+1)), append(ours.Y, a.Head[a.Cell(layer, row-1, col)]/metres)
		}
		for i, head := range heads {
			if int(layers[i]) == layer+1 && int(rows[i]) == row {
				theirs.X, theirs.Y = append(theirs.X, cols[i]), append(theirs.Y, head)
			}
		}
		curves = append(curves, ours, theirs)
	}
	saveFigure(t, path, title, chart.Axis{Label: fmt.Sprint("Column, along row ", row)}, chart.Axis{Label: "Head (" + unit + ")"}, curves)
}

func TestFigureTWRI(t *testing.T) {
	path, table := figure.Path(t, "twri"), records.Read(t, "reference/grid/gw_twri_heads.csv")
	a := must(twri(groundwater.Settings{}))
	succeed(t, a.Steady(t.Context()))
	saveSection(t, path, "TWRI problem (dots: MODFLOW)", a, table, 8, "ft", foot)
}

func TestFigureLarge(t *testing.T) {
	path, table := figure.Path(t, "large"), records.Read(t, "reference/grid/gw_large_heads.csv")
	a := must(layered(290, timedClosure))
	for range 10 {
		succeed(t, a.Advance(t.Context(), 10*day))
	}
	saveSection(t, path, "252,300 cells, day 100 (dots: MODFLOW)", a, table, 29, "m", 1)
}

func TestFigureUnconfined(t *testing.T) {
	path, table := figure.Path(t, "unconfined"), records.Read(t, "reference/grid/gw_unconfined_budget.csv")
	a := must(unconfined(groundwater.Settings{}))
	var drains, west []float64
	days := table.Floats("day")
	for k := range days {
		if k == 18 {
			startDrySeason(a)
		}
		succeed(t, a.Advance(t.Context(), 10*day))
		drains, west = append(drains, a.Budget.Drains.Out), append(west, a.Budget.FixedHeads.Out)
	}
	saveFigure(t, path, "Unconfined aquifer (dots: MODFLOW)", chart.Axis{Label: "Day"}, chart.Axis{Label: "Outflow (m³/d)"}, []chart.Curve{
		{Name: "drains", X: days, Y: drains, Color: 1}, {X: days, Y: table.Floats("drains_out"), Style: chart.Points, Color: 1},
		{Name: "fixed heads", X: days, Y: west, Color: 2}, {X: days, Y: table.Floats("constant_head_out"), Style: chart.Points, Color: 2},
	})
}

func TestFigureTheis(t *testing.T) {
	path, drawdowns := figure.Path(t, "theis"), must(theis(t.Context()))
	var curves []chart.Curve
	for k, distance := range []float64{50, 100, 200} {
		ours, exact := chart.Curve{Name: fmt.Sprintf("%g m away", distance), Color: k + 1}, chart.Curve{Style: chart.Points, Color: k + 1}
		for _, d := range drawdowns {
			if d.Distance == distance {
				ours.X, ours.Y, exact.Y = append(ours.X, 24*d.Days), append(ours.Y, d.Computed), append(exact.Y, d.Exact)
			}
		}
		exact.X = ours.X
		curves = append(curves, ours, exact)
	}
	saveFigure(t, path, "Pumping test (dots: Theis)", chart.Axis{Label: "Hours of pumping"}, chart.Axis{Label: "Drawdown (m)", Reversed: true}, curves)
}
