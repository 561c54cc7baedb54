package model_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/freshet-hydro/freshet"
	"github.com/freshet-hydro/freshet/calibrate"
	"github.com/freshet-hydro/freshet/internal/synthetic"
	"github.com/freshet-hydro/freshet/metrics"
	"github.com/freshet-hydro/freshet/model"
	"github.com/freshet-hydro/freshet/reservoir"
)

// benchmarkTrial times what one trial of a calibration does: clone, run, score.
func benchmarkTrial(b *testing.B, process freshet.Process, weather []freshet.Weather, obs []float64) {
	b.ReportAllocs()
	for b.Loop() {
		result, err := model.Run(b.Context(), model.Clone(process), weather, model.RunSettings{FlowOnly: true})
		if err != nil {
			b.Fatal(err)
		}
		if _, err := metrics.NSE(obs, result.Flow); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(weather)), "ns/step")
}

// BenchmarkStep runs the 20 years of the Durance.
func BenchmarkStep(b *testing.B) {
	durance := realBasins(b)[1]
	yardstick := model.GR4J(440)
	yardstick[1].(*reservoir.GR4J).X2 = -1.5
	b.Run("gr4j", func(b *testing.B) { benchmarkTrial(b, yardstick, durance.weather, durance.obs) })
	b.Run("fivetank", func(b *testing.B) { benchmarkTrial(b, model.FiveTank(), durance.weather, durance.obs) })
	b.Run("default", func(b *testing.B) {
		benchmarkTrial(b, model.Default().New(durance.weather), durance.weather, durance.obs)
	})
}

// BenchmarkMany runs and scores parameter sets on the 20 years of the Durance: within a
// fifth of the starting ones, as late in a search, and from all over the ranges.
func BenchmarkMany(b *testing.B) {
	durance := realBasins(b)[1]
	for _, name := range []string{"gr4j", "fivetank", "blend"} {
		recipe := recipeNamed(b, name)
		process := recipe.New(durance.weather)
		var near []model.Free
		for _, p := range orFatal(model.NewSpace(process, recipe.Free))(b).Params() {
			near = append(near, model.Free{Path: p.Name, Min: 0.8, Max: 1.2, Multiply: true})
		}
		b.Run(name+"/near", func(b *testing.B) { benchmarkMany(b, drawMembers(b, process, near, 512), durance) })
		b.Run(name+"/anywhere", func(b *testing.B) { benchmarkMany(b, drawMembers(b, process, recipe.Free, 512), durance) })
	}
}

func benchmarkMany(b *testing.B, m members, basin realBasin) {
	b.ReportAllocs()
	for b.Loop() {
		err := model.RunMany(b.Context(), m.space, model.Many{
			Count: len(m.x) / 2, Weather: [][]freshet.Weather{basin.weather},
			X: func(i int) []float64 { return m.x[2*i+1] }, // not the corners
			Done: func(_ int, result *model.Result, err error) {
				if err == nil {
					_, err = metrics.NSE(basin.obs, result.Flow)
				}
				if err != nil {
					b.Error(err)
				}
			},
		})
		if err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(m.x)/2*len(basin.weather)), "ns/step")
}

func BenchmarkRecordLength(b *testing.B) {
	for _, years := range []int{20, 200} {
		weather := synthetic.Weather(365*years, 1)
		obs := simulate(b, model.FiveTank(), weather)
		b.Run(fmt.Sprint(years, "y"), func(b *testing.B) { benchmarkTrial(b, model.GR4J(300), weather, obs) })
	}
}

// BenchmarkTenBasins calibrates and validates GR4J on every basin.
func BenchmarkTenBasins(b *testing.B) {
	basins, recipe := realBasins(b), recipeNamed(b, "gr4j")
	for b.Loop() {
		for _, basin := range basins {
			assess(b, recipe, basin, calibrate.Settings{})
		}
	}
}

// BenchmarkCalibration calibrates and validates the larger recipes on three basins.
func BenchmarkCalibration(b *testing.B) {
	basins := slices.DeleteFunc(realBasins(b), func(basin realBasin) bool {
		return !slices.Contains([]string{"durance", "odet", "fraser_hope"}, basin.name)
	})
	for _, name := range []string{"fivetank", "blend"} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				for _, basin := range basins {
					assess(b, recipeNamed(b, name), basin, calibrate.Settings{})
				}
			}
		})
	}
}
