package richards

import (
	"fmt"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/chart"
	"github.com/freshet-hydro/freshet/grid/internal/figure"
	"github.com/freshet-hydro/freshet/internal/records"
)

func saveFigure(t *testing.T, path, title string, x, y chart.Axis, curves []chart.Curve) {
	t.Helper()
	if err := chart.Save(path, chart.XY{Title: title, X: x, Y: y, Curves: curves}, chart.Settings{Width: figure.Width, Height: figure.Height}); err != nil {
		t.Fatal(err)
	}
}

// saveProfiles draws a column's moisture after each of several equal steps, named as in the table.
func saveProfiles(t *testing.T, path, title string, column *Column, step freshet.Weather, table *records.Table, names ...string) {
	var depths []float64
	for i := range column.Cells {
		depths = append(depths, 100*(float64(i)+0.5)*column.Cells[0])
	}
	var curves []chart.Curve
	for k, name := range names {
		drive(t, column, step)
		curves = append(curves,
			chart.Curve{Name: fmt.Sprintf("%s %s", name[:len(name)-1], name[len(name)-1:]), X: append([]float64(nil), column.Moisture...), Y: depths, Color: k + 1},
			chart.Curve{X: figure.Every(5, table.Floats("theta_" + name)[2:]), Y: figure.Every(5, table.Floats("depth_cm")[2:]), Style: chart.Points, Color: k + 1})
	}
	saveFigure(t, path, title, chart.Axis{Label: "Water content (m³/m³)"}, chart.Axis{Label: "Depth (cm)", Reversed: true}, curves)
}

func TestFigureDrySoil(t *testing.T) {
	path, table := figure.Path(t, "dry-soil"), records.Read(t, "reference/grid/richards_celia_profiles.csv")
	saveProfiles(t, path, "Infiltration into dry soil (dots: HYDRUS)", celiaColumn(), freshet.Weather{Step: day / 4}, table, "6h", "12h", "18h", "24h")
}

func TestFigureLayeredSoil(t *testing.T) {
	path, table := figure.Path(t, "layered-soil"), records.Read(t, "reference/grid/richards_layered_profiles.csv")
	saveProfiles(t, path, "Sand and clay loam (dots: HYDRUS)", layeredColumn(), freshet.Weather{Step: day, Precip: 20}, table, "1d", "2d", "3d", "4d", "5d")
}

// saveTotals draws a column's running totals, with every nth day of the table's.
func saveTotals(t *testing.T, path, title string, column *Column, table *records.Table, n int, spread func([]freshet.Weather) []freshet.Weather) {
	var days []float64
	var sums [3]float64
	var totals [3][]float64
	for i, w := range fostonWeather(t, len(table.Text("date"))) {
		flux, drained := drive(t, column, spread([]freshet.Weather{w})...)
		days = append(days, float64(i+1))
		for k, amount := range [...]float64{flux.Evaporated, drained, flux.Overland} {
			sums[k] += amount
			totals[k] = append(totals[k], sums[k])
		}
	}
	var curves []chart.Curve
	for k, c := range []struct {
		name, column string
		factor       float64
	}{{"evaporation", "cum_evap_mm", 1}, {"drainage", "cum_drainage_mm", 1}, {"runoff × 20", "cum_runoff_mm", 20}} {
		if sums[k] == 0 {
			continue
		}
		theirs := figure.Every(n, table.Floats(c.column))
		floats.Scale(c.factor, theirs)
		floats.Scale(c.factor, totals[k])
		curves = append(curves, chart.Curve{Name: c.name, X: days, Y: totals[k], Color: k + 1},
			chart.Curve{X: figure.Every(n, days), Y: theirs, Style: chart.Points, Color: k + 1})
	}
	saveFigure(t, path, title, chart.Axis{Label: "Day"}, chart.Axis{Label: "Running total (mm)"}, curves)
}

func TestFigureNineYears(t *testing.T) {
	path, table := figure.Path(t, "nine-years"), records.Read(t, "reference/grid/richards_weather_daily.csv")
	column := &Column{Layers: []Layer{{2, texture(t, "loam")}}}
	saveTotals(t, path, "Nine years on bare loam (dots: HYDRUS)", column, table, 91, func(w []freshet.Weather) []freshet.Weather { return w })
}

func TestFigureCloudbursts(t *testing.T) {
	path, table := figure.Path(t, "cloudbursts"), records.Read(t, "reference/grid/richards_ponding_daily.csv")
	column := &Column{Layers: []Layer{{2, texture(t, "loam")}}, Surface: Surface{Detention: 2}}
	saveTotals(t, path, "A year of cloudbursts (dots: HYDRUS)", column, table, 10, cloudbursts)
}
