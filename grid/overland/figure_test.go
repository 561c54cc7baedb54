package overland_test

import (
	"testing"

	"github.com/freshet-hydro/freshet/chart"
	"github.com/freshet-hydro/freshet/grid/internal/figure"
	"github.com/freshet-hydro/freshet/grid/overland"
	"github.com/freshet-hydro/freshet/internal/records"
)

// saveStorm draws the storm's hydrograph, with a reference given for each minute from 0.
func saveStorm(t *testing.T, path, title string, terrain overland.Terrain, reference []float64) {
	flow, _ := storm(t, surface(t, terrain, overland.Settings{}), 1)
	var minutes []float64
	for minute := range reference {
		minutes = append(minutes, float64(minute))
	}
	err := chart.Save(path, chart.XY{Title: title, X: chart.Axis{Label: "Minutes"}, Y: chart.Axis{Label: "Outflow (m³/s)"}, Curves: []chart.Curve{
		{X: minutes, Y: append([]float64{0}, flow...), Color: 1},
		{X: figure.Every(4, minutes), Y: figure.Every(4, reference), Style: chart.Points, Color: 1},
	}}, chart.Settings{Width: figure.Width, Height: figure.Height})
	if err != nil {
		t.Fatal(err)
	}
}

func TestFigurePlane(t *testing.T) {
	path := figure.Path(t, "plane")
	var exact []float64
	for minute := range 181 {
		exact = append(exact, kinematicPlane(60*float64(minute)))
	}
	saveStorm(t, path, "Impervious plane (dots: exact kinematic wave)", plane(), exact)
}

func TestFigureVCatchment(t *testing.T) {
	path, table := figure.Path(t, "v-catchment"), records.Read(t, "reference/grid/vcatchment_hydrograph.csv")
	saveStorm(t, path, "V-catchment (dots: ParFlow)", vCatchment(), table.Floats("q_m3s"))
}
