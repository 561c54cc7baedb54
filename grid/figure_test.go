package grid_test

import (
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/chart"
	"github.com/freshet-hydro/freshet/grid/internal/figure"
	"github.com/freshet-hydro/freshet/internal/records"
)

func TestFigureHillslopes(t *testing.T) {
	table := records.Read(t, "reference/grid/hillslope_hydrographs.csv")
	weather := make([]freshet.Weather, 300)
	for minute := range weather {
		weather[minute] = freshet.Weather{Time: time.Unix(60*int64(minute), 0).UTC(), Step: time.Minute}
		if minute < 200 {
			weather[minute].Precip = 0.33
		}
	}
	middles := floats.Span(make([]float64, len(weather)), 0.5, 299.5)
	type slope struct {
		name, column           string
		ks, slabKs, waterTable float64
	}
	for _, f := range []struct {
		file, title string
		slopes      []slope
	}{
		{"saturation-excess", "Saturation excess (dots: ParFlow)", []slope{
			{"water table at 0.5 m", "sat_wt05", 6.94e-4, 6.94e-4, 0.5}, {"at 1 m", "sat_wt10", 6.94e-4, 6.94e-4, 1}, {"at 1 m, with slab", "slab", 6.94e-4, 6.94e-6, 1}}},
		{"infiltration-excess", "Infiltration excess (dots: ParFlow)", []slope{
			{"Ks 0.01 m/d", "inf_k6", 6.94e-6, 6.94e-6, 1}, {"Ks 0.1 m/d", "inf_k5", 6.94e-5, 6.94e-5, 1}}},
	} {
		path := figure.Path(t, f.file)
		xy := chart.XY{Title: f.title, X: chart.Axis{Label: "Minutes"}, Y: chart.Axis{Label: "Outflow (m³/min)"}}
		for k, s := range f.slopes {
			flow := run(t, hillslope(s.ks, s.slabKs, s.waterTable), weather).Flow
			floats.Scale(400*80/1000, flow)
			xy.Curves = append(xy.Curves, chart.Curve{Name: s.name, X: middles, Y: flow, Color: k + 1},
				chart.Curve{X: figure.Every(6, table.Floats("time_min")), Y: figure.Every(6, table.Floats(s.column+"_q_m3min")), Style: chart.Points, Color: k + 1})
		}
		if err := chart.Save(path, xy, chart.Settings{Width: figure.Width, Height: figure.Height}); err != nil {
			t.Fatal(err)
		}
	}
}
