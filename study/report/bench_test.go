package report

import (
	"fmt"
	"io"
	"path/filepath"
	"testing"

	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/internal/synthetic"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/series"
	"github.com/freshet-hydro/freshet/study"
)

// BenchmarkRecordLength takes a synthetic file to its report, through 100 runs of GR4J.
func BenchmarkRecordLength(b *testing.B) {
	for _, years := range []int{20, 200} {
		weather, path := synthetic.Weather(365*years, 1), filepath.Join(b.TempDir(), "basin.csv")
		table := series.Table{Start: weather[0].Time, Step: weather[0].Step, Columns: []series.Column{{Name: "precip_mm"}, {Name: "temp_c"},
			{Name: "flow_mm", Values: must(model.Run(b.Context(), model.Blend(), weather, model.RunSettings{})).Flow}}}
		for _, w := range weather {
			table.Columns[0].Values, table.Columns[1].Values = append(table.Columns[0].Values, w.Precip), append(table.Columns[1].Values, w.Temp)
		}
		if err := table.WriteFile(path); err != nil {
			b.Fatal(err)
		}
		b.Run(fmt.Sprint(years, "y"), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				basin := must(study.Read(path, path, study.Settings{Area: 100, Latitude: new(45.0)}))
				result := must(basin.Calibrate(b.Context(), must(model.RecipeNamed("gr4j")), study.CalibrateSettings{Search: calibrate.Settings{Budget: 100}}))
				if err := Write(io.Discard, result); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
